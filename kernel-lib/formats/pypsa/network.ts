// A PyPSA network, whichever form it was saved in. A list such as "loads" has a row for each component, and a series such as
// "loads-p_set" a column for each component whose value varies. A value that is PyPSA's default is left out.
import type { Entry } from "../foreign/entry";

/** The value at each snapshot, by component. NaN stands for no value. */
export type Series = ReadonlyMap<string, Float64Array>;

/** A folder of CSV files, or a netCDF file. */
export interface Store {
  readonly path: string;
  /** The names of its lists and series. */
  readonly tables: readonly string[];
  readonly snapshots: readonly Entry[];
  /** A list's rows, each with its `name`. A list that is not there is empty. */
  list(name: string): readonly Entry[];
  series(list: string, attribute: string): Series | undefined;
}

export const nameOf = (entry: Entry): string => String(entry.id("name"));

export const labelOf = (snapshot: Entry): string =>
  snapshot.text("snapshot") ?? snapshot.text("timestep") ?? snapshot.text("name") ?? String(snapshot.cells[0]);

/** The attribute that gives the size of each list's components. */
export const SIZES: Readonly<Record<string, string>> = {
  generators: "p_nom",
  storage_units: "p_nom",
  links: "p_nom",
  stores: "e_nom",
  lines: "s_nom",
  transformers: "s_nom",
};

export class Network {
  /** The snapshot at which `at` takes the values that vary. */
  snapshot = 0;
  readonly snapshots: readonly Entry[];
  readonly about: Entry | undefined;
  /** Each snapshot's investment period, if the network has them. */
  readonly periods: readonly number[] | undefined;
  /** Whether it holds an optimum. PyPSA leaves out a column of optimised sizes that are all 0. */
  readonly isSolved: boolean;
  private readonly distinctPeriods: readonly number[];

  constructor(readonly store: Store) {
    this.snapshots = store.snapshots;
    [this.about] = store.list("network");
    const hasPeriods = store.snapshots[0]?.text("period") !== undefined;
    this.periods = hasPeriods ? store.snapshots.map((snapshot) => snapshot.number("period")) : undefined;
    this.distinctPeriods = [...new Set(this.periods)];
    const hasObjective = ["objective", "_objective"].some((name) => Number.isFinite(this.about?.optional(name)));
    this.isSolved =
      hasObjective ||
      Object.entries(SIZES).some(([list, size]) => store.list(list).some((entry) => entry.optional(`${size}_opt`)));
  }

  list(name: string): readonly Entry[] {
    return this.store.list(name);
  }

  /** A component's value at each snapshot, if it varies. */
  series(list: string, entry: Entry, attribute: string, byDefault: number): number[] | undefined {
    const values = this.store.series(list, attribute)?.get(nameOf(entry));
    if (!values) return undefined;
    const fixed = entry.optional(attribute) ?? byDefault;
    if (values.some((value) => Math.abs(value) === Infinity)) entry.refuse(`its series of ${attribute} must be finite`);
    return Array.from(values, (value) => (Number.isNaN(value) ? fixed : value));
  }

  /** A component's value at the chosen snapshot. */
  at(list: string, entry: Entry, attribute: string, byDefault: number): number {
    const value = this.store.series(list, attribute)?.get(nameOf(entry))?.[this.snapshot] ?? NaN;
    return Number.isNaN(value) ? (entry.optional(attribute) ?? byDefault) : value;
  }

  /** Whether a component is active, and at that snapshot has been built and has not retired. */
  isActive(entry: Entry, snapshot: number = this.snapshot): boolean {
    return entry.flag("active", true) && (!this.periods || existsIn(entry, this.periods[snapshot]));
  }

  /** Whether a component is active in some investment periods and not in others. */
  comesOrGoes(entry: Entry): boolean {
    const count = this.distinctPeriods.filter((period) => existsIn(entry, period)).length;
    return entry.flag("active", true) && count > 0 && count < this.distinctPeriods.length;
  }

  /** A component's p_nom, s_nom or e_nom, or the optimised one if it is extendable and the network has been solved. */
  size(entry: Entry, attribute: string): number {
    const isOptimised = this.isSolved && entry.flag(`${attribute}_extendable`, false);
    // A solver leaves sizes such as -1e-12.
    return isOptimised ? Math.max(0, entry.optional(`${attribute}_opt`) ?? 0) : (entry.optional(attribute) ?? 0);
  }
}

function existsIn(entry: Entry, period: number): boolean {
  const built = entry.number("build_year", 0);
  return built <= period && period < built + (entry.optional("lifetime") ?? Infinity);
}
