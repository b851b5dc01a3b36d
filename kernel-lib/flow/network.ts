// A grid's electrical data in per unit, on typed arrays. Branches are MATPOWER's: a pi section behind an ideal transformer.
import { describe } from "../grid/elements";
import { GridbookError } from "../core/errors";
import type { Grid } from "../grid/grid";
import { requireField } from "../grid/outages";
import { type Topology, topology } from "../grid/topology";
import type { Branch } from "../grid/types";
import { analyse, type Pattern } from "../numeric/ordering";

export type FlowModel = "ac" | "dc";
export const FLOW_MODELS: readonly FlowModel[] = ["ac", "dc"];
export const DEGREE = Math.PI / 180;

/** What stands in for data that a grid leaves out. A unit's missing limits are unlimited. */
const DEFAULTS = { minVm: 0.9, maxVm: 1.1 };
/** A mismatch, in per unit, that the solvers' tolerances would notice. */
const NOTICEABLE = 1e-8;

/** An arc is a branch seen from one end: arc 2 l from branch l's from bus, and arc 2 l + 1 from its to bus. */
export interface Network extends Topology {
  readonly grid: Grid;
  readonly ac: boolean;
  readonly size: number;
  readonly pattern: Pattern;
  /** Each arc's own bus. Its far bus is that of arc ^ 1. */
  readonly arcBus: Int32Array;
  /** Four numbers an arc. AC: its own G and B, then the mutual G and B. DC: the flow at no angle, then the flow per radian. */
  readonly admittance: Float64Array;
  /** The branch with the largest admittance, and how far rounding in its flows may leave a bus out of balance. */
  readonly rounding: { readonly branch: number; readonly mismatch: number };
  /** Infinity where there is none. */
  readonly rating: Float64Array;
  readonly minAngle: Float64Array;
  readonly maxAngle: Float64Array;
  /** Two numbers a bus, real then reactive: its load, and what its shunt draws at 1 per unit. */
  readonly load: Float64Array;
  readonly shunt: Float64Array;
  readonly minVm: Float64Array;
  readonly maxVm: Float64Array;
  /** Two numbers a unit, real then reactive. */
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
    `The impedance of ${describe("branch", grid.branches[rounding.branch])} is so small that rounding may leave a bus out of balance by ${rounding.mismatch.toPrecision(1)} per unit. Merge its two buses, or raise its x to 1e-5.`,
  ];
}

function admittances(caller: string, branch: Branch, ac: boolean): number[] {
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
  const own = b + (branch.b ?? 0) / 2;
  const [cos, sin] = [Math.cos(shift) / tap, Math.sin(shift) / tap];
  return [
    g / tap ** 2,
    own / tap ** 2,
    b * sin - g * cos,
    -g * sin - b * cos,
    g,
    own,
    -g * cos - b * sin,
    g * sin - b * cos,
  ];
}

function angleLimit({ minAngle = -360, maxAngle = 360 }: Branch, sign: number): number {
  const limit = sign < 0 ? minAngle : maxAngle;
  return sign * limit >= 360 || (minAngle === 0 && maxAngle === 0) ? sign * Infinity : limit * DEGREE;
}

function compile(caller: string, grid: Grid, ac: boolean): Network {
  const wiring = topology(grid);
  const { buses, branches, generators, baseMVA } = grid;
  const live = Int32Array.from(branches.keys()).filter((l) => wiring.branchLive[l]);
  const admittance = new Float64Array(8 * branches.length);
  for (const l of live) admittance.set(admittances(caller, branches[l], ac), 8 * l);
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
    rounding: { branch: largest >> 3, mismatch: 4 * Number.EPSILON * Math.abs(admittance[largest] ?? 0) },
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
