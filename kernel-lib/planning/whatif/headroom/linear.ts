// The headroom of many buses at once in the DC model, where every flow is linear in the MW that is added. With T the PTDF,
// σ the sign of the injection and C_l = Σ_g share_g T(l, bus g), branch l gains for each MW at bus i
//
//   s_li = σ (T(l, i) − C_l)                 in the intact grid
//   s_li + LODF(l, k) s_ki                   after the loss of branch k
//   [i ∈ A] (s_li + α_l) + β_l               after the loss of a bridge or of units, where A is l's island then
//
// with α_l = σ (C_l − T(l, slack of A)), and β_l the flow from the units that are left in A. The headroom is the least, over all
// outages and branches, of the branch's margin over its gain. Most pairs are skipped by a bound that holds for all the buses.
import type { PowerFlow } from "../../../engine/flow";
import { DcSolver } from "../../../engine/flow/dc";
import { type Network, networkOf } from "../../../engine/flow/network";
import { type Grid, indexOf } from "../../../grid/grid";
import { labelIslands } from "../../../grid/topology";
import type { Contingency, ContingencyAnalysis } from "../../contingency";
import { ratingAfterOutage } from "../../contingency/limits";
import { afterOutage, type Criteria } from "./search";
import type { Transfer } from "./transfer";
import type { BusHeadroom, HeadroomLimit } from "./types";

const CALLER = "headroom";
/** The gains of this many pairs of bus and branch are held at a time. */
const MOST_GAINS = 8_000_000;
/** The bound is worked out again after this many outages. */
const BOUND_LIFE = 64;
/** A flow on its rating is no overload until it passes it by this share, as in the contingency analysis. */
const ROUNDING = 1e-6;

/** Whether the formulas hold: there is one slack bus in each island, and no DC line. */
export function isLinear({ grid, base, island }: Transfer, { flow }: Criteria): boolean {
  const islands = new Set(base.references.map((id) => island[indexOf(CALLER, grid, "bus", id)]));
  const hasDcLine = grid.dcLines.some(({ inService }) => inService);
  return flow.model === "dc" && !flow.distributedSlack && !hasDcLine && islands.size === base.references.length;
}

/** Whether the formulas cover an outage: that of one whole branch, or of units. */
export function isLinearOutage(grid: Grid, { branches, generators, buses, loads }: Contingency): boolean {
  if (buses.length + loads.length > 0) return false;
  if (branches.length === 0) return true;
  return branches.length === 1 && generators.length === 0 && (grid.branch(branches[0]).circuits ?? 1) === 1;
}

/** The headroom of some energised buses. `report` hears the share of the work that is done. */
export function linearHeadrooms(
  transfer: Transfer,
  before: ContingencyAnalysis,
  criteria: Criteria,
  { buses, outages }: { buses: readonly number[]; outages: readonly Contingency[] },
  report: (share: number) => void,
): Map<number, Omit<BusHeadroom, "id">> {
  const found = new Map<number, Omit<BusHeadroom, "id">>();
  const blockSize = Math.ceil(MOST_GAINS / (1 + transfer.grid.branches.length));
  for (const island of new Set(buses.map((bus) => transfer.island[bus]))) {
    const own = buses.filter((bus) => transfer.island[bus] === island);
    for (let first = 0; first < own.length; first += blockSize) {
      const block = new Block(transfer, before, criteria, own.slice(first, first + blockSize));
      outages.forEach((outage, c) => {
        if (c % BOUND_LIFE === 0) {
          report((found.size + (block.buses.length * c) / outages.length) / buses.length);
          block.updateBound();
        }
        block.consider(outage);
      });
      block.buses.forEach((bus, i) => {
        found.set(bus, { mw: block.mw[i] < criteria.toleranceMW ? 0 : block.mw[i], limit: block.limits[i] });
      });
    }
  }
  return found;
}

/** Whether a flow that rises and falls by so much stays within its rating, or no further beyond it, up to rounding. */
function staysWithin(ratingMVA: number, flowMW: number, rise: number, fall: number): boolean {
  const allowedMW = Math.max(ratingMVA, Math.abs(flowMW)) + (ROUNDING / 2) * ratingMVA;
  return flowMW + rise <= allowedMW && fall - flowMW <= allowedMW;
}

/** Some buses of one island, with the least headroom that each has been found to have. */
class Block {
  readonly mw: Float64Array;
  readonly limits: (HeadroomLimit | undefined)[];

