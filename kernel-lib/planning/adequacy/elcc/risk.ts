// The risk of each grid that an ELCC compares. The first, which lacks the resource, settles the method for them all.
import { GridbookError } from "../../../core/errors";
import type { Grid } from "../../../grid/grid";
import { sum } from "../../../engine/numeric/statistics";
import type { Sweep } from "../../../engine/sweep/types";
import { enumerationEstimate } from "../enumeration/enumerate";
import { generationTally } from "../generation/indices";
import { Problem } from "../problem";
import { isCertain } from "../sequential/history";
import { MAX_WORK, sequentialSweep, variationOf } from "../sequential/study";
import type { Totals } from "../sequential/totals";
import type { AdequacyOptions } from "../types";
import type { Elcc, ElccOptions } from "./types";

const INDEX = { lole: "lolp", eens: "edns", loleDays: "days" } as const;
/** A search takes about this many simulations, which share the limit on work. */
const RUNS = 10;

/** Work that asks its caller to run sweeps, on this thread or on others. */
export type Steps<T> = Generator<Sweep<Totals>, T, Totals>;

export interface Risk {
  readonly value: number;
  /** If simulated, its value in each year. */
  readonly yearly?: readonly number[];
}

export class RiskMeter {
  method: Elcc["method"] | undefined;
  /** The first simulation's years, and the coefficient of variation that it reached. */
  years: number | undefined;
  variation = 0;
  /** The largest probability that an enumeration left out, and the AC solves that failed. */
  omitted = 0;
  failed = 0;

  /** `options` are those of a sequential study. */
  constructor(
    private readonly options: AdequacyOptions,
    private readonly index: Elcc["index"],
    private readonly asked: NonNullable<ElccOptions["method"]>,
  ) {
    if (asked === "sequential") this.method = asked;
  }

  *measure({ grid, profile }: { grid: Grid; profile?: readonly number[] }): Steps<Risk> {
    const value = this.method === "sequential" ? undefined : this.calculate(grid, profile);
    if (value !== undefined) return { value };
    if (this.method !== undefined && this.method !== "sequential") {
      throw new GridbookError(
        'elcc: the grid can be solved exactly without the resource, but not with it and more load. Set method: "sequential".',
      );
    }
    this.method = "sequential";
    const problem = new Problem("elcc", grid, { ...this.options, profile });
    const { years, maxSamples } = problem.settings;
    const limits = this.years
      ? { maxYears: this.years, variation: 0, maxWork: 0 }
      : !(years ?? maxSamples) && { maxWork: MAX_WORK / RUNS };
    const totals = yield sequentialSweep(problem, "elcc(grid, options)", {
      changes: { keptIndex: INDEX[this.index], ...limits },
    });
    // A grid in which nothing is random takes one year, which says nothing of how many the others need.
    if (!this.years && !isCertain(problem)) [this.years, this.variation] = [totals.counts.years, variationOf(totals)];
    this.failed += totals.counts.failed;
    return { value: sum(totals.yearly) / totals.yearly.length, yearly: totals.yearly };
  }

  /** The index without sampling, if the method allows that and it is accurate enough. */
  private calculate(grid: Grid, profile: readonly number[] | undefined): number | undefined {
    const method = this.method ? "enumerate" : this.asked;
    const problem = new Problem("elcc", grid, { ...this.options, profile, method, years: undefined });
    let tally = problem.rule.model === "generation" ? generationTally(problem, true) : undefined;
    if (!tally) {
      const estimate = enumerationEstimate(problem);
      if (!estimate) return undefined;
      tally = estimate.mean;
      this.omitted = Math.max(this.omitted, estimate.omitted);
      this.failed += estimate.failed ?? 0;
    }
    this.method = this.omitted > 0 ? "truncated" : "exact";
    const hours = this.index === "loleDays" ? 1 : problem.system.period.hours;
    return tally[INDEX[this.index]][problem.detailRow] * hours;
  }
}
