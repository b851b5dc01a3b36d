// The frontier state that decides whether a grid collapses, which is the outcome YES:
//
//   collapse  ⇔  Σ stake(b) ≥ fatalLoss, over the buses b of islands with abs(Σ weight) > tolerance
//
// A bus's stake is the generation that its loss counts towards a collapse. The state holds the partition of the
// frontier into groups (islands that may still grow), each group's net power and stake, and the stake lost so far.
// Whatever can no longer change the outcome is dropped at once, so that more contingencies share a state.
import { type Machine, OPEN } from "../../engine/diagram/build";
import type { FrontierPlan } from "../../engine/diagram/frontier";
import { NO, YES } from "../../engine/diagram/nodes";
import type { Balance } from "./criterion";

/** Totals over the buses that have not yet entered the frontier. */
interface Remaining {
  readonly supply: number;
  readonly demand: number;
  /** The sum of their stakes, the number of them that have a stake, and the smallest such stake. */
  readonly stake: number;
  readonly generators: number;
  readonly least: number;
}

// Each frontier slot holds one byte. It is EMPTY, or UNBALANCED if the bus's island can no longer be balanced.
// Otherwise it names the bus's group, as GROUP plus the slot of the member that leaves the frontier last.
const EMPTY = 0;
const UNBALANCED = 1;
const GROUP = 2;

export class BalanceMachine implements Machine {
  static readonly maxWidth = 256 - GROUP;
  readonly state: Int32Array;
  private readonly groups: Uint8Array;
  /** The net power and the stake of the group at slot i, at indices 2i and 2i + 1. Two more sums follow. */
  private readonly sums: Int16Array | Int32Array;
  /** The index in `sums` of the stake lost so far. */
  private readonly lost: number;
  /** The index in `sums` of the net power already assigned to the last generator, while that has yet to enter. */
  private readonly assigned: number;
  private readonly stakes: Int32Array;
  /** The total generation of the buses that have no stake, because losing them never changes the outcome. */
  private readonly unstaked: number;
  private readonly remaining: Remaining[] = [];

  constructor(
    readonly plan: FrontierPlan,
    private readonly balance: Balance,
  ) {
    const { weights, fatalLoss } = balance;
    this.stakes = stakesOf(weights, fatalLoss);
    this.unstaked = weights.reduce((sum, weight, bus) => sum + (weight > 0 && !this.stakes[bus] ? weight : 0), 0);
    let rest: Remaining = { supply: 0, demand: 0, stake: 0, generators: 0, least: fatalLoss };
    for (const { entering } of plan.steps.toReversed()) {
      this.remaining.push(rest);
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
    this.remaining.reverse();

    const Sums = Math.max(rest.supply, rest.demand) < 2 ** 15 ? Int16Array : Int32Array;
    this.lost = 2 * plan.width;
    this.assigned = this.lost + 1;
    const bytes = (this.assigned + 1) * Sums.BYTES_PER_ELEMENT;
    this.state = new Int32Array(Math.ceil((bytes + plan.width) / 4));
    this.sums = new Sums(this.state.buffer as ArrayBuffer, 0, this.assigned + 1);
    this.groups = new Uint8Array(this.state.buffer, bytes, plan.width);
  }

  advance(step: number, up: boolean): number {
    const { groups, sums } = this;
    const { a, b, leavesAt, entering, leaving } = this.plan.steps[step];
    for (let i = 0; i < entering.length; i++) {
      const { bus, slot } = entering[i];
      groups[slot] = GROUP + slot;
      sums[2 * slot] = this.balance.weights[bus];
      sums[2 * slot + 1] = this.stakes[bus];
      if (this.stakes[bus] === 0) continue;
      sums[2 * slot] += sums[this.assigned];
      sums[this.assigned] = 0;
    }
    const one = groups[a];
    const other = groups[b];
    if (up && one !== other) {
      const keepOne = one === UNBALANCED || (other !== UNBALANCED && leavesAt[one - GROUP] > leavesAt[other - GROUP]);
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
    this.markUnbalanced(this.remaining[step]);
    return this.outcome(this.remaining[step]);
  }

  /** Merges the group at a slot into another group, or marks it UNBALANCED and counts its stake as lost. */
  private merge(slot: number, into: number): void {
    const { groups, sums } = this;
    if (into === UNBALANCED) sums[this.lost] += sums[2 * slot + 1];
    else {
      sums[2 * (into - GROUP)] += sums[2 * slot];
      sums[2 * (into - GROUP) + 1] += sums[2 * slot + 1];
    }
    sums[2 * slot] = sums[2 * slot + 1] = 0;
    for (let i = 0; i < groups.length; i++) if (groups[i] === GROUP + slot) groups[i] = into;
  }

  /** Marks as UNBALANCED each group that not even all the remaining supply, or demand, could bring into balance. */
  private markUnbalanced(remaining: Remaining): void {
    const { sums, lost } = this;
    let supply = remaining.supply + this.balance.tolerance;
    let demand = remaining.demand + this.balance.tolerance - sums[this.assigned];
    for (let i = 0; i < lost; i += 2) {
      if (sums[i] > 0) supply += sums[i];
      else demand -= sums[i];
    }
    for (let i = 0; i < lost; i += 2) if (sums[i] > demand || -sums[i] > supply) this.merge(i >> 1, UNBALANCED);
  }

  private outcome(remaining: Remaining): number {
    const { sums, lost } = this;
    const margin = this.balance.fatalLoss - sums[lost];
    if (margin <= 0) return YES;
    let { stake, generators, least } = remaining;
    let surplus = remaining.supply - remaining.demand + sums[this.assigned];
    let generator = this.assigned;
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
    // Each sustained island absorbs a surplus of at most the tolerance. Any further surplus is generation that must be
    // lost.
    const room = generators * this.balance.tolerance + this.unstaked - surplus;
    if (room < 0 && Math.max(-room, least) >= margin) return YES;
    if (generators === 1) this.assignDeficits(generator, room);
    return OPEN;
  }

  /**
   * With one generator left, a group whose deficit exceeds `room` must join that generator's island, or the grid
   * collapses. The excess is moved to the generator now, so that states which differ only in it become equal.
   */
  private assignDeficits(generator: number, room: number): void {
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
 * Each bus's stake: its generation, capped at the fatal loss. The smallest generators have no stake if losing all of
 * them together can never change the outcome.
 */
export function stakesOf(weights: Int32Array, fatalLoss: number): Int32Array {
  const stakes = weights.map((weight) => Math.max(0, Math.min(weight, fatalLoss)));
  if (fatalLoss > MAX_SEARCH) return stakes;
  let smaller = stakes.reduce((sum, stake) => sum + stake, 0);
  // Bit s is set if some of the larger generators add up to s, for each s below the fatal loss.
  let losses = 1n;
  for (const bus of [...stakes.keys()].filter((bus) => stakes[bus] > 0).sort((a, b) => stakes[b] - stakes[a])) {
    if (smaller < fatalLoss && losses >> BigInt(fatalLoss - smaller) === 0n) stakes[bus] = 0;
    losses = BigInt.asUintN(fatalLoss, losses | (losses << BigInt(stakes[bus])));
    smaller -= stakes[bus];
  }
  return stakes;
}
