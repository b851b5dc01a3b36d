// Whether an island is feasible with some of its units shut down, by depth-first branch and bound. A unit with a minimum
// output is on, off or undecided. An undecided unit may run anywhere from 0, which relaxes both of its other states.
import { FEASIBILITY_TOLERANCE_PU, type Island } from "../../engine/flow/island";
import type { Network } from "../../engine/flow/network";
import type { Feasibility, OpfSolver } from "../../engine/flow/opf/solver";

/** The most solves for one answer, beyond one for each unit. A search that needs more is a solver failure. */
const SPARE_SOLVES = 100;

export class Commitment {
  /** The true limits. The island's network is a copy of this one, whose limits the search changes and restores. */
  private readonly limits: Pick<Network, "minOutput" | "maxOutput">;
  private solvesLeft = 0;

  constructor(
    private readonly island: Island,
    private readonly opf: OpfSolver,
  ) {
    this.limits = { minOutput: island.network.minOutput.slice(), maxOutput: island.network.maxOutput.slice() };
  }

  /** The island's units that have a minimum output. */
  candidates(): number[] {
    const { units, unitCount } = this.island;
    return [...units.subarray(0, unitCount)].filter((g) => this.limits.minOutput[2 * g] > 0);
  }

  /** Whether any choice of the units to keep on is feasible. The island is left as it was. */
  feasibility(): Feasibility {
    const { units, unitCount } = this.island;
    const all = [...units.subarray(0, unitCount)];
    const undecided = this.candidates();
    if (undecided.length === 0) return "infeasible";
    this.solvesLeft = SPARE_SOLVES + undecided.length;
    try {
      return this.search(all, undecided);
    } finally {
      this.commit(all, []);
    }
  }

  private search(running: readonly number[], undecided: readonly number[]): Feasibility {
    if (this.solvesLeft-- <= 0) return "failed";
    this.commit(running, undecided);
    const relaxed = this.opf.feasibility();
    if (relaxed !== "feasible") return relaxed;
    const shareOfMinimum = (g: number): number => this.opf.point.output[2 * g] / this.limits.minOutput[2 * g];
    const [unit] = undecided
      .filter((g) => !this.isWithinLimits(g))
      .sort((a, b) => shareOfMinimum(a) - shareOfMinimum(b));
    if (unit === undefined) return "feasible";
    const rest = undecided.filter((g) => g !== unit);
    const choices = [running.filter((g) => g !== unit), running];
    if (shareOfMinimum(unit) > 0.9) choices.reverse();
    const first = this.search(choices[0], rest);
    if (first === "feasible") return first;
    const second = this.search(choices[1], rest);
    return second === "infeasible" ? first : second;
  }

  private isWithinLimits(g: number): boolean {
    const { minOutput, maxOutput } = this.limits;
    const { output } = this.opf.point;
    return [2 * g, 2 * g + 1].every(
      (k) =>
        output[k] >= minOutput[k] - FEASIBILITY_TOLERANCE_PU && output[k] <= maxOutput[k] + FEASIBILITY_TOLERANCE_PU,
    );
  }

  private commit(running: readonly number[], undecided: readonly number[]): void {
    const { island, limits } = this;
    const { minOutput, maxOutput } = island.network;
    island.units.set(running);
    island.unitCount = running.length;
    minOutput.set(limits.minOutput);
    maxOutput.set(limits.maxOutput);
    for (const k of undecided.flatMap((g) => [2 * g, 2 * g + 1])) {
      minOutput[k] = Math.min(0, minOutput[k]);
      maxOutput[k] = Math.max(0, maxOutput[k]);
    }
  }
}
