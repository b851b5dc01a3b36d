import type { Grid } from "../grid/grid";
import { sha256 } from "./file";

/** Fields that no power flow reads. */
const IGNORED = new Set([
  "name",
  "position",
  "extra",
  "availability",
  "outageProbability",
  "failuresPerYear",
  "repairHours",
]);

/** A hash of a grid's electrical data, in its order. Names, positions and reliability data do not count. */
export function gridHash({ baseMVA, buses, branches, generators }: Grid): string {
  return sha256(canonical([baseMVA, buses, branches, generators]));
}

/** The value with its fields sorted, and with numbers as text, since JSON has no infinity. */
function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(canonical);
  if (typeof value !== "object" || value === null) return String(value);
  const fields = Object.entries(value).filter(([key, item]) => !IGNORED.has(key) && item !== undefined);
  return fields.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, item]) => [key, canonical(item)]);
}
