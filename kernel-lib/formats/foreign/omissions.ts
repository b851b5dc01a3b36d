// The data of a file that no field of a grid holds. It is kept in `grid.extra`, with the studies that it could affect.
import { someOf } from "../../core/errors";
import { type Affects, OMISSION_HEADINGS, OMISSIONS_TABLE } from "../../grid/omissions";
import type { GridInput, Id } from "../../grid/types";
import type { Entry } from "./entry";

type Cell = number | string;

/** One kind of data that is not modelled. */
export interface Omission {
  /** What a note calls it, after "the file's". */
  readonly data: string;
  readonly affects: Affects;
  /** What was done in its place, as a sentence. */
  readonly treatment?: string;
  /** Whether it is too commonplace for the grid's own notes. The studies that it could affect still name it. */
  readonly quiet?: boolean;
}

/** The studies that follow the load and the units over time. */
export const OVER_TIME = "power and reliability";
/** Those, and the optimal power flow: all the studies that choose a dispatch. */
export const DISPATCH = "cost or power and reliability";

function plain(cell: unknown): Cell {
  if (typeof cell === "number") return Number.isNaN(cell) ? "" : cell + 0;
  return typeof cell === "string" ? cell : cell === null || cell === undefined ? "" : JSON.stringify(cell);
}

export class Omissions {
  private readonly kinds = new Map<string, Omission>();
  private readonly listed: Cell[][] = [];
  private readonly records = new Map<string, Cell[][]>();

  /** Lists one value that is not modelled, or with no arguments but the first, something about the whole file. */
  add(omission: Omission, element: Id = "", attribute: string = "", value?: unknown): void {
    this.kinds.set(omission.data, omission);
    this.listed.push([omission.data, omission.affects, element, attribute, plain(value)]);
  }

  /** Keeps a whole record, in a table of its own. Every study names a table that is not listed. */
  keep(omission: Omission, { layout, cells }: Entry, element?: Id): void {
    if (omission.affects === "any") this.kinds.set(omission.data, omission);
    else this.add(omission, element);
    let rows = this.records.get(omission.data);
    if (!rows) {
      const headings = [...layout.columns.keys()];
      this.records.set(omission.data, (rows = headings.length > 0 ? [headings] : []));
    }
    rows.push(cells.map(plain));
  }

  notes(): string[] {
    const kinds = [...this.kinds.values()].filter(({ quiet }) => !quiet);
    const others = kinds.flatMap(({ data, treatment }) => (treatment ? [] : data));
    return [
      ...kinds.flatMap(({ data, treatment }) => (treatment ? `No study models the ${data}. ${treatment}.` : [])),
      ...(others.length > 0 ? [`No study models this data, which is listed in extra: ${someOf(others, 16)}.`] : []),
    ];
  }

  extra(): GridInput["extra"] {
    const tables = [...this.records];
    if (this.listed.length > 0) tables.push([OMISSIONS_TABLE, [OMISSION_HEADINGS, ...this.listed]]);
    return tables.length > 0 ? Object.fromEntries(tables) : undefined;
  }
}
