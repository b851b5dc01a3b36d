// PyPSA's loads, shunts, generators, storage and links. A component's `sign` is 1 if its power flows into the bus.
import { quote } from "../../core/errors";
import type { Cost } from "../../grid/types";
import type { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { isActive, type Network, nominal } from "./network";
import { outputShares } from "./series";

/** `at` gives an attribute at the chosen snapshot. */
type Add = (builder: GridBuilder, entry: Entry, at: (attribute: string, byDefault: number) => number) => void;

function costOf(at: Parameters<Add>[2]): Cost {
  return { model: "polynomial", coefficients: [at("marginal_cost_quadratic", 0) + 0, at("marginal_cost", 0) + 0, 0] };
}

const addLoad: Add = (builder, entry, at) => {
  const factor = isActive(entry) ? -entry.number("sign", -1) : 0;
  builder.addDemand(builder.bus(entry, "bus"), { loadMW: factor * at("p_set", 0), loadMVAr: factor * at("q_set", 0) });
};

const addShunt: Add = (builder, entry) => {
  const bus = builder.bus(entry, "bus");
  const factor = isActive(entry) ? (bus.baseKV ?? 1) ** 2 : 0;
  builder.addDemand(bus, { shuntMW: factor * entry.number("g", 0), shuntMVAr: factor * entry.number("b", 0) });
};

const addGenerator: Add = (builder, entry, at) => {
  const bus = builder.bus(entry, "bus");
  const control = entry.text("control") ?? "PQ";
  if (!["PQ", "PV", "Slack"].includes(control)) entry.refuse(`control must be PQ, PV or Slack, not ${quote(control)}`);
  if (control !== "PQ" && isActive(entry)) bus.type = "pv";
  const [sign, capacity] = [entry.number("sign", 1), nominal(entry, "p_nom")];
  // An output that varies is a share of the nominal capacity, in the grid's series.
  const [least, most] = [at("p_min_pu", 0), at("p_max_pu", 1)].map((share) => share && sign * share * capacity);
  builder.add("generator", entry, {
    id: entry.id("name"),
    bus: bus.id,
    inService: isActive(entry),
    mw: sign * at("p_set", 0),
    mvar: sign * at("q_set", 0),
    minMW: Math.min(least, most),
    maxMW: Math.max(least, most),
    vm: bus.vm,
    cost: costOf((attribute) => at(attribute, 0) / sign ** (attribute === "marginal_cost" ? 1 : 2) || 0),
    extra: { control, ...entry.texts("carrier") },
  });
  if (entry.flag("committable", false)) builder.leaveOut("unit commitment data", entry, "Those units are always on");
};

/** Our storage holds the energy that it can deliver, and takes all of its loss as it charges. */
const addStorageUnit: Add = (builder, entry, at) => {
  const [capacity, efficiency] = [nominal(entry, "p_nom"), at("efficiency_dispatch", 1)];
  const energyMWh = capacity * entry.number("max_hours", 1) * efficiency;
  const initialMWh = Math.min(energyMWh, entry.number("state_of_charge_initial", 0) * efficiency);
  const store = builder.add("storage", entry, {
    id: entry.id("name"),
    bus: builder.bus(entry, "bus").id,
    inService: isActive(entry),
    powerMW: capacity * at("p_max_pu", 1),
    chargeMW: -capacity * at("p_min_pu", -1),
    energyMWh,
    efficiency: efficiency * at("efficiency_store", 1),
    initialMWh: entry.flag("cyclic_state_of_charge", false) ? undefined : initialMWh,
    extra: entry.texts("carrier"),
  });
  const sign = entry.number("sign", 1);
  builder.addSchedule(entry, store, sign * at("p_set", 0), sign * at("q_set", 0));
  if (entry.number("inflow", 0) || at("standing_loss", 0))
    builder.leaveOut("inflows and standing losses of storage", entry);
};

/** A store has no limit on its power, so it is given the power that would empty it in an hour. */
const addStore: Add = (builder, entry, at) => {
  const capacity = nominal(entry, "e_nom");
  const floor = capacity * at("e_min_pu", 0);
  const energyMWh = capacity * at("e_max_pu", 1) - floor;
  if (!Number.isFinite(energyMWh)) return builder.leaveOut("stores of unlimited size", entry);
  const store = builder.add("storage", entry, {
    id: `store ${entry.id("name")}`,
    bus: builder.bus(entry, "bus").id,
    inService: isActive(entry),
    powerMW: energyMWh,
    energyMWh,
    initialMWh: entry.flag("e_cyclic", false)
      ? undefined
      : Math.max(0, Math.min(energyMWh, entry.number("e_initial", 0) - floor)),
  });
  const sign = entry.number("sign", 1);
  builder.addSchedule(entry, store, sign * at("p_set", 0), sign * at("q_set", 0));
  if (at("standing_loss", 0)) builder.leaveOut("standing losses of stores", entry);
};

const addLink: Add = (builder, entry, at) => {
  const [minMW, maxMW] = [at("p_min_pu", 0), at("p_max_pu", 1)].map(
    (share) => share && share * nominal(entry, "p_nom"),
  );
  builder.add("dcLine", entry, {
    id: entry.id("name"),
    from: builder.bus(entry, "bus0").id,
    to: builder.bus(entry, "bus1").id,
    inService: isActive(entry),
    mw: at("p_set", 0),
    minMW,
    maxMW,
    lossFactor: 1 - at("efficiency", 1),
    cost: at("marginal_cost", 0) || at("marginal_cost_quadratic", 0) ? costOf(at) : undefined,
    extra: entry.texts("carrier"),
  });
  if (entry.texts("bus2", "bus3", "bus4"))
    builder.leaveOut("further outputs of links", entry, "Those links join bus0 to bus1 only");
};

const LISTS = {
  loads: addLoad,
  shunt_impedances: addShunt,
  generators: addGenerator,
  storage_units: addStorageUnit,
  stores: addStore,
  links: addLink,
};

export function addEquipment(builder: GridBuilder, network: Network): void {
  for (const [list, add] of Object.entries(LISTS)) {
    for (const entry of network.list(list)) {
      const isSeries = (attribute: string): boolean =>
        list === "generators" && attribute === "p_max_pu" && outputShares(network, entry) !== undefined;
      add(builder, entry, (attribute, byDefault) =>
        isSeries(attribute) ? 1 : network.at(list, entry, attribute, byDefault),
      );
      if (entry.flag("p_nom_extendable", false) || entry.flag("e_nom_extendable", false))
        builder.remark(`These ${list} are extendable, and keep their optimised or given size`, entry.id("name"));
    }
  }
}
