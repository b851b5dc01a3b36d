// Newton's method with its steps taken by the SIMD kernels of newton-kernels.ts. They are the steps of newton.ts to within
// rounding, and that solver has the last word: it works out the flows, checks the mismatches, and goes on if they are too large.
import type { Pattern } from "../numeric/ordering";
import { NoWorkspaceError, workspaces } from "../numeric/simd-workspace";
import type { Island } from "./island";
import type { Network } from "./network";
import { Newton } from "./newton";
import { KERNELS, LAYOUT } from "./newton-kernels";

/** The kernels' mismatches are trusted down to this multiple of the network's rounding error. */
const ROUNDING_MARGIN = 16;
/** The kernels visit every bus of the network, so they are left out for an island with a smaller share of them. */
const LEAST_SHARE = 1 / 4;
/** Their memory is never given back, so they are also left out for a pattern that would take some 100 MB of it. */
const LARGEST_PATTERN = { entries: 1e6, updates: 1e7 };

const workspace = workspaces(LAYOUT, KERNELS);
type Space = ReturnType<typeof workspace>;

/** One memory serves every solver, since a process can have only so many. Only the pattern stays in it between solves. */
let shared: { space: Space; pattern?: Pattern } | "unavailable" | undefined;

function spaceFor({ size, arcBus, admittance, pattern }: Network): Space | undefined {
  const { order, place, start, other, target } = pattern;
  if (shared === "unavailable") return undefined;
  if (other.length > LARGEST_PATTERN.entries || target.length > LARGEST_PATTERN.updates) return undefined;
  if (shared?.pattern === pattern && arcBus.length <= shared.space.arrays.arcBus.length) return shared.space;
  const [pairs, arcs] = [2 * size, arcBus.length];
  // prettier-ignore
  const lengths = {
    order: size, place: size, start: size + 1, other: other.length, target: target.length,
    arcBus: arcs, admittance: admittance.length, branches: arcs / 2, entry: arcs / 2, arcBlock: arcs,
    state: pairs, scheduled: pairs, free: pairs, step: pairs, own: pairs, voltage: pairs, power: pairs,
    scale: pairs, mutual: 2 * arcs, blocks: 4 * size + 8 * other.length,
  };
  const names = Object.keys(lengths) as (keyof typeof lengths)[];
  let space = shared?.space;
  const room = space?.arrays;
  try {
    if (!space || names.some((name) => lengths[name] > (room?.[name].length ?? 0))) {
      for (const name of names) lengths[name] = Math.max(Math.ceil(1.25 * lengths[name]), room?.[name].length ?? 0);
      space = workspace(lengths);
    }
  } catch (error) {
    if (!(error instanceof NoWorkspaceError)) throw error;
    shared = "unavailable";
    return undefined;
  }
  for (const [name, values] of Object.entries({ order, place, start, other, target }))
    space.arrays[name as keyof typeof lengths].set(values);
  shared = { space, pattern };
  return space;
}

export class SimdNewton extends Newton {
  /** The negative pivots of the kernels' last factors, unless `lu` has later ones. */
  private kernelPivots: number | undefined = undefined;

  override solve(island: Island, tolerance: number, maxIterations: number, reuseJacobian = false): boolean {
    const { size, pattern, rounding } = this.network;
    const space = this.sharingSlack < 0 && island.busCount >= LEAST_SHARE * size && spaceFor(this.network);
    if (!space) return super.solve(island, tolerance, maxIterations, reuseJacobian);

    const { arrays, run } = space;
    const { buses, busCount, branchCount } = island;
    const enough = Math.max(tolerance, ROUNDING_MARGIN * rounding.mismatch);
    this.load(island, space);
    let last = 0;
    for (this.iterations = 0; ; this.iterations++) {
      const worst = run.advance(size, branchCount);
      if (worst <= enough) break;
      if (this.isHopeless(worst, maxIterations)) return false;
      this.onIteration?.();
      if (!(reuseJacobian && this.canFinishOnOldFactors(worst, last, tolerance, maxIterations))) {
        arrays.blocks.fill(0, 4 * size, 4 * size + 8 * pattern.other.length);
        run.fillJacobian(size, branchCount);
        this.kernelPivots = run.factor(size);
        if (Number.isNaN(this.kernelPivots)) return false;
      }
      last = worst;
      run.solve(size);
      if (this.dampedSteps) this.shorten(island, space);
    }
    const { state, iterations } = this;
    const found = arrays.state;
    for (let k = 0; k < busCount; k++) {
      const i = 2 * buses[k];
      state[i] = found[i];
      state[i + 1] = found[i + 1];
    }
    const converged = super.solve(island, tolerance, maxIterations - iterations, reuseJacobian);
    this.iterations += iterations;
    return converged;
  }

  override negativePivots(island: Island): number {
    return (this.iterations > 0 ? this.kernelPivots : undefined) ?? super.negativePivots(island);
  }

  override reactiveResponse(island: Island): Float64Array {
    if (this.kernelPivots !== undefined) this.factorJacobian(island);
    return super.reactiveResponse(island);
  }

  protected override factorJacobian(island: Island): boolean {
    this.kernelPivots = undefined;
    return super.factorJacobian(island);
  }

  /** Damps the step that the kernels have found. They hold it as Δθ and ΔV / V. */
  private shorten(island: Island, { arrays: { step, scale } }: Space): void {
    const pairs = this.step.length;
    for (let at = 0; at < pairs; at++) this.step[at] = step[at] * scale[at];
    const length = this.dampedLength(island);
    for (let at = 0; at < pairs; at++) step[at] *= length;
  }

  /** Copies the island into the kernels' memory. Every other bus is held at 0. */
  private load({ buses, busCount, branches, branchCount, load }: Island, { arrays, run }: Space): void {
    const { size, arcBus, admittance, shunt } = this.network;
    const { state, supply, slackPv } = this;
    const { state: start, scheduled, free, step, scale } = arrays;
    for (const array of [step, scale]) array.fill(0, 0, 2 * size);
    if (busCount < size) for (const array of [start, scheduled, free]) array.fill(0, 0, 2 * size);
    for (let k = 0; k < busCount; k++) {
      const i = 2 * buses[k];
      start[i] = state[i];
      start[i + 1] = state[i + 1];
      scheduled[i] = supply[i] - load[i];
      scheduled[i + 1] = supply[i + 1] - load[i + 1];
      free[i] = 1 - slackPv[i];
      free[i + 1] = 1 - slackPv[i + 1];
    }
    arrays.own.set(shunt);
    arrays.arcBus.set(arcBus);
    arrays.admittance.set(admittance);
    arrays.branches.set(branches.subarray(0, branchCount));
    arrays.entry.set(this.branchEntry.subarray(0, arcBus.length / 2));
    run.prepare(size, branchCount);
  }
}
