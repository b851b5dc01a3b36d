// The power flow equations, AC and DC, with their first derivatives.
import type { Part } from "./part";

/** An arc's numbers: its real and reactive flow, each followed by its derivatives. */
const ARC = 8;
const P = 0;
const Q = 4;
/** Offsets of the derivatives: by the own bus's angle (the far bus's is its negative), own voltage and far voltage. */
const BY_ANGLE = 1;
const BY_OWN = 2;
const BY_FAR = 3;
export { ARC, BY_ANGLE, BY_FAR, BY_OWN, P, Q };

/**
 * Fills `arcs` with each arc's flow, and `demand` (two numbers a bus) with what each bus needs from its units: its load,
 * its shunt and what leaves by its branches. `state` has two numbers a bus, the angle and then the voltage.
 */
export function evaluateFlows(part: Part, state: Float64Array, arcs: Float64Array, demand: Float64Array): void {
  const { ac, from, to, admittance: y, shunt } = part.network;
  const { buses, branches, load } = part;
  for (let k = 0; k < part.busCount; k++) {
    const i = 2 * buses[k];
    const square = state[i + 1] * state[i + 1];
    demand[i] = load[i] + shunt[i] * square;
    demand[i + 1] = load[i + 1] + shunt[i + 1] * square;
  }
  for (let k = 0; k < part.branchCount; k++) {
    const l = branches[k];
    let own = 2 * from[l];
    let far = 2 * to[l];
    const angle = state[own] - state[far];
    if (!ac) {
      const flow = y[8 * l] + y[8 * l + 1] * angle;
      demand[own] += arcs[2 * ARC * l] = flow;
      demand[far] += arcs[2 * ARC * l + ARC] = -flow;
      arcs[2 * ARC * l + BY_ANGLE] = arcs[2 * ARC * l + ARC + BY_ANGLE] = y[8 * l + 1];
      continue;
    }
    let sin = Math.sin(angle);
    const cos = Math.abs(angle) < 1 ? Math.sqrt(1 - sin * sin) : Math.cos(angle);
    for (let arc = 2 * l; arc < 2 * l + 2; arc++) {
      const at = ARC * arc;
      const near = state[own + 1];
      const away = state[far + 1];
      const c = y[4 * arc + 2] * cos + y[4 * arc + 3] * sin;
      const d = y[4 * arc + 2] * sin - y[4 * arc + 3] * cos;
      const g = y[4 * arc] * near;
      const b = y[4 * arc + 1] * near;
      demand[own] += arcs[at + P] = near * (g + away * c);
      demand[own + 1] += arcs[at + Q] = near * (away * d - b);
      arcs[at + P + BY_ANGLE] = -near * away * d;
      arcs[at + P + BY_OWN] = 2 * g + away * c;
      arcs[at + P + BY_FAR] = near * c;
      arcs[at + Q + BY_ANGLE] = near * away * c;
      arcs[at + Q + BY_OWN] = away * d - 2 * b;
      arcs[at + Q + BY_FAR] = near * d;
      const swap = own;
      own = far;
      far = swap;
      sin = -sin;
    }
  }
}

/** The apparent power at the more heavily loaded end of a branch. */
export function branchLoad(arcs: Float64Array, l: number): number {
  const at = 2 * ARC * l;
  return Math.sqrt(Math.max(arcs[at + P] ** 2 + arcs[at + Q] ** 2, arcs[at + ARC + P] ** 2 + arcs[at + ARC + Q] ** 2));
}
