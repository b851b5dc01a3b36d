// A grid compiled for adequacy studies: what can fail, and each hour's demand and supply. Every method starts from it.
import { GridbookError } from "../../../core/errors";
import { describe } from "../../../grid/elements";
import { type Grid, indexOf, indicesOf } from "../../../grid/grid";
import { type Odds, requireField } from "../../../grid/outages";
import { formingUnits, liveLines, topology } from "../../../grid/topology";
import type { Id } from "../../../grid/types";
import { sum } from "../../../engine/numeric/statistics";
import { commonModeComponents, type Component, networkComponents, unitComponent } from "./components";
import { type Period, periodOf } from "./period";

/** Beyond this, double precision cannot resolve the one watt by which curtailment is judged. */
const MAX_MW = 1e8;
/** The usual seven steps of load forecast uncertainty: the probability of 1 + kσ, for k from −3 to 3. */
const STEP_PROBABILITIES = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006];

/** A unit in service that can make real power. */
export interface SystemUnit {
  /** Its position in `grid.generators`, and its bus's in `grid.buses`. */
  readonly row: number;
  readonly bus: number;
  readonly mw: number;
  /** Its place in `components`, or -1 if it never fails. */
  readonly component: number;
  /** The places in `components` of the common modes that take it out. */
  readonly modes: readonly number[];
}

/** A DC line in service, and the MW that it can carry from its from bus and from its to bus. */
export interface Link {
  readonly row: number;
  readonly from: number;
  readonly to: number;
  readonly forwardMW: number;
  readonly backwardMW: number;
}

export interface System {
  readonly grid: Grid;
  readonly period: Period;
  /** Buses, branches, DC lines and common modes, and from `firstUnit` on the units. A state gives each a number. */
  readonly components: readonly Component[];
  readonly firstUnit: number;
  readonly units: readonly SystemUnit[];
  readonly links: readonly Link[];
  /** The branches in service that share a `tripGroup`. When one is out, all are. */
  readonly tripGroups: readonly (readonly number[])[];
  /** Whether any supply cannot form a grid: a grid-following unit, a negative load or a negative shunt. */
  readonly hasFollowers: boolean;
  /** By bus: `loadMW`, and what its shunt consumes. Either is supply where it is negative. */
  readonly loadMW: Float64Array;
  readonly shuntMW: Float64Array;
  /** The units whose `maxMW` is below 0, and the demand that each is. */
  readonly exports: readonly Pick<SystemUnit, "row" | "bus" | "mw">[];
  /** The forecast's error: a factor on every load for the whole period, and its probability. */
  readonly loadSteps: readonly { readonly scale: number; readonly probability: number }[];
  /** By bus: the most that it can demand in any hour. */
  readonly peakMW: Float64Array;
}

export interface SystemOptions {
  /** Without a network, only units fail. */
  readonly hasNetwork: boolean;
  readonly profile?: readonly number[];
  readonly uniform?: Odds;
  readonly loadUncertainty?: number;
}

export function compileSystem(caller: string, grid: Grid, options: SystemOptions): System {
  const { hasNetwork, loadUncertainty = 0 } = options;
  const { busLive, unitLive, unitBus } = topology(grid);
  const period = periodOf(grid, options.profile, hasNetwork);
  const loadSteps = loadUncertainty
    ? STEP_PROBABILITIES.map((probability, k) => ({ scale: 1 + (k - 3) * loadUncertainty, probability }))
    : [{ scale: 1, probability: 1 }];
  const live = grid.generators.flatMap((unit, row) =>
    unitLive[row] ? [{ row, bus: unitBus[row], mw: requireField(caller, "generator", unit, "maxMW") }] : [],
  );
  const loads = {
    grid,
    period,
    loadSteps,
    loadMW: Float64Array.from(grid.buses, ({ loadMW }) => loadMW),
    shuntMW: Float64Array.from(grid.buses, ({ shuntMW = 0 }, bus) => busLive[bus] * shuntMW),
    exports: live.filter(({ mw }) => mw < 0).map((unit) => ({ ...unit, mw: -unit.mw })),
  };
  const peakMW = peakDemand(caller, loads);
  // An unlimited unit counts as one that could serve everything, with room for losses.
  const unlimitedMW = 2 * (sum(peakMW) + sum(grid.storage.map(({ chargeMW, powerMW }) => chargeMW ?? powerMW)));

  const components = [
    ...(hasNetwork ? networkComponents(caller, grid, options.uniform) : []),
    ...commonModeComponents(caller, grid, hasNetwork),
  ];
  const firstUnit = components.length;
  const modes = grid.generators.map((): number[] => []);
  components.forEach(({ kind, row }, place) => {
    if (kind !== "commonMode") return;
    for (const unit of indicesOf(caller, grid, "generator", grid.commonModes[row].generators ?? []))
      modes[unit].push(place);
  });
  const units = live
    .filter(({ mw }) => mw > 0)
    .map(({ row, bus, mw: maxMW }): SystemUnit => {
      const mw = maxMW > MAX_MW ? Math.min(maxMW, unlimitedMW) : maxMW;
      const component = unitComponent(caller, grid.generators[row], row, mw);
      return { row, bus, mw, component: component ? components.push(component) - 1 : -1, modes: modes[row] };
    });
  const forming = formingUnits(grid);
  const hasFollowers =
    units.some(({ row }) => !forming[row]) ||
    [loads.loadMW, loads.shuntMW, ...new Set(period.loadShare)].some((values) => values.some((value) => value < 0));
  const links = hasNetwork ? linksOf(grid, unlimitedMW) : [];
  return { ...loads, peakMW, components, firstUnit, units, links, tripGroups: tripGroupsOf(grid), hasFollowers };
}

