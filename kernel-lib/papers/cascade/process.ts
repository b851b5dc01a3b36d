// Steps S1 to S11 of the cascade of Li, Dueñas-Osorio, Chen and Shi (2017), exactly as the paper gives them. After a
// contingency, each island sheds load until its optimal power flow (OPF) is feasible, or else trips its overloaded branches.
import { labelJoinedIslands } from "../../engine/flow/dc-lines";
import { Island } from "../../engine/flow/island";
import type { Network } from "../../engine/flow/network";
import { type Feasibility, OpfSolver } from "../../engine/flow/opf/solver";
import { Commitment } from "./commitment";
import { type CascadeSettings, STEPS } from "./model";
import { OverloadFinder } from "./overloads";
import { LoadShedding, type Trouble } from "./shedding";
import { serveSingleBus } from "./single-bus";

/** In place of a number of shedding steps: the OPF is infeasible even after the last. */
export const COLLAPSE = STEPS + 1;

/** A bus counts as having a mismatch if it has at least this share of the largest. The rest is the solver's rounding. */
const MISMATCH_SHARE = 1e-3;

/** The load that is served when a cascade ends. */
export interface ServedLoad {
  /** The real load that is served. */
  servedMW: number;
  /** The reactive load that is served: 0 in the DC model. */
  servedMVAr: number;
  /** How often the solver could prove the OPF neither feasible nor infeasible. Each was taken as infeasible. */
  solverFailures: number;
}

