// A branch is a pi section with series admittance y = 1 / (r + jx) and charging b, behind an ideal transformer of ratio τ
// and phase shift φ at its from end, as in MATPOWER:
//
//   [ If ]   [ Yff  Yft ] [ Vf ]      Yff = (y + jb/2) / τ²      Yft = -y / (τ e^-jφ)
//   [ It ] = [ Ytf  Ytt ] [ Vt ]      Ytf = -y / (τ e^jφ)        Ytt = y + jb/2
//
// A shunt at either end of the branch adds to Yff or Ytt.
// Ybus is the sum of these terms and the shunts. It is kept branch by branch, so that a contingency only skips terms.
import { GridbookError } from "../../core/errors";
import { describe } from "../../grid/elements";
import { requireField } from "../../grid/outages";
import type { Branch } from "../../grid/types";

export const DEGREE = Math.PI / 180;

/**
 * Offsets in `admittance`, which holds ARC_Y numbers an arc. AC: Yff = Gff + j Bff and Yft = Gft + j Bft. For the arc
 * that starts at a branch's to bus, these are Ytt and Ytf. DC: the flow that the phase shift drives, and 1 / (x τ).
 */
const ARC_Y = 4;
const GFF = 0;
const BFF = 1;
const GFT = 2;
const BFT = 3;
const DC_SHIFT_FLOW = 0;
const DC_SUSCEPTANCE = 1;
export { ARC_Y, BFF, BFT, DC_SHIFT_FLOW, DC_SUSCEPTANCE, GFF, GFT };

/** A branch's entries of `admittance`: those of its from arc, then those of its to arc. */
export function admittances(caller: string, branch: Branch, ac: boolean): number[] {
  const x = requireField(caller, "branch", branch, "x");
  const r = ac ? (branch.r ?? 0) : 0;
  if (r === 0 && x === 0) {
    throw new GridbookError(
      `${caller}: ${describe("branch", branch)} has no ${branch.r ? "reactance" : "impedance"}. Merge its two buses, or give it a small reactance x, such as 1e-5.`,
    );
  }
  const tap = branch.tap || 1;
  const shift = (branch.shift ?? 0) * DEGREE;
  if (!ac) return [-shift / (x * tap), 1 / (x * tap), 0, 0, shift / (x * tap), 1 / (x * tap), 0, 0];
  const [g, b] = [r / (r * r + x * x), -x / (r * r + x * x)];
  const btt = b + (branch.b ?? 0) / 2;
  const [cos, sin] = [Math.cos(shift) / tap, Math.sin(shift) / tap];
  const Yff = [g / tap ** 2 + (branch.gFrom ?? 0), btt / tap ** 2 + (branch.bFrom ?? 0)];
  const Yft = [b * sin - g * cos, -g * sin - b * cos];
  const Ytt = [g + (branch.gTo ?? 0), btt + (branch.bTo ?? 0)];
  const Ytf = [-g * cos - b * sin, g * sin - b * cos];
  return [Yff[0], Yff[1], Yft[0], Yft[1], Ytt[0], Ytt[1], Ytf[0], Ytf[1]];
}

/** The DC model's `admittance` with other phase shifts. */
export function withDcShifts(admittance: Float64Array, shift: Float64Array): Float64Array {
  const y = admittance.slice();
  for (let l = 0, at = 0; l < shift.length; l++, at += 2 * ARC_Y) {
    y[at + ARC_Y + DC_SHIFT_FLOW] = shift[l] * y[at + DC_SUSCEPTANCE];
    y[at + DC_SHIFT_FLOW] = -y[at + ARC_Y + DC_SHIFT_FLOW];
  }
  return y;
}
