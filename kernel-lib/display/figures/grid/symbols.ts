// The symbols on a map's branches: transformers, breakers, fuses, switches and the open points of ties.
import type { Grid } from "../../../grid";
import { topology } from "../../../grid/topology";
import type { Device } from "../../../grid/types";
import { deviceGlyph, DEVICES, OPEN_POINT, windings } from "../branch-symbols";
import { COLOURS } from "../style";
import type { KeyEntry } from "./key";
import { isTransformer } from "./levels";
import type { Part, Plan } from "./marks";

/** Beyond this many buses there is no room for these symbols, and devices are drawn only if asked for. */
const MOST_BUSES = 500;
/** Beyond this many, switches would hide the lines. */
const MOST_SWITCHES = 150;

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

function devicePart(plan: Plan, scale: number): Part {
  const { grid, options, circuits, radii, links } = plan;
  const marks: Part["marks"] = [];
  const key: KeyEntry[] = [];
  const hidden: string[] = [];
  for (const device of options.devices === false ? [] : (Object.keys(DEVICES) as Device[])) {
    const glyphs = grid.branches.flatMap(({ fromDevice, toDevice }, row) =>
      [fromDevice, toDevice].flatMap((own, end) =>
        own === device ? [deviceGlyph(device, circuits[row], end, radii[links[row][end]], scale)] : [],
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
    key.push({ label, line: { colour: COLOURS.grey, width: 1.5 }, glyphs: [look] });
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
