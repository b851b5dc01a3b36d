// Steps S1 to S11 of the cascade of Li, Dueñas-Osorio, Chen and Shi (2017), to the letter.
import { Dispatcher } from "../flow/dispatcher";
import { branchLoad } from "../flow/equations";
import type { Network } from "../flow/network";
import { Newton } from "../flow/newton";
import { Part } from "../flow/part";
import { labelIslands } from "../grid/topology";
import { type CascadeSettings, STEPS } from "./model";

/** The power flow that finds the overloads has MATPOWER's defaults. */
const FLOW = { tolerance: 1e-8, iterations: 10 };
/** In place of a number of steps: even the last leaves no solution. */
export const COLLAPSE = STEPS + 1;

/** The load that is served when a cascade ends. */
export interface ServedLoad {
  servedMW: number;
  /** 0 in the DC model. */
  servedMVAr: number;
  /** How often the solver could show neither a solution nor that there is none. Each was taken as no solution. */
  solverFailures: number;
}

/** Runs cascades on one network, allocating nothing. No run depends on an earlier one. */
export class CascadeProcess {
  protected readonly part: Part;
  protected readonly dispatcher: Dispatcher;
  protected readonly newton: Newton;
  protected readonly served: ServedLoad = { servedMW: 0, servedMVAr: 0, solverFailures: 0 };
  /** 1 for a bus whose island has not yet settled. */
  protected readonly pending: Uint8Array;
  protected readonly branchUp: Uint8Array;
  /** Two numbers a bus: the island's load before shedding, and the part of it that is in the shedding area. */
  protected readonly whole: Float64Array;
  protected readonly sheddable: Float64Array;
  /** The island's overloaded branches. */
  protected readonly overloaded: number[] = [];
  private readonly label: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    protected readonly network: Network,
    protected readonly area: CascadeSettings["area"],
  ) {
    this.part = new Part(network);
    this.dispatcher = new Dispatcher(this.part);
    this.newton = new Newton(network);
    this.pending = network.busLive.slice();
    this.branchUp = network.branchLive.slice();
    this.whole = network.load.slice();
    this.sheddable = network.load.slice();
    this.label = new Int32Array(network.size);
    this.queue = new Int32Array(network.size);
  }

  /** The cascade after these rows of buses and branches fail. The next run overwrites the result. */
  run(buses: ArrayLike<number>, branches: ArrayLike<number>): Readonly<ServedLoad> {
    const { network, part, pending, branchUp, label, served } = this;
    this.fail(buses, branches);
    served.servedMW = served.servedMVAr = served.solverFailures = 0;
    for (let again = true; again;) {
      again = false;
      const count = labelIslands(network, pending, branchUp, label, this.queue);
      for (let island = 0; island < count; island++) {
        part.select(label, island, branchUp);
        if (!this.settle()) {
          again = true;
          continue;
        }
        for (let k = 0; k < part.busCount; k++) pending[part.buses[k]] = 0;
        served.servedMW += part.total(part.load, 0) * network.grid.baseMVA;
        served.servedMVAr += part.total(part.load, 1) * network.grid.baseMVA;
      }
    }
    return served;
  }

  protected fail(buses: ArrayLike<number>, branches: ArrayLike<number>): void {
    const { network, pending, branchUp } = this;
    pending.set(network.busLive);
    branchUp.set(network.branchLive);
    this.part.load.set(network.load);
    for (let k = 0; k < buses.length; k++) pending[buses[k]] = 0;
    for (let k = 0; k < branches.length; k++) branchUp[branches[k]] = 0;
  }

  /** Leaves the island with the load that it serves. False if branches tripped, and it must start again. */
  protected settle(): boolean {
    const { part, overloaded } = this;
    overloaded.length = 0;
    if (part.unitCount === 0) this.blackOut();
    else if (part.busCount === 1) this.serveAlone();
    else if (this.shed() === COLLAPSE) {
      for (const l of overloaded) this.branchUp[l] = 0;
      if (overloaded.length > 0) return false;
      this.blackOut();
    }
    return true;
  }

  /** S2. */
  private blackOut(): void {
    const { buses, busCount, load } = this.part;
    for (let k = 0; k < busCount; k++) load[2 * buses[k]] = load[2 * buses[k] + 1] = 0;
  }

  /** S4. */
  private serveAlone(): void {
    const { buses, units, unitCount, load } = this.part;
    const { minOutput, maxOutput } = this.network;
    for (let half = 0; half < 2; half++) {
      let least = 0;
      let most = 0;
      for (let k = 0; k < unitCount; k++) {
        least += minOutput[2 * units[k] + half];
        most += maxOutput[2 * units[k] + half];
      }
      const at = 2 * buses[0] + half;
      load[at] = Math.min(Math.max(load[at], Math.min(least, 0)), Math.max(most, 0));
    }
  }

  /** S6 to S10: sheds until the island has a solution, and returns the number of steps, or COLLAPSE. */
  protected shed(): number {
    if (this.solvable()) return 0;
    this.findOverloads();
    this.markArea();
    for (let step = 1; step <= STEPS; step++) {
      this.shedTo(step);
      if (this.solvable()) return step;
    }
    return COLLAPSE;
  }

  /** Whether the OPF has a solution, which does not depend on the costs. */
  protected solvable(): boolean {
    const answer = this.dispatcher.feasibility();
    if (answer === "failed") this.served.solverFailures++;
    return answer === "feasible";
  }

  /** S5 and S8: one power flow at the grid's own dispatch. False if it does not converge. */
  protected findOverloads(): boolean {
    const { part, newton } = this;
    newton.schedule(part, part.reference());
    if (!newton.solve(part, FLOW.tolerance, FLOW.iterations)) return false;
    for (let k = 0; k < part.branchCount; k++) {
      const l = part.branches[k];
      if (branchLoad(newton.arcs, l) > this.network.rating[l] + FLOW.tolerance) this.overloaded.push(l);
    }
    return true;
  }

  /** Whether a bus of the island is in the shedding area. */
  protected inArea(bus: number): boolean {
    const { area, overloaded } = this;
    if (area === "island" || overloaded.length === 0) return true;
    const { from, to, grid } = this.network;
    const own = grid.buses[bus].area;
    for (const l of overloaded) {
      if (from[l] === bus || to[l] === bus) return true;
      if (area === "zone" && (grid.buses[from[l]].area === own || grid.buses[to[l]].area === own)) return true;
    }
    return false;
  }

  protected markArea(): void {
    const { part, whole, sheddable } = this;
    whole.set(part.load);
    sheddable.fill(0);
    for (let k = 0; k < part.busCount; k++) {
      const i = 2 * part.buses[k];
      if (!this.inArea(part.buses[k])) continue;
      sheddable[i] = whole[i];
      sheddable[i + 1] = whole[i + 1];
    }
  }

  /** S9. */
  protected shedTo(step: number): void {
    const { whole, sheddable } = this;
    const { load } = this.part;
    for (let i = 0; i < load.length; i++) load[i] = whole[i] - (step / STEPS) * sheddable[i];
  }
}
