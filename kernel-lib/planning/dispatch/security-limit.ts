// One branch's rating after one outage, as a limit on the flows of the intact grid. For branch l, with PTDF′ that of the grid
// after the outage:
//
//   F′_l = F_l + Σ_k LODF(l, k) F_k − Σ_g GSF(l, g) P_g + offset
//
//   LODF(l, k) = PTDF′(l, from k) − PTDF′(l, to k)                   for each lost branch k
//   GSF(l, g)  = PTDF′(l, bus g) − Σ_j pickup_j PTDF′(l, bus j)      for each lost unit g, whose output units j pick up
//
// In the DC model the offset is 0. In the AC model it is set so that the formula equals the AC power flow after the outage,
// at the latest dispatch, and the limit moves with the voltage at the branch's end as that power flow does.
import type { FlowSolution } from "../../engine/flow";
import { networkOf } from "../../engine/flow/network";
import type { SoftFlowLimit } from "../../engine/flow/opf/constraints/soft-flow-limits";
import { type Grid, indexOf } from "../../grid/grid";
import { topology } from "../../grid/topology";
import { type Lodf, ptdf } from "../contingency";
import { lostShare, rowsOf } from "../contingency/outage";
import { gridAfter } from "./outages";
import type { NamedOutage } from "./types";

const CALLER = "optimalPowerFlow";
/** A MW of overload costs this many times a typical marginal cost. In the intact grid it costs more still. */
export const OVERLOAD_PRICE = { afterOutage: 1e4, intact: 1e5 };
/** A smaller distribution factor is rounding. */
const LEAST_FACTOR = 1e-12;
const VOLTAGE_STEP_PU = 0.002;

export type Terms = SoftFlowLimit["terms"];

/** The MW and MVAr that enter an arc, which is 2 l for the from end of branch l and 2 l + 1 for its to end. */
export function flowOf({ branches }: FlowSolution, arc: number): [mw: number, mvar: number] {
  const { fromMW, fromMVAr, toMW, toMVAr } = branches[arc >> 1];
  return arc % 2 === 0 ? [fromMW, fromMVAr] : [toMW, toMVAr];
}

/** The voltage at an arc's bus as a share of its rated voltage if the rating is a current, and otherwise undefined. */
function voltageShare(grid: Grid, solution: FlowSolution, arc: number): number | undefined {
  const rated = networkOf(CALLER, grid, solution.model).ratedVm[arc];
  return rated > 0 ? solution.buses[busOf(grid, arc)].vm / rated : undefined;
}

function busOf(grid: Grid, arc: number): number {
  const { from, to } = topology(grid);
  return (arc % 2 === 0 ? from : to)[arc >> 1];
}

/** What an arc's rating is compared with. In the DC model it has a sign, so each end limits one direction. */
export function loadOf(grid: Grid, solution: FlowSolution, arc: number): number {
  const [mw, mvar] = flowOf(solution, arc);
  return solution.model === "dc" ? mw : Math.hypot(mw, mvar) / (voltageShare(grid, solution, arc) ?? 1);
}

/** The loss of one whole branch, which the intact grid's LODFs describe with no further factorisation. */
export class BranchLoss {
  private constructor(
    private readonly lost: number,
    private readonly column: readonly number[],
  ) {}

  /** It is undefined for any other outage. */
  static of(grid: Grid, factors: Lodf, outage: NamedOutage): BranchLoss | undefined {
    const { branches, generators, buses, dcLines, loads } = outage;
    if (branches.length !== 1 || generators.length + buses.length + dcLines.length + loads.length > 0) return undefined;
    const lost = indexOf(CALLER, grid, "branch", branches[0]);
    const column = factors.column(branches[0]);
    const isWhole = (grid.branches[lost].circuits ?? 1) === 1;
    return isWhole && !column.includes(undefined) ? new BranchLoss(lost, column as number[]) : undefined;
  }

  readonly termsOf = (arc: number): Terms => {
    const lodf = (arc % 2 === 0 ? 1 : -1) * this.column[arc >> 1];
    const own = { arc, p: 1, q: 1 };
    return Math.abs(lodf) > LEAST_FACTOR ? [own, { arc: 2 * this.lost, p: lodf, q: lodf }] : [own];
  };

  /** A DC solution with the branch flows that follow the loss. */
  dcFlowsAfter(before: FlowSolution): FlowSolution {
    const lostMW = before.branches[this.lost].fromMW;
    const branches = before.branches.map(({ id, from, to, fromMW }, l) => {
      const mw = fromMW + this.column[l] * lostMW;
      return { id, from, to, fromMW: mw, fromMVAr: 0, toMW: -mw, toMVAr: 0, loading: undefined };
    });
    return { ...before, branches };
  }
}

