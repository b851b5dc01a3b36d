// Checks a solution against the limits, and tells its violations from those that the intact grid has already.
import type { Network } from "../../engine/flow/network";
import type { Branch, Id } from "../../grid/types";
import { isAnyOver, lostGeneration, outOfRangeOf, pickupOf, shortfalls } from "./lost-generation";
import { type BranchLimits, screenVoltages } from "./loading-screen";
import type { Solved } from "./solved-flow";
import type { OutageState } from "./post-outage-topology";
import type { Findings, BranchRating, Violation } from "./types";

/** A value on its limit, as after an optimal power flow, is no violation. The first is a share of the rating. */
const OVERLOAD_TOLERANCE = 1e-6;
const VOLTAGE_TOLERANCE_PU = 1e-6;
/** Severity: 10 points for a 10% overload, for 0.01 per unit of voltage, and for 1% of the grid's load. */
const POINTS = { overload: 100, voltage: 1000, load: 1000 };

export interface Criteria {
  readonly rating: BranchRating;
  readonly worsenedByPercent: number;
  readonly worsenedByPU: number;
  readonly listExisting: boolean;
}

/** The criteria after a contingency, or those of the intact grid, which has its normal ratings. */
type AnyCriteria = Omit<Criteria, "rating"> & { readonly rating: BranchRating | "intact" };

const normalRating = ({ ratingMVA }: Branch): number => ratingMVA || Infinity;

/** The MVA that a branch may carry after an outage. Without the chosen rating it keeps its next lower one. */
export function ratingAfterOutage(branch: Branch, rating: BranchRating): number {
  const { postOutageRatingMVA, shortTermRatingMVA, emergencyRatingMVA } = branch;
  const normal = postOutageRatingMVA || normalRating(branch);
  if (rating === "normal") return normal;
  return (rating === "emergency" && emergencyRatingMVA) || shortTermRatingMVA || normal;
}

export class Limits implements BranchLimits {
  readonly rated: Int32Array;
  readonly perRating: Float64Array;
  readonly listedMVA: Float64Array;
  private readonly limitMVA: Float64Array;
  /** By branch: 1 if the intact grid overloads it by both its normal rating and the one that is checked. */
  private readonly isOverloaded: Uint8Array;
  /** The voltages beyond which a bus is listed. */
  private readonly listedLow: Float64Array;
  private readonly listedHigh: Float64Array;
  /** What `screenVoltages` writes. */
  private readonly flagged: Int32Array;
  private readonly extremes = new Float64Array(2);
  private readonly intactShortfall: Float64Array;
  private readonly loadMW: number;
  private readonly allUnits: readonly number[];
  private readonly isAnyOverIntact: boolean;
  /** Whether every bus has a supply, and none owes it to a DC line. */
  private readonly isAllSupplied: boolean;

