import { amended, describe, frozenCopy, makeElement, withIds } from "./elements";
import { GridbookError, quote, someOf } from "../core/errors";
import { checkNumber, checkOptions } from "../core/options";
import type {
  Branch,
  BranchInput,
  Bus,
  BusInput,
  ElementKind,
  Generator,
  GeneratorInput,
  GridInput,
  Id,
  ReliabilityData,
  Selection,
} from "./types";

const PLURAL = { bus: "buses", branch: "branches", generator: "generators" } as const;
const positions = new WeakMap<Grid, Record<ElementKind, Map<string, number>>>();

/**
 * A power grid: buses, the branches between them and the units at them. It never changes; every edit returns a new one.
 *
 * @example new Grid({ branches: [{ from: "Plant", to: "Town", availability: 0.99 }] })
 */
export class Grid {
  readonly name: string;
  /** Where the numbers came from. */
  readonly source: string | undefined;
  readonly baseMVA: number;
  readonly buses: readonly Bus[];
  readonly branches: readonly Branch[];
  readonly generators: readonly Generator[];
  /** What reading the grid repaired, assumed or could not model. */
  readonly notes: readonly string[];
  /** Tables of the user's file that no study reads. */
  readonly extra: GridInput["extra"];

  constructor(input: GridInput) {
    checkOptions("Grid", input, ["name", "source", "baseMVA", "buses", "branches", "generators", "notes", "extra"]);
    this.name = input.name ?? "grid";
    this.source = input.source;
    this.baseMVA = checkNumber("Grid", "baseMVA", input.baseMVA ?? 100, { min: 1e-9 });

    const branches = withIds("branch", input.branches ?? []).map((branch) => makeElement("branch", branch));
    const generators = withIds("generator", input.generators ?? []).map((unit) => makeElement("generator", unit));
    const buses = withIds("bus", input.buses ?? namedBuses(branches, generators)).map((bus) => makeElement("bus", bus));
    const index = {
      bus: byId("bus", buses),
      branch: byId("branch", branches),
      generator: byId("generator", generators),
    };

    // A reference takes the bus's own spelling of its id, so that ids compare with ===.
    const attach = <T extends Branch | Generator>(kind: "branch" | "generator", element: T, field: keyof T): T => {
      const bus = buses[index.bus.get(String(element[field])) ?? -1];
      if (bus) return bus.id === element[field] ? element : (makeElement(kind, { ...element, [field]: bus.id }) as T);
      throw new GridbookError(
        `Grid: ${describe(kind, element)} names bus ${quote(element[field])}, which the grid does not have. Add the bus or correct the id.`,
      );
    };
    this.buses = Object.freeze(buses);
    this.branches = Object.freeze(branches.map((branch) => attach("branch", attach("branch", branch, "from"), "to")));
    this.generators = Object.freeze(generators.map((unit) => attach("generator", unit, "bus")));
    this.notes = frozenCopy(input.notes ?? []);
    this.extra = frozenCopy(input.extra);
    positions.set(this, index);
    Object.freeze(this);
  }

  /** The bus with this id. */
  bus(id: Id): Bus {
    return this.buses[indexOf("Grid.bus", this, "bus", id)];
  }

  /** The branch with this id. */
  branch(id: Id): Branch {
    return this.branches[indexOf("Grid.branch", this, "branch", id)];
  }

  /** The unit with this id. */
  generator(id: Id): Generator {
    return this.generators[indexOf("Grid.generator", this, "generator", id)];
  }

  /** The branches that join two buses, whichever way they point. */
  branchesBetween(a: Id, b: Id): Branch[] {
    const [one, other] = [a, b].map((id) => this.buses[indexOf("Grid.branchesBetween", this, "bus", id)].id);
    return this.branches.filter(({ from, to }) => (from === one && to === other) || (from === other && to === one));
  }

  /**
   * The grid with whole parts replaced.
   *
   * @example grid.with({ name: "weaker", branches: grid.branches.map((b) => ({ ...b, availability: 0.9 })) })
   */
  with(parts: GridInput): Grid {
    return new Grid({ ...this, ...parts });
  }

  /**
   * The grid less some elements. A bus takes its branches and units with it; all that remain keep their ids.
   *
   * @example grid.without({ buses: [6], branches: [10] })
   */
  without(selection: Selection): Grid {
    checkOptions("Grid.without", selection, Object.values(PLURAL));
    const [buses, branches, generators] = (["bus", "branch", "generator"] as const).map((kind) => {
      const rows = indicesOf("Grid.without", this, kind, selection[PLURAL[kind]] ?? []);
      return new Set(rows.map((row) => this[PLURAL[kind]][row].id));
    });
    return this.with({
      buses: this.buses.filter(({ id }) => !buses.has(id)),
      branches: this.branches.filter(({ id, from, to }) => !branches.has(id) && !buses.has(from) && !buses.has(to)),
      generators: this.generators.filter(({ id, bus }) => !generators.has(id) && !buses.has(bus)),
    });
  }

