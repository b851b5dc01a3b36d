// The last step of every reader: records become a Grid, and a bad one is reported at its line.
import { makeElement } from "../grid/checks";
import { ALL_KINDS, describe, LISTS, NOUNS } from "../grid/elements";
import { quote } from "../core/errors";
import { Grid } from "../grid/grid";
import type { ElementKind, GridInput, Kind } from "../grid/types";
import { located, refuse } from "./place";
import { mapInSteps } from "./progress";

export const KINDS: readonly ElementKind[] = ["bus", "branch", "generator"];
export const PLURAL = { bus: "buses", branch: "branches", generator: "generators" } as const;
/** The fields of each kind of element that name a bus. */
export const ENDS = {
  bus: [],
  branch: ["from", "to"],
  generator: ["bus"],
  dcLine: ["from", "to"],
  storage: ["bus"],
  commonMode: [],
} as const;

/** An element as read, before any check. */
export type Draft = Record<string, unknown>;

/** The elements of one kind, each with its id, and the place that each came from. */
export interface Drafts {
  readonly items: readonly Draft[];
  readonly place: (row: number) => string;
}

/** Checks the elements and makes the grid. Without `drafts.bus`, the buses are those that the others name. */
export function assemble(
  path: string,
  header: Omit<GridInput, "buses" | "branches" | "generators">,
  drafts: Partial<Record<Kind, Drafts>>,
): Grid {
  const lists: Record<string, object[]> = {};
  let buses: Map<string, number> | undefined;
  for (const kind of ALL_KINDS) {
    const list = drafts[kind];
    if (!list) continue;
    const rows = new Map<string, number>();
    lists[LISTS[kind]] = mapInSteps(`Checking the ${NOUNS[kind][1]}`, list.items, (item, row) => {
      const place = (): string => list.place(row);
      const element = located(place, () => makeElement(kind, item));
      const duplicate = rows.get(String(element.id));
      if (duplicate !== undefined) {
        refuse(
          place(),
          `${NOUNS[kind][0]} ${quote(element.id)} is already at ${list.place(duplicate)}. Give each its own id`,
        );
      }
      rows.set(String(element.id), row);
      for (const end of ENDS[kind]) {
        if (!buses || buses.has(String(item[end]))) continue;
        const problem = `${describe(kind, element)} names bus ${quote(item[end])}, which is not among the buses`;
        refuse(place(), `${problem}. Add the bus or correct the id`);
      }
      return element;
    });
    if (kind === "bus") buses = rows;
  }
  return located(
    () => path,
    () => new Grid({ ...header, ...lists }),
  );
}
