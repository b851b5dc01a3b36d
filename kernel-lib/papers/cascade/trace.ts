// The cascade as a list of events, each in words.
import { someOf } from "../../core/errors";
import { formatNumber } from "../../core/format";
import type { Network } from "../../engine/flow/network";
import type { Grid } from "../../grid/grid";
import { formingUnits } from "../../grid/topology";
import type { Id } from "../../grid/types";
import { sum } from "../../engine/numeric/statistics";
import type { CascadeSettings } from "./model";
import { CascadeProcess, COLLAPSE } from "./process";

/** One event of a cascade. */
export interface CascadeStep {
  /**
   * "outage": the initiating contingency. "blackout": an island has no unit, or is infeasible with no branch to trip.
   * "alone": a single bus serves what it can. "stable": an island's optimal power flow (OPF) is feasible. "overload": it
   * is infeasible, and a power flow looks for overloads. "shed": the area sheds 5% more load. "trip": the overloaded
   * branches open, or the DC lines are blocked.
   */
  readonly action: "outage" | "blackout" | "alone" | "stable" | "overload" | "shed" | "trip";
  /** What happened, in a sentence. */
  readonly text: string;
  /** The buses of the island that it happened in: none for the outage. */
  readonly island: Id[];
  /** The buses that failed, or that load was shed at. With "overload", under the areas that use it, those with a mismatch. */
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

/** Drops the rounding error that per-unit arithmetic leaves, so that 70 MW reads as 70. */
export function tidy(value: number): number {
  return Math.round(value * 1e9) / 1e9 + 0;
}

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

/** The cascade, recording each step. */
export class TracedProcess extends CascadeProcess {
  readonly steps: CascadeStep[] = [];
  /** Causes that the steps alone do not show. */
  readonly notes: string[] = [];
  private failuresReported = 0;

  /** `given` is the user's grid, whose units come first in the network's, in the same order. */
  constructor(
    private readonly given: Grid,
    network: Network,
    settings: CascadeSettings,
    onIterate?: () => void,
  ) {
    super(network, settings, onIterate);
  }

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
    if (settled) this.noteIslandRule();
    if (unitCount === 0) this.record("blackout", "The island has no unit, so it serves nothing.");
    else if (busCount === 1) this.record("alone", "A single bus serves its load, up to its units' limits.");
    else if (!settled && this.overloaded.length > 0) {
      const text = `The OPF is still infeasible, so ${counted(this.overloaded.length, "branch trips", "branches trip")}.`;
      this.record("trip", text, { branches: this.branchIds(this.overloaded) });
    }
    return settled;
  }

  protected override shed(): number {
    this.noteMinimumOutputs();
    const steps = super.shed();
    if (steps !== COLLAPSE) this.record("stable", "The island's OPF is feasible.");
    else if (this.overloaded.length === 0 && this.island.dcLineCount === 0)
      this.record("blackout", "The OPF is still infeasible, with no overloaded branch to trip.");
    return steps;
  }

  protected override blockDcLines(): false {
    super.blockDcLines();
    const lines = counted(this.island.dcLineCount, "DC line is", "DC lines are");
    this.record("trip", `The OPF is still infeasible, so ${lines} blocked and the shed load is restored.`);
    return false;
  }

  /** Says so if the island serves load that any other study would count as lost. */
  private noteIslandRule(): void {
    const { units, unitCount } = this.island;
    const servedMW = this.remaining(this.islandRows(), 0);
    const forming = formingUnits(this.given);
    if (servedMW === 0 || units.subarray(0, unitCount).some((g) => forming[g])) return;
    this.notes.push(
      `The island of bus ${someOf(this.busIds(this.islandRows()))} serves ${formatNumber(servedMW, 1)} MW only by the paper's rule. It has no unit that can form a grid, so a power flow counts it as dead.`,
    );
  }

  private noteMinimumOutputs(): void {
    const { units, unitCount } = this.island;
    const { generators } = this.network.grid;
    const own = Array.from(units.subarray(0, unitCount), (g) => generators[g]);
    const [least, load] = [sum(own.map(({ minMW = 0 }) => minMW)), this.remaining(this.islandRows(), 0)];
    if (this.commitment || this.round > 0 || least <= load) return;
    const ids = own.filter(({ minMW = 0 }) => minMW > 0).map(({ id }) => id);
    this.notes.push(
      `The minimum outputs of generator ${someOf(ids)} add up to ${formatNumber(least)} MW, and their island's load is only ${formatNumber(load)} MW.`,
    );
  }

  protected override findOverloads(): boolean {
    const converged = super.findOverloads();
    const { overloaded } = this;
    const found = converged ? `overloads ${counted(overloaded.length, "branch", "branches")}` : "does not converge";
    this.record("overload", `The OPF is infeasible, and a power flow ${found}.`, {
      branches: this.branchIds(overloaded),
      ...(this.needsMismatch && { buses: this.busIds(this.mismatched) }),
      loading: overloaded.map((l) => this.overloads.loading(l)),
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
