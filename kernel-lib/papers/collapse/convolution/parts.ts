// Splits what lies outside a core into parts that meet only in the core, and plans a frontier through each. A part is a
// radial feeder, a chain between two buses of the core, or a small mesh.
import type { Grid } from "../../../grid/grid";
import { topology } from "../../../grid/topology";

/** The slot of every bus of the core. */
export const CORE = 0;

/** One branch of a part, or a bus that has none. */
export interface PartStep {
  /** The branch's row, or -1. */
  readonly row: number;
  /** The slots of its two ends. */
  readonly a: number;
  readonly b: number;
  /** The bus that takes slot `a` before the step, or -1. */
  readonly entering: number;
  /** The slots that are freed after the step. */
  readonly leaving: readonly number[];
}

export interface Part {
  readonly buses: readonly number[];
  readonly steps: readonly PartStep[];
  /** The number of slots, with the core's. */
  readonly width: number;
}

export function partsAround(grid: Grid, core: Uint8Array): Part[] {
  const { start, branch, neighbour, busLive } = topology(grid);
  const placed = core.slice();
  const slotOf = new Int32Array(core.length).fill(CORE);
  const undecided = start.map((first, bus) => start[bus + 1] - first);

  // A depth-first walk from the core. While no branch is out, each bus is thus known at once to be joined to the core.
  const walk = (first: number): Part => {
    const buses: number[] = [];
    const steps: PartStep[] = [];
    const free: number[] = [];
    let width = 1;
    for (const stack = [first]; stack.length > 0;) {
      const bus = stack.pop() as number;
      if (placed[bus]) continue;
      placed[bus] = 1;
      buses.push(bus);
      const a = (slotOf[bus] = free.pop() ?? width++);
      const ahead: number[] = [];
      let entering = bus;
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        const far = neighbour[slot];
        if (!placed[far]) {
          ahead.push(far);
          continue;
        }
        const leaving = [bus, far].filter((end) => !core[end] && --undecided[end] === 0).map((end) => slotOf[end]);
        steps.push({ row: branch[slot], a, b: slotOf[far], entering, leaving });
        free.push(...leaving);
        entering = -1;
      }
      if (entering >= 0) steps.push({ row: -1, a, b: a, entering, leaving: ahead.length > 0 ? [] : [a] });
      for (const far of ahead.sort((x, y) => undecided[y] - undecided[x])) stack.push(far);
    }
    return { buses, steps, width };
  };

  const parts: Part[] = [];
  const beside = [...neighbour.keys()].filter((slot) => core[neighbour[slot]]).map((slot) => branch[slot]);
  const { from, to } = topology(grid);
  for (const bus of [...beside.flatMap((row) => [from[row], to[row]]), ...busLive.keys()]) {
    if (busLive[bus] && !placed[bus]) parts.push(walk(bus));
  }
  return parts;
}
