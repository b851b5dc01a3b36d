// Folds a list of edits into the few calls of Grid's methods that have the same effect. The edited grid and its code are
// both made from those calls, so they cannot disagree.
import { formatNumber } from "../../../core/format";
import type { Grid } from "../../../grid";
import type { Change, Edit } from "../page/protocol";
import { type Entry, entriesOf, isInService, titleOf } from "./items";
import { newBranch } from "./new-branch";
import type { Redispatch } from "./redispatch";

type Method = "changeBus" | "changeGenerator" | "changeDcLine" | "changeBranch" | "addBranch" | "scaleLoad";
type Call = { [M in Method]: readonly [M, ...Parameters<Grid[M]>] }[Method];

export interface Scenario {
  readonly grid: Grid;
  /** An expression that makes `grid` from the base grid. */
  readonly code: string;
  readonly changes: Change[];
  /** The notes of the redispatch that is in force. */
  readonly notes: readonly string[];
  /** If the last edit is a redispatch, what it failed to do. */
  readonly error?: string;
}

/** Redispatches the grid that the edits so far have made. */
export type Dispatcher = (edits: readonly Edit[]) => Redispatch | string;

interface NetEffect {
  /** The items whose service is the opposite of what it was. */
  readonly switched: Set<number>;
  readonly added: (readonly [from: number, to: number])[];
  /** By bus row, before any scaling. */
  readonly loads: Map<number, { loadMW: number; loadMVAr: number }>;
  factor: number;
  /** The last redispatch that succeeded, with the load's factor at the time. */
  dispatch?: Redispatch & { readonly factor: number };
  error?: string;
}

/** Clears the rounding error of a sum, so that the code reads 42.5 and load that is moved back leaves no trace. */
const tidy = (value: number): number => Number(value.toFixed(9)) + 0;

/** The items that a click on one of them switches: itself, or all the branches that trip with it. */
function switchedWith(entries: readonly Entry[], item: number): number[] {
  const groupOf = (entry?: Entry): string | undefined =>
    entry?.kind === "branch" && isInService(entry) ? entry.element.tripGroup : undefined;
  const group = groupOf(entries[item]);
  return group ? [...entries.keys()].filter((other) => groupOf(entries[other]) === group) : [item];
}

function netEffect(base: Grid, entries: readonly Entry[], edits: readonly Edit[], dispatcher?: Dispatcher): NetEffect {
  const net: NetEffect = { switched: new Set(), added: [], loads: new Map(), factor: 1 };
  const inForce = edits.slice(edits.findLastIndex(({ type }) => type === "reset") + 1);
  for (const [position, edit] of inForce.entries()) {
    net.error = undefined;
    if (edit.type === "redispatch") {
      const outcome = dispatcher?.(inForce.slice(0, position));
      if (typeof outcome === "object") net.dispatch = { ...outcome, factor: net.factor };
      net.error = typeof outcome === "object" ? outcome.shortcoming : outcome;
    } else if (edit.type === "scale") net.factor = edit.factor;
    else if (edit.type === "add") net.added.push([edit.from, edit.to]);
    else if (edit.type === "switch") {
      // A click can land on an added branch that has just been undone, before the map is redrawn.
      for (const item of switchedWith(entries, edit.item)) {
        if (!net.switched.delete(item) && item < entries.length + net.added.length) net.switched.add(item);
      }
    } else if (edit.type === "move") {
      const moved = net.loads.get(edit.from) ?? base.buses[edit.from];
      const shift = (row: number, share: number): void => {
        const { loadMW, loadMVAr } = net.loads.get(row) ?? base.buses[row];
        net.loads.set(row, {
          loadMW: tidy(loadMW + share * moved.loadMW),
          loadMVAr: tidy(loadMVAr + share * moved.loadMVAr),
        });
      };
      shift(edit.from, -edit.share);
      shift(edit.to, edit.share);
    }
  }
  return net;
}

function switchCall(entry: Entry): Call {
  const inService = !isInService(entry);
  const { id } = entry.element;
  if (entry.kind === "bus") return ["changeBus", id, { type: inService ? undefined : "isolated" }];
  if (entry.kind === "generator") return ["changeGenerator", id, { inService }];
  return entry.kind === "dcLine" ? ["changeDcLine", id, { inService }] : ["changeBranch", id, { inService }];
}

