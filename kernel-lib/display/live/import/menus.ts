// The meanings and units that the menus offer. Each is a heading that the reader of tables knows.
import { quantityOf } from "../../../formats/tables/columns";
import type { TableKind } from "../../../formats/tables/headings";
import { splitUnit } from "../../../formats/tables/units";
import { hasKnownUnit, type Meaning, meaningOfHeading } from "../../../formats/tables/vocabulary";
import { HEADINGS } from "../../../formats/workbook/headings";
import type { Grid } from "../../../grid/grid";
import type { MenuEntry } from "./protocol";

const MTTF = "Mean time to failure (hours)";
/** Beside the headings of a saved workbook, those of data that is converted as it is read. */
const MORE: Readonly<Record<TableKind, readonly string[]>> = {
  bus: [
    ...["Position X", "Position Y", "Power factor", "Injection (MW)", "Injection (MVAr)", "Generator output (MW)"],
    ...["Generator reactive power (MVAr)", "Generator Pmax (MW)", "Generator Qmin (MVAr)", "Generator Qmax (MVAr)"],
  ],
  branch: [
    ...["Length (km)", "Half charging (pu)", "Capacitance (nF)", "Series conductance (pu)", "Series susceptance (pu)"],
    ...["Number of circuits", MTTF, "Impedance base (MVA)", "Vk (%)", "HV voltage (kV)", "LV voltage (kV)"],
    ...["Tap position", "Tap neutral", "Tap step (%)", "Tap side", "Normally open", "Switching time (hours)"],
  ],
  generator: [
    ...["Number of units", MTTF, "Cost c2 (per MW²h)", "Marginal cost (per MWh)", "Cost c0 (per h)"],
    ...["Derated capacity (MW)", "Derated probability"],
  ],
  dcLine: ["Rating (MW)"],
  storage: ["Duration (hours)"],
  commonMode: ["Branch 1", "Branch 2"],
  load: ["Bus", "Name", "In service", "Load (MW)", "Load (MVAr)", "Power factor", "Customers", "Scaling"],
  shunt: ["Bus", "Name", "In service", "Shunt (MW)", "Shunt (MVAr)"],
  maintenance: [
    ...["Generator", "Branch", "Start date", "End date", "Start hour", "Start day", "End day", "Start week"],
    ...["End week", "Duration (hours)"],
  ],
  state: ["Generator", "Available (MW)", "Capacity out (MW)", "Probability"],
};

const UNITS = [
  ...["MW", "kW", "GW", "MVAr", "kVAr", "MVA", "kVA", "MWh", "kWh", "pu", "%", "% on rating", "kV", "V", "A", "kA"],
  ...["ohm", "ohm/km", "ohm/mile", "uS", "uS/km", "nF", "nF/km", "degrees", "radians", "hours", "minutes", "days"],
  ...["weeks", "per year", "per hour", "per km per year", "per 100 km per year", "km", "m", "miles", "feet"],
];
const TYPE_CODES = ["1 pq, 2 pv, 3 slack, 4 isolated", "1 slack, 2 pv, 3 pq", "0 pq, 1 slack, 2 pv"];

const quantity = ({ field }: Meaning): string => quantityOf(field).replace(/^([rx])Own$/, "$1");

/** Two columns are read alike if this is the same for both. */
const signature = ({ field, units, unit, per, baseMVA }: Meaning): string =>
  [field, units?.get(unit)?.(7, 100), per?.km, baseMVA].join();

function entryOf(kind: TableKind, heading: string): MenuEntry {
  const meaning = meaningOfHeading(kind, heading) as Meaning;
  const [words, usual] = splitUnit(heading).map((part) => part.trim());
  const isShare = !usual && meaning.units?.has("percent");
  const fits = (unit: string): boolean => {
    if (usual === "MVA" && unit.endsWith("W")) return false;
    const other = hasKnownUnit(kind, `${words} (${unit})`) && meaningOfHeading(kind, `${words} (${unit})`);
    return !!other && quantity(other) === quantity(meaning) && signature(other) !== signature(meaning);
  };
  const others = meaning.field === "type" ? TYPE_CODES : meaning.units ? UNITS.filter(fits) : [];
  const first = { label: usual || (isShare ? "share" : meaning.field === "type" ? "as it reads" : ""), name: heading };
  return {
    label: usual === "MVAr" && !/reactive|Q/i.test(words) ? `Reactive ${words.toLowerCase()}` : words,
    units: [first, ...others.map((unit) => ({ label: unit, name: `${words} (${unit})` }))],
  };
}

const menus = new Map<TableKind, MenuEntry[]>();

export function menuFor(kind: TableKind): MenuEntry[] {
  const saved = kind in HEADINGS ? Object.values(HEADINGS[kind as keyof typeof HEADINGS]) : [];
  if (!menus.has(kind))
    menus.set(
      kind,
      [...saved, ...MORE[kind]].map((heading) => entryOf(kind, heading)),
    );
  return menus.get(kind) as MenuEntry[];
}

/** The labels in the menu that read a column in the same way as `meaning` does. */
export function labelsOf(kind: TableKind, meaning: Meaning): { meaning: string; unit: string } | undefined {
  const wanted = signature(meaning);
  for (const entry of menuFor(kind)) {
    const alike = entry.units.filter(({ name }) => signature(meaningOfHeading(kind, name) as Meaning) === wanted);
    const codes = (each?: Meaning): string => [...(each?.codes ?? [])].map((pair) => pair.join(" ")).join(", ");
    if (alike.length === 0) continue;
    if (!meaning.codes) return { meaning: entry.label, unit: alike[0].label };
    const same = alike.find(({ name }) => codes(meaningOfHeading(kind, name)) === codes(meaning));
    return { meaning: entry.label, unit: same?.label ?? codes(meaning).replace("reference", "slack") };
  }
  return undefined;
}

export const SERIES_LABELS = { load: "System load", value: "Value", names: "Names: " };

/** The parts of a time, the columns of a long table, and everything in the grid that can have a series. */
export function seriesMenu(grid: Grid | undefined): MenuEntry[] {
  const plain = (label: string, name = label.toLowerCase()): MenuEntry => ({ label, units: [{ label: "", name }] });
  const valued = (label: string, name: string): MenuEntry => ({
    label,
    units: ["MW", "kW", "GW", "share", "%"].map((unit) => ({ label: unit, name: `${name} (${unit})` })),
  });
  const owners = {
    Area: [...new Set(grid?.buses.flatMap(({ area }) => area ?? []))],
    Bus: grid?.buses.map(({ id }) => id) ?? [],
    Generator: grid?.generators.map(({ id }) => id) ?? [],
  };
  return [
    ...["Timestamp", "Year", "Month", "Week", "Day", "Hour", "Minute"].map((part) => plain(part)),
    valued(SERIES_LABELS.load, "load"),
    ...["bus", "area", "generator"].map((noun) => plain(SERIES_LABELS.names + noun, noun)),
    valued(SERIES_LABELS.value, "value"),
    ...Object.entries(owners).flatMap(([noun, ids]) =>
      ids.map((id) => valued(`${noun} ${id}`, `${noun.toLowerCase()} ${id}`)),
    ),
  ];
}
