// What a sweep must remember to tell whether buses stay connected. YES means that they do not.
import { type Machine, OPEN } from "../diagram/build";
import { lastEntry, type Sweep } from "../diagram/frontier";
import { NO, YES } from "../diagram/nodes";
import type { Grid } from "../grid/grid";

/** Every target must be in service, and be reached from a source that is. Buses go by row. */
export interface Demand {
  readonly sources: ReadonlySet<number>;
  readonly targets: ReadonlySet<number>;
}

// A slot's byte: DOWN, FED, or GROUP plus the slot of its group's last bus to leave, with NEEDY if it holds a target.
const DOWN = 0;
const FED = 1;
const GROUP = 2;
const NEEDY = 128;

/** For two-way branches: which frontier buses are joined, and which groups hold a source or a target. */
export class JoinedMachine implements Machine {
  static readonly maxWidth = NEEDY - GROUP;
  readonly state: Int32Array;
  private readonly groups: Uint8Array;
  /** For each step, three numbers for each bus that enters: its slot, its byte, and 1 if it must be in service. */
  private readonly entries: Int32Array[];
  /** A lone source is one more target, which all must join. Not telling it from the others saves states. */
  private readonly mutual: boolean;
  private readonly lastSource: number;
  private readonly lastTarget: number;

  constructor(
    readonly sweep: Sweep,
    { sources, targets }: Demand,
  ) {
    this.state = new Int32Array(Math.ceil(sweep.width / 4));
    this.groups = new Uint8Array(this.state.buffer, 0, sweep.width);
    this.mutual = sources.size === 1;
    const needed = (bus: number): boolean => targets.has(bus) || (this.mutual && sources.has(bus));
    const byte = (bus: number, slot: number): number =>
      sources.has(bus) && !this.mutual ? FED : GROUP + slot + (needed(bus) ? NEEDY : 0);
    this.entries = sweep.steps.map(({ entering }) =>
      Int32Array.from(entering.flatMap(({ bus, slot }) => [slot, byte(bus, slot), +needed(bus)])),
    );
    this.lastSource = lastEntry(sweep, (bus) => sources.has(bus));
    this.lastTarget = lastEntry(sweep, needed);
  }

  advance(step: number, up: boolean): number {
    const { groups } = this;
    const { branch, a, b, leavesAt, leaving } = this.sweep.steps[step];
    const entries = this.entries[step];
    for (let i = 0; i < entries.length; i += 3) {
      if (up || branch >= 0) groups[entries[i]] = entries[i + 1];
      else if (entries[i + 2]) return YES;
    }
    const one = groups[a];
    const other = groups[b];
    if (up && one !== other && one !== DOWN && other !== DOWN) {
      let joined = FED;
      if (one !== FED && other !== FED) {
        const later = leavesAt[(one & ~NEEDY) - GROUP] > leavesAt[(other & ~NEEDY) - GROUP] ? one : other;
        joined = later | ((one | other) & NEEDY);
      }
      for (let slot = 0; slot < groups.length; slot++) {
        if (groups[slot] === one || groups[slot] === other) groups[slot] = joined;
      }
    }
    if (step >= this.lastTarget && this.satisfied()) return NO;
    for (let i = 0; i < leaving.length; i++) {
      if (groups[leaving[i]] === NEEDY + GROUP + leaving[i]) return YES;
      groups[leaving[i]] = DOWN;
    }
    return this.mutual || step < this.lastSource || this.anyFed() ? OPEN : YES;
  }

  private satisfied(): boolean {
    const { groups } = this;
    let allowed = this.mutual ? 1 : 0;
    for (let slot = 0; slot < groups.length; slot++) {
      if (groups[slot] === NEEDY + GROUP + slot && allowed-- === 0) return false;
    }
    return true;
  }

  private anyFed(): boolean {
    for (let slot = 0; slot < this.groups.length; slot++) if (this.groups[slot] === FED) return true;
    return false;
  }
}

// The words of a ReachMachine's state, each a set of slots. The slots that slot i reaches are in word REACH + i.
const REACHED = 0;
const LEADING = 1;
const FAILED = 2;
const REACH = 3;

/** For one-way branches and one target: which frontier buses a source reaches, which reach the target, and which each other. */
export class ReachMachine implements Machine {
  static readonly maxWidth = 32;
  readonly state: Int32Array;
  /** For each step, the entering slots that hold a source and the target, and whether its branch is two-way. */
  private readonly roles: { sources: number; target: number; twoWay: boolean }[];
  private readonly lastSource: number;
  private readonly lastTarget: number;

  constructor(
    readonly sweep: Sweep,
    { sources, targets }: Demand,
    grid: Grid,
  ) {
    this.state = new Int32Array(REACH + sweep.width);
    this.roles = sweep.steps.map(({ entering, branch }) => {
      const slots = (buses: ReadonlySet<number>): number =>
        entering.reduce((set, { bus, slot }) => (buses.has(bus) ? set | (1 << slot) : set), 0);
      return {
        sources: slots(sources),
        target: slots(targets),
        twoWay: branch >= 0 && !grid.branches[branch].directed,
      };
    });
    this.lastSource = lastEntry(sweep, (bus) => sources.has(bus));
    this.lastTarget = lastEntry(sweep, (bus) => targets.has(bus));
  }

  advance(step: number, up: boolean): number {
    const { state } = this;
    const { branch, a, b, leaving } = this.sweep.steps[step];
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
    // Links to and from a bus that is already reached, or that already leads to the target, can add nothing.
    const settled = gone | state[REACHED] | state[LEADING];
    for (let slot = 0; slot < this.sweep.width; slot++) {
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
    for (let slot = 0; slot < this.sweep.width; slot++) {
      if (slot !== tail && !(state[REACH + slot] & (1 << tail))) continue;
      state[REACH + slot] |= onward;
      if (leads) state[LEADING] |= 1 << slot;
    }
  }
}
