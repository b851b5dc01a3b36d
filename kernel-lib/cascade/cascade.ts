// Li, Dueñas-Osorio, Chen and Shi (2017), AC power flow importance measures considering multi-element failures,
// Reliability Engineering and System Safety, doi:10.1016/j.ress.2016.11.010, section 2.1.
import { apparentPower } from "../flow/equations";
import { type Grid, indicesOf } from "../grid/grid";
import { checkOptions } from "../core/options";
import type { Id } from "../grid/types";
import {
  CASCADE_MODEL_OPTIONS,
  type CascadeModelOptions,
  type CascadeSettings,
  ratedNetwork,
  settleCascade,
} from "./model";
import { CascadeProcess, COLLAPSE } from "./process";

const CALLER = "cascade";

/** A contingency: the elements that fail, by id. A bus takes its load, units and branches with it. */
export interface CascadeOutage {
  readonly buses?: readonly Id[];
  readonly branches?: readonly Id[];
}

export interface CascadeOptions extends CascadeOutage, CascadeModelOptions {}

/** One event of a cascade. */
export interface CascadeStep {
  /**
   * "outage": the initiating contingency. "blackout": an island has no unit, or is infeasible with no branch to trip.
   * "alone": a single bus serves what it can. "stable": an island's optimal power flow (OPF) is feasible. "overload": it
   * is infeasible, and a power flow looks for overloads. "shed": the area sheds 5% more load. "trip": the overloaded
   * branches open.
   */
  readonly action: "outage" | "blackout" | "alone" | "stable" | "overload" | "shed" | "trip";
  /** What happened, in a sentence. */
  readonly text: string;
  /** The buses of the island that it happened in: none for the outage. */
  readonly island: Id[];
  /** The buses that failed, or that load was shed at. */
  readonly buses: Id[];
  /** The branches that failed, are overloaded, or tripped. */
  readonly branches: Id[];
  /** With "overload": each of those branches' flow as a share of its rating. */
  readonly loading?: number[];
  /** With "shed": the share of the area's load that is gone since the area was found. */
  readonly share?: number;
  /** The load that the whole grid still has afterwards. */
  readonly remainingMW: number;
  readonly remainingMVAr: number;
}

export interface Cascade {
  readonly study: "cascade";
  readonly model: "ac" | "dc";
  readonly area: CascadeSettings["area"];
  /** The load before the outage, and the load served at the end. Reactive values are 0 in the DC model. */
  readonly loadMW: number;
  readonly loadMVAr: number;
  readonly servedMW: number;
  readonly servedMVAr: number;
  /** How often the solver could prove the OPF neither feasible nor infeasible. Above 0, too much load may have been shed. */
  readonly solverFailures: number;
  readonly steps: CascadeStep[];
  /** Every bus in service before the outage. */
  readonly buses: {
    readonly id: Id;
    readonly loadMW: number;
    readonly servedMW: number;
    readonly servedMVAr: number;
  }[];
  /** The branches that tripped, in order. */
  readonly tripped: Id[];
  /** What was assumed, and what a reader should know. */
  readonly notes: string[];
}

/**
 * The load that is still served after a contingency. Each island whose optimal power flow is infeasible sheds load in
 * 5% steps until it is feasible; if that fails, its overloaded branches trip and it starts again. It needs no costs. Each
 * step is one interior-point solve: for many contingencies, use `outageEvaluator` or `importance`.
 *
 * @example cascade(loadGrid("case30"), { buses: [13] }).servedMW // 179.74
 */
export function cascade(grid: Grid, options: CascadeOptions = {}): Cascade {
  checkOptions(CALLER, options, ["buses", "branches", ...CASCADE_MODEL_OPTIONS]);
  const { settings, notes } = settleCascade(CALLER, grid, options);
  const network = ratedNetwork(CALLER, grid, settings);
  const process = new TracedProcess(network, settings);
  const served = process.run(...outageRows(CALLER, grid, options));
  const live = [...grid.buses.keys()].filter((i) => network.busLive[i]);
  const total = (reactive: number): number =>
    live.reduce((sum, i) => sum + network.load[2 * i + reactive] * grid.baseMVA, 0);
  if (served.solverFailures > 0) {
    notes.push(
      `Solver failures: ${served.solverFailures}. Each was taken as infeasible, so too much load may be shed.`,
    );
  }
  return {
    study: CALLER,
    model: settings.model,
    area: settings.area,
    loadMW: tidy(total(0)),
    loadMVAr: tidy(total(1)),
    servedMW: tidy(served.servedMW),
    servedMVAr: tidy(served.servedMVAr),
    solverFailures: served.solverFailures,
    steps: process.steps,
    buses: live.map((i) => {
      const { id, loadMW } = grid.buses[i];
      return { id, loadMW, servedMW: process.remaining([i], 0), servedMVAr: process.remaining([i], 1) };
    }),
    tripped: process.steps.flatMap(({ action, branches }) => (action === "trip" ? branches : [])),
    notes,
  };
}

