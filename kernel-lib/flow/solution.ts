// The results that power flow and optimal power flow share.
import { someOf } from "../core/errors";
import type { Id } from "../grid/types";
import { labelJoinedIslands } from "./dc-lines";
import { ARC, apparentPower, P, Q } from "./equations";
import { DEGREE } from "./network";
import type { Island, OperatingPoint } from "./island";

/** A bus that no unit reaches has voltage 0. In an island with no solution, every value is NaN, which JSON writes as null. */
export interface BusFlow {
  readonly id: Id;
  /** Per unit. */
  readonly vm: number;
  /** Degrees. */
  readonly va: number;
}

/** The power that enters a branch at each end. */
export interface BranchFlow {
  readonly id: Id;
  readonly from: Id;
  readonly to: Id;
  readonly fromMW: number;
  readonly fromMVAr: number;
  readonly toMW: number;
  readonly toMVAr: number;
  /** The apparent power at the more loaded end as a share of the rating, if there is one. */
  readonly loading: number | undefined;
}

/**
 * The power that enters a DC line at each end, as for a branch: `toMW` is negative where the line delivers, the two MW add up
 * to its loss, and a converter that supplies reactive power has negative MVAr.
 */
export interface DcLineFlow {
  readonly id: Id;
  readonly from: Id;
  readonly to: Id;
  readonly fromMW: number;
  readonly fromMVAr: number;
  readonly toMW: number;
  readonly toMVAr: number;
}

export interface GeneratorFlow {
  readonly id: Id;
  readonly bus: Id;
  readonly mw: number;
  readonly mvar: number;
}

/** Every element of the grid, in its order, with those out of service at 0. */
export interface FlowSolution {
  readonly model: "ac" | "dc";
  readonly iterations: number;
  readonly buses: BusFlow[];
  readonly branches: BranchFlow[];
  readonly generators: GeneratorFlow[];
  readonly dcLines: DcLineFlow[];
  /** The slack bus of each island that has a unit. */
  readonly references: Id[];
  /** In the branches and the DC lines. */
  readonly lossesMW: number;
  /** The load at buses that no unit reaches. */
  readonly unservedMW: number;
  /** What was assumed, and what a reader should know. */
  readonly notes: string[];
}

/** What a solver found for an island. */
export interface IslandSolution extends OperatingPoint {
  readonly solved: boolean;
  readonly arcs: Float64Array;
  /** Two numbers a converter, as in `DcLines.schedule`: the P and Q that it injects. Those of `island.dcLines` are read. */
  readonly converters?: Float64Array;
  readonly iterations: number;
}

/**
 * Solves each island that has a unit, and gathers the results in the grid's own ids and units. With `joined`, AC islands that
 * DC lines join are selected and solved as one, and `solve` must return `converters`.
 */
export function solveIslands(
  island: Island,
  solve: (slack: number, notes: string[]) => IslandSolution,
  joined = false,
): FlowSolution {
  const { network } = island;
  const { grid, size, unitLive, busLive, branchLive, rating } = network;
  const base = grid.baseMVA;
  const label = new Int32Array(size);
  const dcLineUp = joined ? network.dcLines.live : new Uint8Array(0);
  const count = labelJoinedIslands(network, busLive, branchLive, dcLineUp, label, new Int32Array(size));
  const dcLines = grid.dcLines.map(({ id, from, to }) => ({
    id,
    from,
    to,
    fromMW: 0,
    fromMVAr: 0,
    toMW: 0,
    toMVAr: 0,
  }));
  const buses = new Array<BusFlow>(size);
  const branches = new Array<BranchFlow>(grid.branches.length);
  const generators = new Array<GeneratorFlow>(grid.generators.length);
  const references: Id[] = [];
  const notes: string[] = [];
  const reached = { buses: 0, others: 0 };
  let iterations = 0;
  let lossesMW = 0;

  const supplied = new Set<number>();
  for (let g = 0; g < unitLive.length; g++) if (unitLive[g]) supplied.add(label[network.unitBus[g]]);
  for (const index of supplied) {
    const slack = island.select(label, index, branchLive).slackBus();
    const { id, type } = grid.buses[slack];
    references.push(id);
    if (type !== "reference")
      notes.push(
        `Bus ${id} is the slack bus${count > 1 ? " of its island" : ""}, as no reference bus there has a unit in service.`,
      );
    const { solved, state, output, arcs, converters, iterations: taken } = solve(slack, notes);
    const [one, power] = solved ? [1, base] : [NaN, NaN];
    iterations += taken;
    reached.buses += island.busCount;
    reached.others += island.branchCount + island.unitCount;
    for (let k = 0; k < island.busCount; k++) {
      const i = island.buses[k];
      buses[i] = { id: grid.buses[i].id, vm: one * state[2 * i + 1], va: (one * state[2 * i]) / DEGREE };
    }
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      const { id, from, to } = grid.branches[l];
      const at = 2 * ARC * l;
      const fromMW = power * arcs[at + P];
      const toMW = power * arcs[at + ARC + P];
      const loading = rating[l] < Infinity ? (one * apparentPower(arcs, l)) / rating[l] : undefined;
      branches[l] = {
        id,
        from,
        to,
        fromMW,
        fromMVAr: power * arcs[at + Q],
        toMW,
        toMVAr: power * arcs[at + ARC + Q],
        loading,
      };
      lossesMW += fromMW + toMW;
    }
    for (const k of island.dcLines.subarray(0, converters ? island.dcLineCount : 0)) {
      const [fromMW, fromMVAr, toMW, toMVAr] = converters!.subarray(4 * k, 4 * k + 4).map((value) => 0 - power * value);
      Object.assign(dcLines[k], { fromMW, fromMVAr, toMW, toMVAr });
      lossesMW += fromMW + toMW;
    }
    for (let k = 0; k < island.unitCount; k++) {
      const g = island.units[k];
      const { id, bus } = grid.generators[g];
      generators[g] = { id, bus, mw: power * output[2 * g], mvar: power * output[2 * g + 1] };
    }
  }

  const deEnergised = reached.buses < size ? grid.buses.filter((bus, i) => !buses[i] && bus.loadMW > 0) : [];
  const unservedMW = deEnergised.reduce((sum, { loadMW }) => sum + loadMW, 0);
  if (deEnergised.length > 0) {
    notes.push(
      `No unit reaches bus ${someOf(deEnergised.map(({ id }) => id))}, so ${rounded(unservedMW)} MW is unserved.`,
    );
  }
  if (reached.buses < size || reached.others < branches.length + generators.length) {
    const idle = { fromMW: 0, fromMVAr: 0, toMW: 0, toMVAr: 0, loading: undefined };
    grid.buses.forEach(({ id }, i) => (buses[i] ??= { id, vm: 0, va: 0 }));
    grid.branches.forEach(({ id, from, to }, l) => (branches[l] ??= { id, from, to, ...idle }));
    grid.generators.forEach(({ id, bus }, g) => (generators[g] ??= { id, bus, mw: 0, mvar: 0 }));
  }
  return {
    model: network.ac ? "ac" : "dc",
    iterations,
    buses,
    branches,
    generators,
    dcLines,
    references,
    lossesMW,
    unservedMW,
    notes,
  };
}

/** A value to four significant digits, for a note. */
export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
