// The exact frequency of curtailment over enumerated states. With A(s) the hours in which state s curtails a row,
//
//   events = Σ_s P(s) [ (steps into A(s)) + Σ_s' rate(s → s') |A(s) \ A(s')| ]
//
// Each neighbour s' is looked up, so this holds even where an outage relieves a bus, as it can under Kirchhoff's laws.
import { seededRandom } from "../../../engine/numeric/random";
import type { Tally } from "../estimate";
import type { Problem } from "../problem";
import type { OutageGroups } from "./outage-groups";
import { type PeriodLoss, type Runs, sumOver } from "./period-loss";
import { entryCounter } from "./period-sums";
import type { StateEnumerator } from "./states";

/** A state's key is the sum of its levels' codes, modulo this. */
const KEYS = 2 ** 52;

/** When each row is curtailed. Many states share one pattern. */
interface Pattern {
  readonly runs: ReadonlyMap<number, Runs>;
  probability: number;
  /** The expected transitions, an hour, to each other pattern. Undefined stands for no curtailment. */
  readonly flows: Map<Pattern | undefined, number>;
}

/** The conditions of `runs` that are not in `other`. */
function without(runs: Runs, other: Runs): Runs {
  const left: Runs = [];
  for (let i = 0, j = 0; i < runs.length; i += 2) {
    let first = runs[i];
    for (; j < other.length && other[j] < runs[i + 1]; j += 2) {
      if (other[j] > first) left.push(first, other[j]);
      first = Math.max(first, other[j + 1]);
      if (other[j + 1] > runs[i + 1]) break;
    }
    if (first < runs[i + 1]) left.push(first, runs[i + 1]);
  }
  return left;
}

export class FrequencyRecorder {
  private readonly patterns = new Map<string, Pattern>();
  private readonly patternAt = new Map<number, Pattern>();
  /** By group and level. They are the digits of a mixed radix if those fit, and otherwise random. */
  private readonly codes: number[][];

  constructor(
    private readonly problem: Problem,
    private readonly groups: OutageGroups,
  ) {
    const random = seededRandom(0);
    let radix = 1;
    this.codes = groups.space.groups.map((levels) => {
      const digit = radix;
      radix *= levels.length;
      return levels.map((_, level) =>
        level === 0 || radix <= KEYS ? level && level * digit : Math.floor(random() * KEYS),
      );
    });
  }

  /** Takes a state that curtails load. */
  record(levels: Int32Array, probability: number, { rows, runs }: PeriodLoss): void {
    let name = "";
    for (const row of rows) name += `${row}:${runs[row]};`;
    let pattern = this.patterns.get(name);
    if (!pattern) {
      pattern = { runs: new Map(rows.map((row) => [row, runs[row]])), probability: 0, flows: new Map() };
      this.patterns.set(name, pattern);
    }
    pattern.probability += probability;
    this.patternAt.set(this.keyOf(levels), pattern);
  }

  /** Adds the events of the states at or above `threshold`. Transitions to any others are left out. */
  addTo({ events }: Tally, enumerator: StateEnumerator, threshold: number): void {
    const moves = this.groups.space.groups.map((probabilities, g) =>
      this.groups.transitions(g).map((each, level) =>
        each.map(({ to, rate }) => ({
          shift: this.codes[g][to] - this.codes[g][level],
          rate,
          odds: probabilities[to] / probabilities[level],
        })),
      ),
    );
    // The margin keeps rounding from taking a state just below the threshold for one that curtails nothing.
    const listed = threshold * (1 + 1e-9);
    enumerator.list(threshold, Infinity, (levels, probability) => {
      const key = this.keyOf(levels);
      const pattern = this.patternAt.get(key);
      for (let g = 0; pattern && g < levels.length; g++) {
        for (const { shift, rate, odds } of moves[g][levels[g]]) {
          if (probability * odds < listed) continue;
          const sum = key + shift;
          const next = this.patternAt.get(sum < 0 ? sum + KEYS : sum < KEYS ? sum : sum - KEYS);
          if (next !== pattern) pattern.flows.set(next, (pattern.flows.get(next) ?? 0) + probability * rate);
        }
      }
    });
    const entries = entryCounter(this.problem);
    const { hours } = this.problem.conditions;
    for (const { runs, probability, flows } of this.patterns.values()) {
      for (const [row, own] of runs) {
        events[row] += probability * entries(own);
        for (const [next, flow] of flows) events[row] += flow * sumOver(without(own, next?.runs.get(row) ?? []), hours);
      }
    }
  }

  private keyOf(levels: Int32Array): number {
    let key = 0;
    for (let g = 0; g < levels.length; g++) {
      key += this.codes[g][levels[g]];
      if (key >= KEYS) key -= KEYS;
    }
    return key;
  }
}
