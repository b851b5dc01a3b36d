// The units and DC converters of an island: what each is scheduled to inject, and its share of what the solution needs.
// Source g is unit g, and the converters follow the units.
import type { Island } from "./island";
import type { Network } from "./network";
import type { PowerFlowSolver } from "./island-solver";
import { LIMIT_TOLERANCE_PU, type ReactiveLimits } from "./reactive-limits";

/** The layout of `totals`: the sums over a bus's regulating sources, and the Q that its other sources inject. */
const TOTALS = 5;
const [COUNT, LEAST, MOST, SIZE, FIXED] = [0, 1, 2, 3, 4];

export class Sources {
  /** Two numbers a source: its P and Q. */
  readonly power: Float64Array;
  /** The units' part of `power`, and the converters'. */
  readonly output: Float64Array;
  readonly converters: Float64Array;
  /** The sources of the island with a fixed Q that was moved to a limit. */
  readonly clamped: number[] = [];
  /** The buses of the island whose sources have different voltage set points. */
  readonly disputed: number[] = [];
  /** By source: its bus, and its reactive limits. */
  private readonly bus: Int32Array;
  private readonly minQ: Float64Array;
  private readonly maxQ: Float64Array;
  /** The island's sources that hold a voltage. */
  private readonly regulating: Int32Array;
  private regulatingCount = 0;
  private readonly totals: Float64Array;

  constructor({ unitBus, dcLines, size }: Network) {
    const count = unitBus.length + dcLines.bus.length;
    this.power = new Float64Array(2 * count);
    this.output = this.power.subarray(0, 2 * unitBus.length);
    this.converters = this.power.subarray(2 * unitBus.length);
    [this.bus, this.regulating] = [new Int32Array(count), new Int32Array(count)];
    [this.minQ, this.maxQ] = [new Float64Array(count), new Float64Array(count)];
    this.totals = new Float64Array(TOTALS * size);
  }

  /**
   * Gives the solver the island's schedule. A converter with a set point makes its bus a PV bus.
   * The converters' real power is read from `converters`.
   */
  schedule(island: Island, solver: PowerFlowSolver, slack: number, converters: number[], limited: boolean): void {
    const { ac, unitBus, schedule, minOutput, maxOutput, dcLines, setPoint } = island.network;
    const { state, slackPv, supply } = solver;
    solver.schedule(island, slack, island.network.forming);
    slackPv.fill(1, 2 * slack, 2 * slack + 2);
    this.regulatingCount = 0;
    this.clamped.length = 0;
    this.disputed.length = 0;
    for (const c of converters) {
      const i = dcLines.bus[c];
      supply[2 * i] += this.converters[2 * c];
      this.converters[2 * c + 1] = dcLines.schedule[2 * c + 1];
      supply[2 * i + 1] += dcLines.schedule[2 * c + 1];
      if (!dcLines.vm[c]) continue;
      slackPv[2 * i + 1] = 1;
      state[2 * i + 1] = dcLines.vm[c];
    }
    const add = (source: number, i: number, least: number, most: number, regulates: boolean, vm: number): void => {
      this.bus[source] = i;
      this.minQ[source] = least;
      this.maxQ[source] = most;
      if (!ac) return;
      if (regulates) this.regulating[this.regulatingCount++] = source;
      else if (limited) this.clamp(source, supply);
      if (regulates && vm && Math.abs(vm - state[2 * i + 1]) > 1e-6 && !this.disputed.includes(i))
        this.disputed.push(i);
    };
    for (let k = 0; k < island.unitCount; k++) {
      const g = island.units[k];
      this.power[2 * g] = schedule[2 * g];
      this.power[2 * g + 1] = schedule[2 * g + 1];
      add(g, unitBus[g], minOutput[2 * g + 1], maxOutput[2 * g + 1], slackPv[2 * unitBus[g] + 1] === 1, setPoint[g]);
    }
    const slackHasUnit =
      converters.length > 0 && island.units.subarray(0, island.unitCount).some((g) => unitBus[g] === slack);
    for (const c of converters) {
      const i = dcLines.bus[c];
      add(
        unitBus.length + c,
        i,
        dcLines.minQ[c],
        dcLines.maxQ[c],
        dcLines.vm[c] > 0 || (i === slack && !slackHasUnit),
        dcLines.vm[c],
      );
    }
    this.addUp(supply);
  }

