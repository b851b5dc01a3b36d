// A branch's data as it is measured: per kilometre, as a series admittance, or in ohms, siemens and amperes.
import { quote } from "../../core/errors";
import type { Draft } from "../assemble";
import { refuse } from "../place";
import type { Column } from "./column";
import { askWith, columnAdvice, readAs } from "./question";
import { ask, columnOf, setAside, type Table, valuesOf } from "./table";
import { applyWindings, checkRatios } from "./windings";
import { KILOMETRES, normaliseKey, splitUnit } from "./units";

type Numbers = Record<string, number | undefined>;

/** What a table of branches can work out on its own. */
export function deriveBranches(table: Table): void {
  applyLengths(table);
  settleAdmittances(table);
  checkRatios(table);
}

/** A column that cannot be converted is refused if its heading insists, and is otherwise kept for the user to see. */
function giveUp(table: Table, column: Column, problem: string, ...names: string[]): void {
  const unit = splitUnit(column.heading)[1];
  if (unit || column.stated)
    ask(table, column, `has the unit ${quote(unit || column.name)}, ${problem}`, ...names, "extra");
  table.say(
    `the column ${quote(column.heading)} was not read, ${problem.replace(/^but/, "since")}${names.length > 0 ? `. Or give ${columnAdvice(column.key, ...names)}` : ""}`,
  );
  setAside(table, column);
}

function applyLengths(table: Table): void {
  const length = columnOf(table, "length");
  const scaled = table.columns.filter(({ meaning }) => meaning?.per);
  if (!length?.meaning || scaled.length === 0) {
    for (const column of scaled) giveUp(table, column, 'but the table has no column "length (km)"');
    return setAside(table, length);
  }
  const [usual, other] = new Set(scaled.map(({ meaning }) => meaning?.per?.unit as string));
  if (!length.meaning.unit) {
    if (other) ask(table, length, "has no unit", `length (${usual})`, `length (${other})`);
    table.say(`the column ${quote(length.heading)} has no unit, and was read in ${usual}`);
  }
  const kmEach = length.meaning.unit ? 1 : KILOMETRES[usual];
  for (const column of scaled) {
    const { field, unit, per } = column.meaning as NonNullable<Column["meaning"]>;
    if (/^[rxb]$/.test(field) && !unit) {
      const [physical, perUnit] = [field === "b" ? "uS" : "ohm", "pu"].map((each) => `${field} (${each}/${per?.name})`);
      ask(table, column, "does not say what it has for each length", physical, perUnit);
    }
    table.items.forEach((item: Draft, row) => {
      const line = item as Numbers;
      if (!line[field]) return;
      if (!(line.length !== undefined && line.length >= 0)) {
        refuse(table.place(row), `the column ${quote(column.heading)} is per ${per?.name}, and this row has no length`);
      }
      line[field] *= (line.length * kmEach) / (per?.km as number);
    });
  }
  for (const item of table.items) delete item.length;
  length.meaning = { ...length.meaning, unit: length.meaning.unit || usual };
  table.keep(length);
}

/** Beside G, a column B may be the series susceptance, −x / (r² + x²), and not the line's charging. */
function settleAdmittances(table: Table): void {
  const [g, b] = [columnOf(table, "seriesG"), columnOf(table, "b")];
  const hasImpedance = ["x", "xOhms", "zOwn", "xOwn"].some((field) => columnOf(table, field));
  if (b?.meaning && !b.stated && /^(?:b|susceptance)(?:pu|perunit)?$/.test(normaliseKey(b.name))) {
    const lines = (table.items as Numbers[]).filter((line) => line.b);
    const isSeries = ({ r = 0, x = NaN, b = NaN }: Numbers): boolean =>
      Math.abs(b) > 1 && [x / (r * r + x * x), 1 / x].some((series) => Math.abs(Math.abs(b / series) - 1) < 0.02);
    const values = valuesOf(table, "b").filter(Boolean);
    const isNegative = values.length > 0 && values.every((value) => value < 0);
    if (lines.length > 0 && lines.every(isSeries)) {
      table.say(
        `the column ${quote(b.heading)} is the series susceptance that r and x give, so it was not read as charging`,
      );
      setAside(table, b);
    } else if (g && !hasImpedance && isNegative) {
      b.meaning = { ...b.meaning, field: "seriesB" };
      for (const item of table.items) [item.seriesB, item.b] = [item.b, undefined];
      for (const item of table.items) delete item.b;
    } else if (
      hasImpedance
        ? (g && isNegative && values.some((value) => value < -1)) || 2 * lines.filter(isSeries).length > lines.length
        : values.some((value) => Math.abs(value) > 1)
    ) {
      ask(
        table,
        b,
        "could be the series susceptance or the line's charging",
        hasImpedance ? "extra" : "series susceptance",
        "charging",
      );
    }
  }
  const series = columnOf(table, "seriesB");
  if (!series || hasImpedance) return setAside(table, g, series);
  // Tables give an inductive line's susceptance either sign. That of most of the rows is the inductive one.
  const values = valuesOf(table, "seriesB");
  const sign = 2 * values.filter((value) => value > 0).length > values.length ? 1 : -1;
  for (const item of table.items as Numbers[]) {
    const { seriesG = 0, seriesB } = item;
    for (const field of ["seriesG", "seriesB"]) delete item[field];
    if (!seriesB) continue;
    if (g) item.r = Math.abs(seriesG) / (seriesG ** 2 + seriesB ** 2);
    item.x = (sign * seriesB) / (seriesG ** 2 + seriesB ** 2);
  }
  table.say(
    `${[g, series].flatMap((column) => (column ? quote(column.heading) : [])).join(" and ")} gave each branch's series admittance, which was turned into an impedance`,
  );
}

