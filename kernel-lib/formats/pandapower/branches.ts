// pandapower's lines, impedances and switches.
import type { Id } from "../../grid/types";
import { type BusDraft, type GridBuilder, NO_VOLTAGE_LIMITS } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { endShunts } from "../foreign/transformer";
import { idOf, named } from "./net";

/** The table of the element that a switch is at, by its `et`. */
const SWITCHED = new Map<unknown, string>(Object.entries({ b: "bus", l: "line", t: "trafo", t3: "trafo3w" }));
/** R / X of a switch that has an impedance, as runpp takes it by default. */
const SWITCH_R_TO_X = 2;

export const baseOhms = (builder: GridBuilder, { baseKV = NaN }: BusDraft): number => baseKV ** 2 / builder.baseMVA;

/** The rating in MVA of a current in kA. */
const ratingOf = ({ baseKV = NaN }: BusDraft, kA: number | undefined): number | undefined =>
  kA && Math.sqrt(3) * baseKV * kA;

/** The share of its rating that an element may carry. */
export const derating = (entry: Entry): number =>
  (entry.number("df", 1) * (entry.number("max_loading_percent", 0) || 100)) / 100;

/**
 * A switch between buses is a branch. So is an open switch at the end of a line or transformer, which then ends at a bus of
 * its own and stays energised from its other end. To close any of them is to put that branch in service.
 */
export class Switches {
  private readonly open = new Map<string, Entry>();
  private readonly betweenBuses: Entry[] = [];

  constructor(
    private readonly builder: GridBuilder,
    switches: readonly Entry[],
  ) {
    for (const entry of switches) {
      const table = SWITCHED.get(entry.text("et")) ?? entry.refuse("et must be b, l, t or t3");
      const key = `${table} ${entry.id("element")} at bus ${builder.bus(entry, "bus").id}`;
      if (table === "bus") this.betweenBuses.push(entry);
      else if (!entry.flag("closed", true)) this.open.set(key, entry);
    }
  }

  /** The bus at which an element ends: the one that it names, or a new one if it is cut off from that. */
  end(table: string, element: Entry, column: string): Id {
    const { builder } = this;
    const bus = builder.bus(element, column);
    const id = `${idOf(table, element)} at bus ${bus.id}`;
    const opened = this.open.get(id);
    this.open.delete(id);
    if (!opened && !(table === "line" && bus.type === "isolated")) return bus.id;
    const { baseKV, zone, position } = bus;
    builder.add("bus", element, { id, type: "pq", baseKV, zone, position, ...NO_VOLTAGE_LIMITS });
    if (opened) this.add(opened, id, 0);
    return id;
  }

  /** Call it last, since it also checks that each open switch has been met at an element's end. */
  addBusSwitches(): void {
    for (const [key, entry] of this.open) entry.refuse(`this switch opens ${key}, but no such element ends there`);
    for (const entry of this.betweenBuses)
      this.add(entry, this.builder.bus(entry, "element").id, entry.number("z_ohm", 0));
  }

  private add(entry: Entry, to: Id, ohms: number): void {
    const { builder } = this;
    const from = builder.bus(entry, "bus");
    const x = ohms / baseOhms(builder, from) / Math.hypot(1, SWITCH_R_TO_X);
    builder.add("branch", entry, {
      ...named("switch", entry),
      from: from.id,
      to,
      inService: entry.flag("closed", true),
      ...(x > 0 ? { r: SWITCH_R_TO_X * x, x } : { r: 0, x: builder.switchReactance }),
      ratingMVA: ratingOf(from, entry.optional("in_ka")),
    });
  }
}

export function addLine(builder: GridBuilder, switches: Switches, entry: Entry, hertz: number): void {
  const bus = builder.bus(entry, "from_bus");
  const [km, parallel, ohms] = [entry.number("length_km"), entry.positive("parallel", 1), baseOhms(builder, bus)];
  const g = (entry.number("g_us_per_km", 0) * 1e-6 * km * parallel * ohms) / 2;
  builder.addBranch(entry, {
    ...named("line", entry),
    from: switches.end("line", entry, "from_bus"),
    to: switches.end("line", entry, "to_bus"),
    r: (entry.number("r_ohm_per_km") * km) / parallel / ohms,
    x: (entry.number("x_ohm_per_km") * km) / parallel / ohms,
    b: 2 * Math.PI * hertz * entry.number("c_nf_per_km", 0) * 1e-9 * km * parallel * ohms,
    ...endShunts([g, 0], [g, 0]),
    ratingMVA: ratingOf(bus, entry.number("max_i_ka", 0) * parallel * derating(entry)) || undefined,
    extra: { length_km: km, ...entry.texts("std_type") },
  });
  if (parallel > 1)
    builder.remark("Each of these branches is several parallel circuits, which go out together", idOf("line", entry));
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
  });
  if (inService && (entry.number("rtf_pu", r) !== r || entry.number("xtf_pu", x) !== x))
    builder.leaveOut("asymmetric impedances", entry, "Their rft_pu and xft_pu apply in both directions");
}
