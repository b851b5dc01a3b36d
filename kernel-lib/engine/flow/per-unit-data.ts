// The buses, branches and units of a grid in per unit, on typed arrays. Each list is compiled on its own, and copies the rows
// that it shares with the same list of a related grid.
import type { Grid } from "../../grid/grid";
import { RowMatch } from "../../grid/row-match";
import type { Topology } from "../../grid/topology";
import type { Branch, BusType } from "../../grid/types";
import { admittances, ARC_Y, DEGREE, withDcShifts } from "./admittance";
import { unwindShifts } from "./phase-shifts";

/** The voltage limits of a bus that has none. A unit with no limits is unlimited. */
const DEFAULTS = { minVm: 0.9, maxVm: 1.1 };

/** The codes in `busType`. A bus with no stated type is PV if it has a unit. */
export const BUS_TYPE: Readonly<Record<BusType, number>> = { pq: 1, pv: 2, reference: 3, isolated: 4 };

export interface BusColumns {
  /** Two numbers a bus: its load (Pd, Qd), what its shunt draws at V = 1 (Gs, -Bs), and its stored θ (or NaN) and V. */
  readonly load: Float64Array;
  readonly shunt: Float64Array;
  readonly stored: Float64Array;
  readonly minVm: Float64Array;
  readonly maxVm: Float64Array;
  readonly busType: Uint8Array;
}

export interface UnitColumns {
  /** Two numbers a unit: P and Q. */
  readonly schedule: Float64Array;
  readonly minOutput: Float64Array;
  readonly maxOutput: Float64Array;
  /** By unit: its voltage set point, or 0 if it has none. */
  readonly setPoint: Float64Array;
}

/** An arc is a branch seen from one end: arc 2 l starts at branch l's from bus, and arc 2 l + 1 at its to bus. */
export interface BranchColumns {
  /** The bus f at which each arc starts. Its other bus t is that of arc ^ 1. */
  readonly arcBus: Int32Array;
  /** Each arc's terms of Ybus, at the offsets of admittance.ts. */
  readonly admittance: Float64Array;
  /** By branch: its phase shift in radians, give or take the whole turns that make the loops close (phase-shifts.ts). */
  readonly shift: Float64Array;
  /** The largest phase shift of a branch in service, in radians: 0 if there is none. */
  readonly largestShift: number;
  /** The branch with the largest admittance, and the power mismatch that rounding in its flows may cause. */
  readonly rounding: { readonly branch: number; readonly mismatch: number };
  /** By branch: the limits on apparent power and on the angle difference. They are infinite where there is none. */
  readonly rating: Float64Array;
  readonly minAngle: Float64Array;
  readonly maxAngle: Float64Array;
  /**
   * By arc: the rated voltage of its end if the branch's ratings are currents, so that the end may carry rating × V / ratedVm.
   * It is 0 where they are apparent powers, and throughout the DC model.
   */
  readonly ratedVm: Float64Array;
  /** The columns before any shift was unwound, which depend on each row alone. */
  readonly stated: { readonly admittance: Float64Array; readonly shift: Float64Array };
}

/** What was compiled for a grid with the same base, model and live buses. */
type Related<Columns> = (Columns & { readonly grid: Grid }) | undefined;

export function busColumns({ buses, baseMVA }: Grid, ac: boolean, related: Related<BusColumns>): BusColumns {
  const rows = new RowMatch(buses, related?.grid.buses);
  const load = rows.carry(Float64Array, related?.load, 2);
  const shunt = rows.carry(Float64Array, related?.shunt, 2);
  const stored = rows.carry(Float64Array, related?.stored, 2);
  const minVm = rows.carry(Float64Array, related?.minVm);
  const maxVm = rows.carry(Float64Array, related?.maxVm);
  const busType = rows.carry(Uint8Array, related?.busType);
  for (const i of rows.fresh) {
    const bus = buses[i];
    load[2 * i] = bus.loadMW / baseMVA;
    load[2 * i + 1] = ac ? bus.loadMVAr / baseMVA : 0;
    shunt[2 * i] = (bus.shuntMW ?? 0) / baseMVA;
    shunt[2 * i + 1] = ac ? -(bus.shuntMVAr ?? 0) / baseMVA : 0;
    stored[2 * i] = (bus.va ?? NaN) * DEGREE;
    stored[2 * i + 1] = (ac && bus.vm) || 1;
    minVm[i] = ac ? Math.max(0, bus.minVm ?? DEFAULTS.minVm) : 1;
    maxVm[i] = ac ? (bus.maxVm ?? DEFAULTS.maxVm) : 1;
    busType[i] = BUS_TYPE[bus.type ?? "pv"];
  }
  return { load, shunt, stored, minVm, maxVm, busType };
}

