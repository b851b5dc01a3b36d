// Paper 5 states its conclusions in words. Each is put to a test, and its note has the values that decide it.
import { BEST, COMPARED, type Reading } from "./paper5-data";
import { compare, type ScoreboardEntry } from "./verdict";

/** Correlations that count as close, as strong, and as any trend at all. The last two are Cohen's "large" and "medium". */
export const [CLOSE, STRONG, TREND] = [0.9, 0.5, 0.3];

/** How a conclusion's test came out, with the values that decide it. */
export interface Finding {
  readonly holds: boolean;
  readonly evidence: string;
}

/** A conclusion that rests on a stand-in is no match, whichever way its test comes out. */
export function claim(item: string, { holds, evidence }: Finding, standIn?: string): ScoreboardEntry {
  const computed = holds ? "yes" : "no";
  const entry = compare({ where: "Conclusions", item, printed: "yes", computed, standIn, role: "conclusion" });
  return { ...entry, note: [evidence, entry.note].filter(Boolean).join(" ") };
}

/**
 * A conclusion that is tested under several readings of the cascade. If they disagree, it rests on a rule that the paper does
 * not publish, so it counts neither for the paper nor against it.
 */
export function claimAcross(
  item: string,
  test: (reading: Reading) => Finding,
  standIn?: string,
  readings = COMPARED,
): ScoreboardEntry {
  const findings = readings.map(test);
  const areas = (holds: boolean): string =>
    readings.flatMap(({ area }, i) => (findings[i].holds === holds ? [area] : [])).join(", ");
  const [holding, failing] = [areas(true), areas(false)];
  const outcomes = [holding && `It holds under ${holding}.`, failing && `It fails under ${failing}.`].filter(Boolean);
  const { holds, evidence } = findings[readings.indexOf(BEST)];
  const entry = claim(item, { holds, evidence: `${outcomes.join(" ")} Under ${BEST.area}: ${evidence}` }, standIn);
  return holding && failing ? { ...entry, computed: "depends on the reading", verdict: "input not published" } : entry;
}

export const rounded = (...values: number[]): string => values.map((value) => value.toFixed(2)).join(", ");
