// Writes a grid as a MATPOWER case of version 2.
import { describe } from "../../grid/elements";
import { GridbookError, quote, someOf } from "../../core/errors";
import { DC_LINE_TABLES, type Grid } from "../../grid/grid";
import { slackBus } from "../../grid/slack";
import { islands, topology } from "../../grid/topology";
import type { BusType, Cost, ElementKind, Id } from "../../grid/types";
import type { Draft } from "../assemble";
import { BUS_TYPES, columnName, LABELS, LAYOUTS } from "./columns";
import { capabilityColumns, DC_LINE_COLUMNS, dcLineRow } from "./equipment";
import { assignment, literal } from "./literals";
import { readMatpower } from "./read";
import { versionLine, writeSupplement } from "./supplement";

/** What a column holds when the element has no such field, unless that is 0. */
const DEFAULTS: Record<ElementKind, Record<string, number>> = {
  bus: { area: 1, vm: 1, zone: 1, maxVm: 1.1, minVm: 0.9 },
  branch: { minAngle: -360, maxAngle: 360 },
  generator: { maxMVAr: Infinity, minMVAr: -Infinity, maxMW: Infinity },
};
/** The fields of a case that we write ourselves, or that would no longer fit an edited grid. */
const RESERVED = ["version", "baseMVA", "bus", "gen", "branch", "gencost", "gridbook", "order"];
const NO_COST: Cost = { model: "polynomial", coefficients: [0, 0] };

/** The file's text, and notes on what MATPOWER will see differently or not at all. */
export function writeMatpower(grid: Grid, functionName: string): { text: string; notes: string[] } {
  const bare = grid.branches.find(({ x }) => x === undefined);
  if (bare) {
    const problem = `${describe("branch", bare)} has no reactance x, which a MATPOWER case needs`;
    throw new GridbookError(`${problem}. Give it one, or save the grid as .json.`);
  }
  const notes: string[] = [];
  const numbers = busNumbers(grid, notes);
  const types = busTypes(grid, notes);
  const shunts = withLineEndShunts(grid, notes);
  const buses = grid.buses.map((bus, i) => ({
    ...bus,
    ...shunts.get(bus.id),
    id: numbers.get(bus.id),
    type: BUS_TYPES.indexOf(types[i]) + 1,
    name: bus.name ?? (String(numbers.get(bus.id)) === String(bus.id) ? undefined : String(bus.id)),
  }));
  const units = grid.generators.map((unit) => ({
    ...unit,
    bus: numbers.get(unit.bus),
    vm: unit.vm ?? grid.bus(unit.bus).vm ?? 1,
    baseMVA: unit.baseMVA ?? grid.baseMVA,
    extra: unit.capability ? { ...unit.extra, ...capabilityColumns(unit.capability) } : unit.extra,
  }));
  const branches = grid.branches.map((branch) => ({
    ...branch,
    from: numbers.get(branch.from),
    to: numbers.get(branch.to),
  }));
  const tables = [
    `mpc.version = '2';\nmpc.baseMVA = ${literal(grid.baseMVA)};\n`,
    elementTable("bus", buses),
    elementTable("generator", units),
    elementTable("branch", branches),
    costTable(grid, notes),
    dcLineTables(grid, numbers, notes),
    ...labelLists("bus", buses),
    ...labelLists("generator", units),
    ...labelLists("branch", branches),
    ...extraTables(grid),
  ].join("");

  // Whatever does not come back from these tables goes into the supplement, so nothing can be lost.
  const supplement = writeSupplement(
    grid,
    readMatpower({ path: `${functionName}.m`, text: tables + versionLine(grid) }),
    notes,
  );
  const comments = notes.map((note) => `% ${note.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}\n`).join("");
  const head = `function mpc = ${functionName}\n% A MATPOWER case written by gridbook.\n${comments}\n`;
  return { text: head + tables + supplement, notes };
}

/** MATPOWER has no shunts at a branch's ends, so those of the branches in service join their buses' own. */
function withLineEndShunts(grid: Grid, notes: string[]): Map<Id, { shuntMW: number; shuntMVAr: number }> {
  const shunts = new Map<Id, { shuntMW: number; shuntMVAr: number }>();
  const add = (id: Id, g = 0, b = 0): void => {
    if (!g && !b) return;
    const { shuntMW = 0, shuntMVAr = 0 } = shunts.get(id) ?? grid.bus(id);
    shunts.set(id, { shuntMW: shuntMW + g * grid.baseMVA, shuntMVAr: shuntMVAr + b * grid.baseMVA });
  };
  for (const { from, to, inService, gFrom, bFrom, gTo, bTo } of grid.branches) {
    if (!inService || !(gFrom || bFrom || gTo || bTo) || [from, to].some((id) => grid.bus(id).type === "isolated"))
      continue;
    add(from, gFrom, bFrom);
    add(to, gTo, bTo);
  }
  if (shunts.size > 0) {
    notes.push(
      `Line-end shunts are written as shunts of these buses, where MATPOWER keeps them when their branch is out: ${someOf([...shunts.keys()])}.`,
    );
  }
  return shunts;
}

/** MATPOWER numbers buses from 1. Those with any other id take the numbers after the highest. */
function busNumbers({ buses }: Grid, notes: string[]): Map<Id, number> {
  const own = (id: Id): number => (/^[1-9]\d{0,8}$/.test(String(id)) ? Number(id) : 0);
  let last = buses.reduce((highest, { id }) => Math.max(highest, own(id)), 0);
  const numbers = new Map(buses.map(({ id }) => [id, own(id) || ++last]));
  const changed = buses.filter(({ id }) => !own(id)).map(({ id }) => `${quote(id)} is ${numbers.get(id)}`);
  if (changed.length > 0) notes.push(`MATPOWER needs bus numbers, so ${someOf(changed)}.`);
  return numbers;
}

