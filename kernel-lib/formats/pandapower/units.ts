// pandapower's external grids, generators, storage and DC lines, with their costs.
import type { Cost } from "../../grid/types";
import type { BusDraft, Editable, GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { idOf, isInService, named, type Net } from "./net";

type Priced = Pick<Editable<"generator">, "id" | "cost" | "reactiveCost">;

/** Our optimum holds the angle of every reference bus, as the power flow does. */
const FREE_ANGLES: Omission = {
  data: "freedom of a further slack generator's angle in an optimum",
  affects: "cost",
  quiet: true,
};

export function addUnits(builder: GridBuilder, net: Net): void {
  const units: Priced[] = [
    ...net.table("ext_grid").map((entry) => addExternalGrid(builder, entry)),
    ...net.table("gen").map((entry) => addGenerator(builder, entry)),
    ...net.table("sgen").flatMap((entry) => addStaticGenerator(builder, entry)),
    ...net.table("dcline").flatMap((entry) => addDcLine(builder, entry)),
  ];
  for (const entry of net.table("storage")) addStorage(builder, entry);
  const slacks = net.table("gen").filter((entry) => isInService(entry) && entry.flag("slack", false));
  if (slacks.length + net.table("ext_grid").filter(isInService).length > 1)
    for (const entry of slacks) builder.omissions.add(FREE_ANGLES, idOf("gen", entry), "slack", 1);
  const byId = new Map(units.map((unit) => [unit.id, unit]));
  const price = (entry: Entry, field: "cost" | "reactiveCost", cost: Cost): void => {
    const unit = byId.get(`${entry.text("et")} ${entry.id("element")}`);
    if (unit && (field === "cost" || entry.text("et") !== "dcline")) unit[field] = cost;
    else
      builder.omissions.keep(
        { data: `costs (${cost.model}) of loads, storage and fixed elements`, affects: "cost" },
        entry,
      );
  };
  for (const entry of net.table("poly_cost")) {
    const terms = (...names: string[]): number[] => names.map((name) => entry.number(name, 0) + 0);
    price(entry, "cost", { model: "polynomial", coefficients: terms("cp2_eur_per_mw2", "cp1_eur_per_mw", "cp0_eur") });
    const coefficients = terms("cq2_eur_per_mvar2", "cq1_eur_per_mvar", "cq0_eur");
    if (coefficients.some(Boolean)) price(entry, "reactiveCost", { model: "polynomial", coefficients });
  }
  for (const entry of net.table("pwl_cost"))
    price(entry, entry.text("power_type") === "q" ? "reactiveCost" : "cost", piecewiseCost(entry));
}

/** Each segment is [from, to, price]. The first one's line passes through the origin. */
function piecewiseCost(entry: Entry): Cost {
  const segments = entry.value("points");
  const isSegment = (each: unknown): boolean => Array.isArray(each) && each.length === 3 && each.every(Number.isFinite);
  if (!Array.isArray(segments) || segments.length === 0 || !segments.every(isSegment))
    entry.refuse("points must be a list of [from, to, price]");
  let cost = segments[0][0] * segments[0][2] + 0;
  const points: [number, number][] = [[segments[0][0], cost]];
  for (const [from, to, price] of segments) points.push([to, (cost += (to - from) * price)]);
  return { model: "piecewise", points };
}

function holdVoltage(bus: BusDraft, entry: Entry, type: "pv" | "reference"): void {
  if (isInService(entry) && (bus.type === "pq" || bus.type === "pv")) bus.type = type;
}

function limitsOf(entry: Entry): Omit<Editable<"generator">, "id"> {
  const [minMW, maxMW, minMVAr, maxMVAr] = ["min_p_mw", "max_p_mw", "min_q_mvar", "max_q_mvar"].map((name) =>
    entry.optional(name),
  );
  return { minMW, maxMW, minMVAr, maxMVAr };
}

const scaledValue = (entry: Entry, name: string): number => entry.number(name, 0) * entry.number("scaling", 1);

function addExternalGrid(builder: GridBuilder, entry: Entry): Priced {
  const bus = builder.bus(entry, "bus");
  holdVoltage(bus, entry, "reference");
  if (isInService(entry)) bus.va = entry.number("va_degree", 0);
  const { minMW = -Infinity, maxMW = Infinity, ...reactive } = limitsOf(entry);
  const unit = { ...named("ext_grid", entry), bus: bus.id, vm: entry.positive("vm_pu", 1), minMW, maxMW, ...reactive };
  return builder.add("generator", entry, { ...unit, fixedVoltage: !entry.flag("controllable", false) || undefined });
}

function addGenerator(builder: GridBuilder, entry: Entry): Priced {
  const bus = builder.bus(entry, "bus");
  const isSlack = entry.flag("slack", false);
  holdVoltage(bus, entry, isSlack ? "reference" : "pv");
  if (isInService(entry)) {
    if (isSlack) bus.va ??= 0;
    // A generator's own limits on voltage narrow its bus's.
    const [least, most] = [entry.optional("min_vm_pu"), entry.optional("max_vm_pu")];
    if (least) bus.minVm = Math.max(least, bus.minVm ?? least);
    if (most) bus.maxVm = Math.min(most, bus.maxVm ?? most);
  }
  const mw = scaledValue(entry, "p_mw");
  return builder.add("generator", entry, {
    ...named("gen", entry),
    bus: bus.id,
    mw,
    vm: entry.positive("vm_pu", 1),
    baseMVA: entry.optional("sn_mva"),
    ...limitsOf(entry),
    ...(!entry.flag("controllable", true) && { minMW: mw, maxMW: mw, fixedVoltage: true }),
  });
}

/**
 * It holds no voltage, and forms no grid. Unless it is controllable, its limits are its schedule and its cost does not count, as
 * in pandapower's optimal power flow.
 */
function addStaticGenerator(builder: GridBuilder, entry: Entry): Priced[] {
  const [mw, mvar] = [scaledValue(entry, "p_mw"), scaledValue(entry, "q_mvar")];
  const isControllable = entry.flag("controllable", false);
  const unit = builder.add("generator", entry, {
    ...named("sgen", entry),
    bus: builder.bus(entry, "bus").id,
    mw,
    mvar,
    ...(isControllable ? limitsOf(entry) : { minMW: mw, maxMW: mw, minMVAr: mvar, maxMVAr: mvar }),
    gridForming: false,
    extra: entry.texts("type"),
  });
  return isControllable ? [unit] : [];
}

/** pandapower counts charging as positive. */
function addStorage(builder: GridBuilder, entry: Entry): void {
  const [mw, mvar] = [scaledValue(entry, "p_mw"), scaledValue(entry, "q_mvar")];
  const rated = entry.optional("sn_mva") ?? Math.abs(entry.number("p_mw", 0));
  const [least, most] = [entry.number("min_e_mwh", 0), entry.number("max_e_mwh", 0)];
  const charge = entry.optional("soc_percent");
  const store = builder.add("storage", entry, {
    ...named("storage", entry),
    bus: builder.bus(entry, "bus").id,
    powerMW: Math.max(0, -entry.number("min_p_mw", -rated)),
    chargeMW: Math.max(0, entry.number("max_p_mw", rated)),
    energyMWh: most - least,
    initialMWh: charge && Math.max(0, Math.min(1, charge / 100) * most - least),
  });
  builder.addSchedule(entry, store, -mw, -mvar, !entry.flag("controllable", false));
}

/** A line with a negative p_mw sends that power from its to bus, so it is turned round. Its cost then does not apply. */
function addDcLine(builder: GridBuilder, entry: Entry): Priced[] {
  const mw = entry.number("p_mw");
  const [from, to] = mw < 0 ? ["to", "from"] : ["from", "to"];
  const [fromBus, toBus] = [from, to].map((end) => builder.bus(entry, `${end}_bus`));
  for (const bus of [fromBus, toBus]) holdVoltage(bus, entry, "pv");
  if (mw < 0) builder.remark("These DC lines have a negative p_mw, so their ends were swapped", idOf("dcline", entry));
  const line = builder.add("dcLine", entry, {
    ...named("dcline", entry),
    from: fromBus.id,
    to: toBus.id,
    mw: Math.abs(mw),
    minMW: 0,
    maxMW: entry.optional("max_p_mw"),
    lossMW: entry.number("loss_mw", 0),
    lossFactor: entry.number("loss_percent", 0) / 100,
    fromVm: entry.positive(`vm_${from}_pu`),
    toVm: entry.positive(`vm_${to}_pu`),
    minFromMVAr: entry.optional(`min_q_${from}_mvar`),
    maxFromMVAr: entry.optional(`max_q_${from}_mvar`),
    minToMVAr: entry.optional(`min_q_${to}_mvar`),
    maxToMVAr: entry.optional(`max_q_${to}_mvar`),
  });
  return mw < 0 ? [] : [line];
}
