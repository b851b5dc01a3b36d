// PyPSA's snapshots as hourly series of load and available output. A snapshot lasts as many hours as its weighting.
import type { Grid } from "../../grid/grid";
import type { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { inFull, LIMITS } from "../limits";
import { refuseSize } from "../place";
import { isActive, type Network } from "./network";

const HOUR = 3_600_000;
/** The load of a bus that has none at the chosen snapshot but has some at others. Its series is in shares of this. */
const TOKEN_LOAD_MW = 1e-9;

const labelOf = (snapshot: Entry): string =>
  snapshot.text("snapshot") ?? snapshot.text("timestep") ?? snapshot.text("name") ?? String(snapshot.cells[0]);

/** The load of each bus that has one, at each snapshot. */
function busLoads(network: Network): Map<string, number[]> {
  const loads = new Map<string, number[]>();
  for (const entry of network.list("loads").filter(isActive)) {
    const [bus, factor] = [String(entry.id("bus")), -entry.number("sign", -1)];
    const [series, fixed] = [network.series("loads", entry, "p_set", 0), entry.number("p_set", 0)];
    const before = loads.get(bus);
    loads.set(
      bus,
      network.snapshots.map((_, k) => (before?.[k] ?? 0) + factor * (series?.[k] ?? fixed)),
    );
  }
  return loads;
}

/** Chooses the snapshot of highest total load, and returns a note that names it. */
export function chooseSnapshot(network: Network): string[] {
  const { snapshots } = network;
  if (snapshots.length <= 1) return [];
  checkSize(network, snapshots.length * network.list("loads").length);
  const loads = [...busLoads(network).values()];
  const totals = snapshots.map((_, k) => loads.reduce((sum, series) => sum + series[k], 0));
  network.snapshot = totals.reduce((best, total, k) => (total > totals[best] ? k : best), 0);
  const label = labelOf(snapshots[network.snapshot]);
  return [
    `The loads and schedules are those of ${label}, which has the highest load of the ${snapshots.length} snapshots.`,
  ];
}

function checkSize(network: Network, values: number): void {
  if (values > LIMITS.values)
    refuseSize(network.folder.path, `its series have more than ${inFull(LIMITS.values)} values, which is the limit`);
}

/** A generator's p_max_pu at each snapshot, where that is the share of a capacity. */
export function outputShares(network: Network, entry: Entry): number[] | undefined {
  const shares = network.snapshots.length > 1 ? network.series("generators", entry, "p_max_pu", 1) : undefined;
  return entry.number("sign", 1) > 0 && shares?.every((share) => share >= 0) ? shares : undefined;
}

/** Gathers the series while the builder can still take notes, and returns the step that adds them to the grid. */
export function hourlySeries(builder: GridBuilder, network: Network): (grid: Grid) => Grid {
  const { snapshots } = network;
  if (snapshots.length <= 1) return (grid) => grid;
  const generators = network.list("generators").flatMap((entry): [string, number[]][] => {
    const shares = outputShares(network, entry);
    if (!shares && network.series("generators", entry, "p_max_pu", 1))
      builder.leaveOut("series of generators that consume", entry, "The chosen snapshot's values apply in every hour");
    return shares ? [[String(entry.id("name")), shares]] : [];
  });
  const buses = [...busLoads(network)].filter(([, loads]) => loads.some((mw) => mw !== loads[0]));
  const hours = snapshots.map((snapshot) => snapshot.number("generators", snapshot.number("weightings", 1)));
  if (buses.length + generators.length === 0) return (grid) => grid;
  if (!hours.every((count) => Number.isInteger(count) && count >= 0) || !hours.some(Boolean)) {
    const treatment = "The grid has no series, so its load is constant and its units count at p_nom";
    for (const snapshot of snapshots) builder.leaveOut("snapshots that are not whole hours", snapshot, treatment);
    return (grid) => grid;
  }
  checkSize(network, hours.reduce((sum, count) => sum + count) * (buses.length + generators.length));
  const hourly = (values: number[], base: number): number[] =>
    values.flatMap((value, k) => Array(hours[k]).fill(value / base + 0));
  const loadEntries = new Map(network.list("loads").map((entry) => [String(entry.id("bus")), entry]));
  const busShares = buses.map(([id, loads]) => {
    const bus = builder.bus(loadEntries.get(id) as Entry, "bus");
    bus.loadMW ||= TOKEN_LOAD_MW;
    return [id, hourly(loads, bus.loadMW)];
  });
  const unitShares = generators.map(([id, shares]) => [id, hourly(shares, 1)]);
  const lists = { buses: Object.fromEntries(busShares), generators: Object.fromEntries(unitShares) };
  const start = startOf(snapshots, hours);
  const undated =
    "The series have no dates, since these snapshots are not times such as 2030-01-31 13:00 that follow on each other";
  if (!start) for (const snapshot of snapshots) builder.remark(undated, labelOf(snapshot));
  return (grid) => grid.withSeries({ unit: "share", start, ...lists });
}

/** When the first snapshot begins, if the snapshots are times and each begins as the last one ends. */
function startOf(snapshots: readonly Entry[], hours: readonly number[]): string | undefined {
  const times = snapshots.map((snapshot) => {
    const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d))?/.exec(labelOf(snapshot)) ?? [];
    return day ? Date.parse(`${day}T${time}Z`) : NaN;
  });
  const isUnbroken = times.every((time, k) => k === 0 || time === times[k - 1] + hours[k - 1] * HOUR);
  return isUnbroken ? new Date(times[0]).toISOString().slice(0, 16) : undefined;
}