/** MATPOWER solves a case only if each island has a slack (reference) bus, or consists of isolated buses. */
function busTypes(grid: Grid, notes: string[]): BusType[] {
  const { unitLive } = topology(grid);
  const unitsAt = new Map<Id, number[]>();
  grid.generators.forEach(({ bus }, g) => {
    if (unitLive[g]) unitsAt.set(bus, [...(unitsAt.get(bus) ?? []), g]);
  });
  const types = new Map(grid.buses.map(({ id, type }) => [id, type ?? (unitsAt.has(id) ? "pv" : "pq")]));
  const references: Id[] = [];
  const dead: Id[] = [];
  for (const { buses } of unitsAt.size > 0 ? islands(grid) : []) {
    const units = buses.flatMap((id) => unitsAt.get(id) ?? []);
    const slack = units.length > 0 ? grid.buses[slackBus(grid, units)] : undefined;
    if (!slack) for (const id of buses) dead.push(id);
    else if (slack.type !== "reference") references.push(slack.id);
  }
  for (const id of references) types.set(id, "reference");
  for (const id of dead) types.set(id, "isolated");
  if (references.length > 0) notes.push(`These buses are written as their islands' references: ${someOf(references)}.`);
  if (dead.length > 0) notes.push(`These buses have no path to a unit, and are written as isolated: ${someOf(dead)}.`);
  return [...types.values()];
}

function elementTable(kind: ElementKind, elements: readonly Draft[]): string {
  const layout = LAYOUTS[kind];
  const kept = (element: Draft, column: number): number => {
    const value = (element.extra as Draft | undefined)?.[columnName(layout, column)];
    return typeof value === "number" ? value : 0;
  };
  const isSolved = elements.some((element) =>
    layout.names.some((_, j) => j >= layout.inputs && kept(element, j) !== 0),
  );
  const names = layout.names.slice(0, isSolved ? undefined : layout.inputs);
  const rows = elements.map((element) =>
    names.map((_, j) => {
      const field = layout.fields[j];
      return field ? Number(element[field] ?? DEFAULTS[kind][field] ?? 0) : kept(element, j);
    }),
  );
  return rows.length > 0
    ? assignment(layout.table, rows, names)
    : `\nmpc.${layout.table} = zeros(0, ${names.length});\n`;
}

/** MATPOWER takes a cost for every unit or for none. */
function costTable({ generators }: Grid, notes: string[]): string {
  const reactive = generators.some((unit) => unit.reactiveCost);
  if (!reactive && !generators.some((unit) => unit.cost)) return "";
  const free = generators.filter((unit) => !unit.cost).map(({ id }) => id);
  if (free.length > 0) notes.push(`These generators have no cost, and are written as free: ${someOf(free)}.`);
  const costs = [
    ...generators.map((unit) => unit.cost),
    ...(reactive ? generators.map((unit) => unit.reactiveCost) : []),
  ];
  return costRows("gencost", costs);
}

function dcLineTables({ dcLines }: Grid, numbers: Map<Id, number>, notes: string[]): string {
  if (dcLines.length === 0) return "";
  notes.push("MATPOWER models the DC lines only after mpc = toggle_dcline(mpc, 'on').");
  const costs = dcLines.map(({ cost }) => cost);
  const rows = dcLines.map((line) => dcLineRow(line, numbers));
  return assignment("dcline", rows, DC_LINE_COLUMNS) + (costs.some(Boolean) ? costRows("dclinecost", costs) : "");
}

function costRows(table: string, costs: readonly (Cost | undefined)[]): string {
  const rows = costs.map((cost = NO_COST) => {
    const [model, terms] = cost.model === "piecewise" ? [1, cost.points] : [2, cost.coefficients];
    return [model, cost.startup ?? 0, cost.shutdown ?? 0, terms.length, ...terms.flat()];
  });
  const length = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  const padded = rows.map((row) => Array.from({ length }, (_, j) => row[j] ?? 0));
  return assignment(table, padded, ["MODEL", "STARTUP", "SHUTDOWN", "NCOST", "COST"]);
}

function labelLists(kind: ElementKind, elements: readonly Draft[]): string[] {
  return Object.entries(LABELS[kind]).flatMap(([name, field]) => {
    const labels = elements.map((item) => [String((field === "name" ? item : (item.extra as Draft))?.[field] ?? "")]);
    return labels.some(([label]) => label) ? assignment(name, labels) : [];
  });
}

/** The grid's extra tables that can be fields of a case. */
function extraTables({ extra = {}, dcLines }: Grid): string[] {
  const taken = new Set([
    ...RESERVED,
    ...(dcLines.length > 0 ? DC_LINE_TABLES : []),
    ...Object.values(LABELS).flatMap(Object.keys),
  ]);
  return Object.entries(extra).flatMap(([name, rows]) => {
    const parts = name.split(".");
    const isName = parts.length <= 8 && parts.every((part) => /^[A-Za-z]\w{0,62}$/.test(part));
    const isClear =
      !taken.has(parts[0]) && parts.every((_, k) => k === 0 || !Object.hasOwn(extra, parts.slice(0, k).join(".")));
    if (!isName || !isClear || !rows[0]?.length || rows.some((row) => row.length !== rows[0].length)) return [];
    return rows.length * rows[0].length === 1 ? `\nmpc.${name} = ${literal(rows[0][0])};\n` : assignment(name, rows);
  });
}
