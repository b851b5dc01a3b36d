// S9 of the cascade: where an island sheds load, and how much at each step. The paper leaves both open.
import type { Island } from "../../engine/flow/island";
import { type CascadeSettings, STEPS } from "./model";

/** The share of its remaining load that a bus keeps at each step. */
const KEPT = 1 - 1 / STEPS;

/** Where an infeasible island shows its trouble, by row. */
export interface Trouble {
  /** The branches that a power flow overloads. */
  readonly overloaded: readonly number[];
  /** The buses at which the failed OPF leaves a power mismatch. */
  readonly mismatched: readonly number[];
}

/** Whether the area lies around the OPF's mismatch, and not around the overloaded branches. */
export function followsMismatch(area: CascadeSettings["area"], overloaded: readonly number[]): boolean {
  return area === "mismatch" || (area === "local" && overloaded.length === 0);
}

/** Sheds the load of whichever island is selected. While the area stays the same, load = base − share × sheddable. */
export class LoadShedding {
  /** 1 for a bus in the shedding area. */
  readonly inArea: Uint8Array;
  /** Two numbers a bus: the load when the area was marked, and the load of which the steps shed a share. */
  readonly base: Float64Array;
  readonly sheddable: Float64Array;
  /** The step after which the area was marked. */
  markedAt = 0;
  private readonly initial: Float64Array;
  private readonly candidate: Uint8Array;
  private readonly ofInitial: boolean;

  constructor(
    private readonly island: Island,
    private readonly settings: Pick<CascadeSettings, "area" | "shedding">,
  ) {
    const { size } = island.network;
    [this.base, this.sheddable, this.initial] = Array.from({ length: 3 }, () => new Float64Array(2 * size));
    [this.inArea, this.candidate] = [new Uint8Array(size), new Uint8Array(size)];
    this.ofInitial = settings.shedding === "initial";
  }

  /** Marks the area around the trouble, with the island's load at this step. False if the area has not moved. */
  mark(trouble: Trouble, step: number): boolean {
    const { island, inArea, candidate, base, sheddable, initial } = this;
    this.findArea(trouble);
    if (step === 0) initial.set(island.load);
    else if (candidate.every((marked, i) => marked === inArea[i])) return false;
    inArea.set(candidate);
    base.set(island.load);
    const whole = this.ofInitial ? initial : base;
    for (let i = 0; i < sheddable.length; i++) sheddable[i] = inArea[i >> 1] ? whole[i] : 0;
    this.markedAt = step;
    return true;
  }

  /** The share of `sheddable` that is gone after a step. */
  shareAt(step: number): number {
    return this.ofInitial ? (step - this.markedAt) / STEPS : 1 - KEPT ** (step - this.markedAt);
  }

  /** The first step that sheds at least this share. It may be beyond the last. */
  stepFor(share: number): number {
    const steps = this.ofInitial ? share * STEPS : Math.log(Math.max(0, 1 - share)) / Math.log(KEPT);
    return this.markedAt + Math.ceil(steps);
  }

  /** Gives the island its load after a step. */
  shedTo(step: number): void {
    const { base, sheddable } = this;
    const { load } = this.island;
    const share = this.shareAt(step);
    for (let i = 0; i < load.length; i++) load[i] = base[i] - share * sheddable[i];
  }

  /** Gives the island the load that it had before the first step. */
  restore(): void {
    this.island.load.set(this.initial);
  }

  private findArea({ overloaded, mismatched }: Trouble): void {
    const { island, candidate } = this;
    const { area } = this.settings;
    const { from, to, grid, start, branch, neighbour, branchLive } = island.network;
    const centres = followsMismatch(area, overloaded) ? mismatched : overloaded.flatMap((l) => [from[l], to[l]]);
    if (area === "island" || (centres.length === 0 && area !== "neighbours")) return candidate.set(island.has);
    candidate.fill(0);
    if (area === "zone") {
      const zones = new Set(centres.map((i) => grid.buses[i].area));
      for (const i of island.buses.subarray(0, island.busCount)) candidate[i] = +zones.has(grid.buses[i].area);
      return;
    }
    for (const i of centres) {
      candidate[i] = 1;
      for (let slot = start[i]; area !== "ends" && slot < start[i + 1]; slot++) {
        if (branchLive[branch[slot]]) candidate[neighbour[slot]] = island.has[neighbour[slot]];
      }
    }
  }
}
