// The frontier states that decide whether buses stay connected. With x the states of the elements,
//
//   f(x) = YES if some target bus is out of service or has no path from a source in service, and NO otherwise.
import { type Machine, OPEN } from "../../engine/diagram/build";
import { lastEntry, type FrontierPlan } from "../../engine/diagram/frontier";
import { NO, YES } from "../../engine/diagram/nodes";
import type { Grid } from "../../grid/grid";

/** Every target must be in service, and be reached from a source that is in service. Buses are given by row. */
export interface Requirement {
  readonly sources: ReadonlySet<number>;
  readonly targets: ReadonlySet<number>;
}

// Each frontier slot holds one byte. It is DOWN if the slot is empty or its bus has failed, and SUPPLIED if the bus is
// connected to a source. Otherwise it names the bus's connected component, as GROUP plus the slot of the member that
// leaves the frontier last. HAS_TARGET is added if the component holds a target.
const DOWN = 0;
const SUPPLIED = 1;
const GROUP = 2;
const HAS_TARGET = 128;

/** For two-way branches. The state is the partition of the frontier into connected components. */
export class UndirectedMachine implements Machine {
  static readonly maxWidth = HAS_TARGET - GROUP;
  readonly state: Int32Array;
  private readonly groups: Uint8Array;
  /** For each step, three numbers for each bus that enters: its slot, its byte, and 1 if it must be in service. */
  private readonly entries: Int32Array[];
  /** A single source is treated as one more target, and all targets must be connected. This needs fewer states. */
  private readonly mutual: boolean;
  private readonly lastSource: number;
  private readonly lastTarget: number;

  constructor(
    readonly plan: FrontierPlan,
    { sources, targets }: Requirement,
  ) {
    this.state = new Int32Array(Math.ceil(plan.width / 4));
    this.groups = new Uint8Array(this.state.buffer, 0, plan.width);
    this.mutual = sources.size === 1;
    const needed = (bus: number): boolean => targets.has(bus) || (this.mutual && sources.has(bus));
    const byte = (bus: number, slot: number): number =>
      sources.has(bus) && !this.mutual ? SUPPLIED : GROUP + slot + (needed(bus) ? HAS_TARGET : 0);
    this.entries = plan.steps.map(({ entering }) =>
      Int32Array.from(entering.flatMap(({ bus, slot }) => [slot, byte(bus, slot), +needed(bus)])),
    );
    this.lastSource = lastEntry(plan, (bus) => sources.has(bus));
    this.lastTarget = lastEntry(plan, needed);
  }

  advance(step: number, up: boolean): number {
    const { groups } = this;
    const { branch, a, b, leavesAt, leaving } = this.plan.steps[step];
    const entries = this.entries[step];
    for (let i = 0; i < entries.length; i += 3) {
      if (up || branch >= 0) groups[entries[i]] = entries[i + 1];
      else if (entries[i + 2]) return YES;
    }
    const one = groups[a];
    const other = groups[b];
    if (up && one !== other && one !== DOWN && other !== DOWN) {
      let joined = SUPPLIED;
      if (one !== SUPPLIED && other !== SUPPLIED) {
        const later = leavesAt[(one & ~HAS_TARGET) - GROUP] > leavesAt[(other & ~HAS_TARGET) - GROUP] ? one : other;
        joined = later | ((one | other) & HAS_TARGET);
      }
      for (let slot = 0; slot < groups.length; slot++) {
        if (groups[slot] === one || groups[slot] === other) groups[slot] = joined;
      }
    }
    if (step >= this.lastTarget && this.satisfied()) return NO;
    for (let i = 0; i < leaving.length; i++) {
      if (groups[leaving[i]] === HAS_TARGET + GROUP + leaving[i]) return YES;
      groups[leaving[i]] = DOWN;
    }
    return this.mutual || step < this.lastSource || this.anySupplied() ? OPEN : YES;
  }

  private satisfied(): boolean {
    const { groups } = this;
    let allowed = this.mutual ? 1 : 0;
    for (let slot = 0; slot < groups.length; slot++) {
      if (groups[slot] === HAS_TARGET + GROUP + slot && allowed-- === 0) return false;
    }
    return true;
  }

  private anySupplied(): boolean {
    for (let slot = 0; slot < this.groups.length; slot++) if (this.groups[slot] === SUPPLIED) return true;
    return false;
  }
}

// A DirectedMachine's state is a list of bit sets of slots: the buses that a source reaches, those that lead to the
// target, those that have failed, and then, in word REACH + i, those that slot i reaches.
const REACHED = 0;
const LEADING = 1;
const FAILED = 2;
const REACH = 3;

/**
 * For one-way branches and one target. The state is the reachability among the sources, the frontier and the target.
 */
export class DirectedMachine implements Machine {
  static readonly maxWidth = 32;
  readonly state: Int32Array;
  /** For each step, the entering slots that hold a source and the target, and whether its branch is two-way. */
  private readonly roles: { sources: number; target: number; twoWay: boolean }[];
  private readonly lastSource: number;
  private readonly lastTarget: number;

  constructor(
    readonly plan: FrontierPlan,
    { sources, targets }: Requirement,
    grid: Grid,
  ) {
    this.state = new Int32Array(REACH + plan.width);
    this.roles = plan.steps.map(({ entering, branch }) => {
      const slots = (buses: ReadonlySet<number>): number =>
        entering.reduce((set, { bus, slot }) => (buses.has(bus) ? set | (1 << slot) : set), 0);
      return {
        sources: slots(sources),
        target: slots(targets),
        twoWay: branch >= 0 && !grid.branches[branch].directed,
      };
    });
    this.lastSource = lastEntry(plan, (bus) => sources.has(bus));
    this.lastTarget = lastEntry(plan, (bus) => targets.has(bus));
  }

  advance(step: number, up: boolean): number {
    const { state } = this;
    const { branch, a, b, leaving } = this.plan.steps[step];
    const { sources, target, twoWay } = this.roles[step];
    if (up || branch >= 0) {
      state[REACHED] |= sources;
      state[LEADING] |= target;
    } else state[FAILED] |= 1 << a;
    if (up && branch >= 0 && (state[FAILED] & ((1 << a) | (1 << b))) === 0) {
      this.link(a, b);
      if (twoWay) this.link(b, a);
    }
    if (state[REACHED] & state[LEADING]) return NO;

    let gone = 0;
    for (let i = 0; i < leaving.length; i++) gone |= 1 << leaving[i];
    // Paths to or from a bus that is already reached, or that already leads to the target, cannot change the answer.
    const settled = gone | state[REACHED] | state[LEADING];
    for (let slot = 0; slot < this.plan.width; slot++) {
      state[REACH + slot] &= settled & (1 << slot) ? 0 : ~(settled | (1 << slot));
    }
    for (let word = 0; word < REACH; word++) state[word] &= ~gone;
    const cutOff = (step >= this.lastSource && !state[REACHED]) || (step >= this.lastTarget && !state[LEADING]);
    return cutOff ? YES : OPEN;
  }

  private link(tail: number, head: number): void {
    const { state } = this;
    const onward = state[REACH + head] | (1 << head);
    const leads = state[LEADING] & (1 << head);
    if (state[REACHED] & (1 << tail)) state[REACHED] |= onward;
    for (let slot = 0; slot < this.plan.width; slot++) {
      if (slot !== tail && !(state[REACH + slot] & (1 << tail))) continue;
      state[REACH + slot] |= onward;
      if (leads) state[LEADING] |= 1 << slot;
    }
  }
}
