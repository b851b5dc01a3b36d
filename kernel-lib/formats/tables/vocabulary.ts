// The headings that tables may use, and the units that each may carry.
import { FIELDS } from "../../grid/fields";
import type { ElementKind } from "../../grid/types";

/** Turns a number in some unit into the Grid's unit. */
export type Convert = (value: number) => number;
type Units = ReadonlyMap<string, Convert>;

/** What a heading stands for. */
export interface Meaning {
  /** A field of the element, or one that combine.ts turns into a field (positionX, c1, rOhms). */
  readonly field: string;
  /** For a number, the units that it may be in, and the one that the heading names. */
  readonly units?: Units;
  readonly unit: string;
}

/** A heading or a unit without its case, blanks and punctuation: "Load (kW)" is "loadkw". */
export const normaliseKey = (text: string): string =>
  text
    .slice(0, 200)
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("%", "percent")
    .replaceAll("°", "deg")
    .replace(/1?\//g, "per")
    .replace(/[^\p{L}\p{N}]/gu, "");

/** Moves the decimal point, which is exact where multiplication is not: 99.9% becomes exactly 0.999. */
export function shifted(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + places}`);
}

const same: Convert = (value) => value;
const shift =
  (places: number): Convert =>
  (value) =>
    shifted(value, places);
const units = (table: Record<string, Convert>): Units =>
  new Map(
    Object.entries(table).flatMap(([names, convert]) => names.split(",").map((name) => [name, convert] as const)),
  );
const power = (...bases: string[]): Units => {
  const prefixed = (prefix: string): string => bases.map((base) => prefix + base).join();
  return units({ [`,${prefixed("m")}`]: same, [prefixed("k")]: shift(-3), [prefixed("g")]: shift(3) });
};
const then = (first: Units, next: Convert): Units =>
  new Map([...first].map(([unit, convert]) => [unit, (value) => next(convert(value))]));

const HOURS_A_YEAR = 8760;
const [REAL, REACTIVE, APPARENT] = [power("w"), power("var"), power("va", "w")];
const PLAIN = units({ "": same });
const SHARE = units({ ",pu,perunit": same, "percent,pct": shift(-2) });
const OHMS = units({ "ohm,ohms,ω": same });
const ANGLE = units({ ",deg,degree,degrees": same, "rad,radians": (value) => (value * 180) / Math.PI });
const TIME = units({
  ",h,hr,hrs,hour,hours": same,
  "min,minutes": (value) => value / 60,
  "d,day,days": (value) => value * 24,
  "yr,year,years": (value) => value * HOURS_A_YEAR,
});
const RATE = units({
  ",peryear,peryr,pery,pera,fperyr,fperyear,occperyr,failuresperyear,failuresperyr": same,
  "perhour,perhr,perh": (value) => value * HOURS_A_YEAR,
});
/** A mean time in hours is 8760 over a yearly rate, and the other way round. */
const reciprocal: Convert = (value) => HOURS_A_YEAR / value;

/** A field, its other headings, and its units. A heading that ends in "+" needs a unit after it. */
type Entry = readonly [field: string, headings: string, units?: Units];

const COMMON: Entry[] = [
  ["name", "label"],
  ["availability", "avail reliability", SHARE],
  ["outageProbability", "unavailability unreliability for forcedoutagerate failureprobability", SHARE],
  ["failuresPerYear", "failurerate failures outagerate+ lambda λ", RATE],
  ["failuresPerYear", "mttf meantimetofailure", then(TIME, reciprocal)],
  ["repairHours", "repair repairtime mttr meantimetorepair outageduration r+", TIME],
  ["repairHours", "repairrate mu μ", then(RATE, reciprocal)],
];
const STATUS: Entry = ["inService", "status brstatus genstatus"];

/** The words for each kind of element, which as headings mean its id. */
export const NOUNS: Record<ElementKind, readonly string[]> = {
  bus: ["bus", "buses", "busses", "node", "nodes"],
  branch: ["branch", "branches", "line", "lines", "edge", "edges", "transformer", "transformers"],
  generator: ["generator", "generators", "gen", "gens", "unit", "units"],
};
const idHeadings = (...nouns: string[]): string =>
  nouns.flatMap((noun) => ["", "id", "no", "number"].map((suffix) => noun + suffix)).join(" ");

const ENTRIES: Record<ElementKind, Entry[]> = {
  bus: [
    ["id", `busi ${idHeadings("bus", "node")}`],
    ["name", "busname nodename"],
    ["type", "bustype"],
    ["loadMW", "load demand peakload pd pload p+", REAL],
    ["loadMVAr", "load+ demand+ reactiveload qd qload q+", REACTIVE],
    ["shuntMW", "gs shunt+", REAL],
    ["shuntMVAr", "bs shunt+", REACTIVE],
    ["area", "busarea", PLAIN],
    ["zone", "", PLAIN],
    ["baseKV", "kv vn nominalvoltage base+ voltage+", units({ ",kv": same, v: shift(-3) })],
    ["vm", "voltage+", SHARE],
    ["va", "angle", ANGLE],
    ["minVm", "vmin", SHARE],
    ["maxVm", "vmax", SHARE],
    ["positionX", "x lon lng longitude", units({ ",m,km,deg": same })],
    ["positionY", "y lat latitude", units({ ",m,km,deg": same })],
    ...COMMON,
  ],
  branch: [
    ["id", idHeadings("branch", "line", "edge", "transformer")],
    ["name", "branchname linename"],
    ["from", "frombus busfrom fbus fromnode source"],
    ["to", "tobus busto tbus tonode target"],
    ["directed", "oneway"],
    // A unit's "outage rate" is as likely to be its forced outage rate, which is a probability.
    ["failuresPerYear", "outagerate", RATE],
    STATUS,
    ["r", "resistance brr", SHARE],
    ["x", "reactance brx", SHARE],
    ["rOhms", "r+ resistance+", OHMS],
    ["xOhms", "x+ reactance+", OHMS],
    ["b", "susceptance charging brb", SHARE],
    ["ratingMVA", "rating ratea capacity limit", APPARENT],
    ["shortTermRatingMVA", "shorttermrating rateb", APPARENT],
    ["emergencyRatingMVA", "emergencyrating ratec", APPARENT],
    ["tap", "ratio tapratio", SHARE],
    ["shift", "angle phaseshift", ANGLE],
    ["minAngle", "angmin", ANGLE],
    ["maxAngle", "angmax", ANGLE],
    ...COMMON,
  ],
  generator: [
    ["id", idHeadings("generator", "gen", "unit")],
    ["name", "generatorname genname unitname"],
    ["bus", `genbus atbus ${idHeadings("bus", "node")}`],
    STATUS,
    ["mw", "pg output p+", REAL],
    ["mvar", "qg output+ q+", REACTIVE],
    ["minMW", "pmin minp min+", REAL],
    ["maxMW", "pmax maxp capacity size rating max+", REAL],
    ["minMVAr", "qmin minq min+", REACTIVE],
    ["maxMVAr", "qmax maxq max+", REACTIVE],
    ["vm", "vg vset setpoint voltage+", SHARE],
    ["baseMVA", "mbase base+", APPARENT],
    ["c2", "", PLAIN],
    ["c1", "cost marginalcost", units({ ",permwh,usdpermwh,eurpermwh": same })],
    ["c0", "", units({ ",perh": same })],
    ...COMMON,
  ],
};

function build(entries: Entry[]): Map<string, Meaning> {
  const meanings = new Map<string, Meaning>();
  for (const [field, headings, units] of entries) {
    for (const heading of `${field.toLowerCase()} ${headings}`.trim().split(" ")) {
      for (const unit of units?.keys() ?? [""]) {
        const key = heading.replace("+", "") + unit;
        if (!meanings.has(key) && (unit || !heading.endsWith("+"))) meanings.set(key, { field, units, unit });
      }
    }
  }
  return meanings;
}

const built: Partial<Record<ElementKind, Map<string, Meaning>>> = {};

/** What a normalised heading means in a table of this kind. */
export const meaningOf = (kind: ElementKind, key: string): Meaning | undefined =>
  (built[kind] ??= build(ENTRIES[kind])).get(key);

export const isColumnName = (heading: string): boolean =>
  (Object.keys(FIELDS) as ElementKind[]).some((kind) => meaningOf(kind, normaliseKey(heading)));