export function unitColumns({ generators, baseMVA }: Grid, ac: boolean, related: Related<UnitColumns>): UnitColumns {
  const rows = new RowMatch(generators, related?.grid.generators);
  const schedule = rows.carry(Float64Array, related?.schedule, 2);
  const minOutput = rows.carry(Float64Array, related?.minOutput, 2);
  const maxOutput = rows.carry(Float64Array, related?.maxOutput, 2);
  const setPoint = rows.carry(Float64Array, related?.setPoint);
  for (const g of rows.fresh) {
    const unit = generators[g];
    schedule[2 * g] = (unit.mw ?? 0) / baseMVA;
    minOutput[2 * g] = (unit.minMW ?? 0) / baseMVA;
    maxOutput[2 * g] = (unit.maxMW ?? Infinity) / baseMVA;
    if (!ac) continue;
    schedule[2 * g + 1] = (unit.mvar ?? 0) / baseMVA;
    minOutput[2 * g + 1] = (unit.minMVAr ?? -Infinity) / baseMVA;
    maxOutput[2 * g + 1] = (unit.maxMVAr ?? Infinity) / baseMVA;
    setPoint[g] = unit.vm ?? 0;
  }
  return { schedule, minOutput, maxOutput, setPoint };
}

export function branchColumns(
  caller: string,
  { branches, baseMVA }: Grid,
  wiring: Topology,
  ac: boolean,
  related: Related<BranchColumns>,
): BranchColumns {
  const rows = new RowMatch(branches, related?.grid.branches);
  if (related && rows.unchanged) return related;
  const arcBus = rows.carry(Int32Array, related?.arcBus, 2);
  const rating = rows.carry(Float64Array, related?.rating);
  const ratedVm = rows.carry(Float64Array, related?.ratedVm, 2);
  const minAngle = rows.carry(Float64Array, related?.minAngle);
  const maxAngle = rows.carry(Float64Array, related?.maxAngle);
  const stated = {
    admittance: rows.carry(Float64Array, related?.stated.admittance, 2 * ARC_Y),
    shift: rows.carry(Float64Array, related?.stated.shift),
  };
  for (const l of rows.fresh) {
    const branch = branches[l];
    arcBus[2 * l] = wiring.from[l];
    arcBus[2 * l + 1] = wiring.to[l];
    rating[l] = (branch.ratingMVA || Infinity) / baseMVA;
    const isCurrent = ac && branch.currentRating;
    ratedVm[2 * l] = isCurrent ? (branch.fromRatedVm ?? 1) : 0;
    ratedVm[2 * l + 1] = isCurrent ? (branch.toRatedVm ?? 1) : 0;
    minAngle[l] = angleLimit(branch, -1);
    maxAngle[l] = angleLimit(branch, 1);
    if (!wiring.branchLive[l]) continue;
    stated.admittance.set(admittances(caller, branch, ac), 2 * ARC_Y * l);
    stated.shift[l] = (branch.shift ?? 0) * DEGREE;
  }
  let { admittance, shift } = stated;
  let largestShift = 0;
  let totalShift = 0;
  for (let l = 0; l < shift.length; l++) {
    totalShift += Math.abs(shift[l]);
    if (Math.abs(shift[l]) > largestShift) largestShift = Math.abs(shift[l]);
  }
  if (totalShift > Math.PI) {
    shift = shift.slice();
    unwindShifts(wiring, shift);
    if (!ac) admittance = withDcShifts(admittance, shift);
  }
  const rounding = roundingOf(admittance);
  return { arcBus, admittance, shift, largestShift, rounding, rating, ratedVm, minAngle, maxAngle, stated };
}

function angleLimit({ minAngle = -360, maxAngle = 360 }: Branch, sign: number): number {
  const limit = sign < 0 ? minAngle : maxAngle;
  return sign * limit >= 360 || (minAngle === 0 && maxAngle === 0) ? sign * Infinity : limit * DEGREE;
}

function roundingOf(admittance: Float64Array): BranchColumns["rounding"] {
  let at = 0;
  let largest = 0;
  for (let k = 0; k < admittance.length; k++) {
    if (!(Math.abs(admittance[k]) > largest)) continue;
    largest = Math.abs(admittance[k]);
    at = k;
  }
  return { branch: Math.floor(at / (2 * ARC_Y)), mismatch: 4 * Number.EPSILON * largest };
}
