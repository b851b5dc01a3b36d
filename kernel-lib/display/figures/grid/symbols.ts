// The symbols on a map's branches: transformers, breakers, fuses, switches and the open points of ties.
import type { Grid } from "../../../grid";
import { topology } from "../../../grid/topology";
import type { Device } from "../../../grid/types";
import { bearing, distance, TURN } from "../plane";
import type { Glyph } from "../sketch";
import { COLOURS } from "../style";
import type { KeyEntry } from "./key";
import { isTransformer } from "./levels";
import type { Part, Plan } from "./marks";

type Look = Omit<Glyph, "at">;

/** Beyond this many buses there is no room for these symbols, and devices are drawn only if asked for. */
const MOST_BUSES = 500;
/** Beyond this many, switches would hide the lines. */
const MOST_SWITCHES = 150;
const DARK = "#565f6a";

export const OPEN_POINT: Look = { shape: "circle", size: 8, fill: "white", stroke: DARK, strokeWidth: 1.4 };
const DEVICES: Record<Device, { label: string; look: Look }> = {
  breaker: { label: "Breaker", look: { shape: "square", size: 8, fill: DARK, stroke: "white", strokeWidth: 0.8 } },
  fuse: { label: "Fuse", look: { shape: "diamond", size: 7, fill: "white", stroke: DARK, strokeWidth: 1.3 } },
  switch: { label: "Switch", look: { shape: "stroke", size: 8, stroke: DARK, strokeWidth: 1.8 } },
};

/** The rows of the branches that are drawn as transformers. */
export function transformersOf(grid: Grid): Set<number> {
  if (grid.buses.length > MOST_BUSES) return new Set();
  const { from, to } = topology(grid);
  const rows = [...grid.branches.keys()];
  return new Set(rows.filter((row) => isTransformer(grid.branches[row], grid.buses[from[row]], grid.buses[to[row]])));
}

/** The rows of the branches whose symbols need a longer line. */
export function roomyBranches(grid: Grid): number[] {
  if (grid.buses.length > MOST_BUSES) return [];
  const protects = (device: Device | undefined): boolean => device === "breaker" || device === "fuse";
  const rows = grid.branches.flatMap(({ tie, fromDevice, toDevice }, row) =>
    tie || protects(fromDevice) || protects(toDevice) ? [row] : [],
  );
  return [...transformersOf(grid), ...rows];
}

/** Two rings that overlap. The first is drawn twice, so that its outline shows through the second. */
function windings(heading: number, size: number, stroke: string): Look[] {
  const ring: Look = { shape: "circle", size, stroke, strokeWidth: 1.3, heading, behind: 0.3 * size };
  return [{ ...ring, fill: "white" }, { ...ring, fill: "white", heading: heading + TURN / 2 }, ring];
}

/** A device stands just outside its bus. A switch is a stroke across the line. */
function deviceGlyph(
  { links, circuits, buses, radii }: Plan,
  row: number,
  end: number,
  device: Device,
  scale: number,
): Glyph {
  const { length, at } = circuits[row];
  const bus = links[row][end];
  const { look } = DEVICES[device];
  const size = scale * look.size;
  const share = Math.min(0.42, (radii[bus] + 1.1 * size) / (length || 100));
  const point = at(end === 0 ? share : 1 - share);
  const heading = bearing(point, buses[bus]);
  if (device === "switch") return { ...look, size, at: point, heading: heading + TURN / 6 };
  return { ...look, size, at: buses[bus], heading, behind: distance(point, buses[bus]) };
}

function devicePart(plan: Plan, scale: number): Part {
  const { grid, options } = plan;
  const marks: Part["marks"] = [];
  const key: KeyEntry[] = [];
  const hidden: string[] = [];
  for (const device of options.devices === false ? [] : (Object.keys(DEVICES) as Device[])) {
    const glyphs = grid.branches.flatMap(({ fromDevice, toDevice }, row) =>
      [fromDevice, toDevice].flatMap((own, end) =>
        own === device ? [deviceGlyph(plan, row, end, device, scale)] : [],
      ),
    );
    if (glyphs.length === 0) continue;
    const { label, look } = DEVICES[device];
    const isCrowded = grid.buses.length > MOST_BUSES || (device === "switch" && glyphs.length > MOST_SWITCHES);
    if (isCrowded && !options.devices) {
      hidden.push(`${glyphs.length} ${device}${glyphs.length === 1 ? "" : device === "switch" ? "es" : "s"}`);
      continue;
    }
    marks.push({ name: label, glyphs });
    const sample = { ...look, heading: device === "switch" ? -TURN / 6 : 0 };
    key.push({ label, line: { colour: COLOURS.grey, width: 1.5 }, glyphs: [sample] });
  }
  return { marks, key: hidden.length > 0 ? [...key, { label: `Not drawn: ${hidden.join(", ")}` }] : key };
}

/** `colours` has each branch's, by row. */
export function symbolPart(plan: Plan, colours: readonly string[]): Part {
  const { grid, circuits } = plan;
  const scale = grid.buses.length <= 15 ? 1.25 : grid.buses.length <= 150 ? 1 : 0.8;
  const rows = [...plan.transformers].filter((row) => !plan.openTies.has(row));
  const transformers = rows.flatMap((row) =>
    windings(circuits[row].heading, 8 * scale, colours[row]).map((look) => ({ ...look, at: circuits[row].middle })),
  );
  const openPoints = [...plan.openTies].map((row) => ({ ...OPEN_POINT, at: circuits[row].middle }));
  const devices = devicePart(plan, scale);
  const sample = {
    label: "Transformer",
    line: { colour: COLOURS.grey, width: 1.5 },
    glyphs: windings(0, 8, COLOURS.grey),
  };
  return {
    marks: [
      { name: "Transformer", glyphs: transformers },
      { name: "Open point", glyphs: openPoints },
      ...devices.marks,
    ],
    key: [...(rows.length > 0 ? [sample] : []), ...devices.key],
  };
}
