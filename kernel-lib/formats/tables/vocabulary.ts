// What a heading means in each kind of table.
import type { BusType, ElementKind } from "../../grid/types";
import { ENTRIES, type Entry, KIND_WORDS, RELIABILITY, type TableKind } from "./headings";
import { KILOMETRES, normaliseKey, remembering, splitUnit, type Units } from "./units";

export { normaliseKey };

/** The words for each kind of element, which as headings mean its id. */
export const NOUNS: Record<ElementKind, readonly string[]> = {
  bus: ["bus", "buses", "busses", "node", "nodes"],
  branch: ["branch", "branches", "line", "lines", "edge", "edges", "transformer", "transformers"],
  generator: ["generator", "generators", "gen", "gens", "unit", "units"],
};

/** What a heading stands for. */
export interface Meaning {
  /** A field of the element, or one that is later turned into a field (positionX, c1, rOhms). */
  readonly field: string;
  /** For a number, the units that it may be in, and the one that the heading names. */
  readonly units?: Units;
  readonly unit: string;
  /** Whether the heading is too common a word, or too much one tool's own, to insist on. */
  readonly loose?: boolean;
  /** 0 for a firm heading, 1 for a loose one, and 2 for one that gives way even to a loose one. */
  readonly tier?: number;
  /** The base of a value in per unit, where the heading states one: "X (% on 100 MVA)". */
  readonly baseMVA?: number;
  /** For data such as ohms per kilometre, the length that it is for. */
  readonly per?: { readonly name: string; readonly km: number; readonly unit: string };
  /** The bus type of each code, where the heading spells them out. */
  readonly codes?: ReadonlyMap<string, BusType>;
}

export const TABLE_KINDS = Object.keys(KIND_WORDS) as TableKind[];

/** In a table of buses, the fields of each bus's unit start with this. */
export const UNIT = "unit.";

/** A firm heading always beats a loose one, and otherwise the first entry wins. */
function build(entries: readonly Entry[]): Map<string, Meaning> {
  const meanings = new Map<string, Meaning>();
  for (const tier of [0, 1, 2]) {
    for (const [field, headings, units] of entries) {
      // A field's own name is in the tier that its entry starts with.
      const ownTier = /^\|*/.exec(headings)?.[0].length;
      const own = tier === ownTier ? field.toLowerCase() : "";
      for (const heading of `${own} ${headings.split("|")[tier] ?? ""}`.split(" ").filter(Boolean)) {
        for (const unit of units?.keys() ?? [""]) {
          const key = heading.replace("+", "") + unit;
          // A unit alone is a heading only where it names the quantity: "MW" or "km", but not "pu" or "m".
          const isBare = heading === "+" && !/^(?:[kmg](?:wh?|var?)|km|miles|hours|days|weeks)$/.test(unit);
          if (meanings.has(key) || isBare || (!unit && heading.endsWith("+"))) continue;
          meanings.set(key, { field, units, unit, loose: tier > 0, tier });
        }
      }
    }
  }
  return meanings;
}

const built: Partial<Record<TableKind, Map<string, Meaning>>> = {};
const lookUp = (kind: TableKind, key: string): Meaning | undefined => (built[kind] ??= build(ENTRIES[kind])).get(key);
const loosely = (meaning: Meaning | undefined): Meaning | undefined => meaning && { ...meaning, loose: true };

/** "MW Load" is "Load MW". */
function withUnitFirst(kind: TableKind, key: string): Meaning | undefined {
  for (const unit of ["mw", "kw", "mvar", "kvar", "mva", "kv", "pu"]) {
    const meaning = key.startsWith(unit) && lookUp(kind, key.slice(unit.length) + unit);
    if (meaning) return loosely(meaning);
  }
  return undefined;
}

const PER_LENGTH = /(?:per|(?<=per(?:yr|year|a)))(100|1000)?(km|miles?|mi|kft|ft|m)(?:(?:per)?(yr|year|a|y))?$/;
const SCALES_WITH_LENGTH = /^(?:[rxb]|[rx]Ohms|bSiemens|farads|chargingMVAr|failuresPerYear)$/;

/** "r (ohm/km)", "failures/100 km/yr" and "λ (f/yr.km)". */
function perLength(key: string): Meaning | undefined {
  const match = PER_LENGTH.exec(key);
  if (!match) return undefined;
  const [, count = "", unit, year] = match;
  const meaning = lookUp("branch", key.slice(0, match.index) + (year ? `per${year}` : ""));
  if (!meaning || !SCALES_WITH_LENGTH.test(meaning.field) || /^(?:mttf|meantime)/.test(key)) return undefined;
  return {
    ...meaning,
    loose: true,
    per: { name: `${count} ${unit}`.trim(), km: (+count || 1) * KILOMETRES[unit], unit },
  };
}

const isReliability = (field: string): boolean => RELIABILITY.some(([own]) => own === field);

