// Turns the elements that a user or a reader gives into checked, frozen ones.
import { GridbookError, quote } from "../core/errors";
import { describeRange, inRange, PROBABILITY, type Range } from "../core/options";
import type { Branch, Bus, ElementKind, Generator, Id, ReliabilityData } from "./types";

interface Rule {
  readonly accepts: (value: unknown) => boolean;
  readonly wanted: string;
}

const number = (range: Range): Rule => ({ accepts: (value) => inRange(value, range), wanted: describeRange(range) });
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isNumbers = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isFinite);
const isPair = (value: unknown): boolean => isNumbers(value) && value.length === 2;
const isCell = (value: unknown): boolean => typeof value === "string" || typeof value === "number";

function isCost(value: unknown): boolean {
  if (!isRecord(value) || !isNumbers([value.startup ?? 0, value.shutdown ?? 0])) return false;
  if (value.model === "polynomial") return isNumbers(value.coefficients);
  return value.model === "piecewise" && Array.isArray(value.points) && value.points.every(isPair);
}

const finite = number({});
const limit = number({ infinite: true });
const rating = number({ min: 0, infinite: true });
const flag: Rule = { accepts: (value) => typeof value === "boolean", wanted: "true or false" };
const id: Rule = {
  accepts: (value) => Number.isFinite(value) || (typeof value === "string" && value !== ""),
  wanted: "a number or some text",
};
const cost: Rule = {
  accepts: isCost,
  wanted: '{ model: "polynomial", coefficients } or { model: "piecewise", points }, with finite numbers',
};
const BUS_TYPES: readonly unknown[] = ["pq", "pv", "reference", "isolated"];

const reliability = {
  availability: number(PROBABILITY),
  outageProbability: number(PROBABILITY),
  failuresPerYear: number({ min: 0 }),
  repairHours: number({ min: 0 }),
};
const name: Rule = { accepts: (value) => typeof value === "string", wanted: "text" };
const extra: Rule = {
  accepts: (value) => isRecord(value) && Object.values(value).every(isCell),
  wanted: "an object of numbers and text",
};

/** Every field of each kind of element, in the order in which elements hold them. */
export const FIELDS = {
  bus: {
    id,
    name,
    type: { accepts: (value) => BUS_TYPES.includes(value), wanted: `one of ${BUS_TYPES.map(quote).join(", ")}` },
    loadMW: finite,
    loadMVAr: finite,
    shuntMW: finite,
    shuntMVAr: finite,
    area: finite,
    zone: finite,
    baseKV: finite,
    vm: finite,
    va: finite,
    minVm: limit,
    maxVm: limit,
    ...reliability,
    position: { accepts: isPair, wanted: "[x, y]" },
    extra,
  } satisfies Record<keyof Bus, Rule>,
  branch: {
    id,
    name,
    from: id,
    to: id,
    directed: flag,
    inService: flag,
    r: finite,
    x: finite,
    b: finite,
    ratingMVA: rating,
    shortTermRatingMVA: rating,
    emergencyRatingMVA: rating,
    tap: finite,
    shift: finite,
    minAngle: limit,
    maxAngle: limit,
    ...reliability,
    extra,
  } satisfies Record<keyof Branch, Rule>,
  generator: {
    id,
    name,
    bus: id,
    inService: flag,
    mw: finite,
    mvar: finite,
    minMW: limit,
    maxMW: limit,
    minMVAr: limit,
    maxMVAr: limit,
    vm: finite,
    baseMVA: finite,
    cost,
    reactiveCost: cost,
    ...reliability,
    extra,
  } satisfies Record<keyof Generator, Rule>,
};

const DEFAULTS: Record<ElementKind, Record<string, unknown>> = {
  bus: { loadMW: 0, loadMVAr: 0 },
  branch: { directed: false, inService: true },
  generator: { inService: true },
};
const REQUIRED = new Set(["id", "from", "to", "bus"]);
const RULES = {
  bus: Object.entries<Rule>(FIELDS.bus),
  branch: Object.entries<Rule>(FIELDS.branch),
  generator: Object.entries<Rule>(FIELDS.generator),
};

