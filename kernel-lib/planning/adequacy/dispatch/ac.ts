// Minimum load curtailment under the AC power flow, by the optimal power flow of flow/opf/curtailment.ts.
import { networkOf } from "../../../engine/flow/network";
import { AcCurtailmentSolver } from "../../../engine/flow/opf/curtailment";
import { outputShareAt, type System } from "../system/system";
import type { DispatchRule, NetworkModel, NetworkState, PowerBalance, SolveStatus } from "./types";

/**
 * Losses break nearly every tie: the least total falls on the farthest bus. So a shedding rule that the user chose may
 * raise the total by up to this share.
 */
export const CHOSEN_RULE_SHARE = 0.3;
/** The counted effort of a solve, for each bus and branch. */
const WORK_PER_ELEMENT = 25_000;

export class AcModel implements NetworkModel {
  work = 0;
  private readonly solver: AcCurtailmentSolver;
  private readonly unitUp: Uint8Array;
  private readonly loadMW: Float64Array;
  private readonly loadMVAr: Float64Array;
  /** The components that can stop a unit, by generator: its own and its common modes'. */
  private readonly causes: number[][];
  private state!: NetworkState;

  constructor(
    private readonly system: System,
    { shedding, order, isChosen }: DispatchRule,
  ) {
    const { grid, units, peakMW } = system;
    const places = new Float64Array(order.length);
    order.filter((bus) => peakMW[bus] > 0).forEach((bus, place) => (places[bus] = place));
    const ties = shedding === "proportional" ? "even" : places;
    this.solver = new AcCurtailmentSolver(
      networkOf("adequacy", grid, "ac"),
      ties,
      isChosen ? CHOSEN_RULE_SHARE : undefined,
    );
    this.unitUp = new Uint8Array(grid.generators.length);
    [this.loadMW, this.loadMVAr] = [0, 0].map(() => new Float64Array(order.length));
    this.causes = grid.generators.map(() => []);
    for (const { row, component, modes } of units)
      this.causes[row] = component < 0 ? [...modes] : [component, ...modes];
  }

  setNetwork(state: NetworkState): void {
    this.state = state;
  }

  curtail({ states, hour, scale, unitMW, curtailedMW, isEnergised }: PowerBalance): SolveStatus {
    const { unitUp, loadMW, loadMVAr } = this;
    const { grid, period, components, exports } = this.system;
    this.causes.forEach((causes, row) => (unitUp[row] = +causes.every((k) => components[k].available[states[k]] > 0)));
    for (const row of period.plans[period.planAt[hour]].generators) unitUp[row] = 0;
    grid.buses.forEach((bus, row) => {
      const factor = period.loadShare[row][hour] * scale;
      loadMW[row] = factor * bus.loadMW;
      loadMVAr[row] = factor * bus.loadMVAr;
    });
    for (const { row, bus, mw } of exports) loadMW[bus] += mw * outputShareAt(period, row, hour);
    const { branchUp, dcLineUp } = this.state;
    const busUp = this.state.busUp.map((up, bus) => up & isEnergised[bus]);
    const solved = this.solver.solve({ busUp, branchUp, dcLineUp, unitUp, availableMW: unitMW, loadMW, loadMVAr });
    this.work += WORK_PER_ELEMENT * (busUp.length + branchUp.length);

    // After a failure, the islands' capacity shortfall stands if it is the greater, and no DC line could make it up.
    const total = (mw: Float64Array): number => mw.reduce((a, b) => a + b, 0);
    const keepsShortfall = solved.status === "failed" && !dcLineUp.includes(1) && total(curtailedMW) > solved.totalMW;
    if (!keepsShortfall) curtailedMW.set(solved.curtailedMW);
    return solved.status;
  }
}
