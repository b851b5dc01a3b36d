// The tables of a network that pandapower's to_json wrote. Each is a pandas DataFrame, held as JSON text within the JSON.
import { fileName } from "../../core/files";
import { columnsOf, Entry } from "../foreign/entry";
import { isRecord } from "../json";
import { outlineJson } from "../json-outline";
import { inFull, LIMITS } from "../limits";
import { refuse, refuseSize, type TextFile } from "../place";
import type { Source } from "../source";
import { type FlowOptions, flowOptions } from "./options";

export interface Net {
  /** The network's single values, such as f_hz. */
  readonly settings: Entry;
  /** Its user_pf_options, and the models that they choose. */
  readonly storedOptions: Entry;
  readonly options: FlowOptions;
  /** The names of its tables, other than results. */
  readonly names: readonly string[];
  /** A table's rows, each with its `index`. A table that the file does not have is empty. */
  table(name: string): readonly Entry[];
}

export function isPandapower(source: Source): boolean {
  const { text } = source.text();
  if (/"_(?:module|class)"\s*:\s*"(?:pandapower|pandas|DataFrame)/.test(text.slice(0, 2000))) return true;
  // Up to version 1.5, each table was a plain object of columns.
  return !text.includes('"gridbook-grid"') && /"vn_kv"\s*:\s*\{/.test(text) && text.includes('"ext_grid"');
}

const SAVE_AGAIN = "Open it with a later pandapower's from_json, and save it again with to_json";

/** Python writes these, which JSON does not have. To pandapower they mean that there is no value, or no limit. */
const NOT_FINITE = /([:,[]\s{0,200})(?:NaN|-?Infinity)(?=\s{0,200}[,\]}])/g;

export function parseJson({ path, text }: TextFile): unknown {
  const file = { path, text: text.replace(NOT_FINITE, "$1null") };
  outlineJson(file);
  return JSON.parse(file.text);
}

const parse = (text: string): number | undefined => (text.trim() && Number.isFinite(+text) ? +text : undefined);

/** Single values, by name. NumPy's numbers are wrapped, as tables are. */
function entryOf(path: string, values: readonly [string, unknown][]): Entry {
  return new Entry(
    { columns: columnsOf(values.map(([name]) => name)), parse },
    values.map(([, value]) => (isRecord(value) ? value._object : value)),
    () => `${path}, line 1`,
  );
}

export function readNet(file: TextFile): Net {
  const { path } = file;
  const top = parseJson(file);
  const inner = isRecord(top) && top._class === "pandapowerNet" ? top._object : top;
  const net = typeof inner === "string" ? parseJson({ path: `${path}, _object`, text: inner }) : inner;
  const isTable = (value: unknown): boolean => isRecord(value) && value._class === "DataFrame";
  if (isRecord(net) && isRecord(net.bus) && isRecord(net.bus.vn_kv))
    refuse(`${path}, line 1`, `this is a network as pandapower 1 wrote it. ${SAVE_AGAIN}`);
  if (!isRecord(net) || !isTable(net.bus))
    refuse(`${path}, line 1`, "this has no bus table, so it is not a network that pandapower's to_json wrote");

  const settings = entryOf(
    path,
    Object.entries(net).filter(([, value]) => !isTable(value)),
  );
  const storedOptions = entryOf(path, Object.entries(isRecord(net.user_pf_options) ? net.user_pf_options : {}));
  const names = Object.keys(net).filter((name) => isTable(net[name]) && !/^(?:res)?_/.test(name));
  const tables = new Map<string, Entry[]>();
  let values = 0;
  for (const name of names) {
    const place = `${path}, table ${name}`;
    const content = (net[name] as { _object?: unknown })._object;
    const frame = typeof content === "string" ? parseJson({ path: place, text: content }) : content;
    const { columns, index, data } = isRecord(frame) ? frame : ({} as Record<string, unknown>);
    if (!Array.isArray(columns) || !Array.isArray(index) || !Array.isArray(data) || index.length !== data.length)
      refuse(place, "it must have columns, an index and a row of data for each index. Save it again with to_json");
    if ((values += columns.length * data.length) > LIMITS.values)
      refuseSize(place, `the file has more than ${inFull(LIMITS.values)} values, which is the limit`);
    if (columns.includes("p_kw") && !columns.includes("p_mw"))
      refuse(place, `it is in kW, as pandapower 1 wrote it. ${SAVE_AGAIN}`);
    const layout = {
      columns: columnsOf(["index", ...columns.map((column) => (column === "index" ? "index column" : String(column)))]),
      parse,
      origin: { file: fileName(path), evidence: `pandapower's ${name} table` },
      asked: new Set<string>(),
    };
    const rows = data.map((row: unknown, k) => {
      const at = (): string => `${place}, index ${JSON.stringify(index[k])}`;
      if (!Array.isArray(row) || row.length !== columns.length)
        refuse(at(), `the row must have ${columns.length} values`);
      return new Entry(layout, [index[k], ...row], at);
    });
    tables.set(name, rows);
  }
  return {
    settings,
    storedOptions,
    options: flowOptions(storedOptions),
    names,
    table: (name) => tables.get(name) ?? [],
  };
}

/** Only buses keep their bare index, since the rows of several tables share each of our lists: "line 3", "trafo 3". */
export const idOf = (table: string, entry: Entry): string => `${table} ${entry.id("index")}`;

export const isInService = (entry: Entry): boolean => entry.flag("in_service", true);

export const named = (table: string, entry: Entry): { id: string; name?: string; inService: boolean } => ({
  id: idOf(table, entry),
  name: entry.text("name"),
  inService: isInService(entry),
});
