// The AC power flow of a contingency, from the intact grid's solution. The intact Jacobian's factors are corrected for the
// outage (partial-lu.ts), which makes the first step Newton's own. Broyden's method then takes the rest on the same factors.
// Convergence is judged on the full equations, so the factors affect only the speed. A bus that switches at a reactive limit
// is one more correction of the factors (bus-types.ts), and a distributed slack is one more unknown (imbalance.ts).
import { DEGREE, type Network } from "../../../engine/flow/network";
import type { BranchLimits } from "../loading-screen";
import { type IntactSolution, markLost, type OutageSolver, Solved } from "../solved-flow";
import type { OutageState } from "../post-outage-topology";
import { SharedSlack } from "../shared-slack";
import { BusTypes } from "./bus-types";
import { Imbalances } from "./imbalance";
import { type AcModel, acModel } from "./model";

/** After this many steps the Jacobian is factored afresh, and after this many rounds of them the solver gives up. */
const STEPS_A_ROUND = 9;
const ROUNDS = 3;
/** It also gives up if buses are still switching after this many solutions, since they may be cycling. */
const MOST_SWITCHINGS = 8;
/** An answer may be another solution than the power flow's own if the angle across a branch has changed by more than this. */
const LARGEST_SWING = 30 * DEGREE;

export class AcSolver implements OutageSolver {
  private readonly model: AcModel;
  private readonly result: Solved;
  private readonly intact: Record<"voltage" | "current" | "scheduled" | "free", Float64Array>;
  private readonly intactOutputMW: Float64Array;
  private readonly tolerance: number;
  private readonly busTypes: BusTypes;
  private readonly imbalances: Imbalances | undefined;
  /** The lengths of the present contingency's steps, added up. */
  private travelled = 0;

  constructor(
    private readonly network: Network,
    { flow, values, settings, reactiveLimits }: IntactSolution,
    state: OutageState,
    limits: BranchLimits,
  ) {
    const { size, pattern } = network;
    const { slackWeights, tolerancePU } = settings;
    this.tolerance = tolerancePU;
    this.intactOutputMW = values.outputMW;
    this.model = acModel(network, limits, STEPS_A_ROUND + 1);
    const { arrays, run, links } = this.model;
    const { origin, voltage, current, free, steps } = arrays;
    this.result = new Solved(arrays.flowMVA, arrays.vm, values.outputMW.slice(), arrays.screened);
    this.result.onlySlackMoves = !slackWeights;
    for (let i = 0; i < size; i++) {
      const { vm, va } = flow.buses[i];
      origin[2 * pattern.place[i]] = vm * Math.cos(va * DEGREE);
      origin[2 * pattern.place[i] + 1] = vm * Math.sin(va * DEGREE);
    }
    // Each bus is scheduled to inject what it does in the intact grid, which is its mismatch from 0 with the sign changed.
    run.evaluate(links);
    free.fill(-1);
    run.mismatch(0);
    this.busTypes = new BusTypes(network, this.model, values, state.intact, reactiveLimits);
    this.intact = {
      voltage: voltage.slice(),
      current: current.slice(),
      scheduled: steps.slice(0, 2 * size),
      free: free.slice(),
    };
    this.linearise(network.branchLive);
    run.update();
    arrays.keptReduced.set(arrays.reduced);
    arrays.keptFactors.set(arrays.factors);
    const shared = slackWeights && new SharedSlack(network, flow, slackWeights, state);
    this.imbalances = shared && new Imbalances(network, this.model, shared, STEPS_A_ROUND + 1);
  }

  solve(state: OutageState): Solved | undefined {
    const { intact, busTypes } = this;
    const { arrays, run, links } = this.model;
    run.restore();
    arrays.origin.set(intact.voltage);
    arrays.voltage.set(intact.voltage);
    arrays.current.set(intact.current);
    arrays.scheduled.set(intact.scheduled);
    arrays.free.set(intact.free);
    arrays.unknowns.fill(0);
    this.travelled = 0;
    for (const l of state.lostBranches) run.removeBranch(l);
    this.forEachWeakened(state, run.removeBranch);
    if (busTypes.apply(state)) run.evaluate(links);
    this.imbalances?.start(state);

    let rounds = 1;
    let switchings = 0;
    for (;;) {
      const worst = this.iterate(state);
      if (worst <= this.tolerance) {
        if (!busTypes.switchAtLimits(state)) return this.hasSwung(state) ? undefined : this.read(state);
        this.restart();
        // `restore` undoes only the last update, which must therefore cover the nodes of this one.
        const { path, stale } = arrays;
        for (let k = 0; k < path[stale.length]; k++) stale[path[k]] = 1;
        if (++switchings > MOST_SWITCHINGS) return this.giveUp();
      } else {
        if (!(worst < 1e6) || ++rounds > ROUNDS) return undefined;
        this.restart();
        this.linearise(state.branchUp);
        this.forEachWeakened(state, run.removeBranch);
      }
    }
  }

