// A grid's electrical data in per unit, on typed arrays. A branch is a pi section with series admittance y = 1 / (r + jx)
// and charging b, behind an ideal transformer of ratio τ and phase shift φ at its from end, as in MATPOWER:
//
//   [ If ]   [ Yff  Yft ] [ Vf ]      Yff = (y + jb/2) / τ²      Yft = -y / (τ e^-jφ)
//   [ It ] = [ Ytf  Ytt ] [ Vt ]      Ytf = -y / (τ e^jφ)        Ytt = y + jb/2
//
// Ybus is the sum of these terms and the shunts. It is kept branch by branch, so that a contingency only skips terms.
import { describe } from "../grid/elements";
import { GridbookError } from "../core/errors";
import type { Grid } from "../grid/grid";
import { requireField } from "../grid/outages";
import { type Topology, topology } from "../grid/topology";
import type { Branch } from "../grid/types";
import { analyse, type Pattern } from "../numeric/ordering";
import { compileDcLines, type DcLines } from "./dc-lines";
import { unwindShifts } from "./phase-shifts";

export type FlowModel = "ac" | "dc";
export const FLOW_MODELS: readonly FlowModel[] = ["ac", "dc"];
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

/** The voltage limits of a bus that has none. A unit with no limits is unlimited. */
const DEFAULTS = { minVm: 0.9, maxVm: 1.1 };
/** A power mismatch, in per unit, that is as large as the solvers' tolerances. */
const NOTICEABLE = 1e-8;

/** An arc is a branch seen from one end: arc 2 l starts at branch l's from bus, and arc 2 l + 1 at its to bus. */
export interface Network extends Topology {
  readonly grid: Grid;
  readonly ac: boolean;
  readonly size: number;
  /** The sparsity of Ybus and of its factors. */
  readonly pattern: Pattern;
  /** The bus f at which each arc starts. Its other bus t is that of arc ^ 1. */
  readonly arcBus: Int32Array;
  /** Each arc's terms of Ybus, at the offsets above. */
  readonly admittance: Float64Array;
  /** By branch: its phase shift in radians, give or take the whole turns that make the loops close (phase-shifts.ts). */
  readonly shift: Float64Array;
  /** The largest phase shift of a branch in service, in radians: 0 if there is none. */
  readonly largestShift: number;
  readonly dcLines: DcLines;
  /** The branch with the largest admittance, and the power mismatch that rounding in its flows may cause. */
  readonly rounding: { readonly branch: number; readonly mismatch: number };
  /** By branch: the limits on apparent power and on the angle difference. They are infinite where there is none. */
  readonly rating: Float64Array;
  readonly minAngle: Float64Array;
  readonly maxAngle: Float64Array;
  /** Two numbers a bus: its load (Pd, Qd), and what its shunt draws at V = 1 (Gs, -Bs). */
  readonly load: Float64Array;
  readonly shunt: Float64Array;
  readonly minVm: Float64Array;
  readonly maxVm: Float64Array;
  /** Two numbers a unit: P and Q. */
  readonly schedule: Float64Array;
  readonly minOutput: Float64Array;
  readonly maxOutput: Float64Array;
}

const cache = { ac: new WeakMap<Grid, Network>(), dc: new WeakMap<Grid, Network>() };

/** The grid's network, compiled once for each grid and model. It is shared between callers, which must not write to it. */
export function networkOf(caller: string, grid: Grid, model: FlowModel): Network {
  let network = cache[model].get(grid);
  if (!network) cache[model].set(grid, (network = compile(caller, grid, model === "ac")));
  return network;
}

/** Names the branch, if there is one, whose impedance is so small that rounding may keep a solver from converging. */
export function roundingNotes({ grid, rounding }: Network): string[] {
  if (rounding.mismatch < NOTICEABLE) return [];
  return [
    `The impedance of ${describe("branch", grid.branches[rounding.branch])} is so small that rounding may leave a power mismatch of ${rounding.mismatch.toPrecision(1)} per unit. Merge its two buses, or raise its x to 1e-5.`,
  ];
}

