// Data of another program's file that no field of a grid holds. A reader lists it in a table of `grid.extra`, which is saved
// with the grid, and each study names the rows that could change its answer.
import { someOf } from "../core/errors";
import type { Grid } from "./grid";
import type { Aspect } from "./topics";

export const OMISSIONS_TABLE = "unmodelled data";
export const OMISSION_HEADINGS = ["data", "affects", "element", "attribute", "value"];

type AllOf = Aspect | `${Aspect} and ${Aspect}` | `${Aspect} and ${Aspect} and ${Aspect}`;
/** The studies that some data could affect, by their aspects: "cost or power and reliability". "any" means every study. */
export type Affects = "any" | AllOf | `${Aspect} or ${AllOf}`;

const MOST_ELEMENTS = 4;
const MOST_ATTRIBUTES = 12;

/** One kind of omitted data, and what a note says of it. */
interface Omitted {
  readonly data: string;
  readonly affects: string;
  readonly words: string;
}

/** An edit passes `extra` on as it is, so its table is summed up once. */
const summaries = new WeakMap<object, Omitted[]>();

function omittedIn({ extra }: Grid): Omitted[] {
  const rows = extra?.[OMISSIONS_TABLE];
  if (!rows) return [];
  const known = summaries.get(rows);
  if (known) return known;
  const kinds = new Map<string, { affects: string; elements: Set<unknown>; attributes: Set<unknown> }>();
  for (const [data, affects, element = "", attribute = ""] of rows.slice(1)) {
    const kind = kinds.get(String(data)) ?? { affects: String(affects), elements: new Set(), attributes: new Set() };
    kinds.set(String(data), kind);
    if (element !== "") kind.elements.add(element);
    if (attribute !== "") kind.attributes.add(attribute);
  }
  const omitted = [...kinds].map(([data, { affects, elements, attributes }]) => {
    const which = attributes.size > 0 ? ` (${someOf([...attributes], MOST_ATTRIBUTES)})` : "";
    const where = elements.size > 0 ? `, at ${someOf([...elements], MOST_ELEMENTS)}` : "";
    return { data, affects, words: `${data}${which}${where}` };
  });
  summaries.set(rows, omitted);
  return omitted;
}

/** The omitted data that could affect a study with these aspects, in words. */
export function omissionsFor(grid: Grid, aspects: readonly string[]): string[] {
  const bearsOn = (affects: string): boolean =>
    affects === "any" || affects.split(" or ").some((all) => all.split(" and ").every((one) => aspects.includes(one)));
  return omittedIn(grid).flatMap(({ affects, words }) => (bearsOn(affects) ? words : []));
}

/** Whether a table of `extra` is this list, or holds records that the list accounts for. */
export function isListedOmission(grid: Grid, table: string): boolean {
  return table === OMISSIONS_TABLE || omittedIn(grid).some(({ data }) => data === table);
}
