// Checks on one level of a stored sweep: identities that need no power flow, and comparisons with recomputed sums.
import { sum } from "../../engine/numeric/statistics";
import { binomial } from "./combinations";
import { FAILURES, SAMPLE_COUNT, SERVED_VAR, SERVED_W } from "./measures";
import { chunkCount, isAuditChunk, isSampled, levelSize } from "./plan";
import type { Level, Tally } from "./tally";

/** The measures that the ranking is computed from. */
export const POWERS = [SERVED_W, SERVED_VAR];

/**
 * Another machine may round differently, and so tip a borderline contingency into one more load-shedding step. That is
 * tolerated if it moves no element's mean by more than this share of the intact load.
 */
const MAX_MEAN_SHIFT = 0.005;

/** "rounding" is a difference that a tipped contingency would explain. */
export type Outcome = "same" | "rounding" | "differs";

export function worst(outcomes: readonly Outcome[]): Outcome {
  return outcomes.includes("differs") ? "differs" : outcomes.includes("rounding") ? "rounding" : "same";
}

/** The load that the intact grid serves, in watts or vars. */
export function intactLoad({ levels }: Tally, measure: number): number {
  return Math.abs(Number(levels[0].totals[measure]));
}

export function isFinished({ plan, levels }: Tally, k: number): boolean {
  return sum(levels[k].done.map(([first, end]) => end - first)) === chunkCount(plan, k);
}

/** How many contingencies of a finished level contain an element. */
export function countWith({ plan, levels }: Tally, k: number, element: number): number {
  if (isSampled(plan, k)) return Number(levels[k].sums[SAMPLE_COUNT][element]);
  return binomial(plan.elements.length - 1, k - 1);
}

/** The identities that a level breaks, as sentences. */
export function brokenIdentities(tally: Tally, k: number): string[] {
  const { plan } = tally;
  const { totals, sums, auditChunks } = tally.levels[k];
  const add = (values: readonly bigint[]): bigint => values.reduce((a, b) => a + b, 0n);
  const broken: string[] = [];
  plan.measures.forEach((name, measure) => {
    // Sums of squares exceed 2^53 within a chunk, where they are rounded. All other sums are exact.
    const tolerance = measure > SAMPLE_COUNT ? 1e-9 : 0;
    const differ = (a: bigint, b: bigint): boolean => Math.abs(Number(a - b)) > tolerance * Math.abs(Number(b));
    // Each contingency is counted once in the total, and once for each of its k elements.
    if (differ(add(sums[measure]), BigInt(k) * totals[measure])) {
      broken.push(`The elements' sums of ${name} do not add up to ${k} times the total.`);
    }
    const audited = add([...auditChunks.values()].map((values) => values[measure]));
    if (auditChunks.size === chunkCount(plan, k) && audited !== totals[measure]) {
      broken.push(`The chunks' totals of ${name} do not add up to the level's.`);
    }
  });
  if (!isFinished(tally, k)) return broken;
  if (plan.sample && totals[SAMPLE_COUNT] !== BigInt(levelSize(plan, k))) {
    broken.push("The count of contingencies is not the level's size.");
  }
  if (sums[FAILURES].some((failures, element) => failures < 0n || failures > countWith(tally, k, element))) {
    broken.push("An element has an impossible number of solver failures.");
  }
  if (auditChunks.size === 0 || [...auditChunks.keys()].some((index) => !isAuditChunk(plan, { k, index }))) {
    broken.push("The audit chunks are not those of this level.");
  }
  return broken;
}

/** Compares an element's stored sums with ones recomputed from all the contingencies that contain it. */
export function compareElement(tally: Tally, k: number, element: number, computed: readonly bigint[]): Outcome {
  const stored = tally.levels[k].sums.map((row) => row[element]);
  const count = countWith(tally, k, element);
  if (tally.plan.sample && stored[SAMPLE_COUNT] !== computed[SAMPLE_COUNT]) return "differs";
  const outcome = worst(
    POWERS.map((measure) => {
      const gap = Math.abs(Number(stored[measure] - computed[measure]));
      if (gap <= count) return "same";
      return gap <= count + intactLoad(tally, measure) * Math.min(1, MAX_MEAN_SHIFT * count) ? "rounding" : "differs";
    }),
  );
  // The sums of squares, which give a sample's confidence intervals, are rounded as floating-point numbers.
  const squaresDiffer = stored.some(
    (value, measure) => measure > SAMPLE_COUNT && Math.abs(Number(value - computed[measure])) > 1e-6 * Number(value),
  );
  if (outcome !== "same") return outcome;
  return squaresDiffer ? "differs" : stored[FAILURES] === computed[FAILURES] ? "same" : "rounding";
}

/** The elements whose stored sums differ from those of a level that was recomputed whole, and the level's outcome. */
export function compareLevel(tally: Tally, computed: Level): { outcome: Outcome; elements: number[] } {
  const { k } = computed;
  const stored = tally.levels[k];
  const outcomes = tally.plan.elements.map((_, element) => {
    const sums = computed.sums.map((row) => row[element]);
    return compareElement(tally, k, element, sums);
  });
  // A tipped contingency moves the total as far as it moves each of its k elements. Sums that were exchanged between
  // elements leave the total as it was, so they are never taken for rounding, however close they are.
  const explained = POWERS.every((measure) => {
    const gaps = stored.sums[measure].map((value, i) => Math.abs(Number(value - computed.sums[measure][i])));
    const totalGap = Math.abs(Number(stored.totals[measure] - computed.totals[measure]));
    const size = levelSize(tally.plan, k);
    // Level 0 has no elements, and every loss is measured against it.
    return k === 0 ? totalGap <= size : sum(gaps) <= k * (totalGap + 2 * size);
  });
  const elements = [...outcomes.keys()].filter((element) => outcomes[element] !== "same");
  return { outcome: explained ? worst(outcomes) : "differs", elements };
}
