// Turns the elements that a user or a reader gives into checked, frozen ones.
import { GridbookError, quote } from "../core/errors";
import { ALL_KINDS, describe } from "./elements";
import { ALL_FIELDS, type Rule } from "./fields";
import { unitProblem } from "./states";
import type { Elements, Kind, ReliabilityData } from "./types";

const byKind = <T>(make: (kind: Kind) => T): Record<Kind, T> =>
  Object.fromEntries(ALL_KINDS.map((kind) => [kind, make(kind)])) as Record<Kind, T>;

const DEFAULTS: Record<string, unknown> = { loadMW: 0, loadMVAr: 0, directed: false, inService: true };
const RULES = byKind((kind) => Object.entries<Rule>(ALL_FIELDS[kind]));

/** Elements already checked, which an edit passes on to the next grid as they are. */
const checked = byKind(() => new WeakSet<object>());

export const isChecked = (kind: Kind, element: object): boolean => checked[kind].has(element);

/** What makes an element's fields contradict each other, if anything does. */
const PROBLEMS: { [K in Kind]?: (element: Elements[K]) => string | undefined } = {
  generator: unitProblem,
  storage: ({ initialMWh = 0, energyMWh }) =>
    initialMWh > energyMWh ? `initialMWh ${initialMWh} is more than energyMWh ${energyMWh}. Lower it` : undefined,
  commonMode: ({ branches = [], generators = [] }) =>
    branches.length + generators.length === 0 ? "it takes nothing out. List its branches or generators" : undefined,
};

/** A deep copy that nobody can change. */
export function frozenCopy<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  const copy = Array.isArray(value)
    ? value.map(frozenCopy)
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, frozenCopy(item)]));
  return Object.freeze(copy) as T;
}

/** A checked, frozen element with its defaults filled in. */
export function makeElement<K extends Kind>(kind: K, input: object): Elements[K] {
  if (isChecked(kind, input)) return input as Elements[K];
  const given = input as Record<string, unknown>;
  const refuse = (problem: string): never => {
    throw new GridbookError(`Grid: ${describe(kind, input)}: ${problem}.`);
  };
  for (const key of Object.keys(given)) {
    if (Object.hasOwn(ALL_FIELDS[kind], key)) continue;
    refuse(`there is no field ${quote(key)}. Use ${Object.keys(ALL_FIELDS[kind]).join(", ")}`);
  }
  const fields: Record<string, unknown> = {};
  for (const [field, rule] of RULES[kind]) {
    const value = given[field] === undefined ? DEFAULTS[field] : given[field];
    if (value === undefined && !rule.required) continue;
    if (!rule.accepts(value)) refuse(`${field} must be ${rule.wanted}, not ${quote(value)}`);
    fields[field] = frozenCopy(value);
  }
  const { availability: up, outageProbability: down } = fields as ReliabilityData;
  if (up !== undefined && down !== undefined && Math.abs(up + down - 1) > 1e-9) {
    refuse(`availability ${up} and outageProbability ${down} do not add up to 1. Give just one of them`);
  }
  const element = Object.freeze(fields) as unknown as Elements[K];
  const problem = PROBLEMS[kind]?.(element);
  if (problem) refuse(problem);
  checked[kind].add(element);
  return element;
}
