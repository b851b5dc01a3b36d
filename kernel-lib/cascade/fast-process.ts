// The cascade for sweeps. It ends at the same step of shedding as the literal one, by cheaper means:
//   1. steps at which the load exceeds what the units make, or what a bus's branches carry, are passed over;
//   2. a witness near a secure dispatch often proves the first step that is left solvable;
//   3. otherwise one solve finds the least share to shed. Less load is not always easier, so that share is rounded up
//      to a step and proved solvable there;
//   4. if that fails, one solve shows that no share will do, or else the steps are tried in turn.
import { FEASIBLE, type OperatingPoint } from "../flow/dispatcher";
import type { Network } from "../flow/network";
import { labelIslands } from "../grid/topology";
import type { InteriorPoint, Settings } from "../numeric/interior-point";
import { type CascadeSettings, STEPS } from "./model";
import { CascadeProcess, COLLAPSE } from "./process";
import { Witness } from "../flow/feasible-point";

const MOST_REMEMBERED = 50_000;
/** The least share may go this far below the lowest step, so that the solver passes it and need not creep up on it. */
const OVERSHOOT = 0.02;
/** It starts this far above. */
const FIRST_GUESS = 0.1;
/** An iterate this close to balance, in per unit, says something about the least share. */
const NEAR = 1e-3;

const WARM: Settings = { maxIterations: 25, tolerance: 1e-8, barrier: 0.01, push: 0.02 };
const COLD: Settings = { maxIterations: 60, tolerance: 1e-8, barrier: 0.1, push: 0.1 };
/** With no cost, the path of the barrier stays at the point that is furthest inside the limits. */
const CENTRE: Settings = {
  ...COLD,
  careful: true,
  tolerance: 1e-12,
  enough: ({ violation, stationarity }) => violation < 1e-9 && stationarity < 1e-6,
};

export class FastCascadeProcess extends CascadeProcess {
  private readonly witness: Witness;
  private readonly secure: OperatingPoint;
  /** Whether no branch or shunt can make real power. */
  private readonly passive: boolean;
  /** The steps that each small island needs, by its branches. */
  private readonly remembered = new Map<string, number>();
  /** No step below this one has a solution. */
  private lowest = 0;
  private readonly warm = { ...WARM, enough: (solver: InteriorPoint) => this.stepIsClear(solver) };
  private readonly cold = { ...COLD, enough: this.warm.enough };

  constructor(network: Network, area: CascadeSettings["area"]) {
    super(network, area);
    this.witness = new Witness(network, this.part);
    this.passive =
      network.grid.branches.every(({ r = 0 }) => r >= 0) && network.grid.buses.every(({ shuntMW = 0 }) => shuntMW >= 0);
    this.secure = this.centre();
  }

  /** The intact grid's most central operating point, and a flat one in any island that has none. */
  private centre(): OperatingPoint {
    const { network, part, dispatcher } = this;
    const { state, output } = structuredClone(dispatcher.flat);
    const label = new Int32Array(network.size);
    const count = labelIslands(network, network.busLive, network.branchLive, label, label.slice());
    for (let island = 0; island < count; island++) {
      if (part.select(label, island, network.branchLive).unitCount === 0) continue;
      dispatcher.pose(dispatcher.flat, false);
      if (dispatcher.run(CENTRE) !== "stopped") continue;
      const { point } = dispatcher;
      for (const i of part.buses.subarray(0, part.busCount)) state.set(point.state.subarray(2 * i, 2 * i + 2), 2 * i);
      for (const g of part.units.subarray(0, part.unitCount))
        output.set(point.output.subarray(2 * g, 2 * g + 2), 2 * g);
    }
    return { state, output };
  }

  protected override shed(): number {
    const { part, remembered, served } = this;
    // When the whole island sheds, overloads matter only once all its load is gone, and then they change nothing.
    if (this.area !== "island") this.findOverloads();
    this.markArea();
    const small = this.area === "island" && 2 * part.busCount <= this.network.size;
    const key = small ? part.branches.subarray(0, part.branchCount).join() : "";
    const failures = served.solverFailures;
    let steps = remembered.get(key);
    if (steps === undefined) {
      steps = this.fewestSteps();
      if (remembered.size === MOST_REMEMBERED) remembered.clear();
      if (small && served.solverFailures === failures) remembered.set(key, steps);
    }
    this.shedTo(Math.min(steps, STEPS));
    return steps;
  }

