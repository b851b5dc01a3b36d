// The AC power flow of a contingency, from the intact grid's solution. The intact Jacobian's factors are corrected for the
// outage (partial-lu.ts), which makes the first step Newton's own. Broyden's method then takes the rest on the same factors.
// Convergence is judged on the full equations, so the factors affect only the speed.
import type { PowerFlow } from "../../../engine/flow";
import { DEGREE, type Network } from "../../../engine/flow/network";
import type { BranchLimits } from "../loading-screen";
import { markLost, type OutageSolver, type Solved } from "../solved-flow";
import type { OutageState } from "../post-outage-topology";
import { type AcModel, acModel } from "./model";

/** After this many steps the Jacobian is factored afresh, and after this many rounds of them the solver gives up. */
const STEPS_A_ROUND = 9;
const ROUNDS = 3;

export class AcSolver implements OutageSolver {
  private readonly model: AcModel;
  private readonly result: Solved & Required<Pick<Solved, "screened">>;
  private readonly intact: Record<"voltage" | "current" | "scheduled" | "free", Float64Array>;
  /** By bus: 1 if it holds its voltage in the intact grid. */
  private readonly holdsVoltage: Uint8Array;

  constructor(
    private readonly network: Network,
    private readonly base: PowerFlow,
    private readonly baseValues: Solved,
    { intact }: OutageState,
    limits: BranchLimits,
    private readonly tolerance: number,
  ) {
    const { size, pattern, unitBus, unitLive, dcLines, grid } = network;
    const { arrays, run, links } = (this.model = acModel(network, limits, STEPS_A_ROUND));
    const { origin, voltage, current, free, steps } = arrays;
    this.result = {
      converged: true,
      onlySlackMoves: true,
      flowMVA: arrays.flowMVA,
      screened: { rows: arrays.screened, count: 0 },
      vm: arrays.vm,
      outputMW: baseValues.outputMW.slice(),
    };
    this.holdsVoltage = intact.slack.slice();
    dcLines.bus.forEach((i, end) => dcLines.live[end >> 1] && dcLines.vm[end] && (this.holdsVoltage[i] = 1));
    unitBus.forEach((i, g) => unitLive[g] && grid.buses[i].type !== "pq" && (this.holdsVoltage[i] = 1));
    for (let i = 0; i < size; i++) {
      const { vm, va } = base.buses[i];
      origin[2 * pattern.place[i]] = vm * Math.cos(va * DEGREE);
      origin[2 * pattern.place[i] + 1] = vm * Math.sin(va * DEGREE);
    }
    // Each bus is scheduled to inject what it does in the intact grid, which is its mismatch from 0 with the sign changed.
    run.evaluate(links);
    free.fill(-1);
    run.mismatch(0);
    for (let i = 0; i < size; i++) {
      this.setFree(i, intact.energised[i] & ~intact.slack[i], intact.energised[i] & ~this.holdsVoltage[i]);
    }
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
  }

  solve(state: OutageState): Solved | undefined {
    const { intact } = this;
    const { arrays, run, links } = this.model;
    const { lostBranches } = state;
    run.restore();
    arrays.origin.set(intact.voltage);
    arrays.voltage.set(intact.voltage);
    arrays.current.set(intact.current);
    arrays.scheduled.set(intact.scheduled);
    arrays.free.set(intact.free);
    arrays.unknowns.fill(0);
    for (const l of lostBranches) run.removeBranch(l);
    if (state.islands !== state.intact && this.changeBusTypes(state)) run.evaluate(links);

    for (let round = 0; round < ROUNDS; round++) {
      if (round > 0) {
        arrays.origin.set(arrays.voltage);
        arrays.unknowns.fill(0);
        run.evaluate(links);
        this.linearise(state.branchUp);
      }
      run.update();
      for (let step = 0; ; step++) {
        for (const l of lostBranches) run.removeCurrents(l);
        const worst = run.mismatch(step);
        if (worst <= this.tolerance) return this.read(state);
        if (!(worst < 1e6)) return undefined;
        if (step === STEPS_A_ROUND) break;
        run.iterate(step, links);
      }
    }
    return undefined;
  }

  release(): void {
    this.model.release();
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

  private setFree(bus: number, angle: number, magnitude: number): void {
    const { free, stale, place } = this.model.arrays;
    free[2 * place[bus]] = angle;
    free[2 * place[bus] + 1] = magnitude;
    stale[place[bus]] = 1;
  }

  /** Applies the loss of units, of supply and of slack buses. Returns whether a voltage set point has changed. */
  private changeBusTypes({ islands, intact, lostUnits, unitUp }: OutageState): boolean {
    const { base, holdsVoltage } = this;
    const { origin, scheduled, place } = this.model.arrays;
    const { unitBus, grid } = this.network;
    const { energised, slack } = islands;
    for (const i of islands.darkened) this.setFree(i, 0, 0);
    for (const g of lostUnits) {
      scheduled[2 * place[unitBus[g]]] -= base.generators[g].mw / grid.baseMVA;
      scheduled[2 * place[unitBus[g]] + 1] -= base.generators[g].mvar / grid.baseMVA;
    }
    const newSlackUnits = islands.slackUnits.filter((g) => !intact.slack[unitBus[g]]);
    let moved = false;
    for (const i of new Set(lostUnits.concat(newSlackUnits).map((g) => unitBus[g]))) {
      if (!energised[i]) continue;
      let [holds, setPoint] = [0, grid.buses[i].vm || 1];
      for (let g = unitBus.indexOf(i); g >= 0; g = unitBus.indexOf(i, g + 1)) {
        if (!unitUp[g]) continue;
        holds = slack[i] | holdsVoltage[i];
        setPoint = grid.generators[g].vm || setPoint;
      }
      this.setFree(i, 1 - slack[i], 1 - holds);
      if (!holds || setPoint === base.buses[i].vm) continue;
      origin[2 * place[i]] *= setPoint / base.buses[i].vm;
      origin[2 * place[i] + 1] *= setPoint / base.buses[i].vm;
      moved = true;
    }
    return moved;
  }

  private read(state: OutageState): Solved {
    const { result, network } = this;
    const { voltage: v, current, scheduled, place } = this.model.arrays;
    this.model.run.readFlows();
    result.outputMW.set(this.baseValues.outputMW);
    for (const g of state.islands.slackUnits) {
      const p = 2 * place[network.unitBus[g]];
      result.outputMW[g] += network.grid.baseMVA * (v[p] * current[p] + v[p + 1] * current[p + 1] - scheduled[p]);
    }
    markLost(result, state);
    result.screened.count = this.model.run.screen();
    return result;
  }
}
