// The DC power flow of a contingency, as a change from the intact grid's. The flow F that a lost branch carried is injected at
// its from bus and withdrawn at its to bus, so that it finds other paths:
//
//   Δθ = B'⁻¹ (Σ (e_f − e_t) F − lost generation)     on the factors of what is left.
//
// The intact factors serve for one branch alone. If it is no bridge, Δθ is divided by 1 − h, where h is the share of the
// transfer that the branch itself would carry (see distribution-factors.ts). If it is a bridge, the far side is balanced at its new slack bus.
// They also serve for a share s of a branch, such as one of its circuits, with s F and s h in place of F and h.
import { DcSolver } from "../../engine/flow/dc";
import type { Network } from "../../engine/flow/network";
import { int, type Int, pair, range, when } from "../../engine/numeric/simd";
import { type BranchLimits, loadLimits, screen, SCREEN_LAYOUT, screenLengths } from "./loading-screen";
import { type SharedIsland, SharedSlack } from "./shared-slack";
import { type IntactSolution, markLost, type OutageSolver, Solved } from "./solved-flow";
import type { Islands, OutageState } from "./post-outage-topology";
import { workspaces } from "../../engine/numeric/simd-workspace";

/** Below this, dividing by 1 − h would lose too many digits. */
const LEAST_DIVERTED_SHARE = 1e-5;
/** Reactances that all but cancel give angles beyond this, in radians. Only the full power flow can pronounce on those. */
const LARGEST_ANGLE = 1e4;

const workspace = workspaces(
  {
    /** The intact factors, as in `Pattern` and `SparseLDL`. D⁻¹ is 0 at a bus whose angle is held. */
    ...{ order: Int32Array, start: Int32Array, other: Int32Array, lower: Float64Array, inverse: Float64Array },
    /** By branch. */
    ...{ from: Int32Array, to: Int32Array, susceptance: Float64Array, baseFlow: Float64Array },
    /** By bus, ΔP and then Δθ; and the one number that Δθ is multiplied by. */
    ...{ change: Float64Array, scale: Float64Array },
    ...SCREEN_LAYOUT,
  },
  {
    screen,
    solve({ order, start, other, lower, inverse, change }) {
      const entries = (p: Int, body: (entry: Int) => void): void => range(start.int(p), start.int(p.plus(1)), body);
      range(0, order.length(), (p) => {
        const x = pair(change.real(order.int(p)));
        when(x.isNonzero(), () =>
          entries(p, (i) => change.setReal(other.int(i), change.real(other.int(i)).minus(lower.real(i).times(x)))),
        );
      });
      const substituteBack = (p: Int): void => {
        const bus = int(order.int(p));
        const x = pair(change.real(bus).times(inverse.real(bus)));
        entries(p, (i) => x.set(x.minus(lower.real(i).times(change.real(other.int(i))))));
        change.setReal(bus, x);
      };
      range(0, order.length(), substituteBack, true);
    },
    readFlows({ rated, from, to, susceptance, baseFlow, flowMVA, change, scale }) {
      const by = pair(scale.real(int(0)));
      range(0, rated.length(), (k) => {
        const l = int(rated.int(k));
        const added = change
          .real(from.int(l))
          .minus(change.real(to.int(l)))
          .times(susceptance.real(l))
          .times(by);
        flowMVA.setReal(l, baseFlow.real(l).plus(added).abs());
      });
    },
  },
);

export class DcOutageSolver implements OutageSolver {
  private readonly dc: DcSolver;
  private readonly space: ReturnType<typeof workspace>;
  private readonly hasIntactFactors: boolean;
  private readonly result: Solved;
  private readonly baseValues: Solved;
  private readonly shared: SharedSlack | undefined;

  constructor(
    private readonly network: Network,
    { flow: base, values: baseValues, settings: { slackWeights } }: IntactSolution,
    state: OutageState,
    limits: BranchLimits,
  ) {
    const { size, from, to, branchLive } = network;
    const { order, start, other } = network.pattern;
    this.baseValues = baseValues;
    this.shared = slackWeights && new SharedSlack(network, base, slackWeights, state);
    this.dc = new DcSolver(network);
    const { ldl, susceptance } = this.dc;
    const held = heldBuses(state.intact);
    this.hasIntactFactors = this.dc.factor(branchLive, held);
    const [buses, entries, branches] = [size, other.length, from.length];
    // prettier-ignore
    this.space = workspace({
      order: buses, start: buses + 1, other: entries, lower: entries, inverse: buses, change: buses, scale: 1,
      from: branches, to: branches, susceptance: branches, baseFlow: branches, ...screenLengths(limits),
    });
    const { arrays } = this.space;
    const given = { order, start, other, lower: ldl.offDiagonal, inverse: ldl.diagonal, from, to, susceptance };
    for (const [name, values] of Object.entries(given)) arrays[name as keyof typeof given].set(values);
    loadLimits(arrays, limits);
    for (const i of held) arrays.inverse[i] = 0;
    for (let l = 0; l < from.length; l++) arrays.baseFlow[l] = base.branches[l].fromMW;
    this.result = new Solved(arrays.flowMVA, baseValues.vm.slice(), baseValues.outputMW.slice(), arrays.screened);
  }

