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
  const { ac, from, to, admittance: y, shunt } = island.network;
  const { buses, branches, load } = island;
  for (let k = 0; k < island.busCount; k++) {
    const i = 2 * buses[k];
    const square = state[i + 1] * state[i + 1];
    demand[i] = load[i] + shunt[i] * square;
    demand[i + 1] = load[i + 1] + shunt[i + 1] * square;
  }
  for (let k = 0; k < island.branchCount; k++) {
    const l = branches[k];
    let f = 2 * from[l];
    let t = 2 * to[l];
    const angle = state[f] - state[t];
    if (!ac) {
      const flow = y[2 * ARC_Y * l + DC_SHIFT_FLOW] + y[2 * ARC_Y * l + DC_SUSCEPTANCE] * angle;
      demand[f] += arcs[2 * ARC * l] = flow;
      demand[t] += arcs[2 * ARC * l + ARC] = -flow;
      arcs[2 * ARC * l + BY_ANGLE] = arcs[2 * ARC * l + ARC + BY_ANGLE] = y[2 * ARC_Y * l + DC_SUSCEPTANCE];
      continue;
    }
    let sin = Math.sin(angle);
    const cos = Math.abs(angle) < 1 ? Math.sqrt(1 - sin * sin) : Math.cos(angle);
    for (let arc = 2 * l; arc < 2 * l + 2; arc++) {
      const at = ARC * arc;
      const vf = state[f + 1];
      const vt = state[t + 1];
      const c = y[ARC_Y * arc + GFT] * cos + y[ARC_Y * arc + BFT] * sin;
      const d = y[ARC_Y * arc + GFT] * sin - y[ARC_Y * arc + BFT] * cos;
      const gffVf = y[ARC_Y * arc + GFF] * vf;
      const bffVf = y[ARC_Y * arc + BFF] * vf;
      demand[f] += arcs[at + P] = vf * (gffVf + vt * c);
      demand[f + 1] += arcs[at + Q] = vf * (vt * d - bffVf);
      arcs[at + P + BY_ANGLE] = -vf * vt * d;
      arcs[at + P + BY_VF] = 2 * gffVf + vt * c;
      arcs[at + P + BY_VT] = vf * c;
      arcs[at + Q + BY_ANGLE] = vf * vt * c;
      arcs[at + Q + BY_VF] = vt * d - 2 * bffVf;
      arcs[at + Q + BY_VT] = vf * d;
      const swap = f;
      f = t;
      t = swap;
      sin = -sin;
    }
  }
}

/** The apparent power at the more heavily loaded end of a branch. */
export function apparentPower(arcs: Float64Array, l: number): number {
  const at = 2 * ARC * l;
  return Math.sqrt(Math.max(arcs[at + P] ** 2 + arcs[at + Q] ** 2, arcs[at + ARC + P] ** 2 + arcs[at + ARC + Q] ** 2));
}
