// Counts the work of a convolution, to show its progress and to stop it at a limit.

/** Thrown when a round of work does not fit. The caller falls back on the last round that did. */
export class Exhausted extends Error {}

const REPORT_STEPS = 2e7;

/** A step is about one multiplication and addition. */
export class Effort {
  private spent = 0;
  private reportAt = 0;

  constructor(
    private readonly limit: number,
    private readonly report: (spent: number) => void,
  ) {}

  /** Stops limited work that needs more memory than it may have. */
  require(fits: boolean): void {
    if (!fits && this.limit < Infinity) throw new Exhausted();
  }

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.limit) throw new Exhausted();
    if (this.spent < this.reportAt) return;
    this.reportAt = this.spent + REPORT_STEPS;
    this.report(this.spent);
  }
}
