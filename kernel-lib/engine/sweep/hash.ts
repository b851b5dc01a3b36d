// Hashes that tie a stored sweep to its input.
import { host } from "../../core/host";
import type { Grid } from "../../grid/grid";

/** Fields that no power flow reads. */
const NOT_ELECTRICAL = new Set([
  "name",
  "position",
  "extra",
  "availability",
  "outageProbability",
  "failuresPerYear",
  "repairHours",
  "states",
  "maintenance",
  "postOutageRatingMVA",
  "customers",
  "fromDevice",
  "toDevice",
  "fromSwitchingHours",
  "toSwitchingHours",
  "fromFailureToClear",
  "toFailureToClear",
  "tie",
]);

/** The SHA-256 of a value's compact JSON. */
export function jsonHash(value: unknown): string {
  return host().sha256(JSON.stringify(value));
}

type ElectricalData = Pick<Grid, "baseMVA" | "buses" | "branches" | "generators" | "dcLines">;

/** A hash of a grid's electrical data, in its order. Names, positions and reliability data do not count. */
export function gridHash({ baseMVA, buses, branches, generators, dcLines }: ElectricalData): string {
  // Stored sweeps carry this hash, so a kind of element that a grid does not have must not change it.
  const lists = [buses, branches, generators, ...(dcLines.length > 0 ? [dcLines] : [])];
  return jsonHash(canonical([baseMVA, ...lists], NOT_ELECTRICAL));
}

/** A hash of every field of some plain data. The order of an object's fields does not count. */
export function dataHash(data: unknown): string {
  return jsonHash(canonical(data, new Set()));
}

/** The value with its fields sorted, and with numbers as text, since JSON has no infinity. */
function canonical(value: unknown, ignored: ReadonlySet<string>): unknown {
  if (typeof value !== "object" || value === null) return String(value);
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, (item) => canonical(item, ignored));
  const fields = Object.entries(value).filter(([key, item]) => !ignored.has(key) && item !== undefined);
  return fields.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, item]) => [key, canonical(item, ignored)]);
}
