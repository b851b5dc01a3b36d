// Contingency analysis as a study of the sweep engine, which gives it threads, checkpoints and shards.
import { GridbookError, LimitError } from "../../core/errors";
import { Grid } from "../../grid/grid";
import type { GridInput } from "../../grid/types";
import { formatCount } from "../../engine/sweep/messages";
import type { Study } from "../../engine/sweep/types";
import { Assessor, type Settings } from "./assessor";
import { forEachContingency } from "./list";
import { type OutageRows, union } from "./outage";
import type { Findings } from "./types";

export interface Plan extends Settings {
  readonly total: number;
  readonly chunkSize: number;
}

export interface Setup {
  readonly grid: GridInput;
  readonly singles: readonly OutageRows[];
  readonly plan: Plan;
}

/** About 1 GB of them. */
const MOST_VIOLATIONS = 5_000_000;

/** The findings so far, in the order of the list. */
export class Gathered {
  readonly findings: Findings[] = [];
  private violations = 0;

  add(chunk: readonly Findings[]): void {
    for (const found of chunk) {
      this.findings.push(found);
      this.violations += found.violations.length;
    }
    if (this.violations <= MOST_VIOLATIONS) return;
    throw new LimitError(
      `contingencyAnalysis: the first ${formatCount(this.findings.length)} contingencies have more than ${formatCount(MOST_VIOLATIONS)} violations, the limit. Study fewer outages, leave listExisting off, or raise worsenedByPercent and worsenedByPU.`,
    );
  }
}

/** The findings of one chunk's contingencies. */
export function assessChunk(assessor: Assessor, singles: readonly OutageRows[], plan: Plan, chunk: number): Findings[] {
  const found: Findings[] = [];
  const first = chunk * plan.chunkSize;
  forEachContingency(singles, first, Math.min(plan.total, first + plan.chunkSize), (one, other) =>
    found.push(assessor.assess(other ? union(one, other) : one)),
  );
  return found;
}

/** JSON writes NaN and infinity as null and leaves out what is undefined. A diverged contingency's severity is infinite. */
function revived(stored: Findings): Findings {
  const number = (value: number | null): number => value ?? NaN;
  return {
    ...stored,
    unservedMW: number(stored.unservedMW),
    maxLoading: stored.maxLoading === undefined ? undefined : number(stored.maxLoading),
    minVm: number(stored.minVm),
    maxVm: number(stored.maxVm),
    violations: stored.violations.map((violation) => ({ ...violation, intact: number(violation.intact) })),
    lostGenerationMW: number(stored.lostGenerationMW),
    severity: stored.severity ?? Infinity,
  };
}

/**
 * The version of a chunk's findings. Each chunk has its own, so that a log of version 1 can be resumed. Its chunks are bare
 * lists, whose findings have no `outOfRange` (older-findings.ts).
 */
const FINDINGS_VERSION = 2;

function decode(stored: unknown): Findings[] {
  if (Array.isArray(stored)) return stored.map(revived);
  const { version, findings } = stored as { version: number; findings: Findings[] };
  if (version === FINDINGS_VERSION) return findings.map(revived);
  throw new GridbookError(
    `contingencyAnalysis: the log holds findings of version ${version}, and this gridbook reads up to version ${FINDINGS_VERSION}. Update gridbook to open it.`,
  );
}

export const contingencyStudy: Study<Setup, Plan, Findings[], Gathered> = {
  name: "contingency",
  version: 1,
  unit: "contingencies",
  size: (plan) => plan,
  prepare({ grid, singles, plan }) {
    const assessor = new Assessor("contingencyAnalysis", new Grid(grid), plan, plan.total);
    return (chunk) => assessChunk(assessor, singles, plan, chunk);
  },
  start: () => new Gathered(),
  fold: (state, output) => state.add(output),
  encode: (output) => JSON.parse(JSON.stringify({ version: FINDINGS_VERSION, findings: output })),
  decode,
};
