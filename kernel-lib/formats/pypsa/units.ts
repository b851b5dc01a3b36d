// PyPSA's loads, shunts, generators, storage and links. A component's `sign` is 1 if its power flows into the bus.
import type { Cost } from "../../grid/types";
import type { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { DISPATCH, type Omission, OVER_TIME } from "../foreign/omissions";
import type { Network } from "./network";
import { outputShares } from "./series";

/** `at` gives an attribute at the chosen snapshot. */
type Add = (
  builder: GridBuilder,
  entry: Entry,
  at: (attribute: string, byDefault: number) => number,
  network: Network,
) => void;

const FIXED_OVER_TIME: Omission = { data: "fixed outputs over time", affects: OVER_TIME, quiet: true };
const NOT_FIXED: Omission = { data: "schedules, which PyPSA's optimum keeps", affects: DISPATCH, quiet: true };
const SOLVED_DISPATCH: Omission = {
  data: "solved dispatch",
  affects: "power and schedule",
  treatment:
    "As in PyPSA's power flow, the schedule is p_set, which no generator has. withDispatch sets one from an optimum",
};
const FURTHER_OUTPUTS: Omission = {
  data: "further outputs of links",
  affects: "power or network",
  treatment: "Those links join bus0 to bus1 only",
};

function costOf(at: Parameters<Add>[2]): Cost {
  return { model: "polynomial", coefficients: [at("marginal_cost_quadratic", 0) + 0, at("marginal_cost", 0) + 0, 0] };
}

const addLoad: Add = (builder, entry, at, network) => {
  const factor = network.isActive(entry) ? -entry.number("sign", -1) : 0;
  builder.addDemand(builder.bus(entry, "bus"), { loadMW: factor * at("p_set", 0), loadMVAr: factor * at("q_set", 0) });
};

const addShunt: Add = (builder, entry, _at, network) => {
  const bus = builder.bus(entry, "bus");
  const factor = network.isActive(entry) ? (bus.baseKV ?? 1) ** 2 : 0;
  builder.addDemand(bus, { shuntMW: factor * entry.number("g", 0), shuntMVAr: factor * entry.number("b", 0) });
};

const hasSchedule = (network: Network, entry: Entry): boolean =>
  !Number.isNaN(network.at("generators", entry, "p_set", NaN));
/** For each network, whether some generator has no p_set. */
const hasFreeUnit = new WeakMap<Network, boolean>();

/**
 * PyPSA's optimum keeps a generator at its p_set. That is followed unless p_set is plainly for the power flow: where every
 * generator has one, or where it is constant and a version before 1, whose optimum ignored that, may have written it.
 */
function hasFixedOutput(builder: GridBuilder, network: Network, entry: Entry): boolean {
  if (!network.isActive(entry)) return false;
  const varies = network.store.series("generators", "p_set")?.has(String(entry.id("name")));
  if (!hasSchedule(network, entry)) {
    if (varies) builder.omissions.add(FIXED_OVER_TIME, entry.id("name"), "p_set", "a series");
    return false;
  }
  if (!hasFreeUnit.has(network))
    hasFreeUnit.set(
      network,
      network.list("generators").some((unit) => network.isActive(unit) && !hasSchedule(network, unit)),
    );
  const [version, mw] = [network.about?.text("pypsa_version"), network.at("generators", entry, "p_set", 0)];
  const isMeant = varies || (version === undefined ? mw !== 0 : !version.startsWith("0."));
  const isFixed = isMeant && hasFreeUnit.get(network) === true;
  builder.omissions.add(isFixed ? FIXED_OVER_TIME : NOT_FIXED, entry.id("name"), "p_set", mw);
  return isFixed;
}

const addGenerator: Add = (builder, entry, at, network) => {
  const bus = builder.bus(entry, "bus");
  const stated = entry.text("control") ?? "PQ";
  const control = ["PV", "Slack"].includes(stated) ? stated : "PQ";
  if (control !== stated)
    builder.remark("These generators' control is not PQ, PV or Slack. As in PyPSA, it counts as PQ", entry.id("name"));
  if (control !== "PQ" && network.isActive(entry)) bus.type = "pv";
  const [sign, capacity] = [entry.number("sign", 1), network.size(entry, "p_nom")];
  // An output that varies, with the weather or from one investment period to the next, is a share of the whole capacity.
  const shares = outputShares(network, entry);
  const exists = network.isActive(entry) || !network.comesOrGoes(entry);
  const range = [exists ? at("p_min_pu", 0) : 0, shares ? 1 : at("p_max_pu", 1)];
  const [least, most] = range.map((share) => share && sign * share * capacity);
  const availableShare = shares?.[network.snapshot];
  builder.add("generator", entry, {
    id: entry.id("name"),
    bus: bus.id,
    inService: network.isActive(entry) || (shares !== undefined && network.comesOrGoes(entry)),
    mw: exists ? sign * at("p_set", 0) : 0,
    mvar: exists ? sign * at("q_set", 0) : 0,
    fixedOutput: hasFixedOutput(builder, network, entry) || undefined,
    availableShare: availableShare === 1 ? undefined : availableShare,
    minMW: Math.min(least, most),
    maxMW: Math.max(least, most),
    vm: bus.vm,
    cost: costOf((attribute) => at(attribute, 0) / sign ** (attribute === "marginal_cost" ? 1 : 2) || 0),
    extra: { control, ...entry.texts("carrier") },
  });
};

/** Our storage holds the energy that it can deliver, and takes all of its loss as it charges. */
const addStorageUnit: Add = (builder, entry, at, network) => {
  const [capacity, efficiency] = [network.size(entry, "p_nom"), at("efficiency_dispatch", 1)];
  const energyMWh = capacity * entry.number("max_hours", 1) * efficiency;
  const initialMWh = Math.min(energyMWh, entry.number("state_of_charge_initial", 0) * efficiency);
  const store = builder.add("storage", entry, {
    id: entry.id("name"),
    bus: builder.bus(entry, "bus").id,
    inService: network.isActive(entry),
    powerMW: capacity * at("p_max_pu", 1),
    chargeMW: -capacity * at("p_min_pu", -1),
    energyMWh,
    efficiency: efficiency * at("efficiency_store", 1),
    initialMWh: entry.flag("cyclic_state_of_charge", false) ? undefined : initialMWh,
    extra: entry.texts("carrier"),
  });
  const sign = entry.number("sign", 1);
  builder.addSchedule(entry, store, sign * at("p_set", 0), sign * at("q_set", 0), false);
};

/** A store has no limit on its power, so it is given the power that would empty it in an hour. */
const addStore: Add = (builder, entry, at, network) => {
  const capacity = network.size(entry, "e_nom");
  const floor = capacity * at("e_min_pu", 0);
  const energyMWh = capacity * at("e_max_pu", 1) - floor;
  if (!Number.isFinite(energyMWh))
    return builder.omissions.keep({ data: "stores of unlimited size", affects: DISPATCH }, entry, entry.id("name"));
  const store = builder.add("storage", entry, {
    id: `store ${entry.id("name")}`,
    bus: builder.bus(entry, "bus").id,
    inService: network.isActive(entry),
    powerMW: energyMWh,
    energyMWh,
    initialMWh: entry.flag("e_cyclic", false)
      ? undefined
      : Math.max(0, Math.min(energyMWh, entry.number("e_initial", 0) - floor)),
  });
  const sign = entry.number("sign", 1);
  builder.addSchedule(entry, store, sign * at("p_set", 0), sign * at("q_set", 0), false);
};

const addLink: Add = (builder, entry, at, network) => {
  const [minMW, maxMW] = [at("p_min_pu", 0), at("p_max_pu", 1)].map(
    (share) => share && share * network.size(entry, "p_nom"),
  );
  builder.add("dcLine", entry, {
    id: entry.id("name"),
    from: builder.bus(entry, "bus0").id,
    to: builder.bus(entry, "bus1").id,
    inService: network.isActive(entry),
    mw: at("p_set", 0),
    minMW,
    maxMW,
    lossFactor: 1 - at("efficiency", 1),
    cost: at("marginal_cost", 0) || at("marginal_cost_quadratic", 0) ? costOf(at) : undefined,
    extra: entry.texts("carrier"),
  });
  for (const column of entry.layout.columns.keys())
    if (/^bus(?![01]$)\d+$/.test(column) && entry.text(column) && network.isActive(entry))
      builder.omissions.add(FURTHER_OUTPUTS, entry.id("name"), column, entry.text(column));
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
    for (const entry of network.list(list))
      add(builder, entry, (attribute, byDefault) => network.at(list, entry, attribute, byDefault), network);
  }
  const isScheduled = network.list("generators").some((entry) => network.at("generators", entry, "p_set", 0) !== 0);
  if (network.store.tables.includes("generators-p") && !isScheduled)
    builder.omissions.add(SOLVED_DISPATCH, "", "generators-p");
}