function tripGroupsOf(grid: Grid): number[][] {
  const groups = new Map<string, number[]>();
  for (const line of liveLines(grid)) {
    const { tripGroup } = grid.branches[line];
    if (tripGroup) groups.set(tripGroup, [...(groups.get(tripGroup) ?? []), line]);
  }
  return [...groups.values()];
}

function linksOf(grid: Grid, unlimitedMW: number): Link[] {
  const at = (id: Id): number => indexOf("adequacy", grid, "bus", id);
  const limit = (mw: number): number => Math.min(unlimitedMW, Math.max(0, mw));
  return grid.dcLines.flatMap(({ inService, from, to, minMW = -Infinity, maxMW = Infinity }, row) =>
    inService ? [{ row, from: at(from), to: at(to), forwardMW: limit(maxMW), backwardMW: limit(-minMW) }] : [],
  );
}

type Loads = Pick<System, "grid" | "period" | "loadSteps" | "loadMW" | "shuntMW" | "exports">;

function peakDemand(caller: string, { grid, period, loadSteps, loadMW, shuntMW, exports }: Loads): Float64Array {
  const ranges = new Map<Float64Array, number[]>();
  const rangeOf = (shares: Float64Array): number[] => {
    if (!ranges.has(shares))
      ranges.set(
        shares,
        [Math.min, Math.max].map((pick) => shares.reduce((a, b) => pick(a, b))),
      );
    return ranges.get(shares) as number[];
  };
  const { scale } = loadSteps[loadSteps.length - 1];
  const extremes = period.loadShare.map((shares, bus) => rangeOf(shares).map((share) => share * scale * loadMW[bus]));
  const peakMW = shuntMW.map((mw, bus) => Math.max(0, mw) + Math.max(0, ...extremes[bus]));
  for (const { row, bus, mw } of exports) {
    const shares = period.outputShare[row];
    peakMW[bus] += mw * (shares ? rangeOf(shares)[1] : 1);
  }
  grid.buses.forEach((bus, row) => {
    const largest = Math.max(peakMW[row], -shuntMW[row], -Math.min(...extremes[row]));
    if (largest <= MAX_MW) return;
    throw new GridbookError(
      `${caller}: the load of ${describe("bus", bus)} reaches ${largest.toPrecision(3)} MW, which is more than the ${MAX_MW.toExponential()} MW that can be resolved. Check that its load and shunt are in MW.`,
    );
  });
  return peakMW;
}

/**
 * Writes each bus's demand in an hour, with every load multiplied by `scale`, and the supply that its negative load
 * and shunt give. That supply never fails, and may be turned down.
 */
export function demandAt(
  system: System,
  hour: number,
  scale: number,
  demandMW: Float64Array,
  supplyMW: Float64Array,
): void {
  const { loadMW, shuntMW, period } = system;
  const { loadShare } = period;
  for (let bus = 0; bus < loadMW.length; bus++) {
    const load = loadMW[bus] * (loadShare[bus][hour] * scale);
    const shunt = shuntMW[bus];
    demandMW[bus] = (load > 0 ? load : 0) + (shunt > 0 ? shunt : 0);
    supplyMW[bus] = (load < 0 ? -load : 0) + (shunt < 0 ? -shunt : 0);
  }
  for (const { row, bus, mw } of system.exports) demandMW[bus] += mw * outputShareAt(period, row, hour);
}

/** The share of its capacity that a generator has in an hour if it has not failed: 0 during maintenance. */
export function outputShareAt({ outputShare, plans, planAt }: Period, row: number, hour: number): number {
  if (planAt[hour] > 0 && plans[planAt[hour]].generators.includes(row)) return 0;
  return outputShare[row]?.[hour] ?? 1;
}