interface Elements {
  bus: Bus;
  branch: Branch;
  generator: Generator;
}

/** Elements already checked, which an edit passes on to the next grid as they are. */
const checked = { bus: new WeakSet<object>(), branch: new WeakSet<object>(), generator: new WeakSet<object>() };

/** A deep copy that nobody can change. */
export function frozenCopy<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  const copy = Array.isArray(value)
    ? value.map(frozenCopy)
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, frozenCopy(item)]));
  return Object.freeze(copy) as T;
}

/** An element as messages name it: "bus 4", "branch 2 (2-3)", "generator 1 (at bus 5)". */
export function describe(kind: ElementKind, element: { id?: Id; from?: Id; to?: Id; bus?: Id }): string {
  if (kind === "branch") return `branch ${element.id} (${element.from}-${element.to})`;
  return kind === "bus" ? `bus ${element.id}` : `generator ${element.id} (at bus ${element.bus})`;
}

/** A checked, frozen element with its defaults filled in. */
export function makeElement<K extends ElementKind>(kind: K, input: object): Elements[K] {
  if (checked[kind].has(input)) return input as Elements[K];
  const given = input as Record<string, unknown>;
  const refuse = (problem: string): never => {
    throw new GridbookError(`Grid: ${describe(kind, input)}: ${problem}.`);
  };
  for (const key of Object.keys(given)) {
    if (Object.hasOwn(FIELDS[kind], key)) continue;
    refuse(`there is no field ${quote(key)}. Use ${Object.keys(FIELDS[kind]).join(", ")}`);
  }
  const element: Record<string, unknown> = {};
  for (const [field, rule] of RULES[kind]) {
    const value = given[field] === undefined ? DEFAULTS[kind][field] : given[field];
    if (value === undefined && !REQUIRED.has(field)) continue;
    if (!rule.accepts(value)) refuse(`${field} must be ${rule.wanted}, not ${quote(value)}`);
    element[field] = frozenCopy(value);
  }
  const { availability: up, outageProbability: down } = element as Partial<Bus>;
  if (up !== undefined && down !== undefined && Math.abs(up + down - 1) > 1e-9) {
    refuse(`availability ${up} and outageProbability ${down} do not add up to 1. Give just one of them`);
  }
  checked[kind].add(Object.freeze(element));
  return element as unknown as Elements[K];
}

/** An element with some fields changed. New reliability data displaces a stated probability that would mask it. */
export function amended<T extends ReliabilityData>(element: T, changes: ReliabilityData): T {
  const merged = { ...element, ...changes };
  const newProbability = (changes.availability ?? changes.outageProbability) !== undefined;
  const newRate = (changes.failuresPerYear ?? changes.repairHours) !== undefined;
  const hasRates = merged.failuresPerYear !== undefined && merged.repairHours !== undefined;
  if (!newProbability && !(newRate && hasRates)) return merged;
  return { ...merged, availability: changes.availability, outageProbability: changes.outageProbability };
}

/** The list of elements, with the next free whole number as the id of each that has none. */
export function withIds<T extends { readonly id?: Id }>(kind: ElementKind, items: readonly T[]): T[] {
  if (!Array.isArray(items)) throw new GridbookError(`Grid: expected a list of each ${kind}, not ${quote(items)}.`);
  let last = 0;
  items.forEach((item: T, row) => {
    if (!isRecord(item)) throw new GridbookError(`Grid: ${kind} number ${row + 1} is ${quote(item)}, not an object.`);
    if (Number.isSafeInteger(Number(item.id))) last = Math.max(last, Number(item.id));
  });
  return items.map((item: T) => (item.id === undefined && kind !== "bus" ? { ...item, id: ++last } : item));
}
