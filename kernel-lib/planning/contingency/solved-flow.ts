import type { PowerFlow } from "../../engine/flow";
import type { Network } from "../../engine/flow/network";
import type { FlowSettings } from "../../engine/flow/power-flow-options";
import type { ReactiveLimits } from "../../engine/flow/reactive-limits";
import type { OutageState } from "./post-outage-topology";

/**
 * What the limits are checked on. In an island with no solution, every value is NaN. Every solver gives this one class, since
 * the checks would be compiled again for each other shape.
 */
export class Solved {
  converged = true;
  /** Whether it is known that every unit in service but the slack units makes what it does in the intact grid. */
  onlySlackMoves = false;
  /** How many of `screened` hold the only branches that need checking (loading-screen.ts), or -1 if they are not known. */
  screenedCount = -1;
  /** For each island that a DC line feeds: the row of the converter's bus, and the MW by which the line is beyond its limits. */
  feeds: readonly [bus: number, excessMW: number][] = [];
  /** The rows of the buses that the guard against cycling left at a reactive limit. */
  unsettled: readonly number[] = [];

  constructor(
    /**
     * By branch: the MVA at its more loaded end (`ratedFlow`), or NaN if it is out or has no supply. Only rated branches are
     * read. For a branch that has lost circuits, it is what all of them would carry if each were loaded like those that are left.
     */
    readonly flowMVA: Float64Array,
    /** By bus: the voltage magnitude, which is 0 without a supply. */
    readonly vm: Float64Array,
    /** By unit: the real output, which is 0 if it is out. */
    readonly outputMW: Float64Array,
    readonly screened: Int32Array = new Int32Array(0),
  ) {}
}

/** The intact grid's solution, from which a quick solver starts. */
export interface IntactSolution {
  readonly flow: PowerFlow;
  readonly values: Solved;
  readonly settings: FlowSettings;
  /** Undefined if they are not enforced. */
  readonly reactiveLimits: ReactiveLimits | undefined;
}

/** A solver that starts from the intact grid's solution. Its answer is valid until its next call. */
export interface OutageSolver {
  /** Undefined if it cannot vouch for an answer, which the full power flow must then give. */
  solve(state: OutageState): Solved | undefined;
  /** Gives up its memory, after its last use. */
  release?(): void;
}

/** The values of a network's whole power flow. */
export function solvedOf(flow: PowerFlow, { branchLive, from, to, ratedVm }: Network): Solved {
  const { converged, buses, branches, generators } = flow;
  const [vm, flowMVA, outputMW] = [buses, branches, generators].map(({ length }) => new Float64Array(length));
  for (let i = 0; i < vm.length; i++) vm[i] = buses[i].vm;
  for (let g = 0; g < outputMW.length; g++) outputMW[g] = generators[g].mw;
  for (let l = 0; l < flowMVA.length; l++) {
    const { fromMW, fromMVAr, toMW, toMVAr } = branches[l];
    const isCurrent = ratedVm[2 * l] > 0;
    const atFrom = Math.sqrt(fromMW * fromMW + fromMVAr * fromMVAr) * (isCurrent ? ratedVm[2 * l] / vm[from[l]] : 1);
    const atTo = Math.sqrt(toMW * toMW + toMVAr * toMVAr) * (isCurrent ? ratedVm[2 * l + 1] / vm[to[l]] : 1);
    flowMVA[l] = branchLive[l] && vm[from[l]] !== 0 ? Math.max(atFrom, atTo) : NaN;
  }
  const solved = new Solved(flowMVA, vm, outputMW);
  solved.converged = converged;
  return solved;
}

/** Writes what the outage leaves with no flow, no voltage or no output. */
export function markLost({ flowMVA, vm, outputMW }: Solved, state: OutageState): void {
  const { from, start, branch, unitBus } = state.network;
  for (const l of state.lostBranches) flowMVA[l] = NaN;
  for (const g of state.lostUnits) outputMW[g] = 0;
  for (const i of state.islands.darkened) {
    vm[i] = 0;
    for (let slot = start[i]; slot < start[i + 1]; slot++) flowMVA[branch[slot]] = NaN;
  }
  if (state.islands.darkened.length > 0) {
    for (let g = 0; g < unitBus.length; g++) if (vm[unitBus[g]] === 0) outputMW[g] = 0;
  }
  for (const l of state.selfLoops) if (vm[from[l]] === 0) flowMVA[l] = NaN;
}
