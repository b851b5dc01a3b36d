// Checks a solution against the limits, and tells its violations from those that the intact grid has already.
import type { Network } from "../../engine/flow/network";
import type { Branch, Id } from "../../grid/types";
import { isAnyOver, lostGeneration, outOfRangeOf, pickupOf, shortfalls } from "./lost-generation";
import type { BranchLimits } from "./loading-screen";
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

/**
 * The MVA that a branch may carry after an outage. Without the chosen rating it keeps its next lower one. It can never carry
 * more than its highest rating for outages, so where that is below the normal rating it holds in its place.
 */
export function ratingAfterOutage(branch: Branch, rating: BranchRating): number {
  const { shortTermRatingMVA = 0, emergencyRatingMVA = 0 } = branch;
  const normal = normalRating(branch);
  if (rating === "emergency") return emergencyRatingMVA || shortTermRatingMVA || normal;
  if (rating === "shortTerm" && shortTermRatingMVA) return shortTermRatingMVA;
  return Math.min(normal, Math.max(shortTermRatingMVA, emergencyRatingMVA) || Infinity);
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
    const { network, perRating, listedLow, listedHigh } = this;
    const { grid } = network;
    const { flowMVA, vm, converged } = solved;
    const violations: Violation[] = [];
    const mostLoaded = this.checkBranches(solved, state, violations);
    const maxLoading = mostLoaded < 0 ? undefined : flowMVA[mostLoaded] * perRating[mostLoaded];
    // In the DC model a bus's voltage is 1, unless it has no supply.
    const isFlat = !network.ac && converged && this.isAllSupplied && state.islands.slackUnits.length > 0;
    let minVm = isFlat ? 1 : Infinity;
    let maxVm = isFlat ? 1 : 0;
    let unservedMW = 0;
    if (isFlat) for (const i of state.islands.darkened) unservedMW += this.cutOff(i, state, violations);
    for (let i = isFlat ? vm.length : 0; i < vm.length; i++) {
      const value = vm[i];
      if (value === 0) {
        unservedMW += this.cutOff(i, state, violations);
        continue;
      }
      if (value < minVm) minVm = value;
      if (value > maxVm) maxVm = value;
      if (value < listedLow[i] || value > listedHigh[i]) violations.push(this.voltage(i, value));
    }
    const moved = solved.onlySlackMoves ? state.islands.slackUnits : this.allUnits;
    if (this.isAnyOverIntact || solved.feeds?.length || isAnyOver(network, solved, moved)) {
      for (const [bus, mw] of shortfalls(network, solved, state, this.isDistributed)) {
        const before = this.intactShortfall[state.intact.label[bus]];
        this.addLoad("shortfall", grid.buses[bus].id, mw, before, violations);
      }
    }

    let severity = 0;
    for (const violation of violations) severity += violation.severity;
    if (violations.length > 1) violations.sort(worstFirst);
    const findings: Findings = {
      status: converged ? (severity > 0 ? "violations" : "secure") : "diverged",
      unservedMW,
      maxLoading: converged ? maxLoading : NaN,
      mostLoaded: converged && mostLoaded >= 0 ? grid.branches[mostLoaded].id : undefined,
      minVm: converged ? Math.min(minVm, maxVm) : NaN,
      maxVm: converged ? maxVm : NaN,
      violations,
      lostGenerationMW: lostGeneration(network, this.intact, solved, state),
      pickup: pickupOf(network, this.intact, solved, state, moved),
      outOfRange: outOfRangeOf(network, solved, state),
      severity: converged ? severity : Infinity,
    };
    if (!solved.unsettled?.length) return findings;
    return { ...findings, unsettledBuses: solved.unsettled.map((i) => grid.buses[i].id) };
  }

  /** Lists the overloads, and returns the row of the most heavily loaded branch, or -1. */
  private checkBranches({ flowMVA, screened }: Solved, state: OutageState, violations: Violation[]): number {
    const { perRating, listedMVA } = this;
    const rows = screened?.rows ?? this.rated;
    const count = screened?.count ?? rows.length;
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
