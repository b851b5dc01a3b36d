// The kinds of element, and what lists and messages call them.
import { GridbookError, quote } from "../core/errors";
import { ALL_FIELDS, isRecord } from "./fields";
import type { Id, Kind } from "./types";

/** The Grid's list of each kind of element. */
export const LISTS = {
  bus: "buses",
  branch: "branches",
  generator: "generators",
  dcLine: "dcLines",
  storage: "storage",
  commonMode: "commonModes",
} as const;

export const ALL_KINDS = Object.keys(LISTS) as Kind[];

/** What messages call one element of a kind, and several. */
export const NOUNS: Record<Kind, readonly [one: string, many: string]> = {
  bus: ["bus", "buses"],
  branch: ["branch", "branches"],
  generator: ["generator", "generators"],
  dcLine: ["DC line", "DC lines"],
  storage: ["storage unit", "storage units"],
  commonMode: ["common-mode outage", "common-mode outages"],
};

/** An element as messages name it: "bus 4", "branch 2 (2-3)", "generator 1 (at bus 5)". */
export function describe(kind: Kind, element: { id?: Id; from?: Id; to?: Id; bus?: Id }): string {
  const name = `${NOUNS[kind][0]} ${element.id}`;
  if ("from" in ALL_FIELDS[kind]) return `${name} (${element.from}-${element.to})`;
  return "bus" in ALL_FIELDS[kind] ? `${name} (at bus ${element.bus})` : name;
}

/** The list of elements, with the next free whole number as the id of each that has none. */
export function withIds<T extends { readonly id?: Id }>(kind: Kind, items: readonly T[]): T[] {
  const [noun] = NOUNS[kind];
  if (!Array.isArray(items)) throw new GridbookError(`Grid: expected a list of each ${noun}, not ${quote(items)}.`);
  let last = 0;
  items.forEach((item: T, row) => {
    if (!isRecord(item)) throw new GridbookError(`Grid: ${noun} number ${row + 1} is ${quote(item)}, not an object.`);
    if (Number.isSafeInteger(Number(item.id))) last = Math.max(last, Number(item.id));
  });
  return items.map((item: T) => (item.id === undefined && kind !== "bus" ? { ...item, id: ++last } : item));
}
