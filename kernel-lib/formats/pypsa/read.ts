// Reads a PyPSA network, with the models of its power flow. The grid is the snapshot of highest load, with series for the rest.
import { quote, someOf } from "../../core/errors";
import { fileName, stemOf } from "../../core/files";
import type { Grid } from "../../grid/grid";
import { islands } from "../../grid/topology";
import type { Generator } from "../../grid/types";
import { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { withSeriesReading } from "../foreign/usage";
import type { LoadOptions } from "../options";
import { located } from "../place";
import type { Folder, Source } from "../source";
import { addBranches } from "./branches";
import { FolderStore } from "./folder";
import { NetCdfStore } from "./netcdf";
import { NetCdfFile } from "./netcdf-file";
import { Network, type Store } from "./network";
import { listTheRest } from "./schema";
import { chooseSnapshot, hourlySeries } from "./series";
import { addEquipment } from "./units";

/** PyPSA's own base is 1 MVA, which changes no result. Our solvers' tolerances are set for this one. */
const BASE_MVA = 100;
const INVERTER_CARRIER = /wind|solar(?!.?thermal)|photovolt|(?<![a-z])pv(?![a-z])/i;
const OTHER_CARRIERS: Omission = {
  data: "carriers other than AC",
  affects: "power or kirchhoff",
  treatment: "Their buses are taken as AC buses, and their load as electric load",
};

export function readPypsaFolder(folder: Folder, options: LoadOptions, notes: string[]): Grid {
  const others = folder.names.filter((name) => !/\.csv$|^(?:crs|meta)\.json$/.test(name));
  if (others.length > 0) notes.push(`These entries of the folder were not read: ${someOf(others)}.`);
  return gridOf(new FolderStore(folder, options, notes), new GridBuilder(BASE_MVA), fileName(folder.path));
}

export function readPypsaNetCdf(source: Source): Grid {
  const store = new NetCdfStore(new NetCdfFile(source));
  const builder = new GridBuilder(BASE_MVA);
  const treatment = `The grid is ${quote(store.scenarios[store.scenario])}, the most probable one`;
  for (const scenario of store.scenarios.filter((_, k) => k !== store.scenario))
    builder.omissions.add({ data: "other scenarios", affects: "any", treatment }, scenario);
  return gridOf(store, builder, stemOf(source.path));
}

function gridOf(store: Store, builder: GridBuilder, defaultName: string): Grid {
  const network = new Network(store);
  const notes = chooseSnapshot(network);
  for (const entry of network.list("buses")) addBus(builder, network, entry);
  addBranches(builder, network);
  addEquipment(builder, network);
  const withSeries = hourlySeries(builder, network);
  listTheRest(builder, network);
  const name = network.about?.text("name")?.replace(/^Unnamed Network$/, "") || defaultName;
  const source = `PyPSA ${network.about?.text("pypsa_version") ?? ""}`.trim();
  const grid = builder.finish(store.path, { name, source }, notes);
  const whole = located(
    () => store.path,
    () => withSeries(withSlackBuses(grid)),
  );
  return withSeriesReading(whole, grid, "loads-p_set, generators-p_max_pu");
}

function addBus(builder: GridBuilder, network: Network, entry: Entry): void {
  const [x, y] = [entry.optional("x"), entry.optional("y")];
  builder.add("bus", entry, {
    id: entry.id("name"),
    type: "pq",
    baseKV: entry.positive("v_nom", 1),
    vm: network.at("buses", entry, "v_mag_pu_set", 1),
    minVm: entry.optional("v_mag_pu_min"),
    maxVm: entry.optional("v_mag_pu_max"),
    position: x === undefined && y === undefined ? undefined : [(x ?? 0) + 0, (y ?? 0) + 0],
    extra: entry.texts("carrier", "country"),
  });
  if (!/^(?:AC|electricity|low voltage)$/i.test(entry.text("carrier") ?? "AC"))
    builder.omissions.add(OTHER_CARRIERS, entry.id("name"), "carrier", entry.text("carrier"));
}

/**
 * As in PyPSA, each island's slack is its first generator with the control "Slack", or failing that its first of all. PyPSA
 * does not say which units can form a grid. Wind and solar units are taken to follow it, unless one is the slack or its island
 * has no other kind.
 */
function withSlackBuses(grid: Grid): Grid {
  const islandOf = new Map(islands(grid).flatMap(({ buses }, k) => buses.map((id) => [id, k])));
  const units = grid.generators.filter(({ inService, extra }) => inService && extra?.control);
  const slacks = new Map<unknown, Generator>();
  for (const unit of [...units.filter(({ extra }) => extra?.control === "Slack"), ...units])
    if (!slacks.has(islandOf.get(unit.bus))) slacks.set(islandOf.get(unit.bus), unit);
  const chosen = new Set([...slacks.values()].map(({ bus }) => bus));
  const isInverter = ({ extra }: Generator): boolean => INVERTER_CARRIER.test(String(extra?.carrier));
  const machines = units.filter((unit) => !isInverter(unit) && Number(unit.maxMW) > 0);
  const formed = new Set(machines.map(({ bus }) => islandOf.get(bus)));
  const follows = (unit: Generator, island = islandOf.get(unit.bus)): boolean =>
    isInverter(unit) && formed.has(island) && slacks.get(island) !== unit;
  return grid.with({
    buses: grid.buses.map((bus) => (chosen.has(bus.id) ? { ...bus, type: "reference" } : bus)),
    generators: grid.generators.map((unit) => (follows(unit) ? { ...unit, gridForming: false } : unit)),
  });
}
