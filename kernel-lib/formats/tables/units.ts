// The units that a column's numbers may be in, and their conversion to the Grid's.
import { HOURS_PER_YEAR } from "../../grid/outages";

/** Turns a number in some unit into the Grid's unit. */
export type Convert = (value: number, baseMVA: number) => number;
export type Units = ReadonlyMap<string, Convert>;

const MOST_REMEMBERED = 5000;

/** The search for a header asks about the same few hundred cells many times over, so the latest answers are kept. */
export function remembering<T>(work: (text: string) => T): (text: string) => T {
  const answers = new Map<string, T>();
  return (text) => {
    // Nothing past the first 200 characters of a heading counts.
    const start = text.slice(0, 200);
    if (answers.has(start)) return answers.get(start) as T;
    if (answers.size >= MOST_REMEMBERED) answers.clear();
    const answer = work(start);
    answers.set(start, answer);
    return answer;
  };
}

/** A heading or a unit without its case, blanks and punctuation: "Load (kW)" is "loadkw". */
export const normaliseKey = remembering((text) =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("%", "percent")
    .replaceAll("°", "deg")
    .replace(/1?\//g, "per")
    .replace(/[^\p{L}\p{N}]/gu, ""),
);

/** "Load (kW)" as "Load" and "kW". */
export function splitUnit(heading: string): [name: string, unit: string] {
  const [, name, unit] = /^([^([]+)[([](.*)[)\]]$/s.exec(heading.slice(0, 200).normalize("NFKC")) ?? ["", heading, ""];
  return [name, unit];
}

/** Moves the decimal point, which is exact where multiplication is not: 99.9% becomes exactly 0.999. */
export function shifted(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + places}`);
}

export const same: Convert = (value) => value;
export const shift =
  (places: number): Convert =>
  (value) =>
    shifted(value, places);
const times =
  (factor: number): Convert =>
  (value) =>
    value * factor;

/** Each key lists the spellings of one unit. "" is the unit of a column that states none. */
export const units = (table: Record<string, Convert>): Units =>
  new Map(
    Object.entries(table).flatMap(([names, convert]) => names.split(",").map((name) => [name, convert] as const)),
  );
export const then = (first: Units, next: Convert): Units =>
  new Map([...first].map(([unit, convert]) => [unit, (value, base) => next(convert(value, base), base)]));

const prefixed = (...bases: string[]): Record<string, Convert> => {
  const names = (prefix: string): string => bases.map((base) => prefix + base).join();
  return { [`,${names("m")}`]: same, [names("k")]: shift(-3), [names("g")]: shift(3) };
};
const onBase: Convert = (value, baseMVA) => Number((value * baseMVA).toPrecision(15));
const power = (...bases: string[]): Units => units({ ...prefixed(...bases), "pu,perunit": onBase });

export const [REAL, REACTIVE, APPARENT] = [power("w"), power("var"), power("va", "w")];
export const VOLT_AMPERES = units(prefixed("va"));
export const ENERGY = units(prefixed("wh"));
export const PLAIN = units({ "": same });
export const SHARE = units({ ",pu,perunit": same, "percent,pct": shift(-2) });
export const PERCENT = units({ "percent,pct": shift(-2) });
export const OHMS = units({ "ohm,ohms,ω": same });
export const SIEMENS = units({ "s,siemens,mho": same, ms: shift(-3), "us,μs,micros,microsiemens": shift(-6) });
export const FARADS = units({ "uf,μf": shift(-6), nf: shift(-9), pf: shift(-12) });
export const KILOAMPERES = units({ ka: same, "a,amp,amps,amperes": shift(-3) });
export const KILOVOLTS = units({ ",kv": same, v: shift(-3) });
export const ANGLE = units({ ",deg,degree,degrees": same, "rad,radians": (value) => (value * 180) / Math.PI });
export const TIME = units({
  ",h,hr,hrs,hour,hours": same,
  "min,minutes": (value) => value / 60,
  "d,day,days": times(24),
  "wk,week,weeks": times(168),
  "yr,year,years": times(HOURS_PER_YEAR),
});
const YEARLY = ["", "f", "occ", "failures", "outages", "faults", "repairs"]
  .flatMap((events) => [events, ...["year", "yr", "y", "a"].map((year) => `${events}per${year}`)])
  .join();
export const RATE = units({
  [YEARLY]: same,
  "perhour,perhr,perh,fperhr,fperh": times(HOURS_PER_YEAR),
  "perday,fperday": times(365),
});

/** The kilometres in each unit of length. */
export const KILOMETRES: Readonly<Record<string, number>> = {
  km: 1,
  m: 0.001,
  mi: 1.609344,
  mile: 1.609344,
  miles: 1.609344,
  ft: 0.0003048,
  feet: 0.0003048,
  kft: 0.3048,
};
export const LENGTH = units({
  "": same,
  ...Object.fromEntries(Object.entries(KILOMETRES).map(([unit, km]) => [unit, times(km)])),
});

const SHOWN: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    "MW kW GW MVAr kVAr GVAr MVA kVA GVA MWh kWh GWh kV V kA A S mS nF pF"
      .split(" ")
      .map((unit) => [unit.toLowerCase(), unit]),
  ),
  pu: "per unit",
  perunit: "per unit",
  percent: "%",
  pct: "%",
  us: "µS",
  μs: "µS",
  uf: "µF",
  μf: "µF",
  ω: "ohm",
};

/** A normalised unit as people write it. */
export const unitText = (unit: string): string =>
  Object.hasOwn(SHOWN, unit) ? SHOWN[unit] : unit.replace("per", " per ").trim();
