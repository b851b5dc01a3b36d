// The buses of a grid's drawing.
import type { Bus } from "../../../grid";
import { topology } from "../../../grid/topology";
import type { Glyph, Glyphs } from "../sketch";
import { COLOURS } from "../style";
import { ALARM } from "./colours";
import type { KeyEntry } from "./key";
import { FADED, hoverLines, type Part, type Plan, RECEDING } from "./marks";

type Look = Pick<Glyph, "shape" | "fill" | "stroke">;

const ROLES = {
  Generation: { shape: "square", fill: COLOURS.orange },
  "Generation and load": { shape: "square", fill: COLOURS.orange, stroke: COLOURS.blue },
  Load: { shape: "circle", fill: COLOURS.blue },
  "Other bus": { shape: "circle", fill: COLOURS.grey },
  "Bus out": { shape: "circle", fill: FADED },
} satisfies Record<string, Look>;
type Role = keyof typeof ROLES;

/** The diameter of the ring round a bus that is picked out. */
export const ringSize = (radius: number): number => Math.round(2.5 * radius + 7);

/** By bus row, the capacity of the units in service that can make real power. A bus with none has no entry. */
function capacities({ grid }: Plan): Map<number, number> {
  const { unitBus, unitLive } = topology(grid);
  const capacity = new Map<number, number>();
  grid.generators.forEach(({ maxMW, mw = 0 }, g) => {
    const makesPower = maxMW === undefined || maxMW > 0 || mw > 0 || grid.buses[unitBus[g]].type === "reference";
    if (unitLive[g] && makesPower) capacity.set(unitBus[g], (capacity.get(unitBus[g]) ?? 0) + (maxMW ?? 0));
  });
  return capacity;
}

export function busPart(plan: Plan): Part {
  const { grid, buses, radius, radii, busColours, violations } = plan;
  const capacity = capacities(plan);
  // Where colour shows a measure, only the shape shows a role.
  const roleOf = ({ loadMW }: Bus, row: number): Role => {
    const showsLoad = loadMW > 0 && !busColours;
    if (plan.busesOut.has(row)) return "Bus out";
    if (capacity.has(row)) return showsLoad ? "Generation and load" : "Generation";
    return showsLoad ? "Load" : "Other bus";
  };
  const roles = grid.buses.map(roleOf);
  const lookOf = (role: Role, colour: string = COLOURS.grey): Look =>
    busColours && role !== "Bus out" ? { ...ROLES[role], fill: colour } : ROLES[role];

  const glyphOf = (row: number): Glyph => {
    const { id, name, loadMW, baseKV } = grid.buses[row];
    const look = lookOf(roles[row], violations.buses.has(row) ? ALARM : busColours?.of(row));
    return {
      ...look,
      at: buses[row],
      size: radii[row] * (look.shape === "square" ? 1.85 : 2),
      strokeWidth: look.stroke ? Math.min(2.2, radius / 4) : 0,
      text: plan.isNumbered ? plan.busLabels[row] : undefined,
      hover: hoverLines(`bus ${id}`, name, [
        ["", baseKV || undefined, "kV"],
        ["load", loadMW || undefined, "MW"],
        ["capacity", capacity.get(row) || undefined, "MW"],
        [busColours?.label ?? "", busColours?.values[row], ""],
      ]),
    };
  };
  const textSize = radius > 12 ? 13 : radius > 10 ? 11 : 9;
  const present = (Object.keys(ROLES) as Role[]).filter((role) => roles.includes(role));
  const marks = present.map((name): Glyphs => {
    const rows = [...roles.keys()].filter((row) => roles[row] === name && !violations.buses.has(row));
    return { name, glyphs: rows.map(glyphOf), textSize, opacity: plan.recedes ? RECEDING : undefined };
  });
  const ring = (row: number, stroke: string, strokeWidth: number): Glyph => ({
    at: buses[row],
    shape: "circle",
    size: ringSize(radii[row]),
    stroke,
    strokeWidth,
  });
  const rings = plan.highlights.map(({ label, colour, buses: rows }) => ({
    name: label,
    glyphs: rows.map((row) => ring(row, colour, 3)),
  }));
  const violated = [...violations.buses.keys()];
  const alarms = [...violated.map((row) => ring(row, ALARM, 1.5)), ...violated.map(glyphOf)];

  const onlyPlainBuses = present.length === 1 && present[0] === "Other bus";
  const key: KeyEntry[] = (onlyPlainBuses ? [] : present).map((role) => ({
    label: role,
    glyphs: [{ ...lookOf(role), size: 10.5, strokeWidth: 2 }],
  }));
  for (const { label, colour, buses: rows, branches } of plan.highlights) {
    if (label === undefined || branches.length > 0 || rows.length === 0) continue;
    key.push({ label, glyphs: [{ shape: "circle", size: 11, stroke: colour, strokeWidth: 2.5 }] });
  }
  if (violated.length > 0) {
    const glyphs: KeyEntry["glyphs"] = [
      { shape: "circle", size: 13, stroke: ALARM, strokeWidth: 1.3 },
      { shape: "circle", size: 7, fill: ALARM },
    ];
    key.push({ label: `Voltage beyond its limit (${violated.length})`, glyphs });
  }
  return { marks: [...rings, ...marks, { name: "Beyond a limit", glyphs: alarms, textSize }], key };
}
