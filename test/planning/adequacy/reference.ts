// Slow, plain answers to hold the library to: every state of every element, cuts by subset, and the textbook
// programme in bus angles.
import { Grid } from "../../../kernel-lib/grid";
import { dice } from "../../support/grids";

/** A random grid with tight ratings, in which up to `failing` elements can fail. It may have islands. */
export function randomSystem(
  seed,
  { maxBuses = 7, failing = 6, directedShare = 0, shifts = false, followers = false } = {},
) {
  const { real, int, shuffle } = dice(seed);
  const n = int(3, maxBuses);
  const load = () => (real() < 0.2 ? 0 : real() < 0.08 ? -int(1, 15) : int(5, 40));
  const buses = Array.from({ length: n }, (_, i) => ({ id: i + 1, loadMW: load(), outageProbability: 0 }));
  const branches = Array.from({ length: int(n, 2 * n) }, (_, i) => {
    const from = (i % n) + 1;
    return {
      from,
      to: ((from + int(0, n - 2)) % n) + 1,
      x: 0.05 + real() * 0.4,
      tap: real() < 0.2 ? 0.9 + real() * 0.2 : 0,
      shift: shifts && real() < 0.3 ? real() - 0.5 : 0,
      ratingMVA: real() < 0.15 ? 0 : int(12, 45),
      directed: real() < directedShare,
      inService: real() > 0.05,
      outageProbability: 0,
    };
  });
  const generators = Array.from({ length: int(2, 5) }, (_, i) => ({
    ...(followers && (seed + i) % 3 === 0 && { gridForming: false }),
    bus: int(1, n),
    maxMW: int(10, 20 * n),
    outageProbability: 0,
  }));
  const candidates = [...branches, ...generators, ...generators, buses[0]];
  for (const element of shuffle(candidates).slice(0, failing)) element.outageProbability = int(1, 30) / 100;
  // A twin circuit, so that like elements get merged.
  if (real() < 0.4) branches.push({ ...branches[0] });
  return new Grid({ name: `random ${seed}`, buses, branches, generators });
}

/** The supply by bus that is left once the islands with none of these units in service have died. */
export function liveSupply(supply, lines, units) {
  const live = new Set(units.filter(({ gridForming }) => gridForming !== false).map(({ bus }) => bus));
  for (const bus of live) for (const { from, to } of lines) if (from === bus || to === bus) live.add(from).add(to);
  return supply.map((mw, i) => (live.has(i + 1) ? mw : 0));
}

/** Indices from every up-or-down state. `shedIn(state)` gives the MW shed at each bus. In `anySupply` no island dies. */
export function bruteForce(grid, shedIn) {
  const failing = [...grid.buses, ...grid.branches, ...grid.generators].filter((item) => item.outageProbability > 0);
  const buses = grid.buses.map(() => ({ lolp: 0, edns: 0 }));
  const system = { lolp: 0, edns: 0 };
  for (let mask = 0; mask < 2 ** failing.length; mask++) {
    const out = new Set(failing.filter((_, i) => (mask >> i) & 1));
    const probability = failing.reduce(
      (p, item) => p * (out.has(item) ? item.outageProbability : 1 - item.outageProbability),
      1,
    );
    const up = (id) => !out.has(grid.bus(id));
    const lines = grid.branches.filter((line) => line.inService && !out.has(line) && up(line.from) && up(line.to));
    const capacity = (id) =>
      grid.generators.filter((unit) => unit.bus === id && !out.has(unit)).reduce((mw, unit) => mw + unit.maxMW, 0);
    const supply = grid.buses.map(({ id, loadMW }) => (up(id) ? capacity(id) + Math.max(0, -loadMW) : 0));
    const shed = shedIn({
      lines,
      anySupply: supply,
      supply: liveSupply(
        supply,
        lines,
        grid.generators.filter((unit) => !out.has(unit)),
      ),
      demand: grid.buses.map(({ loadMW }) => Math.max(0, loadMW)),
    });
    const add = (index, mw) => {
      if (mw > 1e-5) index.lolp += probability;
      index.edns += probability * mw;
    };
    shed.forEach((mw, bus) => add(buses[bus], mw));
    add(
      system,
      shed.reduce((a, b) => a + b),
    );
  }
  return { ...system, buses };
}

