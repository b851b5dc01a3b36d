// What a sweep must remember to tell whether a grid collapses: which frontier buses are joined, each group's net power
// and generation, and the generation lost so far. Whatever can no longer change the answer is forgotten at once, so
// that more outages share a state. YES means collapse.
import { type Machine, OPEN } from "../diagram/build";
import type { Sweep } from "../diagram/frontier";
import { NO, YES } from "../diagram/nodes";

/** The question in whole steps of power. */
export interface Balance {
  /** Each bus's weight, by row. */
  readonly weights: Int32Array;
  /** An island is sustained if its net power is within this of 0. */
  readonly tolerance: number;
  /** The least loss of generation that is a collapse. */
  readonly fatalLoss: number;
}

/** What the buses that have yet to enter add up to. */
interface Ahead {
  readonly supply: number;
  readonly demand: number;
  /** The sum, the number and the least of their stakes. */
  readonly stake: number;
  readonly generators: number;
  readonly least: number;
}

// A slot's byte: EMPTY, DOOMED if its island cannot be balanced, or GROUP plus the slot of its group's last bus to leave.
const EMPTY = 0;
const DOOMED = 1;
const GROUP = 2;

export class BalanceMachine implements Machine {
  static readonly maxWidth = 256 - GROUP;
  readonly state: Int32Array;
  private readonly groups: Uint8Array;
  /** Each group's net power and stake, at twice its slot and the place after; then two more sums. */
  private readonly sums: Int16Array | Int32Array;
  /** The place of the stake lost. */
  private readonly lost: number;
  /** The place of the net power that the one generator still to enter is bound to take on. */
  private readonly owed: number;
  private readonly stakes: Int32Array;
  /** The generation that is nobody's stake, because it never tips the answer. */
  private readonly unstaked: number;
  private readonly ahead: Ahead[] = [];

  constructor(
    readonly sweep: Sweep,
    private readonly balance: Balance,
  ) {
    const { weights, fatalLoss } = balance;
    this.stakes = stakesOf(weights, fatalLoss);
    this.unstaked = weights.reduce((sum, weight, bus) => sum + (weight > 0 && !this.stakes[bus] ? weight : 0), 0);
    let rest: Ahead = { supply: 0, demand: 0, stake: 0, generators: 0, least: fatalLoss };
    for (const { entering } of sweep.steps.toReversed()) {
      this.ahead.push(rest);
      for (const { bus } of entering) {
        const stake = this.stakes[bus];
        rest = {
          supply: rest.supply + Math.max(weights[bus], 0),
          demand: rest.demand + Math.max(-weights[bus], 0),
          stake: rest.stake + stake,
          generators: rest.generators + Math.sign(stake),
          least: stake > 0 ? Math.min(rest.least, stake) : rest.least,
        };
      }
    }
    this.ahead.reverse();

    const Sums = Math.max(rest.supply, rest.demand) < 2 ** 15 ? Int16Array : Int32Array;
    this.lost = 2 * sweep.width;
    this.owed = this.lost + 1;
    const bytes = (this.owed + 1) * Sums.BYTES_PER_ELEMENT;
    this.state = new Int32Array(Math.ceil((bytes + sweep.width) / 4));
    this.sums = new Sums(this.state.buffer as ArrayBuffer, 0, this.owed + 1);
    this.groups = new Uint8Array(this.state.buffer, bytes, sweep.width);
  }

  advance(step: number, up: boolean): number {
    const { groups, sums } = this;
    const { a, b, leavesAt, entering, leaving } = this.sweep.steps[step];
    for (let i = 0; i < entering.length; i++) {
      const { bus, slot } = entering[i];
      groups[slot] = GROUP + slot;
      sums[2 * slot] = this.balance.weights[bus];
      sums[2 * slot + 1] = this.stakes[bus];
      if (this.stakes[bus] === 0) continue;
      sums[2 * slot] += sums[this.owed];
      sums[this.owed] = 0;
    }
    const one = groups[a];
    const other = groups[b];
    if (up && one !== other) {
      const keepOne = one === DOOMED || (other !== DOOMED && leavesAt[one - GROUP] > leavesAt[other - GROUP]);
      this.merge((keepOne ? other : one) - GROUP, keepOne ? one : other);
    }
    for (let i = 0; i < leaving.length; i++) {
      const slot = leaving[i];
      if (groups[slot] === GROUP + slot) {
        if (Math.abs(sums[2 * slot]) > this.balance.tolerance) sums[this.lost] += sums[2 * slot + 1];
        sums[2 * slot] = sums[2 * slot + 1] = 0;
      }
      groups[slot] = EMPTY;
    }
    this.doom(this.ahead[step]);
    return this.verdict(this.ahead[step]);
  }