  private readonly network: Network;
  private readonly solver: DcSolver;
  /** s_li, with a row for each branch. */
  private readonly gains: Float64Array;
  /** By branch: C_l, its intact flow, its rating after an outage, and the most that any bus's headroom raises and lowers it. */
  private readonly takenUp: Float64Array;
  private readonly intactMW: Float64Array;
  private readonly ratings: Float64Array;
  private readonly mostRise: Float64Array;
  private readonly mostFall: Float64Array;
  private mostMW = Infinity;
  /** The island's branches. */
  private readonly branches: number[];
  /** Scratch space: by bus of the block, its gain on one branch. */
  private readonly gain: Float64Array;

  constructor(
    private readonly transfer: Transfer,
    private readonly before: ContingencyAnalysis,
    private readonly criteria: Criteria,
    readonly buses: readonly number[],
  ) {
    const { grid, base, island, sign } = transfer;
    this.network = networkOf(CALLER, grid, "dc");
    const { branchLive, from, unitBus } = this.network;
    this.branches = [...branchLive.keys()].filter((l) => branchLive[l] && island[from[l]] === island[buses[0]]);
    this.solver = new DcSolver(this.network);
    const inIsland = branchLive.map((live, l) => live & Number(island[from[l]] === island[buses[0]]));
    this.solver.factor(inIsland, this.slackRows(base));
    this.intactMW = Float64Array.from(base.branches, ({ fromMW }) => fromMW);
    this.ratings = Float64Array.from(grid.branches, (branch) => ratingAfterOutage(branch, before.rating));
    this.mostRise = new Float64Array(branchLive.length);
    this.mostFall = new Float64Array(branchLive.length);

    const { units, shares, roomMW, limit } = transfer.takersOf(buses[0]);
    this.takenUp = this.flowsOf(units.map((g, k) => [unitBus[g], shares[k]]));
    const count = buses.length;
    this.gains = new Float64Array(branchLive.length * count);
    buses.forEach((bus, i) => {
      const column = this.flowsOf([[bus, 1]]);
      for (const l of this.branches) this.gains[l * count + i] = sign * (column[l] - this.takenUp[l]);
    });
    this.mw = new Float64Array(count).fill(roomMW);
    this.limits = buses.map(() => (roomMW < Infinity ? limit : undefined));
    this.gain = new Float64Array(count);
    for (const l of this.branches) {
      this.gain.set(this.gains.subarray(l * count, (l + 1) * count));
      this.limitBy(l, this.intactMW[l], grid.branches[l].ratingMVA || Infinity, undefined);
    }
  }

  updateBound(): void {
    const { gains, mw } = this;
    this.mostMW = mw.reduce((a, b) => Math.max(a, b));
    for (const l of this.branches) {
      let [highest, lowest] = [0, 0];
      // A bus with no limit so far and no gain gives NaN, which is passed over.
      for (let i = 0; i < mw.length; i++) {
        const moved = gains[l * mw.length + i] * mw[i];
        if (moved > highest) highest = moved;
        if (moved < lowest) lowest = moved;
      }
      this.mostRise[l] = highest;
      this.mostFall[l] = -lowest;
    }
  }

  consider(outage: Contingency): void {
    const { grid, from, to } = this.network;
    if (outage.branches.length === 0) return this.considerAnew(outage);
    const k = indexOf(CALLER, grid, "branch", outage.branches[0]);
    if (this.transfer.island[from[k]] !== this.transfer.island[this.buses[0]]) return;
    const moved = this.flowsOf([
      [from[k], 1],
      [to[k], -1],
    ]);
    if (Math.abs(1 - moved[k]) < 1e-8) return this.considerAnew(outage, k);
    const { gains, gain, mostRise, mostFall, ratings, intactMW } = this;
    const count = gain.length;
    for (const l of this.branches) {
      if (l === k || ratings[l] === Infinity) continue;
      const lodf = moved[l] / (1 - moved[k]);
      const flowMW = intactMW[l] + lodf * intactMW[k];
      const rise = mostRise[l] + Math.max(lodf * mostRise[k], -lodf * mostFall[k]);
      const fall = mostFall[l] + Math.max(lodf * mostFall[k], -lodf * mostRise[k]);
      if (staysWithin(ratings[l], flowMW, rise, fall)) continue;
      for (let i = 0; i < count; i++) gain[i] = gains[l * count + i] + lodf * gains[k * count + i];
      this.limitBy(l, flowMW, ratings[l], outage);
    }
  }