  /** `state` has no outage yet. */
  constructor(
    private readonly network: Network,
    private readonly intact: Solved,
    state: OutageState,
    private readonly criteria: AnyCriteria,
    private readonly isDistributed: boolean,
  ) {
    const { grid, size, branchLive, minVm, maxVm, ac } = network;
    const { rating, worsenedByPercent, worsenedByPU, listExisting } = criteria;
    [this.limitMVA, this.perRating, this.listedMVA] = [0, 1, 2].map(() => new Float64Array(branchLive.length));
    [this.listedLow, this.listedHigh] = [0, 1].map(() => new Float64Array(size));
    this.isOverloaded = new Uint8Array(branchLive.length);
    this.flagged = new Int32Array(size);
    const rated: number[] = [];
    // A frozen list is slow to index, and quick to copy.
    const [branches, buses] = [[...grid.branches], [...grid.buses]];
    for (let l = 0; l < branchLive.length; l++) {
      const normal = normalRating(branches[l]);
      const limit = rating === "intact" ? normal : ratingAfterOutage(branches[l], rating);
      const violates = limit * (1 + OVERLOAD_TOLERANCE);
      const isOverloaded = intact.flowMVA[l] > Math.max(limit, normal) * (1 + OVERLOAD_TOLERANCE);
      const isQuiet = !listExisting && isOverloaded;
      this.limitMVA[l] = limit;
      this.isOverloaded[l] = isOverloaded ? 1 : 0;
      this.perRating[l] = normal < Infinity ? 1 / normal : NaN;
      this.listedMVA[l] = isQuiet
        ? intact.flowMVA[l] + (worsenedByPercent / 100 + OVERLOAD_TOLERANCE) * limit
        : violates;
      if (Math.min(limit, normal) < Infinity && branchLive[l] && intact.vm[network.from[l]] !== 0) rated.push(l);
    }
    this.rated = new Int32Array(rated);
    let loadMW = 0;
    for (let i = 0; i < size; i++) {
      const vm = listExisting ? NaN : intact.vm[i];
      const low = vm < minVm[i] - VOLTAGE_TOLERANCE_PU ? vm - worsenedByPU : minVm[i];
      const high = vm > maxVm[i] + VOLTAGE_TOLERANCE_PU ? vm + worsenedByPU : maxVm[i];
      this.listedLow[i] = ac ? low - VOLTAGE_TOLERANCE_PU : 0;
      this.listedHigh[i] = ac ? high + VOLTAGE_TOLERANCE_PU : Infinity;
      loadMW += Math.max(0, buses[i].loadMW);
    }
    this.isAllSupplied = !state.intact.energised.includes(0) && !network.dcLines.live.includes(1);
    this.allUnits = [...network.unitBus.keys()];
    this.isAnyOverIntact = isAnyOver(network, intact, this.allUnits);
    this.loadMW = loadMW || grid.baseMVA;
    this.intactShortfall = new Float64Array(state.intact.sizes.length);
    for (const [bus, mw] of shortfalls(network, intact, state, isDistributed))
      this.intactShortfall[state.intact.label[bus]] = mw;
  }

  check(solved: Solved, state: OutageState): Findings {
    const { network, extremes } = this;
    const { converged } = solved;
    const violations: Violation[] = [];
    const mostLoaded = this.checkBranches(solved, state, violations);
    const maxLoading = mostLoaded < 0 ? undefined : solved.flowMVA[mostLoaded] * this.perRating[mostLoaded];
    const unservedMW = this.checkBuses(solved, state, violations);
    const moved = solved.onlySlackMoves ? state.islands.slackUnits : this.allUnits;
    if (this.isAnyOverIntact || solved.feeds.length > 0 || isAnyOver(network, solved, moved))
      this.checkShortfalls(solved, state, violations);

    let severity = 0;
    for (let k = 0; k < violations.length; k++) severity += violations[k].severity;
    if (violations.length > 1) violations.sort(worstFirst);
    const verdict = severity > 0 ? "violations" : "secure";
    const findings: Findings = {
      status: converged ? verdict : "diverged",
      unservedMW,
      maxLoading: converged ? maxLoading : NaN,
      mostLoaded: converged && mostLoaded >= 0 ? network.grid.branches[mostLoaded].id : undefined,
      minVm: converged ? Math.min(extremes[0], extremes[1]) : NaN,
      maxVm: converged ? extremes[1] : NaN,
      violations,
      lostGenerationMW: lostGeneration(network, this.intact, solved, state),
      pickup: pickupOf(network, this.intact, solved, state, moved),
      outOfRange: outOfRangeOf(network, solved, state),
      severity: converged ? severity : Infinity,
    };
    if (solved.unsettled.length === 0) return findings;
    return { ...findings, unsettledBuses: solved.unsettled.map((i) => network.grid.buses[i].id) };
  }

  /** Lists the overloads, and returns the row of the most heavily loaded branch, or -1. */
  private checkBranches(
    { flowMVA, screened, screenedCount }: Solved,
    state: OutageState,
    violations: Violation[],
  ): number {
    const { perRating, listedMVA } = this;
    const rows = screenedCount < 0 ? this.rated : screened;
    const count = screenedCount < 0 ? rows.length : screenedCount;
    let highest = -Infinity;
    let mostLoaded = -1;
    for (let k = 0; k < count; k++) {
      const l = rows[k];
      const flow = flowMVA[l];
      const loading = flow * perRating[l];
      if (loading > highest) {
        highest = loading;
        mostLoaded = l;
      }
      if (flow > listedMVA[l]) violations.push(this.overload(l, flow, state.shareLeft(l)));
    }
    return mostLoaded;
  }

