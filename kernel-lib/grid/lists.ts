// A grid's checked lists of elements. An edit passes on the lists that it leaves alone, with all that is known of them.
import { GridbookError, quote } from "../core/errors";
import { makeElement } from "./checks";
import { describe, NOUNS, withIds } from "./elements";
import type { Bus, Elements, Id, Kind } from "./types";

type Identified = { readonly id: Id };

/** Finds the row of an id. Lists that have the same ids in the same order may share one. */
export class RowIndex {
  #rows: Map<string, number> | undefined;

  constructor(private readonly elements: readonly Identified[]) {}

  get rows(): Map<string, number> {
    if (this.#rows) return this.#rows;
    const rows = new Map<string, number>();
    this.elements.forEach(({ id }, row) => rows.set(String(id), row));
    return (this.#rows = rows);
  }
}

interface Checked {
  readonly kind: Kind;
  readonly index: RowIndex;
  /** The index of the buses that the elements were found to name correctly. */
  readonly buses: RowIndex | undefined;
}

const checked = new WeakMap<readonly object[], Checked>();
const BUS_FIELDS = ["from", "to", "bus"] as const;

/** The index of one of a Grid's lists. Two grids whose bus lists share an index have the same buses in the same order. */
export function rowIndex(list: readonly Identified[]): RowIndex {
  return (checked.get(list) as Checked).index;
}

/** Freezes a list that is known to be sound on these buses, so that no grid checks it again. */
export function trusted<K extends Kind>(
  kind: K,
  list: Elements[K][],
  buses: readonly Bus[] | undefined,
  index = new RowIndex(list),
): readonly Elements[K][] {
  checked.set(list, { kind, index, buses: buses && rowIndex(buses) });
  return Object.freeze(list);
}

/** A checked, frozen list with distinct ids, whose elements name only these buses. */
export function checkedList<K extends Kind>(
  kind: K,
  items: readonly { readonly id?: Id }[],
  buses?: readonly Bus[],
): readonly Elements[K][] {
  const known = checked.get(items);
  if (known?.kind === kind && known.buses === (buses && rowIndex(buses))) return items as readonly Elements[K][];
  const list = withIds(kind, items).map((item) => attached(kind, item, buses));
  const index = new RowIndex(list);
  const doubled = index.rows.size < list.length && list.findLast(({ id }, row) => index.rows.get(String(id)) !== row);
  if (doubled)
    throw new GridbookError(
      `Grid: two ${NOUNS[kind][1]} have the id ${quote(list[index.rows.get(String(doubled.id)) as number].id)}. Give each its own.`,
    );
  return trusted(kind, list, buses, index);
}

/** A checked element that takes each bus's own spelling of its id, so that ids compare with ===. */
export function attached<K extends Kind>(kind: K, item: object, buses: readonly Bus[] | undefined): Elements[K] {
  let element = makeElement(kind, item);
  if (!buses) return element;
  const { rows } = rowIndex(buses);
  for (const field of BUS_FIELDS) {
    const id = (element as { from?: Id; to?: Id; bus?: Id })[field];
    if (id === undefined) continue;
    const bus = buses[rows.get(String(id)) ?? -1];
    if (!bus) {
      throw new GridbookError(
        `Grid: ${describe(kind, element)} names bus ${quote(id)}, which the grid does not have. Add the bus or correct the id.`,
      );
    }
    if (bus.id !== id) element = makeElement(kind, { ...element, [field]: bus.id });
  }
  return element;
}