  /** An outage that may change the islands or their slack buses, so that it needs its own power flow. */
  private considerAnew(outage: Contingency, bridge = -1): void {
    const { network, transfer, buses, gains, gain, ratings } = this;
    const { grid, size, busLive, from, unitBus } = network;
    const after = this.before.powerFlow(outage);
    const branchUp = network.branchLive.map((live, l) => (l === bridge ? 0 : live));
    const label = new Int32Array(size);
    labelIslands(network, busLive, branchUp, label, new Int32Array(size));
    const slacks = this.slackRows(after).filter((bus) => transfer.island[bus] === transfer.island[buses[0]]);
    const { units, shares } = transfer.takersOf(buses[0]);
    const isLost = (g: number): boolean => outage.generators.includes(grid.generators[g].id);
    const count = gain.length;
    for (const slack of slacks) {
      const inside = (bus: number): boolean => label[bus] === label[slack];
      const atSlack = this.flowsOf([[slack, 1]]);
      const left = units.flatMap((g, k): [number, number][] =>
        inside(unitBus[g]) && !isLost(g)
          ? [
              [unitBus[g], shares[k]],
              [slack, -shares[k]],
            ]
          : [],
      );
      const fromUnits = this.flowsOf(left);
      for (const l of this.branches) {
        if (l === bridge || !inside(from[l]) || ratings[l] === Infinity) continue;
        const alpha = transfer.sign * (this.takenUp[l] - atSlack[l]);
        const beta = -transfer.sign * fromUnits[l];
        const flowMW = after.branches[l].fromMW;
        const rise = Math.max(this.mostRise[l] + Math.max(0, alpha + beta) * this.mostMW, beta * this.mostMW);
        const fall = Math.max(this.mostFall[l] + Math.max(0, -alpha - beta) * this.mostMW, -beta * this.mostMW);
        if (staysWithin(ratings[l], flowMW, rise, fall)) continue;
        for (let i = 0; i < count; i++)
          gain[i] = label[buses[i]] === label[slack] ? gains[l * count + i] + alpha + beta : beta;
        this.limitBy(l, flowMW, ratings[l], outage);
      }
      if (transfer.sign > 0) continue;
      let spareMW = 0;
      for (let g = 0; g < unitBus.length; g++) {
        const runs = network.unitLive[g] && inside(unitBus[g]) && !isLost(g);
        if (runs) spareMW += (grid.generators[g].maxMW ?? Infinity) - after.generators[g].mw;
      }
      const limit = afterOutage({ kind: "shortfall", id: grid.buses[slack].id }, outage);
      buses.forEach((bus, i) => inside(bus) && this.lower(i, Math.max(0, spareMW), limit));
    }
  }

  /** Lowers each bus's headroom to where `gain` takes a branch to its rating, or makes its overload worse. */
  private limitBy(l: number, flowMW: number, ratingMVA: number, outage: Contingency | undefined): void {
    const { gain, mw } = this;
    const isOverloaded = Math.abs(flowMW) > ratingMVA * (1 + ROUNDING);
    const allowedMW = isOverloaded ? Math.abs(flowMW) + (this.criteria.worsenedByPercent / 100) * ratingMVA : ratingMVA;
    const forwards = Math.max(0, allowedMW - flowMW);
    const backwards = Math.max(0, allowedMW + flowMW);
    // A flow that is on its limit ignores a gain that is only rounding.
    const slack = (ROUNDING / 2) * ratingMVA;
    let limit: HeadroomLimit | undefined;
    for (let i = 0; i < gain.length; i++) {
      const moved = gain[i] * mw[i];
      if (!(moved > forwards + slack || moved < -backwards - slack) || Math.abs(gain[i]) < 1e-11) continue;
      limit ??= afterOutage({ kind: "overload", id: this.network.grid.branches[l].id }, outage);
      this.lower(i, gain[i] > 0 ? forwards / gain[i] : -backwards / gain[i], limit);
    }
  }

  /** Of two limits that bind together, the first stays, so that rounding does not blame an outage for the intact grid's. */
  private lower(i: number, mw: number, limit: HeadroomLimit): void {
    if (mw >= this.mw[i] * (1 - 1e-9)) return;
    this.mw[i] = mw;
    this.limits[i] = limit;
  }

  /** By branch: the flows that some injections drive, with the slack bus taking up the rest. */
  private flowsOf(injections: readonly (readonly [bus: number, mw: number])[]): Float64Array {
    const angles = new Float64Array(this.network.size);
    for (const [bus, mw] of injections) angles[bus] += mw;
    this.solver.solveChange(angles);
    const flows = new Float64Array(this.network.from.length);
    for (const l of this.branches) flows[l] = this.solver.flowChange(l, angles);
    return flows;
  }

  private slackRows({ references }: PowerFlow): number[] {
    return references.map((id) => indexOf(CALLER, this.network.grid, "bus", id));
  }
}
