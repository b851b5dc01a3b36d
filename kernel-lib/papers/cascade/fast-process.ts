// The cascade for sweeps. It ends at the same step of load shedding as process.ts, by cheaper means:
//   1. A feasible-point search from the intact grid's analytic centre proves most islands feasible as they are.
//   2. It skips the steps that a bound rules out (shedding-bound.ts), and searches again at the first that remains.
//   3. Otherwise one OPF minimises the share of load shed. Shedding more is not always feasible too, so that share is
//      rounded up to a step and proved feasible there.
//   4. If that fails, one solve shows that no share is feasible, or else the steps are tried in turn.
// Where the overloads are found anew, the steps up to that one are then walked, and it starts again if the area moves.
// An area around the OPF's mismatch costs that OPF first. Where it is found anew, or units may shut down, every step is
// tried in turn.
import { labelJoinedIslands } from "../../engine/flow/dc-lines";
import { FEASIBILITY_TOLERANCE_PU, type OperatingPoint } from "../../engine/flow/island";
import type { Network } from "../../engine/flow/network";
import type { InteriorPoint, Settings } from "../../engine/numeric/interior-point";
import { type CascadeSettings, STEPS } from "./model";
import { CascadeProcess, COLLAPSE } from "./process";
import { FeasiblePointSearch } from "../../engine/flow/feasible-point";
import { followsMismatch } from "./shedding";
import { SheddingBound } from "./shedding-bound";

const MAX_CACHED_ISLANDS = 50_000;
/** The shed share may go this far below the lowest step, so that the solver crosses that step in few iterations. */
const OVERSHOOT = 0.02;
/** The shed share starts this far above the lowest step. */
const FIRST_GUESS = 0.1;
/** An iterate bounds the least shed share only if its primal residual is below this, in per unit. */
const NEARLY_FEASIBLE_PU = 1e-3;
/** The iterations after which a solve that stays near the lowest step is given up. */
const PATIENCE = 9;

const WARM: Settings = { maxIterations: 25, tolerance: 1e-8, barrier: 0.01, push: 0.02 };
const COLD: Settings = { maxIterations: 60, tolerance: 1e-8, barrier: 0.1, push: 0.1 };
/** With no cost, the central path stays at the analytic centre, which is well inside every limit. */
const CENTRE: Settings = {
  ...COLD,
  lineSearch: true,
  tolerance: 1e-12,
  stopWhen: ({ primalResidual, dualResidual }) => primalResidual < 1e-9 && dualResidual < 1e-6,
};

/** How an island's load shedding ended. */
interface Outcome {
  readonly steps: number;
  readonly overloaded: readonly number[];
  /** Two numbers for each of its buses. */
  readonly load: readonly number[];
}

export class FastCascadeProcess extends CascadeProcess {
  private readonly search: FeasiblePointSearch;
  private readonly centre: OperatingPoint;
  private readonly bound: SheddingBound;
  /** The outcome of each small island that starts with its whole load, keyed by its branches. */
  private readonly outcomes = new Map<string, Outcome>();
  /** Whether the load that is served can depend on which branches are overloaded. */
  private readonly needsOverloads: boolean;
  /** Every step below this one is infeasible. */
  private lowest = 0;
  private readonly cold = { ...COLD, stopWhen: (solver: InteriorPoint) => this.stepIsClear(solver) };
  private readonly warm = {
    ...WARM,
    stopWhen: (solver: InteriorPoint) => this.stepIsClear(solver) || this.lingersAtLowest(solver),
  };

  constructor(network: Network, settings: CascadeSettings, onIterate?: () => void) {
    super(network, settings, onIterate);
    this.search = new FeasiblePointSearch(network, this.island);
    this.bound = new SheddingBound(this.island, this.shedding);
    // When the whole island sheds its initial load, branches trip only once all of that is gone.
    this.needsOverloads = settings.area !== "island" || settings.shedding !== "initial";
    this.centre = this.analyticCentre();
  }

