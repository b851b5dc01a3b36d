// Least cuts by max-flow (Ford and Fulkerson 1956), on a network in which every bus and every hop is an arc.
import type { Grid } from "../grid/grid";
import { type ElementSet, hopsFrom } from "./hops";

/** What a cut may hold. The two ends never fail. */
export type CutKind = "branch" | "bus" | "mixed";
export const CUT_KINDS: readonly CutKind[] = ["branch", "bus", "mixed"];

/** Bus i is arc i, from node 2 i to node 2 i + 1. The hops follow. Side 2 a runs along arc a, and side 2 a + 1 back. */
export class Separator {
  /** The node that each side leads to. */
  private readonly end: Int32Array;
  private readonly sides: number[][];
  private readonly branchOf: number[];
  private readonly capacity: Float64Array;
  private readonly room: Float64Array;
  /** The side by which the last search reached each node: -1 if it did not, and -2 at its starts. */
  private readonly via: Int32Array;
  private readonly goal: Uint8Array;
  private readonly queue: Int32Array;

  constructor(
    private readonly grid: Grid,
    kind: CutKind,
  ) {
    const n = grid.buses.length;
    const hops = hopsFrom(grid).flat();
    this.end = Int32Array.from([
      ...grid.buses.flatMap((_, i) => [2 * i + 1, 2 * i]),
      ...hops.flatMap(({ tail, head }) => [2 * head, 2 * tail + 1]),
    ]);
    this.branchOf = hops.map(({ branch }) => branch);
    this.sides = Array.from({ length: 2 * n }, () => []);
    this.end.forEach((_, side) => this.sides[this.end[side ^ 1]].push(side));
    const fails = (arc: number): boolean => kind !== (arc < n ? "branch" : "bus");
    this.capacity = Float64Array.from(this.end, (_, side) => (side % 2 ? 0 : fails(side >> 1) ? 1 : Infinity));
    this.room = this.capacity.slice();
    this.via = new Int32Array(2 * n);
    this.queue = new Int32Array(2 * n);
    this.goal = new Uint8Array(2 * n);
  }

  /** The arcs of a least cut between two buses that holds every `forced` arc and no `kept` one, if there is such a cut. */
  leastCut(
    source: number,
    sink: number,
    forced: readonly number[] = [],
    kept: readonly number[] = [],
  ): number[] | undefined {
    const { room, end, via } = this;
    const [starts, goals] = this.shores(source, sink, forced);
    room.set(this.capacity);
    for (const arc of kept) room[2 * arc] = Infinity;
    for (let reached = this.search(starts, goals); reached >= 0; reached = this.search(starts, goals)) {
      let least = Infinity;
      for (let node = reached; via[node] >= 0; node = end[via[node] ^ 1]) least = Math.min(least, room[via[node]]);
      if (least === Infinity) return undefined;
      for (let node = reached; via[node] >= 0; node = end[via[node] ^ 1]) {
        room[via[node]]--;
        room[via[node] ^ 1]++;
      }
    }
    const cut: number[] = [];
    for (let side = 0; side < end.length; side += 2)
      if (via[end[side + 1]] !== -1 && via[end[side]] === -1) cut.push(side >> 1);
    return cut;
  }

  /** Whether, with these arcs out, the source still reaches each one and each one still reaches the sink. */
  allNeeded(source: number, sink: number, arcs: readonly number[]): boolean {
    const [tails, heads] = this.shores(source, sink, arcs);
    return [tails, heads].every((nodes, back) => {
      const { room, sides } = this;
      for (let side = 0; side < room.length; side++) room[side] = +(side % 2 === back);
      for (const arc of arcs) room[2 * arc + back] = 0;
      // The way there may not pass through the other shore.
      for (const node of back ? tails : heads) for (const side of sides[node]) room[side ^ 1] = 0;
      this.search([nodes[0]], []);
      return nodes.every((node) => this.via[node] !== -1);
    });
  }

  /** A cut's arcs as ids, in the grid's order. */
  elements(arcs: readonly number[]): ElementSet {
    const { buses, branches } = this.grid;
    const rows = arcs.filter((arc) => arc >= buses.length).map((arc) => this.branchOf[arc - buses.length]);
    return {
      buses: arcs.filter((arc) => arc < buses.length).map((i) => buses[i].id),
      branches: [...new Set(rows)].sort((a, b) => a - b).map((l) => branches[l].id),
    };
  }

  private shores(source: number, sink: number, arcs: readonly number[]): [number[], number[]] {
    return [
      [2 * source + 1, ...arcs.map((arc) => this.end[2 * arc + 1])],
      [2 * sink, ...arcs.map((arc) => this.end[2 * arc])],
    ];
  }

  /** Searches outwards along sides that have room, and returns the first goal reached, or -1. */
  private search(starts: readonly number[], goals: readonly number[]): number {
    const { via, queue, goal, sides, room, end } = this;
    via.fill(-1);
    goal.fill(0);
    for (const node of goals) goal[node] = 1;
    let seen = 0;
    for (const node of starts) if (via[node] === -1) via[(queue[seen++] = node)] = -2;
    for (let done = 0; done < seen; done++) {
      if (goal[queue[done]]) return queue[done];
      for (const side of sides[queue[done]])
        if (room[side] > 0 && via[end[side]] === -1) via[(queue[seen++] = end[side])] = side;
    }
    return -1;
  }
}
