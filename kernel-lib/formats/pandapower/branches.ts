// pandapower's lines and impedances.
import { circuitsOf, type GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { endShunts } from "../foreign/transformer";
import { named } from "./net";
import { baseOhms, currentRatings, mvaOf } from "./ratings";
import type { Switches } from "./switches";

export function addLine(builder: GridBuilder, switches: Switches, entry: Entry, hertz: number): void {
  const bus = builder.bus(entry, "from_bus");
  const [km, parallel, ohms] = [entry.number("length_km"), entry.positive("parallel", 1), baseOhms(builder, bus)];
  const g = (entry.number("g_us_per_km", 0) * 1e-6 * km * parallel * ohms) / 2;
  const toRatedVm = Number(bus.baseKV) / Number(builder.bus(entry, "to_bus").baseKV);
  builder.addBranch(entry, {
    ...named("line", entry),
    ...switches.end("line", entry, "from_bus", "from"),
    ...switches.end("line", entry, "to_bus", "to"),
    r: (entry.number("r_ohm_per_km") * km) / parallel / ohms,
    x: (entry.number("x_ohm_per_km") * km) / parallel / ohms,
    b: 2 * Math.PI * hertz * entry.number("c_nf_per_km", 0) * 1e-9 * km * parallel * ohms,
    ...endShunts([g, 0], [g, 0]),
    ...currentRatings(entry, mvaOf(bus, entry.number("max_i_ka", 0) * parallel), [1, toRatedVm]),
    circuits: circuitsOf(parallel),
    extra: { length_km: km, ...entry.texts("std_type") },
  });
}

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
  if (inService && (entry.number("rtf_pu", r) !== r || entry.number("xtf_pu", x) !== x))
    builder.leaveOut("asymmetric impedances", entry, "Their rft_pu and xft_pu apply in both directions");
}
