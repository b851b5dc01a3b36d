// Solves one contingency after another and checks each against the limits. No answer depends on the ones before it.
import type { PowerFlow, PowerFlowOptions } from "../../engine/flow";
import { type Network, networkOf } from "../../engine/flow/network";
import { solvePowerFlow } from "../../engine/flow/power-flow";
import { flowSettings } from "../../engine/flow/power-flow-options";
import { ReactiveLimits } from "../../engine/flow/reactive-limits";
import type { Grid } from "../../grid/grid";
import { NoWorkspaceError } from "../../engine/numeric/simd-workspace";
import { AcSolver } from "./ac/solver";
import { DcOutageSolver } from "./dc-solver";
import { FullSolver, withIslandsOf } from "./full-solver";
import { type Criteria, Limits } from "./limits";
import { NO_OUTAGE, type OutageRows } from "./outage";
import { type IntactSolution, type OutageSolver, type Solved, solvedOf } from "./solved-flow";
import { OutageState } from "./post-outage-topology";
import type { Findings, Security } from "./types";

/** Near voltage collapse the equations have several solutions, and the one that is found depends on the start. */
export const LOWEST_TRUSTED_VM = 0.7;
/**
 * If the intact grid has no solution, its contingencies seldom have one. They are then run only if that takes no time to speak
 * of: up to this many contingencies times buses and branches.
 */
const MOST_HOPELESS_WORK = 50_000;

/** All the options that decide a contingency's findings. */
export interface Settings extends Criteria {
  readonly flow: PowerFlowOptions & { readonly model: "ac" | "dc" };
}

export class Assessor {
  readonly base: PowerFlow;
  /** Whether contingencies can start from the intact grid's solution. */
  readonly isQuick: boolean;
  /** Whether the contingencies are not run, since the intact grid has no solution. */
  readonly isSkipping: boolean;
  private readonly network: Network;
  private readonly state: OutageState;
  private readonly start: IntactSolution;
  private readonly limits: Limits;
  private readonly hasDcLines: boolean;
  private quick: OutageSolver | undefined;
  private full: FullSolver | undefined;

  /** `total` is the length of the list. */
  constructor(
    caller: string,
    grid: Grid,
    private readonly settings: Settings,
    total: number,
  ) {
    const network = networkOf(caller, grid, settings.flow.model);
    const rules = flowSettings(caller, network, settings.flow);
    const { result, flow } = solvePowerFlow(grid, settings.flow);
    const reactiveLimits = rules.reactiveLimits
      ? new ReactiveLimits(network.size).copy(flow.reactiveLimits)
      : undefined;
    const values = withIslandsOf(flow, solvedOf(result, network));
    this.network = network;
    this.base = result;
    this.start = { flow: result, values, settings: rules, reactiveLimits };
    this.state = new OutageState(network, rules.slackWeights);
    this.limits = new Limits(network, values, this.state, settings, rules.slackWeights !== undefined);
    this.hasDcLines = network.dcLines.live.includes(1);
    this.isSkipping = !result.converged && total * (network.size + network.from.length) > MOST_HOPELESS_WORK;

    const isSound = result.converged && flow.islands.every(({ isNormal }) => isNormal) && values.unsettled.length === 0;
    // These two make the answer depend on the start.
    const isFromStart = rules.reactiveLimits === "one-way" || settings.flow.maxIterations !== undefined;
    // The quick solvers hold each DC line at its schedule, which it is not if it feeds an island or has a dead end.
    const isScheduled =
      !this.hasDcLines ||
      (values.feeds.length === 0 && network.dcLines.bus.every((i) => this.state.intact.energised[i]));
    this.isQuick = isSound && !isFromStart && isScheduled && this.state.keepsSlackAngles();
  }

  /** The intact grid against its normal ratings and its other limits. */
  intact(): Security {
    const { network, state } = this;
    const { values: baseValues, settings } = this.start;
    state.apply(NO_OUTAGE);
    const criteria = { ...this.settings, rating: "intact", listExisting: true } as const;
    const limits = new Limits(network, baseValues, state, criteria, settings.slackWeights !== undefined);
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
    if (this.isSkipping) return notRun();
    const { state } = this;
    if (this.isQuick && !this.quick) {
      state.apply(NO_OUTAGE);
      this.quick = this.quickSolver();
    }
    state.apply(outage);
    // What a DC line carries depends on the islands at its ends, which only the full power flow works out.
    const keepsDcLines = !this.hasDcLines || (state.islands === state.intact && outage.dcLines.length === 0);
    const solved = keepsDcLines ? this.quick?.solve(state) : undefined;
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
    this.full ??= new FullSolver(this.network, this.start.settings);
    return this.full.solve(this.state, outage);
  }

  /** `state` must have no outage. */
  private quickSolver(): OutageSolver {
    const { network, start, state, limits } = this;
    try {
      return network.ac
        ? new AcSolver(network, start, state, limits)
        : new DcOutageSolver(network, start, state, limits);
    } catch (error) {
      if (error instanceof NoWorkspaceError) return { solve: () => undefined };
      throw error;
    }
  }
}

/** A contingency of a grid that has no solution even when it is intact. Nothing is known of it. */
function notRun(): Findings {
  return {
    status: "diverged",
    unservedMW: NaN,
    maxLoading: NaN,
    mostLoaded: undefined,
    minVm: NaN,
    maxVm: NaN,
    violations: [],
    lostGenerationMW: NaN,
    pickup: [],
    outOfRange: [],
    severity: Infinity,
  };
}
