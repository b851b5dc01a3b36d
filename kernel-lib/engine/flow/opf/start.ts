// Where the optimal power flow starts. Stored voltages and outputs play no part, so poor ones do no harm.
import { labelIslands } from "../../../grid/topology";
import { SparseLDL } from "../../numeric/sparse-ldl";
import { Island, type OperatingPoint } from "../island";
import { ARC_Y, BFT, DEGREE, GFT, type Network } from "../network";
import { nearestTurn } from "../phase-shifts";
import { ANGLE, spread, startingVoltages } from "../starting-voltages";
import { acIslands, heldAmong, layoutOf } from "./references";

/** From equal angles the solver crosses a phase shift of up to this size, but not a vector group's multiple of 30°. */
const SMALL_SHIFT = 10 * DEGREE;

/** The middle of a range. If the range is unbounded, its point nearest to the usual value. */
export function middle(low: number, high: number, usual: number): number {
  return Number.isFinite(low + high) ? (low + high) / 2 : Math.min(Math.max(usual, low), high);
}

/** Whether equal angles are a poor start on this network. */
export function needsStartingAngles(network: Network): boolean {
  return network.largestShift > SMALL_SHIFT || layoutOf(network).heldBuses.length > 0;
}

/** Voltages and outputs in the middle of their ranges, with the intact network's no-load angles. */
export function flatStart(network: Network): OperatingPoint {
  const { size, minVm, maxVm, minOutput, maxOutput, busLive, branchLive } = network;
  const state = new Float64Array(2 * size);
  for (let i = 0; i < size; i++) state[2 * i + 1] = middle(minVm[i], maxVm[i], 1);
  if (needsStartingAngles(network)) {
    writeStartingAngles(new Island(network).select(Int32Array.from(busLive), 1, branchLive), state);
  }
  return { state, output: minOutput.map((low, k) => middle(low, maxOutput[k], 0)) };
}

/** Writes the angles that the island's phase shifts and held reference angles give at no load. */
export function writeStartingAngles(island: Island, state: Float64Array): void {
  const { network, buses, busCount } = island;
  const noLoad = new Float64Array(state.length);
  startingVoltages(island, noLoad);
  if (layoutOf(network).heldBuses.length > 0) {
    const mask = new Uint8Array(state.length);
    for (const part of acIslands(island)) {
      const held = heldAmong(island, part);
      holdAngles(network, held, noLoad);
      for (const bus of held.length > 0 ? held : [part[0]]) mask[2 * bus] = 1;
    }
    spread(island, noLoad, mask, ANGLE);
  }
  for (let k = 0; k < busCount; k++) state[2 * buses[k]] = noLoad[2 * buses[k]];
}

/** The weight k below, in per unit. It is the admittance of a line of ordinary length. */
const PULL = 10;

/**
 * A start with little flow on any branch. Across a very short one, a flat start's small difference of voltage or small phase
 * shift drives a flow of many times the rating. This start has the no-load angles, and the magnitudes that minimise
 *
 *   Σ |y| (ln V_f − ln V_t − ln τ)²  +  Σ k (ln V − ln V_flat)²     over the branches and the buses.
 */
export function levelledStart(island: Island, flat: OperatingPoint): OperatingPoint {
  const { ac, size, from, to, admittance: y, grid, pattern } = island.network;
  const state = flat.state.slice();
  writeStartingAngles(island, state);
  if (!ac) return { ...flat, state };
  const ldl = new SparseLDL(pattern);
  const x = Float64Array.from({ length: size }, (_, i) => PULL * Math.log(state[2 * i + 1]));
  ldl.diagonal.fill(PULL);
  for (const l of island.branches.subarray(0, island.branchCount)) {
    if (from[l] === to[l]) continue;
    const weight = Math.hypot(y[2 * ARC_Y * l + GFT], y[2 * ARC_Y * l + BFT]);
    const drop = Math.log(Math.abs(grid.branches[l].tap || 1));
    ldl.diagonal[from[l]] += weight;
    ldl.diagonal[to[l]] += weight;
    ldl.offDiagonal[ldl.entry(from[l], to[l])] -= weight;
    x[from[l]] += weight * drop;
    x[to[l]] -= weight * drop;
  }
  if (!ldl.factor()) return { ...flat, state };
  ldl.solve(x);
  x.forEach((logarithm, i) => (state[2 * i + 1] = Math.exp(logarithm)));
  return { ...flat, state };
}

const cache = new WeakMap<Network, Float64Array>();

/** By bus: the angle at which it would be held. That is its stored angle, or else the intact network's no-load angle. */
function referenceAngles(network: Network): Float64Array {
  let angles = cache.get(network);
  if (angles) return angles;
  const { grid, size, busLive, branchLive } = network;
  const [island, label, noLoad] = [new Island(network), new Int32Array(size), new Float64Array(2 * size)];
  labelIslands(network, busLive, branchLive, label, new Int32Array(size));
  for (const index of new Set(layoutOf(network).heldBuses.map((bus) => label[bus])))
    startingVoltages(island.select(label, index, branchLive), noLoad);
  angles = Float64Array.from(grid.buses, ({ va }, i) => (va === undefined ? noLoad[2 * i] : va * DEGREE));
  cache.set(network, angles);
  return angles;
}

/** Sets the held buses' angles from that of the first of them. Whole turns do not count. */
export function holdAngles(network: Network, held: readonly number[], state: Float64Array): void {
  const angles = referenceAngles(network);
  for (const bus of held)
    state[2 * bus] = nearestTurn(state[2 * held[0]] + angles[bus] - angles[held[0]], state[2 * bus]);
}