  /** The grid with one more bus. */
  addBus(bus: BusInput): Grid {
    return this.with({ buses: [...this.buses, bus] });
  }

  /**
   * The grid with one more branch. Without an id it gets the next free number.
   *
   * @example grid.addBranch({ ...grid.branch(9), id: "9b" }).branch("9b").id // "9b"
   */
  addBranch(branch: BranchInput): Grid {
    return this.with({ branches: [...this.branches, branch] });
  }

  /** The grid with one more unit. Without an id it gets the next free number. */
  addGenerator(generator: GeneratorInput): Grid {
    return this.with({ generators: [...this.generators, generator] });
  }

  /** The grid with some fields of one bus changed; `undefined` clears a field. */
  changeBus(id: Id, changes: Partial<Omit<Bus, "id">>): Grid {
    return this.with({ buses: changed(this.buses, indexOf("Grid.changeBus", this, "bus", id), changes) });
  }

  /**
   * The grid with some fields of one branch changed; `undefined` clears a field.
   *
   * @example grid.changeBranch(3, { ratingMVA: 50 })
   */
  changeBranch(id: Id, changes: Partial<Omit<Branch, "id">>): Grid {
    return this.with({ branches: changed(this.branches, indexOf("Grid.changeBranch", this, "branch", id), changes) });
  }

  /** The grid with some fields of one unit changed; `undefined` clears a field. */
  changeGenerator(id: Id, changes: Partial<Omit<Generator, "id">>): Grid {
    const row = indexOf("Grid.changeGenerator", this, "generator", id);
    return this.with({ generators: changed(this.generators, row, changes) });
  }

  /**
   * The grid with real and reactive load multiplied, at every bus or just some. The units' schedules stay as they are.
   *
   * @example grid.scaleLoad(1.1, { buses: [3] })
   */
  scaleLoad(factor: number, options: Pick<Selection, "buses"> = {}): Grid {
    checkNumber("Grid.scaleLoad", "the factor", factor, { min: 0 });
    checkOptions("Grid.scaleLoad", options, ["buses"]);
    const only = options.buses && new Set(indicesOf("Grid.scaleLoad", this, "bus", options.buses));
    return this.with({
      buses: this.buses.map((bus, row) =>
        only && !only.has(row) ? bus : { ...bus, loadMW: bus.loadMW * factor, loadMVAr: bus.loadMVAr * factor },
      ),
    });
  }
}

/** Refuses a first argument that is not a Grid, such as a grid's name. */
export function checkGrid(caller: string, grid: Grid): void {
  if (positions.has(grid)) return;
  throw new GridbookError(`${caller}: expected a Grid, not ${quote(grid)}. Make one with loadGrid or new Grid.`);
}

/** An element's position in `grid.buses`, `grid.branches` or `grid.generators`. */
export function indexOf(caller: string, grid: Grid, kind: ElementKind, id: Id | undefined): number {
  checkGrid(caller, grid);
  const row =
    typeof id === "number" || typeof id === "string" ? positions.get(grid)?.[kind].get(String(id)) : undefined;
  if (row !== undefined) return row;
  const ids = grid[PLURAL[kind]].map((element) => element.id);
  const known = ids.length > 0 ? `Its ${PLURAL[kind]} are ${someOf(ids)}` : `It has no ${PLURAL[kind]}`;
  throw new GridbookError(`${caller}: ${grid.name} has no ${kind} ${quote(id)}. ${known}.`);
}

/** The positions of several elements. */
export function indicesOf(caller: string, grid: Grid, kind: ElementKind, ids: readonly Id[]): number[] {
  if (Array.isArray(ids)) return ids.map((id) => indexOf(caller, grid, kind, id));
  throw new GridbookError(`${caller}: expected a list of ${kind} ids, such as [1, 2], not ${quote(ids)}.`);
}

function byId(kind: ElementKind, elements: readonly { id: Id }[]): Map<string, number> {
  const rows = new Map<string, number>();
  elements.forEach(({ id }, row) => {
    if (rows.size === rows.set(String(id), row).size) {
      throw new GridbookError(`Grid: two ${PLURAL[kind]} have the id ${quote(id)}. Give each its own.`);
    }
  });
  return rows;
}

/** The buses that branches and units name: in rising order if all are numbers, else in order of appearance. */
function namedBuses(branches: readonly Branch[], generators: readonly Generator[]): BusInput[] {
  const named = [...branches.flatMap(({ from, to }) => [from, to]), ...generators.map(({ bus }) => bus)];
  const ids = [...new Map(named.map((id) => [String(id), id])).values()];
  if (ids.every((id) => typeof id === "number")) ids.sort((a, b) => a - b);
  return ids.map((id) => ({ id }));
}

function changed<T extends ReliabilityData>(
  elements: readonly T[],
  row: number,
  changes: Partial<Omit<T, "id">> & ReliabilityData,
): T[] {
  return elements.with(row, amended(elements[row], changes));
}