  release(): void {
    this.model.release();
  }

  /** Brings the factors up to date, and takes one round of steps at most. Returns the largest mismatch that is left. */
  private iterate(state: OutageState): number {
    const { imbalances } = this;
    const { arrays, run, links } = this.model;
    run.update();
    imbalances?.linearise(state);
    for (let step = 0; ; step++) {
      for (const l of state.lostBranches) run.removeCurrents(l);
      this.forEachWeakened(state, run.removeCurrents);
      const worst = Math.max(run.mismatch(step), imbalances?.mismatch() ?? 0);
      if (worst <= this.tolerance || !(worst < 1e6) || step === STEPS_A_ROUND) return worst;
      run.solve(step);
      imbalances?.extendStep(step);
      run.advance(step);
      imbalances?.takeStep();
      run.evaluate(links);
      this.travelled += Math.sqrt(arrays.squares[step]);
    }
  }

  /** Runs a kernel on the share that is lost of each branch that keeps some of its circuits. */
  private forEachWeakened({ weakened }: OutageState, kernel: (branch: number) => number): void {
    const { share } = this.model.arrays;
    for (const { row, lost } of weakened) {
      share[0] = lost;
      kernel(row);
      share[0] = 1;
    }
  }

  /** Makes the present voltages the origin of the next steps. */
  private restart(): void {
    const { arrays, run, links } = this.model;
    arrays.origin.set(arrays.voltage);
    arrays.unknowns.fill(0);
    run.evaluate(links);
  }

  /** Leaves no node marked for the next contingency's update. */
  private giveUp(): undefined {
    this.model.arrays.stale.fill(0);
    return undefined;
  }

  /** Makes the next update factor the whole Jacobian at the present voltages. */
  private linearise(branchUp: Uint8Array): void {
    const { shunt, pattern, size } = this.network;
    const { arrays, run } = this.model;
    const { voltage, change } = arrays;
    arrays.reduced.fill(0);
    arrays.factors.fill(0);
    arrays.stale.fill(1);
    for (let i = 0; i < size; i++) {
      const p = pattern.place[i];
      const square = voltage[2 * p] * voltage[2 * p] + voltage[2 * p + 1] * voltage[2 * p + 1];
      change[4 * p + 2] = 2 * shunt[2 * i] * square;
      change[4 * p + 3] = 2 * shunt[2 * i + 1] * square;
    }
    for (let l = 0; l < branchUp.length; l++) if (branchUp[l]) run.addBranch(l);
  }

  /** Whether the angle across a branch in service has changed by more than `LARGEST_SWING`. */
  private hasSwung({ branchUp }: OutageState): boolean {
    if (Math.SQRT2 * this.travelled < LARGEST_SWING) return false;
    const { voltage: now, arcNode } = this.model.arrays;
    const before = this.intact.voltage;
    const steepest = Math.tan(LARGEST_SWING);
    for (let l = 0; l < branchUp.length; l++) {
      if (!branchUp[l]) continue;
      const f = 2 * arcNode[2 * l];
      const t = 2 * arcNode[2 * l + 1];
      // Vf conj(Vt), now and in the intact grid. The change is the angle of their quotient.
      const real = now[f] * now[t] + now[f + 1] * now[t + 1];
      const imaginary = now[f + 1] * now[t] - now[f] * now[t + 1];
      const realBefore = before[f] * before[t] + before[f + 1] * before[t + 1];
      const imaginaryBefore = before[f + 1] * before[t] - before[f] * before[t + 1];
      const cos = real * realBefore + imaginary * imaginaryBefore;
      const sin = imaginary * realBefore - real * imaginaryBefore;
      if (Math.abs(sin) > steepest * cos) return true;
    }
    return false;
  }

  private read(state: OutageState): Solved {
    const { result, imbalances } = this;
    const { unitBus, grid } = this.network;
    const { outputMW } = result;
    const { voltage: v, current, scheduled, place } = this.model.arrays;
    this.model.run.readFlows();
    if (imbalances) for (let g = 0; g < outputMW.length; g++) outputMW[g] = grid.baseMVA * imbalances.output[g];
    else outputMW.set(this.intactOutputMW);
    for (const g of state.islands.slackUnits) {
      const p = 2 * place[unitBus[g]];
      outputMW[g] += grid.baseMVA * (v[p] * current[p] + v[p + 1] * current[p + 1] - scheduled[p]);
    }
    markLost(result, state);
    result.screenedCount = this.model.run.screen();
    return result;
  }
}