  private fewestSteps(): number {
    const { dispatcher, witness, secure } = this;
    witness.prepare();
    this.lowest = this.lowestStep();
    if (this.lowest > STEPS) return COLLAPSE;
    this.shedTo(this.lowest);
    if (witness.found(secure)) return this.lowest;

    this.shedTo(0);
    dispatcher.programme.shed.set(this.sheddable);
    let least = this.leastShedding(secure, this.warm);
    if (least > STEPS) least = this.leastShedding(dispatcher.flat, this.cold);
    if (least <= STEPS) {
      this.shedTo(least);
      if (witness.found(dispatcher.point) || this.solvable()) return least;
    } else if (dispatcher.feasibility(secure, 1) === "infeasible") return COLLAPSE;
    for (let step = least <= STEPS ? least + 1 : this.lowest; step <= STEPS; step++) {
      this.shedTo(step);
      if (this.solvable()) return step;
    }
    return COLLAPSE;
  }

  /** The first step that neither the island's capacity nor the ratings around any one bus rule out. */
  private lowestStep(): number {
    const { part, whole, sheddable, branchUp } = this;
    const { start, branch, neighbour, rating, shunt } = this.network;
    const { least, most } = this.witness;
    let step = 0;
    const excess = part.total(whole, 0) - part.total(most, 0) - FEASIBLE * part.busCount;
    const relief = part.total(sheddable, 0) / STEPS;
    if (this.passive && excess > 0) step = relief > 0 ? Math.ceil(excess / relief) : COLLAPSE;
    for (let k = 0; k < part.busCount; k++) {
      const bus = part.buses[k];
      const i = 2 * bus;
      if (shunt[i] !== 0 || shunt[i + 1] !== 0) continue;
      let carried = 0;
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        if (branchUp[branch[slot]] && part.has[neighbour[slot]]) carried += rating[branch[slot]];
      }
      carried += 2 * FEASIBLE * (1 + carried);
      for (; step <= STEPS; step++) {
        const p = outside(whole[i] - (step / STEPS) * sheddable[i], least[i], most[i]);
        const q = outside(whole[i + 1] - (step / STEPS) * sheddable[i + 1], least[i + 1], most[i + 1]);
        if (p * p + q * q <= carried * carried) break;
      }
    }
    return step;
  }

  /** The least share that leaves a solution, rounded up to a step. COLLAPSE if the solver does not get there. */
  private leastShedding(start: OperatingPoint, settings: Settings): number {
    const { dispatcher } = this;
    const { programme, solver } = dispatcher;
    dispatcher.pose(start, false);
    programme.sharePrice = 1;
    programme.lower[programme.share] = this.lowest / STEPS - OVERSHOOT;
    programme.upper[programme.share] = 1;
    solver.x[programme.share] = this.lowest / STEPS + FIRST_GUESS;
    const outcome = dispatcher.run(settings);
    return outcome === "failed" || solver.violation > NEAR ? COLLAPSE : this.stepOf(solver.cost - FEASIBLE);
  }

  private stepOf(share: number): number {
    return Math.max(this.lowest, Math.ceil(share * STEPS));
  }

  /**
   * Whether the least share is known well enough to round: it is within the duality gap of this iterate's, give or take
   * what is still out of balance and out of true. A gap that grows without end is the mark of there being none.
   */
  private stepIsClear({ cost, gap, violation, stationarity }: InteriorPoint): boolean {
    if (gap > 1e4) return true;
    if (violation > NEAR) return false;
    const margin = 10 * violation;
    const step = this.stepOf(cost + margin);
    return (
      step === this.lowest || (stationarity < 1e-2 && step === this.stepOf(cost - 2 * gap - margin - stationarity / 10))
    );
  }
}

/** How far a value is outside a range. */
function outside(value: number, low: number, high: number): number {
  return Math.max(0, value - high, low - value);
}
