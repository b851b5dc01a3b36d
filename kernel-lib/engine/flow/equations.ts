// The power flow equations and their first derivatives. For the arc from bus f to bus t, with θ = θf - θt:
//
//   AC   P_ft =  Gff Vf² + Vf Vt c      c = Gft cos θ + Bft sin θ
//        Q_ft = -Bff Vf² + Vf Vt d      d = Gft sin θ - Bft cos θ
//   DC   P_ft = (θ - φ) / (x τ)
//
// Summed over a bus's arcs and its shunt, the AC flows are that bus's entry of V conj(Ybus V).
import type { Island } from "./island";
import * as network from "./network";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC_Y, BFF, BFT, DC_SHIFT_FLOW, DC_SUSCEPTANCE, GFF, GFT } = network;
/** Masking a row changes nothing, but tells the compiler that the offsets made from it cannot overflow. */
const ROW = 0x3ffffff;

/** The layout of `arcs`: ARC numbers an arc, which are P_ft and Q_ft, each followed by its three derivatives. */
const ARC = 8;
const P = 0;
const Q = 4;
/** Offsets of the derivatives: by the angle difference θ, by Vf and by Vt. */
const BY_ANGLE = 1;
const BY_VF = 2;
const BY_VT = 3;
export { ARC, BY_ANGLE, BY_VT, BY_VF, P, Q };

/**
 * Fills `arcs` with each arc's flow, and `demand` (two numbers a bus) with the P and Q that each bus needs from its
 * units: its load, its shunt and the flows that leave it. `state` has two numbers a bus, the angle and the magnitude.
 */
export function evaluateFlows(island: Island, state: Float64Array, arcs: Float64Array, demand: Float64Array): void {
  const { ac, shunt } = island.network;
  const { buses, busCount, load } = island;
  for (let k = 0; k < busCount; k++) {
    const i = 2 * buses[k];
    const square = state[i + 1] * state[i + 1];
    demand[i] = load[i] + shunt[i] * square;
    demand[i + 1] = load[i + 1] + shunt[i + 1] * square;
  }
  if (ac) addAcFlows(island, state, arcs, demand);
  else addDcFlows(island, state, arcs, demand);
}

function addDcFlows(island: Island, state: Float64Array, arcs: Float64Array, demand: Float64Array): void {
  const { from, to, admittance: y } = island.network;
  const { branches, branchCount } = island;
  for (let k = 0; k < branchCount; k++) {
    const l = branches[k];
    const f = 2 * from[l];
    const t = 2 * to[l];
    const susceptance = y[2 * ARC_Y * l + DC_SUSCEPTANCE];
    const flow = y[2 * ARC_Y * l + DC_SHIFT_FLOW] + susceptance * (state[f] - state[t]);
    arcs[2 * ARC * l] = flow;
    demand[f] += arcs[2 * ARC * l];
    arcs[2 * ARC * l + ARC] = -flow;
    demand[t] += arcs[2 * ARC * l + ARC];
    arcs[2 * ARC * l + BY_ANGLE] = susceptance;
    arcs[2 * ARC * l + ARC + BY_ANGLE] = susceptance;
  }
}

function addAcFlows(island: Island, state: Float64Array, arcs: Float64Array, demand: Float64Array): void {
  const { from, to, admittance: y } = island.network;
  const { branches, branchCount } = island;
  for (let k = 0; k < branchCount; k++) {
    const l = branches[k] & ROW;
    const f = 2 * (from[l] & ROW);
    const t = 2 * (to[l] & ROW);
    const angle = state[f] - state[t];
    const vf = state[f + 1];
    const vt = state[t + 1];
    // Up to 0.3 radians these Taylor series are exact to rounding, and several times as fast as Math.sin.
    const s = angle * angle;
    let sin =
      angle + angle * s * (-1 / 6 + s * (1 / 120) + s * s * (-1 / 5040 + s * (1 / 362880 - s * (1 / 39916800))));
    let cos =
      1 +
      s * (-1 / 2 + s * (1 / 24) + s * s * (-1 / 720 + s * (1 / 40320) + s * s * (-1 / 3628800 + s * (1 / 479001600))));
    if (s > 0.09) {
      sin = Math.sin(angle);
      cos = Math.cos(angle);
    }
    // The two arcs are written out: a loop over them, or a call, is much slower.
    const terms = 2 * ARC_Y * l;
    const vfVt = vf * vt;
    let at = 2 * ARC * l;
    let g = y[terms + GFT];
    let b = y[terms + BFT];
    let c = g * cos + b * sin;
    let d = g * sin - b * cos;
    g = y[terms + GFF] * vf;
    b = y[terms + BFF] * vf;
    arcs[at + P] = vf * (g + vt * c);
    demand[f] += arcs[at + P];
    arcs[at + Q] = vf * (vt * d - b);
    demand[f + 1] += arcs[at + Q];
    arcs[at + P + BY_ANGLE] = -vfVt * d;
    arcs[at + P + BY_VF] = 2 * g + vt * c;
    arcs[at + P + BY_VT] = vf * c;
    arcs[at + Q + BY_ANGLE] = vfVt * c;
    arcs[at + Q + BY_VF] = vt * d - 2 * b;
    arcs[at + Q + BY_VT] = vf * d;

    at += ARC;
    g = y[terms + ARC_Y + GFT];
    b = y[terms + ARC_Y + BFT];
    c = g * cos - b * sin;
    d = -g * sin - b * cos;
    g = y[terms + ARC_Y + GFF] * vt;
    b = y[terms + ARC_Y + BFF] * vt;
    arcs[at + P] = vt * (g + vf * c);
    demand[t] += arcs[at + P];
    arcs[at + Q] = vt * (vf * d - b);
    demand[t + 1] += arcs[at + Q];
    arcs[at + P + BY_ANGLE] = -vfVt * d;
    arcs[at + P + BY_VF] = 2 * g + vf * c;
    arcs[at + P + BY_VT] = vt * c;
    arcs[at + Q + BY_ANGLE] = vfVt * c;
    arcs[at + Q + BY_VF] = vf * d - 2 * b;
    arcs[at + Q + BY_VT] = vt * d;
  }
}

/** The apparent power at the more heavily loaded end of a branch. */
export function apparentPower(arcs: Float64Array, l: number): number {
  const at = 2 * ARC * l;
  return Math.sqrt(Math.max(arcs[at + P] ** 2 + arcs[at + Q] ** 2, arcs[at + ARC + P] ** 2 + arcs[at + ARC + Q] ** 2));
}

/**
 * What a branch's ratings are compared with: the apparent power at its more heavily loaded end. Where the ratings are currents,
 * it is the apparent power that the same current would carry at the rated voltage.
 */
export function ratedFlow(
  { arcBus, ratedVm }: network.NetworkData,
  arcs: Float64Array,
  state: Float64Array,
  l: number,
): number {
  if (ratedVm[2 * l] === 0) return apparentPower(arcs, l);
  let largest = 0;
  for (let arc = 2 * l; arc <= 2 * l + 1; arc++) {
    const power = Math.sqrt(arcs[ARC * arc + P] ** 2 + arcs[ARC * arc + Q] ** 2);
    const current = power / Math.abs(state[2 * arcBus[arc] + 1]);
    largest = Math.max(largest, current * ratedVm[arc]);
  }
  return largest;
}