/** Those of an element's new values that differ from its old ones, rounded, and with outputs scaled. */
function differences<T extends object>(
  old: T,
  next: T,
  fields: readonly (keyof T)[],
  scale: number,
): Partial<T> | undefined {
  const changed = fields.flatMap((field) => {
    if (next[field] === undefined) return [];
    const value = Number((Number(next[field]) * (field === "mw" ? scale : 1)).toFixed(6)) + 0;
    const isSame = old[field] !== undefined && Math.abs(value - Number(old[field])) < 2e-6;
    return isSame ? [] : [[field, value]];
  });
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
}

/** The calls that give a grid another's dispatch. They hold the numbers, so that the code needs no optimiser. */
function dispatchCalls(grid: Grid, target: Grid, scale: number): Call[] {
  const units = grid.generators.flatMap((unit, row): Call[] => {
    // A unit holds either its bus's voltage or its own reactive output.
    const fields = grid.bus(unit.bus).type === "pq" ? (["mw", "mvar"] as const) : (["mw", "vm"] as const);
    const changes = differences(unit, target.generators[row], fields, scale);
    return changes ? [["changeGenerator", unit.id, changes]] : [];
  });
  const dcLines = grid.dcLines.flatMap((line, row): Call[] => {
    const changes = differences(line, target.dcLines[row], ["mw", "fromVm", "toVm", "fromMVAr", "toMVAr"], 1);
    return changes ? [["changeDcLine", line.id, changes]] : [];
  });
  return [...units, ...dcLines];
}

/** A scalar, or an object of scalars, as TypeScript. */
function literal(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${literal(field)}`);
  return `{ ${fields.join(", ")} }`;
}

/** `variable` is what the code calls the base grid. */
export function scenarioOf(base: Grid, edits: readonly Edit[], variable = "grid", dispatcher?: Dispatcher): Scenario {
  const entries = entriesOf(base);
  const { switched, added, loads, factor, dispatch, error } = netEffect(base, entries, edits, dispatcher);
  const lines = [variable];
  const changes: Change[] = [];
  let grid = base;
  const apply = ([method, ...parameters]: Call): void => {
    grid = Reflect.apply(grid[method], grid, parameters) as Grid;
    lines.push(`.${method}(${parameters.map(literal).join(", ")})`);
  };

  for (const item of switched) {
    if (item >= entries.length) continue;
    apply(switchCall(entries[item]));
    changes.push({ text: `${titleOf(entries[item])} is ${isInService(entries[item]) ? "out" : "in service"}`, item });
  }
  added.forEach(([from, to], k) => {
    const { branch, like } = newBranch(base, base.buses[from], base.buses[to]);
    const isOut = switched.has(entries.length + k);
    apply(["addBranch", isOut ? { ...branch, inService: false } : branch]);
    const row = grid.branches.length - 1;
    const title = titleOf({ kind: "branch", element: grid.branches[row], row });
    changes.push({
      text: `${title} is new${like ? `, with the data of branch ${like.id}` : ""}${isOut ? ", and out" : ""}`,
    });
  });
  for (const [row, load] of loads) {
    const { id, loadMW, loadMVAr } = base.buses[row];
    if (load.loadMW === tidy(loadMW) && load.loadMVAr === tidy(loadMVAr)) continue;
    apply(["changeBus", id, load]);
    const [now, before] = [load.loadMW, loadMW].map((mw) => formatNumber(mw * factor));
    changes.push({ text: `Bus ${id} has ${now} MW of load in place of ${before} MW` });
  }
  if (factor !== 1) {
    apply(["scaleLoad", factor, { redispatch: true }]);
    changes.push({ text: `All loads and scheduled outputs are at ${formatNumber(100 * factor)}%` });
  }
  if (dispatch) {
    const before = grid;
    dispatchCalls(grid, dispatch.grid, factor / dispatch.factor).forEach(apply);
    const moves = grid.generators.map(({ mw = 0 }, row) => Math.abs(mw - (before.generators[row].mw ?? 0)));
    const moved = moves.filter((mw) => mw > 0).length;
    const what =
      moved === 0
        ? "The set points were changed"
        : moved === 1
          ? "One unit was redispatched"
          : `${moved} units were redispatched`;
    changes.push({ text: `${what}, ${dispatch.how}` });
  }
  return { grid, code: lines.join(lines.length > 2 ? "\n  " : ""), changes, notes: dispatch?.notes ?? [], error };
}
