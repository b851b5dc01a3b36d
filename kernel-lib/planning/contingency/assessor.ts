// Solves one contingency after another and checks each against the limits. No answer depends on the ones before it.
import { type PowerFlow, powerFlow, type PowerFlowOptions } from "../../engine/flow";
import { type Network, networkOf } from "../../engine/flow/network";
import { type FlowSettings, flowSettings } from "../../engine/flow/power-flow-options";
import type { Grid } from "../../grid/grid";
import { NoWorkspaceError } from "../../engine/numeric/simd-workspace";
import { AcSolver } from "./ac/solver";
import { DcOutageSolver } from "./dc-solver";
import { FullSolver } from "./full-solver";
import { type Criteria, Limits } from "./limits";
import { NO_OUTAGE, type OutageRows } from "./outage";
import { type OutageSolver, type Solved, solvedOf } from "./solved-flow";
import { OutageState } from "./post-outage-topology";
import type { Findings, Security } from "./types";

/** Near voltage collapse the equations have several solutions, and the one that is found depends on the start. */
export const LOWEST_TRUSTED_VM = 0.7;
/** In radians. Larger phase shifts may move a stated angle by whole turns. */
const SMALL_SHIFT = 0.5;

/** All the options that decide a contingency's findings. */
export interface Settings extends Criteria {
  readonly flow: PowerFlowOptions & { readonly model: "ac" | "dc" };
}

export class Assessor {
  readonly base: PowerFlow;
  /** Whether contingencies can start from the intact grid's solution. */
  readonly isQuick: boolean;
  private readonly network: Network;
  private readonly flowSettings: FlowSettings;
  private readonly state: OutageState;
  private readonly baseValues: Solved;
  private readonly limits: Limits;
  private readonly hasDcLines: boolean;
  private quick: OutageSolver | undefined;
  private full: FullSolver | undefined;

  constructor(
    caller: string,
    grid: Grid,
    private readonly settings: Settings,
  ) {
    const { flow } = settings;
    const network = (this.network = networkOf(caller, grid, flow.model));
    this.flowSettings = flowSettings(caller, network, flow);
    this.base = powerFlow(grid, flow);
    this.state = new OutageState(network);
    this.hasDcLines = network.dcLines.live.includes(1);
    const feeds = this.hasDcLines ? this.solveFully(NO_OUTAGE).feeds : undefined;
    this.baseValues = { ...solvedOf(this.base, network.branchLive, network.from), feeds };
    this.limits = new Limits(network, this.baseValues, this.state, settings);
    const isPlain = !(flow.reactiveLimits && network.ac) && !flow.distributedSlack && flow.maxIterations === undefined;
    // The quick solvers hold each DC line at its schedule, which it is not if it feeds an island or has a dead end.
    const isScheduled =
      !this.hasDcLines || (!feeds?.length && network.dcLines.bus.every((i) => this.state.intact.energised[i]));
    this.isQuick = this.base.converged && isPlain && this.keepsSlackAngles() && isScheduled;
  }

  /** The intact grid against its normal ratings and its other limits. */
  intact(): Security {
    const { network, baseValues, state } = this;
    state.apply(NO_OUTAGE);
    const limits = new Limits(network, baseValues, state, { ...this.settings, rating: "normal", listExisting: true });
    const { status, unservedMW, maxLoading, mostLoaded, minVm, maxVm, violations } = limits.check(baseValues, state);
    return {
      status: status === "secure" && violations.length > 0 ? "violations" : status,
      unservedMW,
      maxLoading,
      mostLoaded,
      minVm,
      maxVm,
      violations,
    };
  }

  assess(outage: OutageRows): Findings {
    const { state } = this;
    state.apply(outage);
    // What a DC line carries depends on the islands at its ends, which only the full power flow works out.
    const keepsDcLines = !this.hasDcLines || (state.islands === state.intact && outage.dcLines.length === 0);
    const solved = this.isQuick && keepsDcLines && (this.quick ??= this.quickSolver()).solve(state);
    const findings = solved && this.limits.check(solved, state);
    if (findings && findings.minVm >= LOWEST_TRUSTED_VM) return findings;
    return this.limits.check(this.solveFully(outage), state);
  }

  /** Lets the next study have the quick solver's memory. A later `assess` makes a new solver. */
  release(): void {
    this.quick?.release?.();
    this.quick = undefined;
  }

  /** `state` must have this outage. */
  private solveFully(outage: OutageRows): Solved {
    this.full ??= new FullSolver(this.network, this.flowSettings);
    return this.full.solve(this.state, outage);
  }

  /** Where an island has several slack buses, the power flow works out any angle that is not stated, and an outage may move it. */
  private keepsSlackAngles(): boolean {
    const { unitBus, grid, largestShift } = this.network;
    const { label, slackUnits } = this.state.intact;
    const buses = slackUnits.map((g) => unitBus[g]);
    if (new Set(buses.map((i) => label[i])).size === buses.length) return true;
    return largestShift < SMALL_SHIFT && buses.every((i) => grid.buses[i].va !== undefined);
  }

  private quickSolver(): OutageSolver {
    const { network, base, baseValues, state, limits } = this;
    try {
      if (!network.ac) return new DcOutageSolver(network, base, baseValues, state, limits);
      return new AcSolver(network, base, baseValues, state, limits, this.flowSettings.tolerancePU);
    } catch (error) {
      if (error instanceof NoWorkspaceError) return { solve: () => undefined };
      throw error;
    }
  }
}
