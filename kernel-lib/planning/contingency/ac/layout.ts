// The arrays of the AC solver. Buses are numbered by their place in the elimination order, and are called nodes.
import type { Kernel } from "../../../engine/numeric/simd-workspace";
import { SCREEN_LAYOUT } from "../loading-screen";

export const LAYOUT = {
  /** By bus: its node. */
  place: Int32Array,
  /** The factors' pattern, as in `Pattern`, and by node where its pairs of entries start in `target`. */
  start: Int32Array,
  other: Int32Array,
  target: Int32Array,
  firstPair: Int32Array,
  /** By node: 1 if its row or column has changed. `path` lists the nodes that were last eliminated again. */
  stale: Int32Array,
  path: Int32Array,
  /** A pair a node: 1 for an unknown that is free, and 0 for one that is held. */
  free: Float64Array,
  /**
   * Matrices of 2 x 2 blocks: one for each node, then one for each entry above the diagonal, then one for each below it.
   * `change` is what the next update adds to the Jacobian. `reduced` holds each node's row and column as they stand when it
   * is eliminated, and `factors` holds D⁻¹, U and L. The intact grid's are kept.
   */
  change: Float64Array,
  reduced: Float64Array,
  factors: Float64Array,
  keptReduced: Float64Array,
  keptFactors: Float64Array,
  /** Ybus, with each admittance as the block that multiplies by it: the diagonal, then Yab and Yba for each link a-b. */
  diagonalY: Float64Array,
  linkY: Float64Array,
  linkNodes: Int32Array,
  /** By arc, as in `Network`: its node, its block of the Jacobian, and its Yff and Yft. */
  arcNode: Int32Array,
  arcBlock: Int32Array,
  arcY: Float64Array,
  /** By arc: its rated voltage, as in `Network`, which is 0 unless the ratings are currents. */
  ratedVm: Float64Array,
  /** The share of a branch that the kernels add or remove: 1, unless it keeps some of its circuits. */
  share: Float64Array,
  /** A pair a node: V⁰, the unknowns δ and u, V, I, and the power that it is to inject. */
  origin: Float64Array,
  unknowns: Float64Array,
  voltage: Float64Array,
  current: Float64Array,
  scheduled: Float64Array,
  /** Broyden's steps, one after another, and the square of each one's length. */
  steps: Float64Array,
  squares: Float64Array,
  /** The answer: the flows by branch with their limits, and the magnitudes by bus. */
  ...SCREEN_LAYOUT,
  vm: Float64Array,
  baseMVA: Float64Array,
};

export type AcKernel = Kernel<typeof LAYOUT>;
