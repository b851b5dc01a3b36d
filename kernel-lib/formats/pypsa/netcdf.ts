// A PyPSA network as export_to_netcdf writes it. "loads_i" holds the loads' names, "loads_bus" a column of that list, and
// "loads_t_p_set" a series, with a row for each snapshot and a column for each name in "loads_t_p_set_i".
import { fileName } from "../../core/files";
import { columnsOf, Entry } from "../foreign/entry";
import { refuse } from "../place";
import type { Series, Store } from "./network";
import type { NetCdfFile } from "./netcdf-file";

const SAVE_AGAIN = "Save it again with PyPSA's export_to_netcdf";
const MILLISECONDS = new Map(
  Object.entries({
    days: 864e5,
    hours: 36e5,
    minutes: 6e4,
    seconds: 1e3,
    milliseconds: 1,
    microseconds: 1e-3,
    nanoseconds: 1e-6,
  }),
);
/** The lists whose rows are numbered by a variable of the list's own name. */
const TIME_LISTS = ["snapshots", "investment_periods"];

const parse = (text: string): number | undefined => (text.trim() && !Number.isNaN(+text) ? +text : undefined);

export class NetCdfStore implements Store {
  readonly path: string;
  readonly tables: readonly string[];
  readonly snapshots: readonly Entry[];
  /** A stochastic network has every value once for each scenario. The most probable one is read. */
  readonly scenarios: readonly string[];
  readonly scenario: number;
  private readonly lists = new Map<string, readonly Entry[]>();
  private readonly allSeries = new Map<string, Series>();

  constructor(private readonly file: NetCdfFile) {
    const { names, path } = file;
    this.path = path;
    if (!names.has("buses_i"))
      refuse(path, "it has no buses_i, so it is not a network that PyPSA's export_to_netcdf wrote");
    const indexes = [...names].filter((name) => name.endsWith("_i")).map((name) => name.slice(0, -2));
    this.tables = [...indexes.map((name) => name.replace("_t_", "-")), ...TIME_LISTS.filter((name) => names.has(name))];
    this.scenarios = names.has("scenario") ? Array.from(file.values("scenario"), String) : [];
    const weights = names.has("scenario_weight") ? Array.from(file.values("scenario_weight"), Number) : [];
    this.scenario = weights.reduce((best, weight, k) => (weight > weights[best] ? k : best), 0);
    const about = [...file.attributes("network_")];
    const layout = { columns: columnsOf(about.map(([name]) => name)), parse };
    this.lists.set("network", [
      new Entry(
        layout,
        about.map(([, value]) => value),
        () => path,
      ),
    ]);
    this.snapshots = this.list("snapshots");
  }

  list(name: string): readonly Entry[] {
    if (!this.lists.has(name) && this.tables.includes(name)) this.lists.set(name, this.readList(name));
    return this.lists.get(name) ?? [];
  }

  series(list: string, attribute: string): Series | undefined {
    const variable = `${list}_t_${attribute}`;
    if (this.allSeries.has(variable) || !this.file.names.has(variable)) return this.allSeries.get(variable);
    const names = Array.from(this.file.values(`${variable}_i`), String);
    const [count, layers] = [Math.max(1, this.snapshots.length), Math.max(1, this.scenarios.length)];
    const values = this.file.values(variable);
    if (values.length !== count * layers * names.length || this.file.shape(variable)[0] !== count)
      refuse(this.path, `${variable} does not have a value for each snapshot and each name. ${SAVE_AGAIN}`);
    const column = (j: number): Float64Array =>
      Float64Array.from({ length: count }, (_, k) => Number(values[(k * layers + this.scenario) * names.length + j]));
    const series = new Map(names.map((name, j) => [name, column(j)]));
    this.allSeries.set(variable, series);
    return series;
  }

  private readList(list: string): Entry[] {
    const { file, path } = this;
    const index = TIME_LISTS.includes(list) ? list : `${list}_i`;
    const names = this.column(index);
    const variables = [...file.names].filter(
      (name) => name.startsWith(`${list}_`) && name !== index && !name.startsWith(`${list}_t_`),
    );
    const columns = variables.map((variable) => {
      const values = this.column(variable);
      if (values.length === names.length) return values;
      if (values.length !== names.length * this.scenarios.length)
        refuse(path, `${variable} has ${values.length} values, for ${names.length} ${list}. ${SAVE_AGAIN}`);
      return values.slice(this.scenario * names.length, (this.scenario + 1) * names.length);
    });
    const layout = {
      columns: columnsOf([
        "name",
        ...variables.map((name) => name.slice(list.length + 1).replace(/^name$/, "name column")),
      ]),
      parse,
      origin: { file: fileName(path), evidence: `PyPSA's ${list}` },
      asked: new Set<string>(),
    };
    return names.map(
      (name, k) =>
        new Entry(layout, [name, ...columns.map((values) => values[k])], () => `${path}, ${list}, row ${k + 1}`),
    );
  }

  /** A variable's values as cells. A time is a count of units since an origin, as in "hours since 2030-01-01 00:00:00". */
  private column(variable: string): unknown[] {
    const values = Array.from(this.file.values(variable), (value) => (Number.isNaN(value) ? null : value));
    const [, unit, day, time = "00:00:00"] =
      /^(\w+) since (\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d:\d\d))?/.exec(this.file.units(variable)) ?? [];
    const step = MILLISECONDS.get(unit);
    if (step === undefined) return values;
    return values.map((count) => {
      const date = new Date(Date.parse(`${day}T${time}Z`) + Number(count) * step);
      return Number.isNaN(date.getTime()) ? count : date.toISOString().slice(0, 19).replace("T", " ");
    });
  }
}
