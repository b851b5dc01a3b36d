// Units whose table has no column "bus", but names a substation for each.
import { quote } from "../../core/errors";
import type { Draft } from "../assemble";
import { readId } from "./cells";
import { columnOf, type Table } from "./table";
import { normaliseKey } from "./units";

const SITE =
  /^(?:substation|busbar|connection(?:point|bus|node)|pointof(?:inter)?connection|poi)(?:name|id|no|number)?$/;

/** Reads such a column as the units' buses, unless the tables are a study of generation alone, at one bus. */
export function findSites(tables: readonly Table[], hasSeries: boolean): void {
  const units = tables.filter(({ kind }) => kind === "generator");
  const buses = tables.flatMap(({ kind, items }) => (kind === "bus" || kind === "load" ? items : []));
  const hasNetwork = buses.length > 1 || tables.some(({ kind }) => kind === "branch");
  if (units.some((table) => columnOf(table, "bus")) || (!hasNetwork && (hasSeries || buses.length > 0))) return;
  for (const table of units) {
    const column = table.columns.find(({ meaning, name }) => !meaning && SITE.test(normaliseKey(name)));
    const extras = table.items.map(({ extra }) => (extra ?? {}) as Draft);
    if (!column || !extras.every((extra) => column.heading in extra)) continue;
    column.meaning = { field: "bus", unit: "", loose: true };
    table.items.forEach((item, row) => {
      item.bus = readId(extras[row][column.heading] as string | number);
      delete extras[row][column.heading];
      if (Object.keys(extras[row]).length === 0) delete item.extra;
    });
    table.say(`the column ${quote(column.heading)} was read as each unit's bus`);
  }
}