/** A function that gives the terms of the formula for any arc. `before` and `after` are solutions on either side of the outage. */
export function termsAfter(
  grid: Grid,
  outage: NamedOutage,
  before: FlowSolution,
  after: FlowSolution,
): (arc: number) => Terms {
  const factors = ptdf(gridAfter(CALLER, grid, outage));
  const { from, to, unitBus, start, branch } = topology(grid);
  const lost = rowsOf(CALLER, grid, outage);
  const { branches: lostBranches, generators: lostUnits } = lost;
  const pickup = after.generators.map(({ mw }, g) => (lostUnits.includes(g) ? 0 : mw - before.generators[g].mw));
  const pickedUp = pickup.reduce((sum, mw) => sum + mw, 0);

  return (arc) => {
    const l = arc >> 1;
    const row = factors.row(grid.branches[l].id);
    const sign = arc % 2 === 0 ? 1 : -1;
    const kept = lostBranches.includes(l) ? 1 - lostShare(grid, lost, l) : 1;
    const others = lostBranches.map((k) => {
      const lodf = sign * lostShare(grid, lost, k) * (row[from[k]] - row[to[k]]);
      return { arc: 2 * k, p: lodf, q: lodf };
    });
    const byPickup = pickup.reduce((sum, mw, g) => sum + mw * row[unitBus[g]], 0) / pickedUp || 0;
    for (const g of lostUnits) {
      // The optimisation problem has the unit's output in the flows that leave its bus.
      const bus = unitBus[g];
      const p = -sign * (row[bus] - byPickup) * shareOfBus(grid, g);
      for (const k of branch.subarray(start[bus], start[bus + 1]))
        others.push({ arc: from[k] === bus ? 2 * k : 2 * k + 1, p, q: 0 });
    }
    return [{ arc, p: kept, q: kept }, ...others.filter(({ p }) => Math.abs(p) > LEAST_FACTOR)];
  };
}

/** The share of a change in its bus's output that a unit is taken to make. It is exact if no other unit there can move. */
export function shareOfBus(grid: Grid, unit: number): number {
  const { unitBus, unitLive } = topology(grid);
  const range = (g: number): number => {
    const { minMW = 0, maxMW = Infinity } = grid.generators[g];
    return unitLive[g] && unitBus[g] === unitBus[unit] ? Math.min(maxMW - minMW, 1e9) : 0;
  };
  return range(unit) && range(unit) / grid.generators.reduce((sum, _, g) => sum + range(g), 0);
}

/** The power flows before and after an outage. */
export interface BeforeAndAfter {
  readonly before: FlowSolution;
  readonly after: FlowSolution;
}

/**
 * The limit whose terms give the flow after the outage at this dispatch. `raised` is the same at slightly higher voltages,
 * which shows how much they would relieve the branch.
 */
export function calibratedLimit(
  grid: Grid,
  terms: Terms,
  limitMVA: number,
  { before, after }: BeforeAndAfter,
  raised?: BeforeAndAfter,
): SoftFlowLimit {
  const { arc } = terms[0];
  let [offsetMW, offsetMVAr] = flowOf(after, arc);
  for (const term of terms) {
    const [mw, mvar] = flowOf(before, term.arc);
    offsetMW -= term.p * mw;
    offsetMVAr -= term.q * mvar;
  }
  const allowedMVA = (solution: FlowSolution): number => limitMVA * (voltageShare(grid, solution, arc) ?? 1);
  const level: SoftFlowLimit = {
    terms,
    offsetP: offsetMW / grid.baseMVA,
    offsetQ: offsetMVAr / grid.baseMVA,
    limit: allowedMVA(after) / grid.baseMVA,
    perVolt: 0,
    price: OVERLOAD_PRICE.afterOutage,
  };
  if (!raised) return level;
  const { vm } = before.buses[busOf(grid, arc)];
  const excessMVA = Math.hypot(...flowOf(raised.after, arc)) - allowedMVA(raised.after);
  const reliefMVA = predictedExcess(grid, level, raised.before) - excessMVA;
  const perVolt = reliefMVA / grid.baseMVA / (raised.before.buses[busOf(grid, arc)].vm - vm);
  return Number.isFinite(perVolt) ? { ...level, limit: level.limit - perVolt * vm, perVolt } : level;
}

/** The grid with every voltage set point slightly higher. */
export function withRaisedVoltages(grid: Grid): Grid {
  const raise = <T extends { readonly vm?: number }>(element: T): T =>
    element.vm ? { ...element, vm: element.vm + VOLTAGE_STEP_PU } : element;
  return grid.with({ generators: grid.generators.map(raise), buses: grid.buses.map(raise) });
}

/** By how many MVA a dispatch passes a limit, according to the limit's own formula. */
export function predictedExcess(grid: Grid, limit: SoftFlowLimit, solution: FlowSolution): number {
  let [mw, mvar] = [limit.offsetP * grid.baseMVA, limit.offsetQ * grid.baseMVA];
  for (const { arc, p, q } of limit.terms) {
    const flow = flowOf(solution, arc);
    mw += p * flow[0];
    mvar += q * flow[1];
  }
  const { vm } = solution.buses[busOf(grid, limit.terms[0].arc)];
  return (solution.model === "dc" ? mw : Math.hypot(mw, mvar)) - (limit.limit + limit.perVolt * vm) * grid.baseMVA;
}

/** The intact grid's ratings as limits that may be passed. */
export function softRatings(grid: Grid, model: FlowSolution["model"]): SoftFlowLimit[] {
  const { branchLive, ratedVm } = networkOf(CALLER, grid, model);
  return grid.branches.flatMap((branch, l) => {
    const rating = (branch.ratingMVA || Infinity) / grid.baseMVA;
    if (!branchLive[l] || rating === Infinity) return [];
    return [0, 1].map((end) => {
      const rated = ratedVm[2 * l + end];
      const terms = [{ arc: 2 * l + end, p: 1, q: 1 }];
      const [limit, perVolt] = rated ? [0, rating / rated] : [rating, 0];
      return { terms, offsetP: 0, offsetQ: 0, limit, perVolt, price: OVERLOAD_PRICE.intact };
    });
  });
}