  /** Hands the group at a slot over to another group, or to DOOMED. */
  private merge(slot: number, into: number): void {
    const { groups, sums } = this;
    if (into === DOOMED) sums[this.lost] += sums[2 * slot + 1];
    else {
      sums[2 * (into - GROUP)] += sums[2 * slot];
      sums[2 * (into - GROUP) + 1] += sums[2 * slot + 1];
    }
    sums[2 * slot] = sums[2 * slot + 1] = 0;
    for (let i = 0; i < groups.length; i++) if (groups[i] === GROUP + slot) groups[i] = into;
  }

  /** Gives up the groups that all the supply, or all the demand, that is left could not bring into balance. */
  private doom(ahead: Ahead): void {
    const { sums, lost } = this;
    let supply = ahead.supply + this.balance.tolerance;
    let demand = ahead.demand + this.balance.tolerance - sums[this.owed];
    for (let i = 0; i < lost; i += 2) {
      if (sums[i] > 0) supply += sums[i];
      else demand -= sums[i];
    }
    for (let i = 0; i < lost; i += 2) if (sums[i] > demand || -sums[i] > supply) this.merge(i >> 1, DOOMED);
  }

  private verdict(ahead: Ahead): number {
    const { sums, lost } = this;
    const margin = this.balance.fatalLoss - sums[lost];
    if (margin <= 0) return YES;
    let { stake, generators, least } = ahead;
    let surplus = ahead.supply - ahead.demand + sums[this.owed];
    let generator = this.owed;
    for (let i = 0; i < lost; i += 2) {
      surplus += sums[i];
      if (sums[i + 1] === 0) continue;
      if (sums[i + 1] > margin) sums[i + 1] = margin;
      stake += sums[i + 1];
      least = Math.min(least, sums[i + 1]);
      generators++;
      generator = i;
    }
    if (stake < margin) return NO;
    // Each sustained island takes up at most the tolerance. Any surplus beyond that is generation that must be lost.
    const room = generators * this.balance.tolerance + this.unstaked - surplus;
    if (room < 0 && Math.max(-room, least) >= margin) return YES;
    if (generators === 1) this.settle(generator, room);
    return OPEN;
  }

  /**
   * With one generator left, a group that needs more than the room to spare must join it, or the grid collapses. How
   * much more no longer matters, so that part is charged to the generator now.
   */
  private settle(generator: number, room: number): void {
    const { sums, lost } = this;
    for (let i = 0; i < lost; i += 2) {
      if (i === generator || -sums[i] <= room + 1) continue;
      sums[generator] += sums[i] + room + 1;
      sums[i] = -(room + 1);
    }
  }
}

/** Subset sums are searched only up to this many steps. */
const MAX_SEARCH = 1_000_000;

/**
 * What each bus's loss counts towards a collapse: its generation, but no more than is fatal, and nothing for the
 * smallest generators if even together they never tip the answer.
 */
function stakesOf(weights: Int32Array, fatalLoss: number): Int32Array {
  const stakes = weights.map((weight) => Math.max(0, Math.min(weight, fatalLoss)));
  if (fatalLoss > MAX_SEARCH) return stakes;
  let smaller = stakes.reduce((sum, stake) => sum + stake, 0);
  // Bit s is set if some of the larger generators add up to s, short of a collapse.
  let losses = 1n;
  for (const bus of [...stakes.keys()].filter((bus) => stakes[bus] > 0).sort((a, b) => stakes[b] - stakes[a])) {
    if (smaller < fatalLoss && losses >> BigInt(fatalLoss - smaller) === 0n) stakes[bus] = 0;
    losses = BigInt.asUintN(fatalLoss, losses | (losses << BigInt(stakes[bus])));
    smaller -= stakes[bus];
  }
  return stakes;
}