  private clamp(source: number, supply: Float64Array): void {
    const change =
      Math.min(Math.max(this.power[2 * source + 1], this.minQ[source]), this.maxQ[source]) - this.power[2 * source + 1];
    if (Math.abs(change) <= LIMIT_TOLERANCE_PU) return;
    this.power[2 * source + 1] += change;
    supply[2 * this.bus[source] + 1] += change;
    this.clamped.push(source);
  }

  private addUp(supply: Float64Array): void {
    const { regulating, regulatingCount, bus, totals, minQ, maxQ } = this;
    for (let k = 0; k < regulatingCount; k++) {
      const at = TOTALS * bus[regulating[k]];
      totals[at + COUNT] = 0;
      totals[at + LEAST] = 0;
      totals[at + MOST] = 0;
      totals[at + SIZE] = 0;
      totals[at + FIXED] = supply[2 * bus[regulating[k]] + 1];
    }
    for (let k = 0; k < regulatingCount; k++) {
      const source = regulating[k];
      const at = TOTALS * bus[source];
      totals[at + COUNT]++;
      totals[at + LEAST] += minQ[source];
      totals[at + MOST] += maxQ[source];
      totals[at + SIZE] += Math.abs(finite(minQ[source], 0)) + Math.abs(finite(maxQ[source], 0));
      totals[at + FIXED] -= this.power[2 * source + 1];
    }
  }

  /** Writes the limits of each PV bus but the slack buses, before any is switched, and returns those buses. */
  regulatedBuses({ slackPv, state }: PowerFlowSolver, limits: ReactiveLimits): number[] {
    const { totals } = this;
    const buses = new Set<number>();
    for (let k = 0; k < this.regulatingCount; k++) {
      const i = this.bus[this.regulating[k]];
      if (slackPv[2 * i]) continue;
      const fixed = totals[TOTALS * i + FIXED];
      limits.regulate(i, totals[TOTALS * i + LEAST] + fixed, totals[TOTALS * i + MOST] + fixed, state[2 * i + 1]);
      buses.add(i);
    }
    return [...buses];
  }

  /**
   * Shares each bus's reactive power as MATPOWER does: every source is at the same point of its range. An infinite limit
   * counts as the sum of the sizes of the bus's finite limits and of its output. If none has a range, they share the excess equally.
   */
  shareReactivePower({ demand }: PowerFlowSolver): void {
    const { totals, bus, power } = this;
    const ranges = new Map<number, { least: number; range: number }>();
    const shared: [source: number, least: number, range: number][] = [];
    for (let k = 0; k < this.regulatingCount; k++) {
      const source = this.regulating[k];
      const i = bus[source];
      power[2 * source + 1] = demand[2 * i + 1] - totals[TOTALS * i + FIXED];
      if (totals[TOTALS * i + COUNT] === 1) continue;
      const unlimited = Math.abs(power[2 * source + 1]) + totals[TOTALS * i + SIZE];
      const least = finite(this.minQ[source], unlimited);
      const range = finite(this.maxQ[source], unlimited) - least;
      const sum = ranges.get(i) ?? { least: 0, range: 0 };
      ranges.set(i, { least: sum.least + least, range: sum.range + range });
      shared.push([source, least, range]);
    }
    for (const [source, least, range] of shared) {
      const sum = ranges.get(bus[source]) as { least: number; range: number };
      const share = Math.abs(sum.range) > 1e-14 ? range / sum.range : 1 / totals[TOTALS * bus[source] + COUNT];
      power[2 * source + 1] = least + share * (power[2 * source + 1] - sum.least);
    }
  }

  /** Gives each slack bus's real imbalance to its first unit that can form a grid, or to the converter that feeds the island. */
  shareRealPower(island: Island, { slackPv, demand, supply }: PowerFlowSolver, feeder: number): void {
    const settled: number[] = [];
    const takeUp = (source: number, i: number): void => {
      if (settled.includes(i)) return;
      settled.push(i);
      this.power[2 * source] += demand[2 * i] - supply[2 * i];
    };
    const { unitBus, dcLines, forming } = island.network;
    if (feeder >= 0) takeUp(unitBus.length + feeder, dcLines.bus[feeder]);
    for (let k = 0; k < island.unitCount; k++) {
      const g = island.units[k];
      if (forming[g] && slackPv[2 * unitBus[g]]) takeUp(g, unitBus[g]);
    }
  }
}

/** A limit, with `size` in place of infinity. */
function finite(limit: number, size: number): number {
  return Number.isFinite(limit) ? limit : Math.sign(limit) * size;
}