/** Serves the buses from the last in `order` (ids 1 to n) to the first, each total being the least cut over all subsets. */
export const shedByCuts =
  (order) =>
  ({ lines, supply, demand }) => {
    const mostServed = (served) => {
      let least = Infinity;
      for (let side = 0; side < 2 ** supply.length; side++) {
        const near = (id) => (side >> (id - 1)) & 1;
        let cut = supply.reduce((mw, own, i) => mw + (near(i + 1) ? (served.includes(i + 1) ? demand[i] : 0) : own), 0);
        for (const { from, to, directed, ratingMVA } of lines) {
          if (near(from) !== near(to) && (near(from) || !directed)) cut += ratingMVA || Infinity;
        }
        least = Math.min(least, cut);
      }
      return least;
    };
    const shed = demand.map(() => 0);
    order.forEach(
      (id, i) => (shed[id - 1] = demand[id - 1] - mostServed(order.slice(i)) + mostServed(order.slice(i + 1))),
    );
    return shed;
  };

const term = (value, name) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`;

/** A function that minimises an objective over one state's flows, under some more rows, all in LP text. */
function programme(highs, { lines, supply, demand }, kirchhoff = true) {
  const ids = supply.map((_, i) => i + 1);
  const rows = [
    ...ids.map((id) => {
      const flows = lines.map(({ from, to }, l) => (from === id ? `- f${l}` : to === id ? `+ f${l}` : ""));
      return `g${id} + c${id} ${flows.join(" ")} = ${demand[id - 1]}`;
    }),
    ...(kirchhoff ? lines : []).map(
      ({ from, to, x, tap, shift }, l) =>
        `${term(x * (tap || 1), `f${l}`)} - a${from} + a${to} = ${(-100 * shift * Math.PI) / 180}`,
    ),
  ];
  const bounds = [
    ...ids.flatMap((id) => [`0 <= g${id} <= ${supply[id - 1]}`, `0 <= c${id} <= ${demand[id - 1]}`, `a${id} free`]),
    ...lines.map(({ ratingMVA }, l) => (ratingMVA ? `-${ratingMVA} <= f${l} <= ${ratingMVA}` : `f${l} free`)),
  ];
  return (objective, more) => {
    const text = ["Minimize", objective, "Subject To", ...rows, ...more, "Bounds", ...bounds, "End"].join("\n");
    const result = highs.solve(text, { output_flag: false, presolve: "off" });
    if (result.Status !== "Optimal") throw new Error(`The reference programme is ${result.Status}.`);
    return result;
  };
}

/** The least total first, and then the cheapest split of that total. */
export const shedByAngles = (highs, order) => (state) => {
  const solve = programme(highs, state);
  const ids = state.supply.map((_, i) => i + 1);
  const total = ids.map((id) => `c${id}`).join(" + ");
  const least = solve(total, []).ObjectiveValue;
  if (least < 1e-7) return ids.map(() => 0);
  const split = solve(order.map((id, i) => term(Math.exp(i / order.length), `c${id}`)).join(" "), [
    `${total} = ${least}`,
  ]);
  return ids.map((id) => split.Columns[`c${id}`].Primal);
};

/** The least total, and then the least largest share, again and again. Each bus is tried in turn, to see if it can have less. */
export const shedEvenly = (highs, kirchhoff) => (state) => {
  const solve = programme(highs, state, kirchhoff);
  const { demand } = state;
  const total = demand.map((_, i) => `c${i + 1}`).join(" + ");
  const rows = [`${total} <= ${solve(total, []).ObjectiveValue + 1e-8}`];
  const shed = demand.map(() => 0);
  for (let open = [...demand.keys()].filter((i) => demand[i] > 0); open.length > 0;) {
    const share = solve("t", [...rows, ...open.map((i) => `c${i + 1} - ${demand[i]} t <= 0`)]).ObjectiveValue;
    const cap = (i) => `c${i + 1} <= ${share * demand[i] + 1e-8}`;
    const held = open.filter(
      (i) => solve(`c${i + 1}`, [...rows, ...open.map(cap)]).ObjectiveValue > share * demand[i] - 1e-5,
    );
    for (const i of held) shed[i] = share * demand[i];
    rows.push(...held.map(cap));
    open = open.filter((i) => !held.includes(i));
  }
  return shed;
};
