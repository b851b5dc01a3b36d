// Least shedding when power may take any route within the ratings: a max-flow (Ford and Fulkerson 1956).
import type { Grid } from "../grid/grid";
import { type Topology, topology } from "../grid/topology";
import type { PowerBalance, NetworkState, NetworkModel } from "./curtailment";

/** Less than this many MW is rounding, not room. */
const TRICKLE = 1e-9;

/**
 * Buses are served one at a time, from the last to shed to the first. A later route may divert an earlier one but takes
 * nothing from its bus, so this gives both the least total and the stated order.
 */
export class TransportModel implements NetworkModel {
  work = 0;
  private readonly wiring: Topology;
  /** Two numbers a line: the MW that it can take from its from bus, and from its to bus. */
  private readonly rating: Float64Array;
  private readonly room: Float64Array;
  private readonly spareMW: Float64Array;
  /** The search's own: which search last saw each bus, and by which side of a line that bus sends. */
  private readonly seenIn: Float64Array;
  private readonly sendsBy: Int32Array;
  private readonly queue: Int32Array;
  private searches = 0;
  private state: NetworkState | undefined;

  constructor(grid: Grid) {
    this.wiring = topology(grid);
    this.rating = Float64Array.from(
      grid.branches.flatMap(({ ratingMVA, directed }) => [ratingMVA || Infinity, directed ? 0 : ratingMVA || Infinity]),
    );
    this.room = this.rating.slice();
    this.spareMW = new Float64Array(grid.buses.length);
    this.seenIn = new Float64Array(grid.buses.length);
    this.sendsBy = new Int32Array(grid.buses.length);
    this.queue = new Int32Array(grid.buses.length);
  }

  setNetwork(state: NetworkState): void {
    this.state = state;
  }

  curtail({ supplyMW, demandMW, curtailedMW }: PowerBalance): void {
    const { room, spareMW, sendsBy } = this;
    const { from, to } = this.wiring;
    const { islands, branchUp } = this.state as NetworkState;
    const next = (side: number): number => (side & 1 ? from : to)[side >> 1];
    room.set(this.rating);
    spareMW.set(supplyMW);
    for (const island of islands) {
      for (let place = island.length - 1; place >= 0; place--) {
        const load = island[place];
        let wanted = demandMW[load];
        for (let station; wanted > TRICKLE && (station = this.nearestSpare(load, branchUp)) >= 0;) {
          let mw = Math.min(wanted, spareMW[station]);
          for (let bus = station; bus !== load; bus = next(sendsBy[bus])) mw = Math.min(mw, room[sendsBy[bus]]);
          for (let bus = station; bus !== load; bus = next(sendsBy[bus])) {
            room[sendsBy[bus]] -= mw;
            room[sendsBy[bus] ^ 1] += mw;
          }
          spareMW[station] -= mw;
          wanted -= mw;
        }
        curtailedMW[load] = wanted;
      }
    }
  }

  /** The nearest bus with spare supply that can send to this one, or -1. */
  private nearestSpare(load: number, branchUp: Uint8Array): number {
    const { room, seenIn, sendsBy, queue } = this;
    const { start, branch, neighbour, from } = this.wiring;
    const search = ++this.searches;
    seenIn[(queue[0] = load)] = search;
    for (let done = 0, seen = 1; done < seen; done++) {
      const bus = queue[done];
      this.work += 30;
      if (this.spareMW[bus] > TRICKLE) return bus;
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        const far = neighbour[slot];
        const side = 2 * branch[slot] + +(from[branch[slot]] !== far);
        if (seenIn[far] === search || !branchUp[branch[slot]] || room[side] <= TRICKLE) continue;
        seenIn[(queue[seen++] = far)] = search;
        sendsBy[far] = side;
      }
    }
    return -1;
  }
}
