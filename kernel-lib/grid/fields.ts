// The fields of each kind of element, and the values that each accepts.
import { quote } from "../core/errors";
import { describeRange, inRange, PROBABILITY, type Range } from "../core/options";
import type { Branch, Bus, CommonModeOutage, DcLine, Generator, Storage } from "./types";

export interface Rule {
  readonly accepts: (value: unknown) => boolean;
  readonly wanted: string;
  readonly required?: boolean;
}

const number = (range: Range): Rule => ({ accepts: (value) => inRange(value, range), wanted: describeRange(range) });
export const isRecord = (value: unknown): value is Record<string, unknown> =>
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
const required = (rule: Rule): Rule => ({ ...rule, required: true });
const amount = number({ min: 0 });
/** A list of objects that have exactly these fields. */
const listOf = (fields: Record<string, Rule>, wanted: string): Rule => ({
  accepts: (value) => Array.isArray(value) && value.every((item) => hasFields(item, fields)),
  wanted,
});
const hasFields = (value: unknown, fields: Record<string, Rule>): boolean =>
  isRecord(value) &&
  Object.keys(value).length === Object.keys(fields).length &&
  Object.entries(fields).every(([field, rule]) => rule.accepts(value[field]));
const pair: Rule = { accepts: isPair, wanted: "[x, y]" };
const ids: Rule = { accepts: (value) => Array.isArray(value) && value.every(id.accepts), wanted: "a list of ids" };
const maintenance = listOf(
  { startHour: number({ min: 0, integer: true }), hours: number({ min: 1, integer: true }) },
  "a list of { startHour, hours }, in whole hours from 0",
);
const states = listOf(
  { availableMW: amount, probability: number(PROBABILITY) },
  "a list of { availableMW, probability }, with no negative output and probabilities from 0 to 1",
);
const capability: Rule = {
  accepts: (value) => hasFields(value, { mw: pair, minMVAr: pair, maxMVAr: pair }),
  wanted: "{ mw, minMVAr, maxMVAr }, each a pair of finite numbers",
};
const BUS_TYPES: readonly unknown[] = ["pq", "pv", "reference", "isolated"];
const DEVICES: readonly unknown[] = ["breaker", "fuse", "switch"];
const oneOf = (choices: readonly unknown[]): Rule => ({
  accepts: (value) => choices.includes(value),
  wanted: `one of ${choices.map(quote).join(", ")}`,
});
const voltage = number({ min: 1e-6 });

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

/** Every field of a bus, a branch and a unit, in the order in which elements hold them. */
export const FIELDS = {
  bus: {
    id: required(id),
    name,
    type: oneOf(BUS_TYPES),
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
    customers: amount,
    position: pair,
    extra,
  } satisfies Record<keyof Bus, Rule>,
  branch: {
    id: required(id),
    name,
    from: required(id),
    to: required(id),
    directed: flag,
    inService: flag,
    r: finite,
    x: finite,
    b: finite,
    gFrom: finite,
    bFrom: finite,
    gTo: finite,
    bTo: finite,
    ratingMVA: rating,
    shortTermRatingMVA: rating,
    emergencyRatingMVA: rating,
    postOutageRatingMVA: rating,
    currentRating: flag,
    fromRatedVm: voltage,
    toRatedVm: voltage,
    tap: finite,
    shift: finite,
    minAngle: limit,
    maxAngle: limit,
    circuits: number({ min: 1, integer: true }),
    tripGroup: name,
    fromDevice: oneOf(DEVICES),
    toDevice: oneOf(DEVICES),
    fromSwitchingHours: amount,
    toSwitchingHours: amount,
    fromFailureToClear: number(PROBABILITY),
    toFailureToClear: number(PROBABILITY),
    tie: flag,
    ...reliability,
    maintenance,
    extra,
  } satisfies Record<keyof Branch, Rule>,
  generator: {
    id: required(id),
    name,
    bus: required(id),
    inService: flag,
    mw: finite,
    mvar: finite,
    minMW: limit,
    maxMW: limit,
    minMVAr: limit,
    maxMVAr: limit,
    vm: finite,
    gridForming: flag,
    availableShare: amount,
    fixedOutput: flag,
    fixedVoltage: flag,
    baseMVA: finite,
    cost,
    reactiveCost: cost,
    capability,
    ...reliability,
    states,
    maintenance,
    extra,
  } satisfies Record<keyof Generator, Rule>,
};

/** The fields of every kind of element. */
export const ALL_FIELDS = {
  ...FIELDS,
  dcLine: {
    id: required(id),
    name,
    from: required(id),
    to: required(id),
    inService: flag,
    mw: finite,
    minMW: limit,
    maxMW: limit,
    lossMW: finite,
    lossFactor: finite,
    fromVm: finite,
    toVm: finite,
    fromMVAr: finite,
    toMVAr: finite,
    minFromMVAr: limit,
    maxFromMVAr: limit,
    minToMVAr: limit,
    maxToMVAr: limit,
    cost,
    ...reliability,
    extra,
  } satisfies Record<keyof DcLine, Rule>,
  storage: {
    id: required(id),
    name,
    bus: required(id),
    inService: flag,
    powerMW: required(amount),
    chargeMW: amount,
    energyMWh: required(amount),
    efficiency: number(PROBABILITY),
    initialMWh: amount,
    ...reliability,
    extra,
  } satisfies Record<keyof Storage, Rule>,
  commonMode: {
    id: required(id),
    name,
    branches: ids,
    generators: ids,
    ...reliability,
    extra,
  } satisfies Record<keyof CommonModeOutage, Rule>,
};