  solve(state: OutageState): Solved | undefined {
    const { baseValues, result, shared } = this;
    const { islands, intact, weakened, lostBranches } = state;
    if (weakened.length > 0 && (weakened.length + lostBranches.length > 1 || islands !== intact)) return undefined;
    const sharing = shared && islands !== intact ? shared.islandsAfter(state) : [];
    for (const island of sharing) shared?.allocate(island);
    const scale = this.onIntactFactors(state, sharing) || this.onNewFactors(state, sharing);
    if (!scale) return undefined;
    this.space.arrays.scale[0] = scale;
    this.space.run.readFlows();

    result.vm.set(baseValues.vm);
    result.outputMW.set(baseValues.outputMW);
    result.onlySlackMoves = sharing.length === 0;
    for (const g of islands.slackUnits) result.outputMW[g] += this.slackPickup(g, state, scale);
    for (const { units } of sharing) for (const g of units) result.outputMW[g] = this.sharedOutputMW(g);
    markLost(result, state);
    result.screenedCount = this.space.run.screen();
    return result;
  }

  release(): void {
    this.space.release();
  }

  /** What a slack unit adds to its output: what its bus has lost, and the change in the flows that leave it. */
  private slackPickup(g: number, state: OutageState, scale: number): number {
    const { unitBus, from, start, branch, neighbour, grid } = this.network;
    const { change, baseFlow, susceptance } = this.space.arrays;
    const i = unitBus[g];
    let pickup = state.lostLoads.includes(i) ? -grid.buses[i].loadMW : 0;
    for (const lost of state.lostUnits) if (unitBus[lost] === i) pickup += this.baseValues.outputMW[lost];
    for (let slot = start[i]; slot < start[i + 1]; slot++) {
      const l = branch[slot];
      const left = state.shareLeft(l);
      const before = from[l] === i ? baseFlow[l] : -baseFlow[l];
      pickup += left * scale * susceptance[l] * (change[i] - change[neighbour[slot]]) - (1 - left) * before;
    }
    return pickup;
  }

  private sharedOutputMW(g: number): number {
    return this.network.grid.baseMVA * (this.shared as SharedSlack).outputOf(g);
  }

  private injectLostFlows({ lostBranches, weakened }: OutageState): void {
    const { change, baseFlow, from, to } = this.space.arrays;
    change.fill(0);
    for (const l of lostBranches) {
      change[from[l]] += baseFlow[l];
      change[to[l]] -= baseFlow[l];
    }
    for (const { row, lost } of weakened) {
      change[from[row]] += lost * baseFlow[row];
      change[to[row]] -= lost * baseFlow[row];
    }
  }

  /** Moves each unit's share of a distributed slack from its island's slack bus to its own. */
  private injectShares(sharing: readonly SharedIsland[]): void {
    const { unitBus } = this.network;
    const { change } = this.space.arrays;
    for (const { units, slackUnit } of sharing) {
      for (const g of units) {
        const pickup = this.sharedOutputMW(g) - this.baseValues.outputMW[g];
        change[unitBus[g]] += pickup;
        change[unitBus[slackUnit]] -= pickup;
      }
    }
  }

  /** Returns what the angle changes must be multiplied by, or 0 if these factors cannot serve. */
  private onIntactFactors(state: OutageState, sharing: readonly SharedIsland[]): number {
    const { islands, intact, lostBranches, weakened, beyondBridge } = state;
    if (!this.hasIntactFactors || (islands !== intact && beyondBridge < 0)) return 0;
    const { change, baseFlow, from, to, susceptance } = this.space.arrays;
    this.injectLostFlows(state);
    if (beyondBridge >= 0) {
      const newSlack = this.network.unitBus[islands.slackUnits[islands.slackUnits.length - 1]];
      change[islands.energised[beyondBridge] ? newSlack : beyondBridge] -= change[beyondBridge];
      this.injectShares(sharing);
    }
    this.space.run.solve();
    const l: number | undefined = lostBranches[0] ?? weakened[0]?.row;
    if (beyondBridge >= 0 || l === undefined || baseFlow[l] === 0) return 1;
    const diverted = 1 - (susceptance[l] * (change[from[l]] - change[to[l]])) / baseFlow[l];
    return Math.abs(diverted) > LEAST_DIVERTED_SHARE ? 1 / diverted : 0;
  }

  /** Returns 1, or 0 if the matrix is singular or would need a share of a branch. */
  private onNewFactors(state: OutageState, sharing: readonly SharedIsland[]): number {
    const { unitBus, grid } = this.network;
    const { change } = this.space.arrays;
    if (state.weakened.length > 0 || !this.dc.factor(state.branchUp, heldBuses(state.islands))) return 0;
    this.injectLostFlows(state);
    for (const g of state.lostUnits) change[unitBus[g]] -= this.baseValues.outputMW[g];
    for (const i of state.lostLoads) change[i] += grid.buses[i].loadMW;
    this.injectShares(sharing);
    this.dc.solveChange(change);
    for (let i = 0; i < change.length; i++) if (!(Math.abs(change[i]) < LARGEST_ANGLE * grid.baseMVA)) return 0;
    return 1;
  }
}

/** The buses whose angle does not change: the slack buses, and those with no supply. */
function heldBuses({ slack, energised }: Islands): number[] {
  const held: number[] = [];
  for (let i = 0; i < slack.length; i++) if (slack[i] || !energised[i]) held.push(i);
  return held;
}
