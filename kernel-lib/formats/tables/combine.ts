// Makes one grid of several tables, on their own or on top of a grid.
import { withIds } from "../../grid/elements";
import { quote, someOf } from "../../core/errors";
import type { Grid } from "../../grid/grid";
import type { ElementKind, Id } from "../../grid/types";
import { assemble, type Draft, type Drafts, ENDS, KINDS, PLURAL } from "../assemble";
import { LIMITS } from "../limits";
import { refuse, refuseSize } from "../place";
import { amend, amends, holdsOnlyReliability, type Listing } from "./amend";
import { finder, spellingCheck } from "./ids";
import type { Records } from "./records";

export interface Setting {
  /** The files, as errors about the whole name them. */
  readonly place: string;
  readonly name: string;
  readonly baseMVA: number;
  /** With a grid, the tables only add data to its elements. */
  readonly base?: Grid;
  readonly notes: string[];
}

export function combineTables(tables: readonly Records[], { place, name, baseMVA, base, notes }: Setting): Grid {
  if (tables.length > LIMITS.tables) refuseSize(place, `there are more than ${LIMITS.tables} tables, the limit`);
  const filled = tables.filter(({ items }) => items.length > 0);
  if (filled.length === 0) refuse(tables[0].place(-1), "there are no rows under this header");
  const drafts: Partial<Record<ElementKind, Drafts>> = {};
  const checkSpelling = spellingCheck();

  for (const kind of KINDS) {
    const given = base?.[PLURAL[kind]] ?? [];
    const listing: Listing = { items: [...given] as unknown as Draft[], places: given.map(() => () => place) };
    const buses = drafts.bus?.items;
    const own = filled.filter((table) => table.kind === kind).sort((a, b) => rank(a) - rank(b));
    for (const table of own) {
      if (buses) attach(table, buses, notes);
      table.items.forEach((item, row) => {
        const here = (): string => table.place(row);
        for (const end of ENDS[kind]) if (!buses && item[end] !== undefined) checkSpelling(item[end] as Id, here);
        derive(item, here);
      });
      if (given.length > 0 || amends(table, listing)) amend(table, numbered(kind, listing), notes);
      else append(table, listing);
    }
    if (listing.items.length === 0) continue;
    if (kind === "branch") convertOhms(listing, buses ?? [], baseMVA);
    drafts[kind] = { items: numbered(kind, listing).items, place: (row) => listing.places[row]() };
  }
  if (!base) noteUnconnectedBuses(drafts, notes);
  const header = { ...base, name, baseMVA, notes: [...(base?.notes ?? []), ...notes] };
  return assemble(place, header, drafts);
}

/** The tables that list elements come before those that only add to them, whatever the order of the files. */
function rank({ kind, fields }: Records): number {
  return ENDS[kind].every((end) => fields.has(end)) ? +holdsOnlyReliability(kind, fields) : 2;
}

function numbered(kind: ElementKind, listing: Listing): Listing {
  withIds(kind, listing.items).forEach((item, row) => (listing.items[row] = item));
  return listing;
}

function append(table: Records, listing: Listing): void {
  const { kind, fields } = table;
  // Names serve as ids in a table that has none, if they tell its rows apart.
  const names = new Set(table.items.map((item) => item.name));
  const byName = !fields.has("id") && (kind === "bus" || (names.size === table.items.length && !names.has(undefined)));
  table.items.forEach((item, row) => {
    if (byName) item.id = /^(?:0|[1-9]\d{0,14})$/.test(item.name as string) ? Number(item.name) : item.name;
    const missing = (kind === "bus" ? ["id"] : ENDS[kind]).find((field) => item[field] === undefined);
    if (missing && !fields.has(missing) && !byName) {
      const advice = 'To add data to a grid, load the two together, as in loadGrid(["case39", "reliability.csv"])';
      refuse(table.place(-1), `a table of ${PLURAL[kind]} needs the column ${quote(missing)}. ${advice}`);
    }
    if (missing) refuse(table.place(row), `this ${kind} has no ${quote(missing)}. Fill it in, or remove the row`);
    listing.items.push(item);
    listing.places.push(() => table.place(row));
  });
}

/** Gives each reference to a bus the bus's own id. */
function attach({ kind, items, label }: Records, buses: readonly Draft[], notes: string[]): void {
  const find = finder(buses);
  const respelled = new Set<string>();
  for (const item of items) {
    for (const end of ENDS[kind]) {
      const bus = item[end] === undefined ? undefined : buses[find(item[end]) ?? -1];
      if (!bus) continue;
      if (String(bus.id) !== String(item[end]) && bus.name !== item[end])
        respelled.add(`${quote(item[end])} as ${quote(bus.id)}`);
      item[end] = bus.id;
    }
  }
  if (respelled.size > 0) notes.push(`${label}: buses spelt another way were matched: ${someOf([...respelled])}.`);
}

/** Joins the columns that together make one field. */
function derive(item: Draft, place: () => string): void {
  const { positionX, positionY, c2, c1, c0 } = item;
  if ((positionX ?? positionY) !== undefined) {
    if (positionX === undefined || positionY === undefined) refuse(place(), "a position needs both x and y");
    item.position = [positionX, positionY];
    for (const field of ["positionX", "positionY"]) delete item[field];
  }
  if ((c2 ?? c1 ?? c0) !== undefined) {
    item.cost = { model: "polynomial", coefficients: [c2 ?? 0, c1 ?? 0, c0 ?? 0] };
    for (const field of ["c2", "c1", "c0"]) delete item[field];
  }
}

/** Ohms become per unit at the voltage of the branch's buses. */
function convertOhms({ items, places }: Listing, buses: readonly Draft[], baseMVA: number): void {
  const levels = new Map(buses.map(({ id, baseKV }) => [id, baseKV as number | undefined]));
  items.forEach((item, row) => {
    if ((item.rOhms ?? item.xOhms) === undefined) return;
    const { rOhms, xOhms, ...branch } = item;
    const unlisted = [item.from, item.to].find((id) => !levels.has(id));
    if (unlisted !== undefined) {
      refuse(places[row](), `bus ${quote(unlisted)} is in no table of buses, and its baseKV is needed to convert ohms`);
    }
    const kV = levels.get(item.from);
    if (!kV || kV !== levels.get(item.to)) {
      const needed = `buses ${item.from} and ${item.to} need the same baseKV`;
      refuse(places[row](), `to convert ohms, ${needed}. Or give r and x in per unit`);
    }
    if (rOhms !== undefined) branch.r = (rOhms as number) / (kV ** 2 / baseMVA);
    if (xOhms !== undefined) branch.x = (xOhms as number) / (kV ** 2 / baseMVA);
    items[row] = branch;
  });
}

/** A footnote under a table of buses, or a misspelt bus, shows up as a bus that nothing reaches. */
function noteUnconnectedBuses({ bus, branch }: Partial<Record<ElementKind, Drafts>>, notes: string[]): void {
  const reached = new Set(branch?.items.flatMap(({ from, to }) => [from, to]));
  const unconnected = bus?.items.filter(({ id }) => !reached.has(id)) ?? [];
  if (unconnected.length > 0)
    notes.push(`No branch reaches these buses: ${someOf(unconnected.map(({ id }) => quote(id)))}.`);
}
