// Reads PyPSA's CSV folder, with the models of its power flow. The grid is the snapshot of highest load, with series for the rest.
import { someOf } from "../../core/errors";
import { fileName, stemOf } from "../../core/files";
import type { Grid } from "../../grid/grid";
import { islands } from "../../grid/topology";
import type { Generator } from "../../grid/types";
import { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { withSeriesReading } from "../foreign/usage";
import type { LoadOptions } from "../options";
import type { Folder } from "../source";
import { addBranches } from "./branches";
import { isActive, Network } from "./network";
import { chooseSnapshot, hourlySeries } from "./series";
import { addEquipment } from "./units";

/** PyPSA's own base is 1 MVA, which changes no result. Our solvers' tolerances are set for this one. */
const BASE_MVA = 100;
/** The files of results, which a solved network has. */
const RESULTS =
  /-(?:[pqe]\d*|v_mag_pu|v_ang|marginal_price|mu_\w+|p_dispatch|p_store|state_of_charge|spill|status|start_up|shut_down|loss)$/;
const DESCRIPTIVE = ["carriers", "shapes", "sub_networks", "crs", "meta", "investment_periods"];
/** Values that vary, and that the grid holds as series or needs at one snapshot only. */
const CARRIED = /^(?:loads-p_set|generators-p_max_pu|(?:generators|storage_units|stores|links)-[pq]_set)$/;

const INVERTER_CARRIER = /wind|solar(?!.?thermal)|photovolt|(?<![a-z])pv(?![a-z])/i;

export const isPypsaFolder = (names: readonly string[]): boolean =>
  names.includes("buses.csv") && names.includes("network.csv") && names.includes("snapshots.csv");

export function readPypsa(folder: Folder, options: LoadOptions, notes: string[]): Grid {
  const network = new Network(folder, options, notes);
  const builder = new GridBuilder(BASE_MVA);
  const [about] = network.list("network");
  const said = chooseSnapshot(network);
  for (const entry of network.list("buses")) addBus(builder, network, entry);
  addBranches(builder, network);
  addEquipment(builder, network);
  const withSeries = hourlySeries(builder, network);
  const name = about?.text("name")?.replace(/^Unnamed Network$/, "") || fileName(folder.path);
  const source = `PyPSA ${about?.text("pypsa_version") ?? ""}`.trim();
  const grid = builder.finish(folder.path, { name, source }, [...said, ...keepTheRest(builder, network)]);
  return withSeriesReading(withSeries(withSlackBuses(grid)), grid, "loads-p_set.csv, generators-p_max_pu.csv");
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
    builder.leaveOut(
      "carriers other than AC",
      entry,
      "Their buses are taken as AC buses, and their load as electric load",
    );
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

function keepTheRest(builder: GridBuilder, network: Network): string[] {
  const unread: string[] = [];
  for (const file of network.folder.names) {
    const name = stemOf(file);
    const [list, attribute] = name.split("-");
    if (RESULTS.test(name) || DESCRIPTIVE.includes(name) || CARRIED.test(name)) continue;
    if (file.endsWith(".csv") && attribute && network.folder.names.includes(`${list}.csv`)) {
      const treatment = network.opened.includes(name) ? "The chosen snapshot's values apply in every hour" : undefined;
      const row = network.varying(list, attribute)?.entries[network.snapshot];
      if (row) builder.leaveOut(`changes of ${attribute} over time in the ${list}`, row, treatment);
    } else if (["global_constraints.csv", "processes.csv"].includes(file)) {
      for (const entry of network.list(name).filter(isActive)) builder.leaveOut(name.replace("_", " "), entry);
    } else if (!network.opened.includes(name)) unread.push(file);
  }
  return unread.length > 0 ? [`These entries of the folder were not read: ${someOf(unread)}.`] : [];
}