/** A branch's entries of `admittance`: those of its from arc, then those of its to arc. */
function admittances(caller: string, branch: Branch, shift: number, ac: boolean): number[] {
  const x = requireField(caller, "branch", branch, "x");
  const r = ac ? (branch.r ?? 0) : 0;
  if (r === 0 && x === 0) {
    throw new GridbookError(
      `${caller}: ${describe("branch", branch)} has no ${branch.r ? "reactance" : "impedance"}. Merge its two buses, or give it a small reactance x, such as 1e-5.`,
    );
  }
  const tap = branch.tap || 1;
  if (!ac) return [-shift / (x * tap), 1 / (x * tap), 0, 0, shift / (x * tap), 1 / (x * tap), 0, 0];
  const [g, b] = [r / (r * r + x * x), -x / (r * r + x * x)];
  const btt = b + (branch.b ?? 0) / 2;
  const [cos, sin] = [Math.cos(shift) / tap, Math.sin(shift) / tap];
  const Yff = [g / tap ** 2, btt / tap ** 2];
  const Yft = [b * sin - g * cos, -g * sin - b * cos];
  const Ytt = [g, btt];
  const Ytf = [-g * cos - b * sin, g * sin - b * cos];
  return [Yff[0], Yff[1], Yft[0], Yft[1], Ytt[0], Ytt[1], Ytf[0], Ytf[1]];
}

function angleLimit({ minAngle = -360, maxAngle = 360 }: Branch, sign: number): number {
  const limit = sign < 0 ? minAngle : maxAngle;
  return sign * limit >= 360 || (minAngle === 0 && maxAngle === 0) ? sign * Infinity : limit * DEGREE;
}

function compile(caller: string, grid: Grid, ac: boolean): Network {
  const wiring = topology(grid);
  const { buses, branches, generators, baseMVA } = grid;
  const live = Int32Array.from(branches.keys()).filter((l) => wiring.branchLive[l]);
  const admittance = new Float64Array(2 * ARC_Y * branches.length);
  const shift = Float64Array.from(branches, (branch, l) => wiring.branchLive[l] * (branch.shift ?? 0) * DEGREE);
  const largestShift = shift.reduce((most, angle) => Math.max(most, Math.abs(angle)), 0);
  if (largestShift > 0) unwindShifts(wiring, shift);
  for (const l of live) admittance.set(admittances(caller, branches[l], shift[l], ac), 2 * ARC_Y * l);
  const largest = admittance.reduce((at, value, k) => (Math.abs(value) > Math.abs(admittance[at]) ? k : at), 0);
  const perUnit = <T>(items: readonly T[], pair: (item: T) => [number, number]): Float64Array =>
    Float64Array.from(items.flatMap(pair)).map((value, k) => (ac || k % 2 === 0 ? value / baseMVA : 0));
  const minVm = Float64Array.from(buses, (bus) => (ac ? Math.max(0, bus.minVm ?? DEFAULTS.minVm) : 1));
  return {
    ...wiring,
    grid,
    ac,
    size: buses.length,
    pattern: analyse(
      buses.length,
      live.map((l) => wiring.from[l]),
      live.map((l) => wiring.to[l]),
    ),
    arcBus: Int32Array.from({ length: 2 * branches.length }, (_, arc) => (arc % 2 ? wiring.to : wiring.from)[arc >> 1]),
    admittance,
    shift,
    largestShift,
    dcLines: compileDcLines(grid, wiring.busLive, ac),
    rounding: {
      branch: Math.floor(largest / (2 * ARC_Y)),
      mismatch: 4 * Number.EPSILON * Math.abs(admittance[largest] ?? 0),
    },
    rating: Float64Array.from(branches, ({ ratingMVA }) => (ratingMVA || Infinity) / baseMVA),
    minAngle: Float64Array.from(branches, (branch) => angleLimit(branch, -1)),
    maxAngle: Float64Array.from(branches, (branch) => angleLimit(branch, 1)),
    load: perUnit(buses, (bus) => [bus.loadMW, bus.loadMVAr]),
    shunt: perUnit(buses, (bus) => [bus.shuntMW ?? 0, -(bus.shuntMVAr ?? 0)]),
    minVm,
    maxVm: Float64Array.from(buses, (bus) => (ac ? (bus.maxVm ?? DEFAULTS.maxVm) : 1)),
    schedule: perUnit(generators, (unit) => [unit.mw ?? 0, unit.mvar ?? 0]),
    minOutput: perUnit(generators, (unit) => [unit.minMW ?? 0, unit.minMVAr ?? -Infinity]),
    maxOutput: perUnit(generators, (unit) => [unit.maxMW ?? Infinity, unit.maxMVAr ?? Infinity]),
  };
}