export function outageRows(caller: string, grid: Grid, { buses, branches }: CascadeOutage): [number[], number[]] {
  return [indicesOf(caller, grid, "bus", buses ?? []), indicesOf(caller, grid, "branch", branches ?? [])];
}

/** Drops the rounding error that per-unit arithmetic leaves, so that 70 MW reads as 70. */
export function tidy(value: number): number {
  return Math.round(value * 1e9) / 1e9 + 0;
}

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

/** The cascade, recording each step. */
class TracedProcess extends CascadeProcess {
  readonly steps: CascadeStep[] = [];
  private failuresReported = 0;

  /** The real (0) or reactive (1) load that these rows of buses still have. */
  remaining(rows: Iterable<number>, reactive: number): number {
    let sum = 0;
    for (const i of rows) if (this.network.busLive[i]) sum += this.island.load[2 * i + reactive];
    return tidy(sum * this.network.grid.baseMVA);
  }

  protected override fail(buses: number[], branches: number[]): void {
    super.fail(buses, branches);
    for (const i of buses) this.island.load.fill(0, 2 * i, 2 * i + 2);
    const details = { buses: this.busIds([...new Set(buses)]), branches: this.branchIds([...new Set(branches)]) };
    const lost = [
      ...(buses.length > 0 ? [counted(details.buses.length, "bus", "buses")] : []),
      ...(branches.length > 0 ? [counted(details.branches.length, "branch", "branches")] : []),
    ];
    this.record("outage", lost.length > 0 ? `The grid loses ${lost.join(" and ")}.` : "Nothing fails.", details);
  }

  protected override settle(): boolean {
    const settled = super.settle();
    const { unitCount, busCount } = this.island;
    if (unitCount === 0) this.record("blackout", "The island has no unit, so it serves nothing.");
    else if (busCount === 1) this.record("alone", "A single bus serves its load, up to its units' limits.");
    else if (!settled) {
      const text = `The OPF is still infeasible, so ${counted(this.overloaded.length, "branch trips", "branches trip")}.`;
      this.record("trip", text, { branches: this.branchIds(this.overloaded) });
    }
    return settled;
  }

  protected override shed(): number {
    const steps = super.shed();
    if (steps !== COLLAPSE) this.record("stable", "The island's OPF is feasible.");
    else if (this.overloaded.length === 0)
      this.record("blackout", "The OPF is still infeasible, with no overloaded branch to trip.");
    return steps;
  }

  protected override findOverloads(): boolean {
    const converged = super.findOverloads();
    const { overloaded } = this;
    const found = converged ? `overloads ${counted(overloaded.length, "branch", "branches")}` : "does not converge";
    this.record("overload", `The OPF is infeasible. A power flow at the scheduled dispatch ${found}.`, {
      branches: this.branchIds(overloaded),
      loading: overloaded.map((l) => apparentPower(this.powerFlow.arcs, l) / this.network.rating[l]),
    });
    return converged;
  }

  protected override shedTo(step: number): void {
    super.shedTo(step);
    const { sheddable, markedAt } = this.shedding;
    const area = this.islandRows().filter((i) => sheddable[2 * i] || sheddable[2 * i + 1]);
    const share = this.shedding.shareAt(step);
    const amount = `${markedAt > 0 ? "A further " : ""}${Number((100 * share).toFixed(1))}%`;
    this.record("shed", `${amount} of the load is shed at ${counted(area.length, "bus", "buses")}.`, {
      buses: this.busIds(area),
      branches: this.branchIds(this.overloaded),
      share,
    });
  }

  private record(action: CascadeStep["action"], text: string, details: Partial<CascadeStep> = {}): void {
    const { buses } = this.network.grid;
    const failed = this.served.solverFailures > this.failuresReported;
    this.failuresReported = this.served.solverFailures;
    this.steps.push({
      action,
      text: failed ? `The solver failed, which is taken as infeasible. ${text}` : text,
      island: this.busIds(this.islandRows()),
      buses: [],
      branches: [],
      ...details,
      remainingMW: this.remaining(buses.keys(), 0),
      remainingMVAr: this.remaining(buses.keys(), 1),
    });
  }

  private islandRows(): number[] {
    return Array.from(this.island.buses.subarray(0, this.island.busCount));
  }

  private busIds(rows: readonly number[]): Id[] {
    return rows.map((i) => this.network.grid.buses[i].id);
  }

  private branchIds(rows: readonly number[]): Id[] {
    return rows.map((l) => this.network.grid.branches[l].id);
  }
}