/** A textbook's table of buses has each bus's generation too: "Pg", "Qmax", "Generator Qmin", "unit FOR". */
function ofUnitAtBus(key: string): Meaning | undefined {
  const own = key.startsWith("bus") && lookUp("bus", key.slice(3));
  if (own && (isReliability(own.field) || /^v[ma]$/.test(own.field))) return loosely(own);
  const rest = key.replace(/^(?:generator|generation|gen|unit)/, "");
  // On its own, a bus's "capacity" may as well be its transformers'.
  if (/^(?:capacity|size|rating|installed|rated|cap|setpoint|(?:max|min)(?:imum)?(?:[mk]w|capacity|power))/.test(key))
    return undefined;
  const meaning = meaningOf("generator", key) ?? (rest !== key ? meaningOf("generator", rest) : undefined);
  const isOwn = meaning && (/^(?:(?:min|max)?(?:mw|mvar)|vm)$/i.test(meaning.field) || isReliability(meaning.field));
  return isOwn ? { ...meaning, field: UNIT + meaning.field, loose: true } : undefined;
}

/** What a normalised heading means in a table of this kind. */
export function meaningOf(kind: TableKind, key: string): Meaning | undefined {
  const meaning = lookUp(kind, key) ?? withUnitFirst(kind, key);
  return meaning ?? (kind === "branch" ? perLength(key) : kind === "bus" ? ofUnitAtBus(key) : undefined);
}

export const BUS_TYPE_WORDS: ReadonlyMap<string, BusType> = new Map(
  Object.entries({
    pq: "pq load",
    pv: "pv generator gen generation voltagecontrolled",
    reference: "reference ref slack swing sl sw vθ vδ vtheta",
    isolated: "isolated",
  }).flatMap(([type, words]) =>
    words.split(" ").flatMap((word) => [word, `${word}bus`].map((key) => [key, type as BusType] as const)),
  ),
);

/** The codes in a heading such as "type (1 slack, 2 PV, 3 PQ)". */
function codesIn(legend: string): Map<string, BusType> | undefined {
  const codes = legend.match(/\d/g) ?? [];
  const types = (legend.match(/\p{L}+/gu) ?? []).flatMap((word) => BUS_TYPE_WORDS.get(word.toLowerCase()) ?? []);
  return codes.length > 0 && codes.length === types.length
    ? new Map(codes.map((code, k) => [code, types[k]]))
    : undefined;
}

const ON_BASE =
  /(?:\b(?:on|at|of) +(?:an? +)?(?:base +(?:of +)?)?|\bbase *[=:]? *)?(\d+(?:\.\d+)?) *([km])va(?: +base)?/i;
const ON_OWN_RATING = /\bon +(?:its +)?(?:own +)?(?:rating|rated +mva|own +base|nameplate)/i;

/** "X (% on 100 MVA)", "R pu, 10 MVA base" and "X (% on rating)". */
function onStatedBase(kind: TableKind, heading: string): Meaning | undefined {
  const text = heading.slice(0, 200).replaceAll("_", " ");
  const match = ON_BASE.exec(text) ?? ON_OWN_RATING.exec(text) ?? /\bon +system +base/i.exec(text);
  const meaning = match ? meaningOf(kind, normaliseKey(text.replace(match[0], ""))) : undefined;
  if (!match || !meaning || !isPerUnit(meaning) || Number(match[1]) === 0) return undefined;
  if (match[1]) return { ...meaning, baseMVA: Number(match[1]) / (/k/i.test(match[2]) ? 1000 : 1) };
  if (!ON_OWN_RATING.test(text)) return meaning;
  return /^[rx]$/.test(meaning.field) ? { ...meaning, field: `${meaning.field}Own` } : undefined;
}

/** Whether a column's values depend on the base MVA. */
export const isPerUnit = ({ field, unit, units }: Meaning): boolean =>
  /^(?:[rxb]|series[GB]|[gb](?:From|To))$/.test(field) ||
  (/^(?:pu|perunit)$/.test(unit) && units?.get(unit)?.(1, 2) === 2 && units.get(unit)?.(1, 3) === 3);

function readHeading(kind: TableKind, heading: string): { meaning?: Meaning; hasKnownUnit: boolean } {
  const [name, bracketed] = splitUnit(heading);
  const whole = meaningOf(kind, normaliseKey(heading)) ?? onStatedBase(kind, heading);
  const meaning = whole ?? (bracketed ? meaningOf(kind, normaliseKey(name)) : undefined);
  return {
    meaning: meaning?.field === "type" ? { ...meaning, codes: codesIn(bracketed) } : meaning,
    hasKnownUnit: whole !== undefined,
  };
}

const readers = Object.fromEntries(TABLE_KINDS.map((kind) => [kind, remembering((text) => readHeading(kind, text))]));

/** What a heading means as it is typed. What it has in brackets may be a unit that is not known: see `hasKnownUnit`. */
export const meaningOfHeading = (kind: TableKind, heading: string): Meaning | undefined =>
  readers[kind](heading).meaning;

export const hasKnownUnit = (kind: TableKind, heading: string): boolean => readers[kind](heading).hasKnownUnit;

export const isColumnName = (heading: string): boolean =>
  TABLE_KINDS.some((kind) => hasKnownUnit(kind, heading)) || !!meaningOfHeading("bus", heading)?.codes;
