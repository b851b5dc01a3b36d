// Plans the frontier of an OBDD. The frontier is the set of buses that have both decided and undecided branches. The
// plan says which buses are on it at each step, and in which slot of the state each one is kept.
import { LimitError } from "../../core/errors";
import type { Grid } from "../../grid/grid";
import { topology } from "../../grid/topology";

/** The element that one level of a diagram decides, by its row in the grid. */
export interface Variable {
  readonly element: "bus" | "branch";
  readonly row: number;
}

/** One step of the plan: a branch, or a bus on its own. A bus keeps one slot of the state while on the frontier. */
export interface Step {
  /** The level that the step decides, or -1 for a bus that has no branch and cannot fail. */
  readonly level: number;
  /** The branch's row, or -1 for a bus. */
  readonly branch: number;
  /** The slots of the branch's from and to ends. For a bus, both are its own. */
  readonly a: number;
  readonly b: number;
  /** When the bus in each slot leaves the frontier: no two are equal, and the larger leaves later. */
  readonly leavesAt: Int32Array;
  /** The buses that join the frontier before the step. */
  readonly entering: readonly { readonly bus: number; readonly slot: number }[];
  /** The slots that are freed after the step, in the order of `leavesAt`. */
  readonly leaving: readonly number[];
}

export interface FrontierPlan {
  readonly steps: readonly Step[];
  /** The number of slots. */
  readonly width: number;
}

/** The variable order for a given order of branches. Each bus that can fail comes just before its first branch. */
export function variablesAlong(
  grid: Grid,
  order: Int32Array,
  fails: (bus: number) => boolean = () => false,
): Variable[] {
  const { from, to, busLive } = topology(grid);
  const variables: Variable[] = [];
  const waiting = busLive.map((live, bus) => +(live === 1 && fails(bus)));
  const enter = (bus: number): void => {
    if (waiting[bus]) variables.push({ element: "bus", row: bus });
    waiting[bus] = 0;
  };
  for (const row of order) {
    enter(from[row]);
    enter(to[row]);
    variables.push({ element: "branch", row });
  }
  for (const bus of waiting.keys()) enter(bus);
  return variables;
}

export interface FrontierOptions {
  readonly caller: string;
  /** The most slots that the state can hold. */
  readonly maxWidth: number;
  /** Whether a bus can affect the outcome. One that cannot is skipped, with its branches. */
  readonly matters?: (bus: number) => boolean;
}

/** The steps that visit every bus in service that can affect the outcome. Self-loops are skipped. */
export function planFrontier(grid: Grid, variables: readonly Variable[], options: FrontierOptions): FrontierPlan {
  const { caller, maxWidth, matters = () => true } = options;
  const { from, to, busLive } = topology(grid);
  const visits = variables
    .map(({ element, row }, level) =>
      element === "bus" ? { level, branch: -1, ends: [row] } : { level, branch: row, ends: [from[row], to[row]] },
    )
    .filter(({ ends }) => ends[0] !== ends[1] && ends.every(matters));
  const visited = new Set(visits.flatMap(({ ends }) => ends));
  const alone = [...busLive.keys()].filter((bus) => busLive[bus] && matters(bus) && !visited.has(bus));
  const all = [...alone.map((bus) => ({ level: -1, branch: -1, ends: [bus] })), ...visits];

  const lastVisit = new Int32Array(busLive.length);
  all.forEach(({ ends }, i) => ends.forEach((bus, end) => (lastVisit[bus] = 2 * i + end)));
  const slotOf = new Int32Array(busLive.length).fill(-1);
  const leavesAt: number[] = [];
  const steps = all.map(({ level, branch, ends }, i): Step => {
    const entering = ends
      .filter((bus) => slotOf[bus] < 0)
      .map((bus) => {
        const free = leavesAt.findIndex((time) => time < 2 * i);
        const slot = (slotOf[bus] = free < 0 ? leavesAt.length : free);
        leavesAt[slot] = lastVisit[bus];
        return { bus, slot };
      });
    if (leavesAt.length > maxWidth) {
      throw new LimitError(
        `${caller}: ${grid.name} is too meshed for a decision diagram, exact or bounded: this variable order puts more than ${maxWidth} buses on the frontier. Study a part of the grid.`,
      );
    }
    const slots = ends.map((bus) => slotOf[bus]);
    const leaving = slots.filter((slot) => leavesAt[slot] >> 1 === i);
    return {
      level,
      branch,
      a: slots[0],
      b: slots[slots.length - 1],
      leavesAt: Int32Array.from(leavesAt),
      entering,
      leaving,
    };
  });
  return { steps, width: leavesAt.length };
}

/** The index of the step at which the last of some buses enters, or -1 if none does. */
export function lastEntry({ steps }: FrontierPlan, among: (bus: number) => boolean): number {
  return steps.findLastIndex(({ entering }) => entering.some(({ bus }) => among(bus)));
}