export interface Bases {
  readonly baseMVA: number;
  readonly frequencyHz?: number;
  /** The voltage of the buses that are in no table, or that have none there. */
  readonly baseKV?: number;
  /** A row's two buses, and the voltage of each that is listed. */
  readonly endsOf: (item: Draft) => readonly unknown[];
  readonly levels: ReadonlyMap<unknown, number | undefined>;
}

/** Converts what needs the buses' voltage or the grid's base into per unit and MVA. */
export function toPerUnit(table: Table, { baseMVA, frequencyHz, baseKV, endsOf, levels }: Bases): void {
  const levelOf = (id: unknown): number | undefined => levels.get(id) || baseKV;
  const capacitance = columnOf(table, "farads");
  const hertz = frequencyHz ?? 50;
  const conversions: Record<string, [field: string, convert: (value: number, kV: number) => number]> = {
    rOhms: ["r", (ohms, kV) => ohms / (kV ** 2 / baseMVA)],
    xOhms: ["x", (ohms, kV) => ohms / (kV ** 2 / baseMVA)],
    bSiemens: ["b", (siemens, kV) => (siemens * kV ** 2) / baseMVA],
    farads: ["b", (farads, kV) => (2 * Math.PI * hertz * farads * kV ** 2) / baseMVA],
    ratingKA: ["ratingMVA", (kA, kV) => Math.sqrt(3) * kV * kA],
    shortTermKA: ["shortTermRatingMVA", (kA, kV) => Math.sqrt(3) * kV * kA],
    emergencyKA: ["emergencyRatingMVA", (kA, kV) => Math.sqrt(3) * kV * kA],
  };
  for (const [physical, [field, convert]] of Object.entries(conversions)) {
    const column = columnOf(table, physical);
    if (!column) continue;
    const lines = table.items.filter((item) => item[physical] !== undefined);
    if (column.meaning?.loose && lines.some((item) => endsOf(item).every((id) => !levelOf(id)))) {
      const problem =
        "but no table gives its buses' baseKV, which its conversion needs. Add a table of buses, or the option baseKV";
      giveUp(table, column, problem, ...(/^[rxb]$/.test(column.heading) ? [`${field} (pu)`] : []));
      continue;
    }
    table.items.forEach((item, row) => {
      if (item[physical] === undefined) return;
      const ends = endsOf(item);
      const [what, advice] = physical.endsWith("Ohms")
        ? [`the ohms in ${quote(column.heading)}`, "r and x in per unit"]
        : [quote(column.heading), `${field} itself`];
      const fail = (problem: string): never => askWith(table.place(row), problem, ...readAs(column.key, "extra"));
      const unlisted = baseKV ? -1 : ends.findIndex((id) => !levels.has(id));
      if (unlisted >= 0) {
        const problem = `bus ${quote(ends[unlisted])} is in no table of buses, and its baseKV is needed to convert ${what}`;
        fail(`${problem}. If all the buses have one voltage, state it in the option baseKV`);
      }
      const kV = levelOf(ends[0]) ?? NaN;
      if (kV !== levelOf(ends[1])) {
        const problem = `to convert ${what}, buses ${ends.join(" and ")} need the same baseKV`;
        fail(`${problem}, from their table or from the option baseKV. Or give ${advice}`);
      }
      if (physical === "ratingKA") item.currentRating ??= true;
      item[field] = convert(item[physical] as number, kV);
      delete item[physical];
    });
  }
  if (capacitance?.meaning && !frequencyHz && valuesOf(table, "b").some(Boolean)) {
    // This heading is pandapower's, whose grids are at 50 Hz unless they say otherwise.
    if (capacitance.heading === "c_nf_per_km")
      table.say(`the lines' charging is for 50 Hz. For another frequency, give frequencyHz`);
    else
      askWith(
        table.place(-1),
        `the column ${quote(capacitance.heading)} is a capacitance, and its charging depends on the frequency`,
        ...[50, 60].map((each) => ({ options: { frequencyHz: each } })),
      );
  }
  const impedanceFactors = applyWindings(table, (item) => endsOf(item).map((id) => levels.get(id)));
  if (["chargingMVAr", "derating", "zOwn", "rOwn", "xOwn", "ownBaseMVA"].some((field) => columnOf(table, field)))
    fromRatings(table, baseMVA, impedanceFactors);
}

/** A transformer's impedance is per unit of its own base, or else its rating. A derating factor lowers the rating alone. */
function fromRatings(table: Table, baseMVA: number, impedanceFactors: readonly number[]): void {
  if (!columnOf(table, "ratingMVA") && !columnOf(table, "ratingKA")) setAside(table, columnOf(table, "derating"));
  (table.items as Numbers[]).forEach((item, row) => {
    const { chargingMVAr, derating, zOwn, rOwn = 0, xOwn = zOwn && Math.sqrt(zOwn ** 2 - rOwn ** 2), ratingMVA } = item;
    const ownMVA = item.ownBaseMVA || ratingMVA;
    for (const field of ["chargingMVAr", "derating", "zOwn", "rOwn", "xOwn", "ownBaseMVA"]) delete item[field];
    if (chargingMVAr !== undefined) item.b = chargingMVAr / baseMVA;
    if (derating !== undefined && ratingMVA) item.ratingMVA = ratingMVA * derating;
    if (xOwn === undefined) return;
    if (!ownMVA)
      refuse(table.place(row), "this impedance is per unit of the transformer's own rating, which the row lacks");
    const [r, x] = [rOwn, xOwn].map((own) => ((own * baseMVA) / ownMVA) * (impedanceFactors[row] ?? 1));
    item.x = x;
    if (r || item.r === undefined) item.r = r;
  });
}
