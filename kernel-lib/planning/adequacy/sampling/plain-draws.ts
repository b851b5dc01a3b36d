// Plain Monte Carlo draws of a state and an hour, for a period that costs too much to sum over.
//
// A seed's draws are the same in every release. Each chunk has a stream of its own, from which a draw takes the
// components' states, the load step, a band of net load, and an hour of that band.
import { keyedRandom, keyOf, seededRandom } from "../../../engine/numeric/random";
import { sum } from "../../../engine/numeric/statistics";
import type { Problem } from "../problem";
import { componentKey } from "../system/components";
import { stateAt } from "./mixture";
import type { Draw, Draws } from "./sums";

/** The hours are sorted into this many bands of equal width in net load. */
const BANDS = 96;

export function plainDraws({ system: { components, loadSteps, period }, netLoadMW, settings }: Problem): Draws {
  const [low, high] = [Math.min, Math.max].map((pick) => netLoadMW.reduce((a, b) => pick(a, b)));
  const all = Array.from({ length: BANDS }, (): number[] => []);
  netLoadMW.forEach((mw, hour) =>
    all[Math.min(BANDS - 1, Math.floor((BANDS * (mw - low)) / (high - low || 1)))].push(hour),
  );
  const bands = all.filter((hours) => hours.length > 0);
  const probabilities = [
    ...components.map(({ probability }) => probability),
    loadSteps.map(({ probability }) => probability),
    bands.map((hours) => hours.length / period.hours),
  ];
  const moves = Float64Array.from(probabilities, (each) => sum(each.slice(1)));
  const draw: Draw = { states: new Uint16Array(probabilities.length), down: [], hour: 0, loadStep: 0 };
  const { states, down } = draw;

  const next = (random: () => number): Draw => {
    while (down.length > 0) states[down.pop() as number] = 0;
    states.fill(0, components.length);
    // One random number serves a run of variables that stay in state 0: it is compared with the run's probability.
    for (let v = 0, level = random(), stays = 1; v < moves.length; v++) {
      stays *= 1 - moves[v];
      if (stays > level || moves[v] === 0) continue;
      const chances = probabilities[v];
      let state = 1;
      if (chances.length > 2)
        for (let left = random() * moves[v] - chances[1]; left >= 0 && state + 1 < chances.length;)
          left -= chances[++state];
      states[v] = state;
      if (v < components.length) down.push(v);
      level = random();
      stays = 1;
    }
    const band = bands[states[components.length + 1]];
    draw.hour = band[Math.floor(random() * band.length)];
    draw.loadStep = states[components.length];
    return draw;
  };
  return {
    unsearched: 0,
    weightOf: () => 1,
    forEach(chunk, first, count, visit) {
      const random = seededRandom(settings.seed, chunk);
      // A chunk's stream begins with one unused number for each draw.
      for (let i = 0; i < count; i++) random();
      for (let i = 0; i < count; i++) visit(next(random), first + i, random);
    },
  };
}

/** The same distribution from keyed numbers, so that the grids of a comparison meet the same outages. */
export function pairedPlainDraws({ grid, system: { components, loadSteps, period }, settings }: Problem): Draws {
  const keys = components.map((component) => componentKey(grid, component));
  const [hourKey, stepKey] = ["hour", "load step"].map(keyOf);
  const steps = loadSteps.map(({ probability }) => probability);
  return {
    unsearched: 0,
    weightOf: () => 1,
    forEach(_chunk, first, count, visit) {
      const states = new Uint16Array(components.length);
      for (let n = first; n < first + count; n++) {
        const random = keyedRandom(settings.seed, n);
        const down: number[] = [];
        for (let k = 0; k < keys.length; k++)
          if ((states[k] = stateAt(components[k].probability, random(keys[k]))) > 0) down.push(k);
        const [hour, loadStep] = [Math.floor(random(hourKey) * period.hours), stateAt(steps, random(stepKey))];
        let key = 0;
        visit({ states, down, hour, loadStep }, n, () => random(key++));
      }
    },
  };
}
