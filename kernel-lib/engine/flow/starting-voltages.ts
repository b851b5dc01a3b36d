// Starting voltages that owe nothing to the stored ones. With no load, a branch of ratio τ and phase shift φ would have
//
//   θ_f − θ_t = φ        ln V_f − ln V_t = ln τ
//
// Around a loop these may conflict, so each set is solved by least squares, weighted by the series admittance |y|. That is a
// DC power flow, and with the buses' injections it gives the angles under load.
import { labelIslands } from "../../grid/topology";
import { entryOf } from "../numeric/ordering";
import { SparseLDL } from "../numeric/sparse-ldl";
import { factorDcMatrix, type WeightedBranches } from "./dc";
import type { Island } from "./island";
import { ARC_Y, BFT, DC_SUSCEPTANCE, DEGREE, GFT, type Network } from "./network";

export const ANGLE = 0;
export const MAGNITUDE = 1;
type Part = typeof ANGLE | typeof MAGNITUDE;

/**
 * Writes the island's no-load voltages to `state` (two numbers a bus, θ and V): the angles that its phase shifts give, with
 * the slack bus at its stored angle, and magnitudes of 1. Where DC lines join several AC islands, each of the others starts
 * from its first bus. With no phase shift this is a flat start; otherwise it costs one DC power flow.
 */
export function startingVoltages(island: Island, state: Float64Array, slack = island.slackBus()): void {
  const { network, buses, busCount } = island;
  const angle = slack < 0 ? 0 : (network.grid.buses[slack].va ?? 0) * DEGREE;
  for (let k = 0; k < busCount; k++) {
    state[2 * buses[k]] = angle;
    state[2 * buses[k] + 1] = 1;
  }
  if (network.largestShift === 0) return;
  const branchUp = new Uint8Array(network.from.length);
  for (let k = 0; k < island.branchCount; k++) branchUp[island.branches[k]] = 1;
  const label = new Int32Array(network.size);
  const anchor = new Int32Array(labelIslands(network, island.has, branchUp, label, new Int32Array(network.size)));
  for (let k = busCount - 1; k >= 0; k--) anchor[label[buses[k]]] = buses[k];
  if (slack >= 0) anchor[label[slack]] = slack;
  const held = new Uint8Array(2 * network.size);
  for (const bus of anchor) held[2 * bus] = 1;
  spread(island, state, held, ANGLE);
}

/**
 * Solves for the angles or the magnitudes of the island's buses, from those that are marked in `held`. Both `held` and
 * `state` have two entries a bus. `injection` has one: the real power that the angles must carry.
 */
export function spread(
  island: Island,
  state: Float64Array,
  held: Uint8Array,
  part: Part,
  injection?: Float64Array,
): void {
  const { network, buses, busCount } = island;
  const isGiven = new Uint8Array(network.size).fill(1);
  // By bus: its given value, or else its right-hand side and then its solution.
  const x = new Float64Array(network.size);
  for (let k = 0; k < busCount; k++) {
    const i = buses[k];
    isGiven[i] = held[2 * i + part];
    if (isGiven[i]) x[i] = part === ANGLE ? state[2 * i] : Math.log(state[2 * i + 1]);
    else if (injection) x[i] = injection[i];
  }
  const branches = weightedBranches(island);
  addDrops(branches, part === ANGLE ? network.shift : logTaps(network), isGiven, x);
  const ldl = new SparseLDL(network.pattern);
  if (!factorDcMatrix(ldl, branches, isGiven)) return;
  ldl.solve(x);
  for (let i = 0; i < x.length; i++) if (!isGiven[i]) state[2 * i + part] = part === ANGLE ? x[i] : Math.exp(x[i]);
}

/** The island's branches, weighted by their series admittance. */
function weightedBranches({ network, branches, branchCount }: Island): WeightedBranches {
  const { ac, from, to, admittance: y, pattern } = network;
  const entry = new Int32Array(from.length).fill(-1);
  const weight = new Float64Array(from.length);
  for (let k = 0; k < branchCount; k++) {
    const l = branches[k];
    const at = 2 * ARC_Y * l;
    if (from[l] === to[l]) continue;
    entry[l] = entryOf(pattern, from[l], to[l]);
    weight[l] = ac ? Math.hypot(y[at + GFT], y[at + BFT]) : Math.abs(y[at + DC_SUSCEPTANCE]);
  }
  return { from, to, entry, weight };
}

function logTaps({ grid }: Network): Float64Array {
  return new Float64Array(grid.branches.map(({ tap }) => Math.log(Math.abs(tap || 1))));
}

/** Adds to the right-hand side each branch's drop from its from bus to its to bus, and the values that are given at its ends. */
function addDrops(
  { from, to, weight }: WeightedBranches,
  drop: Float64Array,
  isGiven: Uint8Array,
  x: Float64Array,
): void {
  for (let l = 0; l < from.length; l++) {
    const f = from[l];
    const t = to[l];
    if (weight[l] === 0) continue;
    if (!isGiven[f]) x[f] += weight[l] * ((isGiven[t] ? x[t] : 0) + drop[l]);
    if (!isGiven[t]) x[t] += weight[l] * ((isGiven[f] ? x[f] : 0) - drop[l]);
  }
}
