// Steps S1 to S11 of the cascade of Li, Dueñas-Osorio, Chen and Shi (2017), exactly as the paper gives them. After a
// contingency, each island sheds load until its optimal power flow (OPF) is feasible, or else trips its overloaded branches.
import { apparentPower } from "../flow/equations";
import type { Network } from "../flow/network";
import { Island } from "../flow/island";
import { OpfSolver } from "../flow/opf/solver";
import { powerFlowSolver } from "../flow/power-flow";
import type { PowerFlowSolver } from "../flow/power-flow-solver";
import { labelIslands } from "../grid/topology";
import { type CascadeSettings, STEPS } from "./model";
import { LoadShedding } from "./shedding";

/** The power flow that finds the overloads has MATPOWER's defaults. */
const FLOW = { tolerance: 1e-8, iterations: 10 };
/** In place of a number of shedding steps: the OPF is infeasible even after the last. */
export const COLLAPSE = STEPS + 1;

/** The load that is served when a cascade ends. */
export interface ServedLoad {
  servedMW: number;
  /** 0 in the DC model. */
  servedMVAr: number;
  /** How often the solver could prove the OPF neither feasible nor infeasible. Each was taken as infeasible. */
  solverFailures: number;
}

/** Runs cascades on one network, reusing its arrays. No run depends on an earlier one. */
export class CascadeProcess {
  protected readonly island: Island;
  protected readonly opf: OpfSolver;
  protected readonly powerFlow: PowerFlowSolver;
  protected readonly served: ServedLoad = { servedMW: 0, servedMVAr: 0, solverFailures: 0 };
  /** 1 for a bus whose island has not yet settled. */
  protected readonly pending: Uint8Array;
  protected readonly branchUp: Uint8Array;
  protected readonly shedding: LoadShedding;
  /** The island's overloaded branches. */
  protected readonly overloaded: number[] = [];
  /** How often the islands have been found again, after branches tripped. */
  protected round = 0;
  private readonly label: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    protected readonly network: Network,
    protected readonly settings: CascadeSettings,
  ) {
    this.island = new Island(network);
    this.opf = new OpfSolver(this.island);
    this.powerFlow = powerFlowSolver(network);
    this.pending = network.busLive.slice();
    this.branchUp = network.branchLive.slice();
    this.shedding = new LoadShedding(this.island, settings);
    this.label = new Int32Array(network.size);
    this.queue = new Int32Array(network.size);
  }

  /** The cascade after these rows of buses and branches fail. The next run overwrites the result. */
  run(buses: ArrayLike<number>, branches: ArrayLike<number>): Readonly<ServedLoad> {
    const { network, island, pending, branchUp, label, served } = this;
    this.fail(buses, branches);
    served.servedMW = served.servedMVAr = served.solverFailures = 0;
    this.round = 0;
    for (let again = true; again; this.round++) {
      again = false;
      const count = labelIslands(network, pending, branchUp, label, this.queue);
      for (let index = 0; index < count; index++) {
        island.select(label, index, branchUp);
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
    this.island.load.set(network.load);
    for (let k = 0; k < buses.length; k++) pending[buses[k]] = 0;
    for (let k = 0; k < branches.length; k++) branchUp[branches[k]] = 0;
  }

  /** Leaves the island with the load that it serves. False if branches tripped, and it must start again. */
  protected settle(): boolean {
    const { island, overloaded } = this;
    overloaded.length = 0;
    if (island.unitCount === 0) this.blackOut();
    else if (island.busCount === 1) this.serveSingleBus();
    else if (this.shed() === COLLAPSE) {
      for (const l of overloaded) this.branchUp[l] = 0;
      if (overloaded.length > 0) return false;
      this.blackOut();
    }
    return true;
  }

  /** S2: an island with no unit serves no load. */
  private blackOut(): void {
    const { buses, busCount, load } = this.island;
    for (let k = 0; k < busCount; k++) load[2 * buses[k]] = load[2 * buses[k] + 1] = 0;
  }

  /** S4: a single bus serves its load up to its units' limits, P and Q separately. */
  private serveSingleBus(): void {
    const { buses, units, unitCount, load } = this.island;
    const { minOutput, maxOutput } = this.network;
    for (let reactive = 0; reactive < 2; reactive++) {
      let least = 0;
      let most = 0;
      for (let k = 0; k < unitCount; k++) {
        least += minOutput[2 * units[k] + reactive];
        most += maxOutput[2 * units[k] + reactive];
      }
      const at = 2 * buses[0] + reactive;
      load[at] = Math.min(Math.max(load[at], Math.min(least, 0)), Math.max(most, 0));
    }
  }

  /** S6 to S10: sheds load until the OPF is feasible, and returns the number of steps, or COLLAPSE. */
  protected shed(): number {
    if (this.feasible()) return 0;
    for (let step = 1; step <= STEPS; step++) {
      if (step === 1 || this.settings.overloads === "anew") {
        this.findOverloads();
        this.shedding.mark(this.overloaded, step - 1);
        if (!this.shedding.inArea.includes(1)) break;
      }
      this.shedTo(step);
      if (this.feasible()) return step;
    }
    return COLLAPSE;
  }

  /** Whether the OPF is feasible, which does not depend on the costs. */
  protected feasible(): boolean {
    const answer = this.opf.feasibility();
    if (answer === "failed") this.served.solverFailures++;
    return answer === "feasible";
  }

  /** S5 and S8: one power flow at the grid's own dispatch. False if it does not converge. */
  protected findOverloads(): boolean {
    const { island, powerFlow } = this;
    this.overloaded.length = 0;
    powerFlow.schedule(island, island.slackBus());
    if (!powerFlow.solve(island, FLOW.tolerance, FLOW.iterations)) return false;
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      if (apparentPower(powerFlow.arcs, l) > this.network.rating[l] + FLOW.tolerance) this.overloaded.push(l);
    }
    return true;
  }

  /** S9: leaves the island with its load after this many steps. */
  protected shedTo(step: number): void {
    this.shedding.shedTo(step);
  }
}
