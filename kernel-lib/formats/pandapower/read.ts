// Reads a pandapower network, with the models that its runpp uses by default.
import { stemOf } from "../../core/files";
import type { Grid } from "../../grid/grid";
import type { Bus } from "../../grid/types";
import { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { TextFile } from "../place";
import { addImpedance, addLine } from "./branches";
import { Characteristics } from "./characteristics";
import { addDemands } from "./demands";
import { isInService, readNet } from "./net";
import { listOtherOptions } from "./options";
import { listTheRest } from "./schema";
import { Switches } from "./switches";
import { addTransformer, addThreeWindingTransformer } from "./transformers";
import { addUnits } from "./units";

/** pandapower's own base, often 1 MVA, changes no result. Our solvers' tolerances are set for this one. */
const BASE_MVA = 100;

export function readPandapower(file: TextFile): Grid {
  const net = readNet(file);
  const builder = new GridBuilder(BASE_MVA);
  const places = new Map(net.table("bus_geodata").map((entry) => [entry.id("index"), entry]));
  for (const entry of net.table("bus")) addBus(builder, entry, places.get(entry.id("index")));
  const switches = new Switches(builder, net.table("switch"), net.options.switchRToX);
  const characteristics = new Characteristics(builder, net);
  for (const entry of net.table("line")) addLine(builder, switches, entry, net);
  for (const entry of net.table("trafo")) addTransformer(builder, switches, entry, characteristics, net.options);
  for (const entry of net.table("trafo3w"))
    addThreeWindingTransformer(builder, switches, entry, characteristics, net.options);
  for (const entry of net.table("impedance")) addImpedance(builder, entry);
  switches.addBusSwitches();
  addDemands(builder, net);
  addUnits(builder, net);
  listTheRest(builder, net);
  listOtherOptions(builder, net.storedOptions);
  const source = `pandapower ${net.settings.text("version") ?? ""}`.trim();
  return builder.finish(file.path, { name: net.settings.text("name") ?? stemOf(file.path), source });
}

function addBus(builder: GridBuilder, entry: Entry, place: Entry | undefined): void {
  const zone = entry.value("zone");
  builder.add("bus", entry, {
    id: entry.id("index"),
    name: entry.text("name"),
    // A unit that holds the voltage changes this. A static generator does not.
    type: isInService(entry) ? "pq" : "isolated",
    baseKV: entry.positive("vn_kv"),
    minVm: entry.optional("min_vm_pu"),
    maxVm: entry.optional("max_vm_pu"),
    position: positionOf(entry, place),
    ...(typeof zone === "number" ? { zone } : { extra: entry.texts("zone") }),
  });
}

/** From a GeoJSON point, or from the table of coordinates that versions before 3 have. */
function positionOf(bus: Entry, place: Entry | undefined): Bus["position"] {
  const point = /"coordinates":\s*\[([^,[\]]{1,40}),([^,[\]]{1,40})/.exec(bus.text("geo") ?? "");
  const [x, y] = point ? [Number(point[1]), Number(point[2])] : [place?.optional("x"), place?.optional("y")];
  return Number.isFinite(x) && Number.isFinite(y) ? [Number(x) + 0, Number(y) + 0] : undefined;
}
