// The cascade for sweeps. It ends at the same step of load shedding as process.ts, by cheaper means:
//   1. It skips the steps at which the load exceeds the generating capacity, or the ratings of a bus's branches.
//   2. A feasible-point search from the intact grid's analytic centre often proves the first remaining step feasible.
//   3. Otherwise one OPF minimises the share of load shed. Shedding more is not always feasible too, so that share is
//      rounded up to a step and proved feasible there.
//   4. If that fails, one solve shows that no share is feasible, or else the steps are tried in turn.
import { FEASIBILITY_TOLERANCE_PU, type OperatingPoint } from "../flow/island";
import type { Network } from "../flow/network";
import { labelIslands } from "../grid/topology";
import type { InteriorPoint, Settings } from "../numeric/interior-point";
import { type CascadeSettings, STEPS } from "./model";
import { CascadeProcess, COLLAPSE } from "./process";
import { FeasiblePointSearch } from "../flow/feasible-point";

const MAX_CACHED_ISLANDS = 50_000;
/** The shed share may go this far below the lowest step, so that the solver crosses that step in few iterations. */
const OVERSHOOT = 0.02;
/** The shed share starts this far above the lowest step. */
const FIRST_GUESS = 0.1;
/** An iterate bounds the least shed share only if its primal residual is below this, in per unit. */
const NEARLY_FEASIBLE_PU = 1e-3;

const WARM: Settings = { maxIterations: 25, tolerance: 1e-8, barrier: 0.01, push: 0.02 };
const COLD: Settings = { maxIterations: 60, tolerance: 1e-8, barrier: 0.1, push: 0.1 };
/** With no cost, the central path stays at the analytic centre, which is well inside every limit. */
const CENTRE: Settings = {
  ...COLD,
  lineSearch: true,
  tolerance: 1e-12,
  stopWhen: ({ primalResidual, dualResidual }) => primalResidual < 1e-9 && dualResidual < 1e-6,
};

export class FastCascadeProcess extends CascadeProcess {
  private readonly search: FeasiblePointSearch;
  private readonly centre: OperatingPoint;
  /** Whether no branch or shunt has negative losses. */
  private readonly passive: boolean;
  /** A cache of the shedding steps that each small island needs, keyed by its branches. */
  private readonly cachedSteps = new Map<string, number>();
  /** Every step below this one is infeasible. */
  private lowest = 0;
  private readonly warm = { ...WARM, stopWhen: (solver: InteriorPoint) => this.stepIsClear(solver) };
  private readonly cold = { ...COLD, stopWhen: this.warm.stopWhen };

  constructor(network: Network, area: CascadeSettings["area"]) {
    super(network, area);
    this.search = new FeasiblePointSearch(network, this.island);
    this.passive =
      network.grid.branches.every(({ r = 0 }) => r >= 0) && network.grid.buses.every(({ shuntMW = 0 }) => shuntMW >= 0);
    this.centre = this.analyticCentre();
  }

  /** The intact grid's analytic centre, with a flat start in any island that has none. */
  private analyticCentre(): OperatingPoint {
    const { network, island, opf } = this;
    const { state, output } = structuredClone(opf.flat);
    const label = new Int32Array(network.size);
    const count = labelIslands(network, network.busLive, network.branchLive, label, label.slice());
    for (let index = 0; index < count; index++) {
      if (island.select(label, index, network.branchLive).unitCount === 0) continue;
      opf.build(opf.flat, false);
      if (opf.run(CENTRE) !== "stopped") continue;
      const { point } = opf;
      for (const i of island.buses.subarray(0, island.busCount))
        state.set(point.state.subarray(2 * i, 2 * i + 2), 2 * i);
      for (const g of island.units.subarray(0, island.unitCount))
        output.set(point.output.subarray(2 * g, 2 * g + 2), 2 * g);
    }
    return { state, output };
  }

  protected override shed(): number {
    const { island, cachedSteps, served } = this;
    // When the whole island sheds, overloads matter only once all its load is gone, and then they change nothing.
    if (this.area !== "island") this.findOverloads();
    this.markArea();
    const small = this.area === "island" && 2 * island.busCount <= this.network.size;
    const key = small ? island.branches.subarray(0, island.branchCount).join() : "";
    const failures = served.solverFailures;
    let steps = cachedSteps.get(key);
    if (steps === undefined) {
      steps = this.fewestSteps();
      if (cachedSteps.size === MAX_CACHED_ISLANDS) cachedSteps.clear();
      if (small && served.solverFailures === failures) cachedSteps.set(key, steps);
    }
    this.shedTo(Math.min(steps, STEPS));
    return steps;
  }

