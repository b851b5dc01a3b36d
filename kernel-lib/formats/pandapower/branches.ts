// pandapower's lines and impedances.
import { circuitsOf, type GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { endShunts } from "../foreign/transformer";
import { idOf, named, type Net } from "./net";
import { baseOhms, currentRatings, mvaOf } from "./ratings";
import type { Switches } from "./switches";

/** The temperature at which resistances are given, and pandapower's default for the change of resistance for each kelvin above it. */
const [REFERENCE_CELSIUS, ALPHA] = [20, 4e-3];

/** The factor by which a line's temperature raises its resistance. */
function heating(entry: Entry): number {
  const alpha = entry.number("alpha", entry.layout.columns.has("alpha") ? 0 : ALPHA);
  return 1 + alpha * (entry.number("temperature_degree_celsius", REFERENCE_CELSIUS) - REFERENCE_CELSIUS);
}

export function addLine(builder: GridBuilder, switches: Switches, entry: Entry, net: Net): void {
  const hertz = net.settings.positive("f_hz", 50);
  const bus = builder.bus(entry, "from_bus");
  const [km, parallel, ohms] = [entry.number("length_km"), entry.positive("parallel", 1), baseOhms(builder, bus)];
  const g = (entry.number("g_us_per_km", 0) * 1e-6 * km * parallel * ohms) / 2;
  const toRatedVm = Number(bus.baseKV) / Number(builder.bus(entry, "to_bus").baseKV);
  builder.addBranch(entry, {
    ...named("line", entry),
    ...switches.end("line", entry, "from_bus", "from"),
    ...switches.end("line", entry, "to_bus", "to"),
    r: (entry.number("r_ohm_per_km") * km * (net.options.lineTemperature ? heating(entry) : 1)) / parallel / ohms,
    x: (entry.number("x_ohm_per_km") * km) / parallel / ohms,
    b: 2 * Math.PI * hertz * entry.number("c_nf_per_km", 0) * 1e-9 * km * parallel * ohms,
    ...endShunts([g, 0], [g, 0]),
    ...currentRatings(entry, mvaOf(bus, entry.number("max_i_ka", 0) * parallel), [1, toRatedVm]),
    circuits: circuitsOf(parallel),
    extra: { length_km: km, ...entry.texts("std_type") },
  });
}

const ASYMMETRY: Omission = {
  data: "asymmetric impedances",
  affects: "kirchhoff",
  treatment: "Their rft_pu and xft_pu apply in both directions",
};

export function addImpedance(builder: GridBuilder, entry: Entry): void {
  const toOurBase = builder.baseMVA / entry.positive("sn_mva");
  const [r, x] = [entry.number("rft_pu"), entry.number("xft_pu")];
  const [gf, bf, gt, bt] = ["gf_pu", "bf_pu", "gt_pu", "bt_pu"].map((name) => entry.number(name, 0) / toOurBase);
  const { inService } = builder.addBranch(entry, {
    ...named("impedance", entry),
    from: builder.bus(entry, "from_bus").id,
    to: builder.bus(entry, "to_bus").id,
    r: r * toOurBase,
    x: x * toOurBase,
    ...endShunts([gf, bf], [gt, bt]),
    // The base of its per-unit values is also its limit in pandapower's optimal power flow.
    ...currentRatings(entry, entry.positive("sn_mva")),
  });
  if (inService && (entry.number("rtf_pu", r) !== r || entry.number("xtf_pu", x) !== x)) {
    builder.omissions.keep(ASYMMETRY, entry, idOf("impedance", entry));
    for (const name of ["rft_pu", "rtf_pu", "xft_pu", "xtf_pu"]) builder.omissions.add(ASYMMETRY, "", name);
  }
}
