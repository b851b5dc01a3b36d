// pandapower's switches, as devices at the ends of branches and as normally open ties.
import type { Branch, Device, Id } from "../../grid/types";
import { type GridBuilder, NO_VOLTAGE_LIMITS } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { idOf, named } from "./net";
import { baseOhms, currentRatings, mvaOf } from "./ratings";

/** The table of the element that a switch is at, by its `et`. */
const SWITCHED = new Map<unknown, string>(Object.entries({ b: "bus", l: "line", t: "trafo", t3: "trafo3w" }));
/** Of several devices in series at one end, the first in this order stands for them all. */
const DEVICES: readonly Device[] = ["breaker", "fuse", "switch"];

/** "CB" is a circuit breaker, and pandapower's relays add to it, as in "CB_DTOC". Any other type only isolates. */
function deviceOf(entry: Entry): Device {
  const type = entry.text("type") ?? "";
  if (/fuse/i.test(type)) return "fuse";
  return /^CB(?![a-z])|circuit.?breaker|^breaker|recloser/i.test(type) ? "breaker" : "switch";
}

/**
 * A switch between buses is a branch. So is an open switch at the end of a line or transformer, which then ends at a bus of
 * its own and stays energised from its other end. An open one is a tie, and to close it is to put that branch in service.
 * A closed switch at the end of a line or transformer is the device of that end.
 */
export class Switches {
  private readonly open = new Map<string, Entry>();
  private readonly devices = new Map<string, Device[]>();
  private readonly betweenBuses: Entry[] = [];

  constructor(
    private readonly builder: GridBuilder,
    switches: readonly Entry[],
    /** R / X of a switch that has an impedance. */
    private readonly rToX: number,
  ) {
    for (const entry of switches) {
      const table = SWITCHED.get(entry.text("et")) ?? entry.refuse("et must be b, l, t or t3");
      const key = `${table} ${entry.id("element")} at bus ${builder.bus(entry, "bus").id}`;
      if (table === "bus") this.betweenBuses.push(entry);
      else if (!entry.flag("closed", true)) this.open.set(key, entry);
      else this.devices.set(key, [...(this.devices.get(key) ?? []), deviceOf(entry)]);
    }
  }

  /** The bus and the device at one end of an element. The bus is the one that it names, or a new one if it is cut off from that. */
  end(table: string, element: Entry, column: string, side: "from" | "to"): Partial<Branch> {
    const { builder } = this;
    const bus = builder.bus(element, column);
    const id = `${idOf(table, element)} at bus ${bus.id}`;
    const device = { [`${side}Device`]: DEVICES.find((each) => this.devices.get(id)?.includes(each)) };
    const opened = this.open.get(id);
    this.open.delete(id);
    if (!opened && !(table === "line" && bus.type === "isolated")) return { [side]: bus.id, ...device };
    const { baseKV, zone, position } = bus;
    builder.add("bus", element, { id, type: "pq", baseKV, zone, position, ...NO_VOLTAGE_LIMITS });
    if (opened) this.add(opened, id, 0);
    return { [side]: id, ...device };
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
    const x = ohms / baseOhms(builder, from) / Math.hypot(1, this.rToX);
    const closed = entry.flag("closed", true);
    builder.add("branch", entry, {
      ...named("switch", entry),
      from: from.id,
      to,
      inService: closed,
      tie: closed ? undefined : true,
      fromDevice: deviceOf(entry),
      ...(x > 0 ? { r: this.rToX * x, x } : { r: 0, x: builder.switchReactance }),
      ...currentRatings(entry, mvaOf(from, entry.number("in_ka", 0))),
    });
  }
}
