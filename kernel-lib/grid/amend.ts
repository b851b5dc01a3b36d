// An edit to one field carries into the fields that would otherwise mask or contradict it.
import { HOURS_PER_YEAR, oddsOf, ratesOf } from "./outages";
import { listsFullOutage } from "./states";
import type { Generator, ReliabilityData, UnitState } from "./types";

type Editable = ReliabilityData & Partial<Pick<Generator, "maxMW" | "states" | "capability" | "extra">>;

const LINKED_FIELDS = [
  "availability",
  "outageProbability",
  "failuresPerYear",
  "repairHours",
  "maxMW",
  "states",
] as const;

/** The columns of a MATPOWER case that `capability` is read from. */
export const CAPABILITY_COLUMN = /^(PC[12]|QC[12]M(IN|AX))$/;

/** An element with some fields changed. */
export function amended<T extends Editable>(element: T, changes: Editable): T {
  const edited = { ...element, ...changes, ...reliabilityAfter(element, changes) };
  if (element.states?.length && !("states" in changes)) edited.states = statesAfter(element, edited, changes);
  if (element.capability && "capability" in changes) edited.extra = withoutCurveColumns(edited.extra);
  return edited;
}

/** A unit's `extra`, less the columns that its capability curve was read from. */
export function withoutCurveColumns(extra: Generator["extra"]): Generator["extra"] {
  const kept = Object.entries(extra ?? {}).filter(([column]) => !CAPABILITY_COLUMN.test(column));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** The element that replaces `old`, with its differences from it treated as an edit. */
export function reconciled<T extends Editable>(old: Editable, replacement: T): T {
  const changed = LINKED_FIELDS.filter((field) => replacement[field] !== old[field]);
  if (changed.length === 0) return replacement;
  const edited = amended(old, Object.fromEntries(changed.map((field) => [field, replacement[field]])));
  const linked = LINKED_FIELDS.filter((field) => edited[field] !== replacement[field]);
  return { ...replacement, ...Object.fromEntries(linked.map((field) => [field, edited[field]])) };
}

/** The probability, λ and r are tied by one equation. A new rate moves the probability, and a new probability moves a rate. */
function reliabilityAfter(element: ReliabilityData, changes: ReliabilityData): ReliabilityData {
  const { availability, outageProbability } = changes;
  const [newRate, newRepair] = [changes.failuresPerYear !== undefined, changes.repairHours !== undefined];
  const merged = { ...element, ...changes };
  const odds = oddsOf({ availability, outageProbability });
  if (odds) {
    const stated = { availability, outageProbability };
    if (merged.failuresPerYear === undefined || merged.repairHours === undefined || (newRate && newRepair))
      return stated;
    const [kept, follower] = newRate
      ? [merged.failuresPerYear, "repairHours"]
      : [merged.repairHours, "failuresPerYear"];
    const value = (HOURS_PER_YEAR * odds.down) / odds.up / kept;
    return { ...stated, [follower]: Number.isFinite(value) ? value : undefined };
  }
  if (!newRate && !newRepair) return {};
  const clears = LINKED_FIELDS.some((field) => field in changes && (changes as Editable)[field] === undefined);
  const implied = clears ? undefined : ratesOf(element);
  const failuresPerYear = merged.failuresPerYear ?? implied?.failuresPerYear;
  const repairHours = merged.repairHours ?? (implied?.repairHours || undefined);
  if (!oddsOf({ failuresPerYear, repairHours })) return {};
  return { availability: undefined, outageProbability: undefined, failuresPerYear, repairHours };
}

/** A new capacity scales every state, and new reliability data moves the state of full outage. */
function statesAfter(before: Editable, after: Editable, changes: Editable): readonly UnitState[] | undefined {
  let states = before.states ?? [];
  const [was, is] = [oddsOf(before)?.down, oddsOf(after)?.down];
  const stated = oddsOf({ availability: changes.availability, outageProbability: changes.outageProbability })?.down;
  if (is !== undefined && (stated !== undefined || is !== was) && listsFullOutage(states)) {
    const listed = states.reduce((sum, { availableMW, probability }) => sum + (availableMW === 0 ? probability : 0), 0);
    const probability = stated ?? (was && listed ? (listed * is) / was : is);
    const derated = states.filter(({ availableMW }) => availableMW > 0 && availableMW < (before.maxMW ?? Infinity));
    states = [...derated, { availableMW: 0, probability }];
  }
  const [oldMW, newMW] = [before.maxMW ?? NaN, after.maxMW ?? NaN];
  if (oldMW === newMW || !Number.isFinite(newMW / oldMW) || newMW < 0) return states;
  return states.map(({ availableMW, probability }) => ({ availableMW: (availableMW / oldMW) * newMW, probability }));
}