  /** The intact grid's analytic centre, with a flat start in any island that has none. */
  private analyticCentre(): OperatingPoint {
    const { network, island, opf } = this;
    const { state, output } = structuredClone(opf.flat);
    const label = new Int32Array(network.size);
    const count = labelJoinedIslands(
      network,
      network.busLive,
      network.branchLive,
      network.dcLines.live,
      label,
      label.slice(),
    );
    for (let index = 0; index < count; index++) {
      if (island.select(label, index, network.branchLive).unitCount === 0) continue;
      opf.build(opf.start(), false);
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
    const { island, outcomes, served, overloaded } = this;
    if (this.round > 0 || island.dcLineCount > 0 || 2 * island.busCount > this.network.size) return this.shedQuickly();
    const { buses, busCount, load } = island;
    const key = island.branches.subarray(0, island.branchCount).join();
    const known = outcomes.get(key);
    if (known) {
      overloaded.push(...known.overloaded);
      known.load.forEach((value, k) => (load[2 * buses[k >> 1] + (k & 1)] = value));
      return known.steps;
    }
    const failures = served.solverFailures;
    const steps = this.shedQuickly();
    if (outcomes.size === MAX_CACHED_ISLANDS) outcomes.clear();
    if (served.solverFailures === failures) {
      const left = Array.from({ length: 2 * busCount }, (_, k) => load[2 * buses[k >> 1] + (k & 1)]);
      outcomes.set(key, { steps, overloaded: [...overloaded], load: left });
    }
    return steps;
  }

  private shedQuickly(): number {
    const { search, shedding } = this;
    search.prepare();
    if (search.find(this.centre)) return 0;
    if (this.commitment?.candidates().length) return super.shed();
    if (this.needsMismatch && this.settings.overloads === "anew") return super.shed();
    if (this.needsOverloads) this.findOverloads();
    const aroundMismatch = followsMismatch(this.settings.area, this.overloaded);
    if (aroundMismatch && this.feasible()) return 0;
    shedding.mark(this.trouble, 0);
    let steps = this.fewestSteps(aroundMismatch ? 1 : 0);
    while (this.areaMovesBefore(steps)) steps = this.fewestSteps(shedding.markedAt + 1);
    this.shedTo(Math.min(steps, STEPS));
    return steps;
  }

  /** Whether the area moves before this step is taken. If so, the new area is marked. */
  private areaMovesBefore(last: number): boolean {
    const { shedding } = this;
    if (this.settings.overloads === "once" || !this.needsOverloads || !this.hasLoadToShed()) return false;
    for (let step = shedding.markedAt + 1; step < Math.min(last, STEPS); step++) {
      this.shedTo(step);
      this.findOverloads();
      if (shedding.mark(this.trouble, step)) return true;
    }
    return false;
  }

  private hasLoadToShed(): boolean {
    return this.shedding.sheddable.some((load) => load !== 0);
  }

  /** The first feasible step from `first` on, if the area stays as it is. */
  private fewestSteps(first: number): number {
    const { opf, search, centre } = this;
    if (first > 0 && !this.hasLoadToShed()) return COLLAPSE;
    this.lowest = this.bound.firstStep(first);
    if (this.lowest > STEPS) return COLLAPSE;
    this.shedTo(this.lowest);
    if (!this.hasLoadToShed()) return this.feasible() ? 0 : COLLAPSE;
    if (this.lowest > 0 && search.find(centre, true)) return this.lowest;

    let least = this.leastShedding(centre, this.warm);
    if (least > STEPS && this.lingersAtLowest(opf.interiorPoint)) {
      this.shedTo(this.lowest);
      if (this.feasible()) return this.lowest;
      if (this.lowest++ === STEPS) return COLLAPSE;
    }
    if (least > STEPS) {
      if (this.noShareIsFeasible(this.lowest)) return COLLAPSE;
      least = this.leastShedding(opf.start(), this.cold);
    }
    if (least <= STEPS) {
      this.shedTo(least);
      if (search.find(opf.point) || this.feasible()) return least;
      if (least === STEPS || this.noShareIsFeasible(least + 1)) return COLLAPSE;
    }
    for (let step = least <= STEPS ? least + 1 : this.lowest; step <= STEPS; step++) {
      this.shedTo(step);
      if (this.feasible()) return step;
    }
    return COLLAPSE;
  }

  /** Whether the OPF is infeasible at every share from that of this step to that of the last. */
  private noShareIsFeasible(step: number): boolean {
    const { opf, shedding } = this;
    this.shedTo(step);
    opf.problem.sheddable.set(shedding.sheddable);
    return opf.feasibility(this.centre, shedding.shareAt(STEPS) - shedding.shareAt(step)) === "infeasible";
  }

  /** The least shed share at which the OPF is feasible, rounded up to a step. COLLAPSE if the solver does not converge. */
  private leastShedding(start: OperatingPoint, settings: Settings): number {
    const { opf, shedding } = this;
    const { problem, interiorPoint } = opf;
    const share = shedding.shareAt(this.lowest);
    this.shedTo(shedding.markedAt);
    problem.sheddable.set(shedding.sheddable);
    opf.build(start, false);
    problem.shedPrice = 1;
    problem.lower[problem.shedIndex] = share - OVERSHOOT;
    problem.upper[problem.shedIndex] = shedding.shareAt(STEPS);
    interiorPoint.x[problem.shedIndex] = share + FIRST_GUESS;
    const outcome = opf.run(settings);
    const known = outcome === "optimal" || (outcome === "stopped" && this.stepIsClear(interiorPoint));
    return known && interiorPoint.primalResidual <= NEARLY_FEASIBLE_PU
      ? this.stepOf(interiorPoint.cost - FEASIBILITY_TOLERANCE_PU)
      : COLLAPSE;
  }

  /** The solver converges slowly when the least share is just short of a step, so it is quicker to try that step. */
  private lingersAtLowest({ iterations, cost, gap }: InteriorPoint): boolean {
    return iterations >= PATIENCE && gap < 1e-2 && cost < this.shedding.shareAt(this.lowest) + 0.002;
  }

  private stepOf(share: number): number {
    return Math.max(this.lowest, this.shedding.stepFor(share));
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