  /** Lists the voltages beyond their limits and the load that is cut off, sets `extremes`, and returns that load. */
  private checkBuses({ vm, converged }: Solved, state: OutageState, violations: Violation[]): number {
    const { flagged } = this;
    let unservedMW = 0;
    // In the DC model a bus's voltage is 1, unless it has no supply.
    if (!this.network.ac && converged && this.isAllSupplied && state.islands.slackUnits.length > 0) {
      this.extremes.fill(1);
      for (const i of state.islands.darkened) unservedMW += this.cutOff(i, state, violations);
      return unservedMW;
    }
    const count = screenVoltages(vm, this.listedLow, this.listedHigh, flagged, this.extremes);
    for (let k = 0; k < count; k++) {
      const i = flagged[k];
      if (vm[i] === 0) unservedMW += this.cutOff(i, state, violations);
      else violations.push(this.voltage(i, vm[i]));
    }
    return unservedMW;
  }

  private checkShortfalls(solved: Solved, state: OutageState, violations: Violation[]): void {
    for (const [bus, mw] of shortfalls(this.network, solved, state, this.isDistributed)) {
      const before = this.intactShortfall[state.intact.label[bus]];
      this.addLoad("shortfall", this.network.grid.buses[bus].id, mw, before, violations);
    }
  }

  /** The values are those of the circuits that are left, which are this share of the branch. */
  private overload(l: number, flow: number, share: number): Violation {
    const value = share * flow;
    const limit = share * this.limitMVA[l];
    const intact = share * this.intact.flowMVA[l];
    const margin = this.criteria.worsenedByPercent / 100;
    const change = this.isOverloaded[l]
      ? changeOf(value / limit - 1, intact / limit - 1, OVERLOAD_TOLERANCE, margin)
      : "new";
    const severity = (POINTS.overload * added(change, value, limit, intact)) / limit;
    return { kind: "overload", id: this.network.grid.branches[l].id, value, limit, intact, change, severity };
  }

  private voltage(i: number, value: number): Violation {
    const { minVm, maxVm, grid } = this.network;
    const sign = value < this.listedLow[i] ? -1 : 1;
    const [limit, intact] = [sign < 0 ? minVm[i] : maxVm[i], this.intact.vm[i]];
    const margin = this.criteria.worsenedByPU;
    const change = changeOf(sign * (value - limit), sign * (intact - limit), VOLTAGE_TOLERANCE_PU, margin);
    const severity = POINTS.voltage * added(change, value, limit, intact);
    const kind = sign < 0 ? "undervoltage" : "overvoltage";
    return { kind, id: grid.buses[i].id, value, limit, intact, change, severity };
  }

  /** Lists the load of a bus with no supply, and returns it. */
  private cutOff(i: number, { lostLoads }: OutageState, violations: Violation[]): number {
    const { id, loadMW } = this.network.grid.buses[i];
    if (loadMW <= 0 || lostLoads.includes(i)) return 0;
    this.addLoad("unserved", id, loadMW, this.intact.vm[i] === 0 ? loadMW : 0, violations);
    return loadMW;
  }

  private addLoad(kind: Violation["kind"], id: Id, value: number, intact: number, violations: Violation[]): void {
    const change = changeOf(value, intact, 0, (this.criteria.worsenedByPercent / 100 + OVERLOAD_TOLERANCE) * intact);
    if (change === "existing" && !this.criteria.listExisting) return;
    const severity = (POINTS.load * added(change, value, 0, intact)) / this.loadMW;
    violations.push({ kind, id, value, limit: 0, intact, change, severity });
  }
}

/** Violations that the contingency did not cause have no severity, and go by how far they are beyond their limits. */
function worstFirst(a: Violation, b: Violation): number {
  const excess = ({ value, limit }: Violation): number => Math.abs(value - limit) / (limit || value);
  return b.severity - a.severity || excess(b) - excess(a);
}

/** From how far a value is beyond its limit, now and in the intact grid. */
function changeOf(excess: number, intactExcess: number, tolerance: number, margin: number): Violation["change"] {
  if (!(intactExcess > tolerance)) return "new";
  return excess > intactExcess + margin + tolerance / 2 ? "worsened" : "existing";
}

/** How much of a violation is the contingency's doing. */
function added(change: Violation["change"], value: number, limit: number, intact: number): number {
  return change === "existing" ? 0 : Math.abs(value - (change === "new" ? limit : intact));
}
