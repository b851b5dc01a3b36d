// The pandapower elements that add to a bus's load or shunt. Their reactive power is positive when they consume it.
import { type BusDraft, type GridBuilder, NO_VOLTAGE_LIMITS } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { idOf, isInService, type Net } from "./net";
import type { FlowOptions } from "./options";
import { baseOhms } from "./ratings";

type Add = (builder: GridBuilder, entry: Entry, bus: BusDraft, options: FlowOptions) => void;

const CONSTANT_CURRENT: Omission = {
  data: "constant-current loads",
  affects: "ac",
  treatment: "They draw their power at 1 per unit",
};
const SHUNT_TABLES: Omission = {
  data: "step tables of shunts",
  affects: "power and kirchhoff",
  treatment: "Their steps are taken as equal",
};

const addLoad: Add = (builder, entry, bus, { voltageDependentLoads }) => {
  const [mw, mvar] = ["p_mw", "q_mvar"].map((name) => entry.number(name, 0) * entry.number("scaling", 1));
  // Before version 3.1, real and reactive power had the same shares of constant impedance and constant current.
  const share = (kind: string, power: string): number =>
    voltageDependentLoads
      ? entry.number(`const_${kind}_${power}_percent`, entry.number(`const_${kind}_percent`, 0)) / 100
      : 0;
  const [zp, zq] = [share("z", "p"), share("z", "q")];
  builder.addDemand(bus, { loadMW: mw * (1 - zp), loadMVAr: mvar * (1 - zq), shuntMW: mw * zp, shuntMVAr: -mvar * zq });
  if (zp || zq) builder.remark("Constant-impedance load is part of the shunt, not the load, of these buses", bus.id);
  for (const power of ["p", "q"].filter((each) => share("i", each)))
    builder.omissions.add(CONSTANT_CURRENT, idOf("load", entry), `const_i_${power}_percent`, 100 * share("i", power));
};

const addMotor: Add = (builder, entry, bus) => {
  const output = entry.number("pn_mech_mw") * entry.number("loading_percent", 100) * entry.number("scaling", 1);
  const loadMW = output / entry.positive("efficiency_percent", 100);
  builder.addDemand(bus, { loadMW, loadMVAr: loadMW * Math.tan(Math.acos(entry.positive("cos_phi"))) });
};

const addPhases =
  (sign: number): Add =>
  (builder, entry, bus) => {
    const factor = sign * entry.number("scaling", 1);
    for (const phase of "abc") {
      const [loadMW, loadMVAr] = [`p_${phase}_mw`, `q_${phase}_mvar`].map((name) => factor * entry.number(name, 0));
      builder.addDemand(bus, { loadMW, loadMVAr });
    }
    builder.remark(
      "The three phases of unbalanced load and generation were added up in the load of these buses",
      bus.id,
    );
  };

const addShunt: Add = (builder, entry, bus) => {
  const { baseKV = NaN } = bus;
  const factor = entry.number("step", 1) * (baseKV / entry.positive("vn_kv", baseKV)) ** 2;
  builder.addDemand(bus, { shuntMW: entry.number("p_mw", 0) * factor, shuntMVAr: -entry.number("q_mvar", 0) * factor });
  if (entry.flag("step_dependency_table", false))
    builder.omissions.add(SHUNT_TABLES, idOf("shunt", entry), "step_dependency_table", 1);
};

const addWard: Add = (builder, entry, bus) => {
  const [loadMW, loadMVAr, shuntMW, qz] = ["ps_mw", "qs_mvar", "pz_mw", "qz_mvar"].map((name) => entry.number(name, 0));
  builder.addDemand(bus, { loadMW, loadMVAr, shuntMW, shuntMVAr: -qz });
};

/** A ward, and a source of reactive power alone behind an impedance. */
const addExtendedWard: Add = (builder, entry, bus, options) => {
  addWard(builder, entry, bus, options);
  const [id, ohms] = [idOf("xward", entry), baseOhms(builder, bus)];
  const { baseKV, zone, position } = bus;
  builder.add("bus", entry, { id, type: "pv", baseKV, zone, position, ...NO_VOLTAGE_LIMITS });
  builder.addBranch(entry, {
    id,
    from: bus.id,
    to: id,
    r: entry.number("r_ohm") / ohms,
    x: entry.number("x_ohm") / ohms,
  });
  builder.add("generator", entry, {
    id,
    bus: id,
    mw: 0,
    minMW: 0,
    maxMW: 0,
    vm: entry.positive("vm_pu"),
    gridForming: false,
  });
};

const TABLES: Record<string, Add> = {
  load: addLoad,
  motor: addMotor,
  asymmetric_load: addPhases(1),
  asymmetric_sgen: addPhases(-1),
  shunt: addShunt,
  ward: addWard,
  xward: addExtendedWard,
};

export function addDemands(builder: GridBuilder, net: Net): void {
  for (const [table, add] of Object.entries(TABLES)) {
    for (const entry of net.table(table)) {
      const bus = builder.bus(entry, "bus");
      if (isInService(entry)) add(builder, entry, bus, net.options);
      else builder.remark("These elements are out of service, and were left out", idOf(table, entry));
    }
  }
}
