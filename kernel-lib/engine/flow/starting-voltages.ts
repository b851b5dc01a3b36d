// Starting voltages that owe nothing to the stored ones. With no load, a branch of ratio τ and phase shift φ would have
//
//   θ_f − θ_t = φ        ln V_f − ln V_t = ln τ
//
// Around a loop these may conflict, so each set is solved by least squares, weighted by the series admittance |y|. That is a
// DC power flow, and with the buses' injections it gives the angles under load.
import { labelIslands } from "../../grid/topology";
import { SparseLDL } from "../numeric/sparse-ldl";
import { factorDcMatrix } from "./dc";
import type { Island } from "./island";
import { ARC_Y, BFT, DC_SUSCEPTANCE, DEGREE, GFT } from "./network";

export const ANGLE = 0;
export const MAGNITUDE = 1;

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
  { network, buses, busCount, branches, branchCount }: Island,
  state: Float64Array,
  held: Uint8Array,
  part: typeof ANGLE | typeof MAGNITUDE,
  injection?: Float64Array,
): void {
  const { ac, from, to, admittance: y, shift, grid } = network;
  const ldl = new SparseLDL(network.pattern);
  const x = new Float64Array(network.size);
  const known = (i: number): number => (part === ANGLE ? state[2 * i] : Math.log(state[2 * i + 1]));
  const free = [...buses.subarray(0, busCount)].filter((i) => !held[2 * i + part]);
  const isGiven = new Uint8Array(network.size).fill(1);
  for (const i of free) {
    isGiven[i] = 0;
    x[i] = injection?.[i] ?? 0;
  }
  const entry = new Int32Array(from.length).fill(-1);
  const weight = new Float64Array(from.length);
  for (const l of branches.subarray(0, branchCount)) {
    const [f, t, at] = [from[l], to[l], 2 * ARC_Y * l];
    if (f === t) continue;
    entry[l] = ldl.entry(f, t);
    weight[l] = ac ? Math.hypot(y[at + GFT], y[at + BFT]) : Math.abs(y[at + DC_SUSCEPTANCE]);
    const drop = part === ANGLE ? shift[l] : Math.log(Math.abs(grid.branches[l].tap || 1));
    if (!isGiven[f]) x[f] += weight[l] * ((isGiven[t] ? known(t) : 0) + drop);
    if (!isGiven[t]) x[t] += weight[l] * ((isGiven[f] ? known(f) : 0) - drop);
  }
  if (!factorDcMatrix(ldl, { from, to, entry, weight }, isGiven)) return;
  ldl.solve(x);
  for (const i of free) state[2 * i + part] = part === ANGLE ? x[i] : Math.exp(x[i]);
}