/** Runs cascades on one network, reusing its arrays. No run depends on an earlier one. */
export class CascadeProcess {
  protected readonly island: Island;
  protected readonly opf: OpfSolver;
  protected readonly overloads: OverloadFinder;
  /** Present if units may shut down. */
  protected readonly commitment?: Commitment;
  protected readonly served: ServedLoad = { servedMW: 0, servedMVAr: 0, solverFailures: 0 };
  /** 1 for a bus whose island has not yet settled. */
  protected readonly pending: Uint8Array;
  protected readonly branchUp: Uint8Array;
  private readonly dcLineUp: Uint8Array;
  protected readonly shedding: LoadShedding;
  /** The island's overloaded branches. */
  protected readonly overloaded: number[] = [];
  /** The buses at which the last OPF left a mismatch, under the readings that ask. Empty if the solver could not tell. */
  protected readonly mismatched: number[] = [];
  protected readonly trouble: Trouble = { overloaded: this.overloaded, mismatched: this.mismatched };
  /** Whether the area can depend on the OPF's mismatch. */
  protected readonly needsMismatch: boolean;
  /** How often the islands have been found again, after branches tripped. */
  protected round = 0;
  private readonly label: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    protected readonly network: Network,
    protected readonly settings: CascadeSettings,
    onIterate?: () => void,
  ) {
    const { minOutput, maxOutput } = network;
    const free = settings.commitment === "free";
    this.island = new Island(
      free ? { ...network, minOutput: minOutput.slice(), maxOutput: maxOutput.slice() } : network,
    );
    this.opf = new OpfSolver(this.island);
    this.onIterate = onIterate;
    this.overloads = new OverloadFinder(this.island);
    if (free) this.commitment = new Commitment(this.island, this.opf);
    this.dcLineUp = network.dcLines.live.slice();
    this.pending = network.busLive.slice();
    this.branchUp = network.branchLive.slice();
    this.shedding = new LoadShedding(this.island, settings);
    this.needsMismatch = settings.area === "mismatch" || settings.area === "local";
    this.label = new Int32Array(network.size);
    this.queue = new Int32Array(network.size);
  }

  /** What to call at each iteration of each OPF. It may throw to abandon a run. */
  set onIterate(listener: (() => void) | undefined) {
    this.opf.interiorPoint.onIterate = listener;
  }

  /** The cascade after these rows of buses and branches fail. The next run overwrites the result. */
  run(buses: ArrayLike<number>, branches: ArrayLike<number>): Readonly<ServedLoad> {
    const { network, island, pending, branchUp, label, served } = this;
    this.fail(buses, branches);
    served.servedMW = served.servedMVAr = served.solverFailures = 0;
    this.round = 0;
    for (let again = true; again; this.round++) {
      again = false;
      const count = labelJoinedIslands(network, pending, branchUp, this.dcLineUp, label, this.queue);
      for (let index = 0; index < count; index++) {
        island.select(label, index, branchUp, network.unitLive, this.dcLineUp);
        if (!this.settle()) {
          again = true;
          continue;
        }
        for (let k = 0; k < island.busCount; k++) pending[island.buses[k]] = 0;
        served.servedMW += island.total(island.load, 0) * network.grid.baseMVA;
        served.servedMVAr += island.total(island.load, 1) * network.grid.baseMVA;
      }
    }
    return served;
  }

  protected fail(buses: ArrayLike<number>, branches: ArrayLike<number>): void {
    const { network, pending, branchUp } = this;
    pending.set(network.busLive);
    branchUp.set(network.branchLive);
    this.dcLineUp.set(network.dcLines.live);
    this.island.load.set(network.load);
    for (let k = 0; k < buses.length; k++) pending[buses[k]] = 0;
    for (let k = 0; k < branches.length; k++) branchUp[branches[k]] = 0;
  }

  /** Leaves the island with the load that it serves. False if branches tripped, and it must start again. */
  protected settle(): boolean {
    const { island, overloaded } = this;
    overloaded.length = 0;
    if (island.unitCount === 0) this.blackOut();
    else if (island.busCount === 1) serveSingleBus(island);
    else if (this.shed() === COLLAPSE) {
      if (island.dcLineCount > 0) return this.blockDcLines();
      for (const l of overloaded) this.branchUp[l] = 0;
      if (overloaded.length > 0) return false;
      this.blackOut();
    }
    return true;
  }

  /** A DC line must not drag one AC island down with another, so each starts again on its own, with its load. */
  protected blockDcLines(): false {
    const { dcLines, dcLineCount } = this.island;
    for (let k = 0; k < dcLineCount; k++) this.dcLineUp[dcLines[k]] = 0;
    this.overloaded.length = 0;
    this.shedding.restore();
    return false;
  }

  /** S2: an island with no unit serves no load. */
  private blackOut(): void {
    const { buses, busCount, load } = this.island;
    for (let k = 0; k < busCount; k++) load[2 * buses[k]] = load[2 * buses[k] + 1] = 0;
  }

  /** S6 to S10: sheds load until the OPF is feasible, and returns the number of steps, or COLLAPSE. */
  protected shed(): number {
    if (this.feasible()) return 0;
    for (let step = 1; step <= STEPS; step++) {
      if (step === 1 || this.settings.overloads === "anew") {
        this.findOverloads();
        this.shedding.mark(this.trouble, step - 1);
        if (!this.shedding.inArea.includes(1)) break;
      }
      this.shedTo(step);
      if (this.feasible()) return step;
    }
    return COLLAPSE;
  }

  /** Whether the OPF is feasible, which does not depend on the costs. */
  protected feasible(): boolean {
    let answer = this.opf.feasibility();
    if (this.needsMismatch) this.findMismatch(answer);
    const withSomeOff = answer === "feasible" ? undefined : this.commitment?.feasibility();
    if (withSomeOff === "feasible" || withSomeOff === "failed") answer = withSomeOff;
    if (answer === "failed") this.served.solverFailures++;
    return answer === "feasible";
  }

  /** Reads the buses with a mismatch from the operating point that comes nearest to feasible. */
  private findMismatch(answer: Feasibility): void {
    const { opf, mismatched } = this;
    mismatched.length = 0;
    if (answer !== "infeasible" || opf.leastMismatch === Infinity) return;
    const mismatches = opf.mismatches();
    const least = MISMATCH_SHARE * Math.abs(mismatches[0].shortage);
    for (const { bus, shortage } of mismatches) {
      if (Math.abs(shortage) >= least && !mismatched.includes(bus)) mismatched.push(bus);
    }
  }

  /** S5 and S8: one power flow at the grid's own dispatch. False if it does not converge. */
  protected findOverloads(): boolean {
    this.overloaded.length = 0;
    return this.overloads.find(this.branchUp, this.overloaded);
  }

  /** S9: leaves the island with its load after this many steps. */
  protected shedTo(step: number): void {
    this.shedding.shedTo(step);
  }
}
