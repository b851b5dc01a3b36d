// How a transformer's ratio and impedance depend on its tap position: by a table from pandapower 3, and by curves before that.
import type { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { isRecord } from "../json";
import { idOf, type Net, parseJson } from "./net";

const BETWEEN_POINTS: Omission = {
  data: "splines of tap_dependent_impedance",
  affects: "kirchhoff",
  treatment: "Straight lines join their points",
};

const isNumbers = (list: unknown): list is number[] => Array.isArray(list) && list.every(Number.isFinite);

export class Characteristics {
  private readonly steps = new Map<string, Entry>();
  private readonly curves: ReadonlyMap<unknown, Entry>;

  constructor(
    private readonly builder: GridBuilder,
    net: Net,
  ) {
    for (const row of net.table("trafo_characteristic_table").toReversed())
      this.steps.set(`${row.optional("id_characteristic")} ${row.optional("step")}`, row);
    this.curves = new Map(net.table("characteristic").map((row) => [row.id("index"), row]));
  }

  /** The row that gives a transformer's ratio and impedance at its tap position, if it has a table. */
  step(entry: Entry): Entry | undefined {
    if (!entry.flag("tap_dependency_table", false)) return undefined;
    const [id, position] = [entry.number("id_characteristic_table"), entry.number("tap_pos")];
    const found = this.steps.get(`${id} ${position}`);
    return found ?? entry.refuse(`trafo_characteristic_table has no step ${position} of characteristic ${id}`);
  }

  /** A short-circuit voltage, such as vk_percent, at the transformer's tap position. */
  value(table: string, entry: Entry, column: string): number {
    const id = entry.flag("tap_dependent_impedance", false) ? entry.optional(`${column}_characteristic`) : undefined;
    if (id === undefined) return entry.number(column);
    const curve = this.curves.get(id) ?? entry.refuse(`the characteristic table has no row ${id}`);
    const { xs, ys, isSpline } = pointsOf(curve);
    const position = entry.number("tap_pos");
    if (isSpline && !xs.includes(position)) this.builder.omissions.add(BETWEEN_POINTS, idOf(table, entry));
    const next = xs.findIndex((x) => x >= position);
    if (next <= 0) return ys[next === 0 ? 0 : ys.length - 1];
    const share = (position - xs[next - 1]) / (xs[next] - xs[next - 1]);
    return (1 - share) * ys[next - 1] + share * ys[next];
  }
}

/** A curve is a Python object, held as JSON text. Its lists may be wrapped NumPy arrays. */
function pointsOf(curve: Entry): { xs: number[]; ys: number[]; isSpline: boolean } {
  const unwrapped = (value: unknown): unknown => (isRecord(value) && "_object" in value ? value._object : value);
  const object = curve.value("object");
  const content = unwrapped(object);
  const fields = typeof content === "string" ? parseJson({ path: curve.place(), text: content }) : content;
  const [xs, ys] = ["x_vals", "y_vals"].map((name) => (isRecord(fields) ? unwrapped(fields[name]) : undefined));
  if (!isNumbers(xs) || !isNumbers(ys) || xs.length === 0 || xs.length !== ys.length)
    curve.refuse("a characteristic must have as many x_vals as y_vals");
  const order = [...xs.keys()].sort((a, b) => xs[a] - xs[b]);
  const isSpline = isRecord(object) && object._class !== "Characteristic";
  return { xs: order.map((k) => xs[k]), ys: order.map((k) => ys[k]), isSpline };
}
