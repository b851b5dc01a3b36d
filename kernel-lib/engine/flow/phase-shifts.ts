// A phase shift is only known up to whole turns: 330° is −30°, and shifts of 150°, 150° and 60° around a loop cancel. The AC
// equations see no difference, but the linear ones (the DC model, and the starting angles) would drive a huge loop flow.
import type { Topology } from "../../grid/topology";

export const TURN = 2 * Math.PI;

/** The angle that differs from this one by whole turns and is nearest to `near`. */
export function nearestTurn(angle: number, near: number): number {
  return angle - TURN * Math.round((angle - near) / TURN);
}

/**
 * Adds whole turns to the shifts of the branches that close loops, so that no loop of a spanning tree adds up to more than
 * half a turn. The tree crosses a phase shift only where it must.
 */
export function unwindShifts({ from, to, branchLive, start, branch, neighbour }: Topology, shift: Float64Array): void {
  const angle = new Float64Array(start.length - 1).fill(NaN);
  for (let root = 0; root < angle.length; root++) {
    const entries: [bus: number, angle: number][] = [[root, 0]];
    for (const [first, zoneAngle] of entries) {
      if (!Number.isNaN(angle[first])) continue;
      angle[first] = zoneAngle;
      const zone = [first];
      for (const bus of zone) {
        for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
          const l = branch[slot];
          const far = neighbour[slot];
          if (!Number.isNaN(angle[far])) continue;
          if (shift[l] !== 0) entries.push([far, zoneAngle + (from[l] === bus ? -shift[l] : shift[l])]);
          else {
            angle[far] = zoneAngle;
            zone.push(far);
          }
        }
      }
    }
  }
  for (let l = 0; l < shift.length; l++)
    if (branchLive[l]) shift[l] = nearestTurn(shift[l], angle[from[l]] - angle[to[l]]);
}
