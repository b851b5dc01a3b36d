// Folds a list of edits into the few calls of Grid's methods that have the same effect. The edited grid and its code are
// both made from those calls, so they cannot disagree.
import { formatNumber } from "../../../core/format";
import type { Grid } from "../../../grid";
import type { Change, Edit } from "../page/protocol";
import { type Entry, entriesOf, isInService, titleOf } from "./items";
import { newBranch } from "./new-branch";

type Method = "changeBus" | "changeGenerator" | "changeDcLine" | "changeBranch" | "addBranch" | "scaleLoad";
type Call = { [M in Method]: readonly [M, ...Parameters<Grid[M]>] }[Method];

export interface Scenario {
  readonly grid: Grid;
  /** An expression that makes `grid` from the base grid. */
  readonly code: string;
  readonly changes: Change[];
}

interface NetEffect {
  /** The items whose service is the opposite of what it was. */
  readonly switched: Set<number>;
  readonly added: (readonly [from: number, to: number])[];
  /** By bus row, before any scaling. */
  readonly loads: Map<number, { loadMW: number; loadMVAr: number }>;
  factor: number;
}

/** Clears the rounding error of a sum, so that the code reads 42.5 and load that is moved back leaves no trace. */
const tidy = (value: number): number => Number(value.toFixed(9)) + 0;

function netEffect(base: Grid, itemCount: number, edits: readonly Edit[]): NetEffect {
  const net: NetEffect = { switched: new Set(), added: [], loads: new Map(), factor: 1 };
  for (const edit of edits.slice(edits.findLastIndex(({ type }) => type === "reset") + 1)) {
    if (edit.type === "scale") net.factor = edit.factor;
    else if (edit.type === "add") net.added.push([edit.from, edit.to]);
    else if (edit.type === "switch") {
      // A click can land on an added branch that has just been undone, before the map is redrawn.
      if (!net.switched.delete(edit.item) && edit.item < itemCount + net.added.length) net.switched.add(edit.item);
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

/** A scalar, or an object of scalars, as TypeScript. */
function literal(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${literal(field)}`);
  return `{ ${fields.join(", ")} }`;
}

/** `variable` is what the code calls the base grid. */
export function scenarioOf(base: Grid, edits: readonly Edit[], variable = "grid"): Scenario {
  const entries = entriesOf(base);
  const { switched, added, loads, factor } = netEffect(base, entries.length, edits);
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
  return { grid, code: lines.join(lines.length > 2 ? "\n  " : ""), changes };
}
