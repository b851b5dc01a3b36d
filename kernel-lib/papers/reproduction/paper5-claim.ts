// Paper 5 states its conclusions in words. Each is put to a test, and its note has the values that decide it.
import { compare, type ScoreboardEntry } from "./verdict";

/** Correlations that count as close, as strong, and as any trend at all. The last two are Cohen's "large" and "medium". */
export const [CLOSE, STRONG, TREND] = [0.9, 0.5, 0.3];

/** A conclusion that rests on a stand-in is no match, whichever way its test comes out. */
export function claim(item: string, holds: boolean, evidence: string, standIn?: string): ScoreboardEntry {
  const entry = compare({ where: "Conclusions", item, printed: "yes", computed: holds ? "yes" : "no", standIn });
  return { ...entry, note: [evidence, entry.note].filter(Boolean).join(" ") };
}

export const rounded = (...values: number[]): string => values.map((value) => value.toFixed(2)).join(", ");