  private fewestSteps(): number {
    const { opf, search, centre } = this;
    search.prepare();
    this.lowest = this.lowestStep();
    if (this.lowest > STEPS) return COLLAPSE;
    this.shedTo(this.lowest);
    if (search.find(centre)) return this.lowest;

    this.shedTo(0);
    opf.problem.sheddable.set(this.sheddable);
    let least = this.leastShedding(centre, this.warm);
    if (least > STEPS) least = this.leastShedding(opf.flat, this.cold);
    if (least <= STEPS) {
      this.shedTo(least);
      if (search.find(opf.point) || this.feasible()) return least;
    } else if (opf.feasibility(centre, 1) === "infeasible") return COLLAPSE;
    for (let step = least <= STEPS ? least + 1 : this.lowest; step <= STEPS; step++) {
      this.shedTo(step);
      if (this.feasible()) return step;
    }
    return COLLAPSE;
  }

  /** The first step that neither the island's capacity nor the ratings around any one bus rule out. */
  private lowestStep(): number {
    const { island, initialLoad, sheddable, branchUp } = this;
    const { start, branch, neighbour, rating, shunt } = this.network;
    const { minSupply, maxSupply } = this.search;
    let step = 0;
    const excess =
      island.total(initialLoad, 0) - island.total(maxSupply, 0) - FEASIBILITY_TOLERANCE_PU * island.busCount;
    const relief = island.total(sheddable, 0) / STEPS;
    if (this.passive && excess > 0) step = relief > 0 ? Math.ceil(excess / relief) : COLLAPSE;
    for (let k = 0; k < island.busCount; k++) {
      const bus = island.buses[k];
      const i = 2 * bus;
      if (shunt[i] !== 0 || shunt[i + 1] !== 0) continue;
      let carried = 0;
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        if (branchUp[branch[slot]] && island.has[neighbour[slot]]) carried += rating[branch[slot]];
      }
      carried += 2 * FEASIBILITY_TOLERANCE_PU * (1 + carried);
      for (; step <= STEPS; step++) {
        const p = outside(initialLoad[i] - (step / STEPS) * sheddable[i], minSupply[i], maxSupply[i]);
        const q = outside(initialLoad[i + 1] - (step / STEPS) * sheddable[i + 1], minSupply[i + 1], maxSupply[i + 1]);
        if (p * p + q * q <= carried * carried) break;
      }
    }
    return step;
  }

  /** The least shed share at which the OPF is feasible, rounded up to a step. COLLAPSE if the solver does not converge. */
  private leastShedding(start: OperatingPoint, settings: Settings): number {
    const { opf } = this;
    const { problem, interiorPoint } = opf;
    opf.build(start, false);
    problem.shedPrice = 1;
    problem.lower[problem.shedIndex] = this.lowest / STEPS - OVERSHOOT;
    problem.upper[problem.shedIndex] = 1;
    interiorPoint.x[problem.shedIndex] = this.lowest / STEPS + FIRST_GUESS;
    const outcome = opf.run(settings);
    return outcome === "failed" || interiorPoint.primalResidual > NEARLY_FEASIBLE_PU
      ? COLLAPSE
      : this.stepOf(interiorPoint.cost - FEASIBILITY_TOLERANCE_PU);
  }

  private stepOf(share: number): number {
    return Math.max(this.lowest, Math.ceil(share * STEPS));
  }

  /**
   * Whether the least share is known well enough to round: it is within the duality gap of this iterate's, give or take
   * the primal and dual residuals. A gap that grows without bound is the sign that no share is feasible.
   */
  private stepIsClear({ cost, gap, primalResidual, dualResidual }: InteriorPoint): boolean {
    if (gap > 1e4) return true;
    if (primalResidual > NEARLY_FEASIBLE_PU) return false;
    const margin = 10 * primalResidual;
    const step = this.stepOf(cost + margin);
    return (
      step === this.lowest || (dualResidual < 1e-2 && step === this.stepOf(cost - 2 * gap - margin - dualResidual / 10))
    );
  }
}

/** How far a value is outside a range. */
function outside(value: number, low: number, high: number): number {
  return Math.max(0, value - high, low - value);
}
