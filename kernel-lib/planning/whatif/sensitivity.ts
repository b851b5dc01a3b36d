// How a measure depends on the uncertain numbers of its studies, when it is not simply one of them: eens × price, say.
// The measure is called again, with each study answered from memory. The first such call shows which numbers it reads.
// Then each of those in turn is moved to the end of its interval, which gives the measure's slope.
import { intervalIn, type StudyResult } from "../../core/headlines";
import { type Interceptor, observe } from "../../core/notes";
import { batchesOf } from "../../core/pairing";
import { agreeToRounding, type Term } from "./uncertainty";

/** A measure that reads more uncertain numbers than this gets no interval. */
const MOST_READS = 3000;
/** The numbers of a sampled result that restate its input or its settings. */
const CERTAIN = new Set(["length", "id", "from", "to", "loadMW", "nameplateMW", "hours", "years", "seed", "k"]);
/** The numbers that have no interval, but follow from some that have. */
const RATIOS = new Map([
  ["meanDurationHours", ["lole", "lolf"]],
  ["capacityCredit", ["mw", "nameplateMW"]],
]);

type Values = Readonly<Record<string, number | undefined>>;

/** A study's call, and what came of it. */
export interface Call {
  readonly study: string;
  readonly args: readonly unknown[];
  /** Gives the same again, or throws the same, with the result passed through `change`. */
  repeat(change: (result: unknown) => unknown): unknown;
}

export const isUncertain = (result: unknown): result is StudyResult =>
  ["bounds", "confidence"].includes((result as StudyResult | undefined)?.intervalKind as string);

/** One number of a result or of one of its rows, with a slope of 1. It is undefined if the study gives it no interval. */
export function termOf(result: StudyResult, holder: object, field: string): Term | undefined {
  const interval = intervalIn(holder, field);
  const [value, isSampled] = [Reflect.get(holder, field), result.intervalKind === "confidence"];
  return interval && { slope: 1, value, interval, isSampled, batches: batchesOf(holder, field) };
}

function sameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b) || (typeof a === "function" && typeof b === "function")) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length && keys.every((key) => sameData(Reflect.get(a, key), Reflect.get(b, key)))
  );
}

/** A number that the measure read, and the value that it is moved to. */
interface Read {
  readonly holder: object;
  readonly field: string;
  readonly term: Term | undefined;
  readonly step: number;
}

/** Stands in for uncertain results. It lists the numbers that are read from them, and gives one of those moved. */
class Probe {
  readonly reads: Read[] = [];
  moved: Read | undefined;
  private readonly views = new WeakMap<object, object>();

  readonly watch = (result: unknown): unknown => (isUncertain(result) ? this.view(result, result) : result);

  private view(result: StudyResult, holder: object): object {
    const isData = Array.isArray(holder) || !Object.getPrototypeOf(Object.getPrototypeOf(holder) ?? {});
    if (!isData) return holder;
    if (this.views.has(holder)) return this.views.get(holder) as object;
    const listed = new Set<string>();
    const get = (_: object, field: string | symbol, view: Record<string, number>): unknown => {
      const value: unknown = Reflect.get(holder, field);
      if (typeof value === "object" && value !== null) return this.view(result, value);
      if (typeof value !== "number" || typeof field !== "string" || CERTAIN.has(field)) return value;
      const [numerator, denominator] = RATIOS.get(field) ?? [];
      if (numerator) return view[numerator] / view[denominator];
      if (!this.moved && !listed.has(field)) this.list(result, holder, field, value);
      listed.add(field);
      return this.moved?.holder === holder && this.moved.field === field ? value + this.moved.step : value;
    };
    // A copy is the target, since a proxy may not change what a frozen object holds.
    const view = new Proxy(Array.isArray(holder) ? [...holder] : { ...holder }, { get });
    this.views.set(holder, view);
    return view;
  }

  private list(result: StudyResult, holder: object, field: string, value: number): void {
    const term = termOf(result, holder, field);
    const step = term ? term.interval[1] - value || term.interval[0] - value : value / 10 || 1;
    if (step !== 0) this.reads.push({ holder, field, term, step });
  }
}

/**
 * The terms of each value that `evaluate` gives. They are undefined for a value that depends on a number with no interval,
 * or that does not come out the same again. `evaluate` may pass a result that it holds through `watch`.
 */
export async function termsByProbing(
  values: Values,
  calls: readonly Call[],
  evaluate: (watch: (result: unknown) => unknown) => Promise<Values>,
): Promise<Map<string, Term[] | undefined>> {
  const probe = new Probe();
  const again = async (): Promise<Values | undefined> => {
    const left = [...calls];
    let hasStrayed = false;
    const intercept: Interceptor = ({ study, args }, run) => {
      const place = left.findIndex((call) => call.study === study && sameData(call.args, args));
      hasStrayed ||= place < 0;
      return place < 0 ? run() : left.splice(place, 1)[0].repeat(probe.watch);
    };
    const found = await observe({ hear() {}, intercept }, () => evaluate(probe.watch)).catch(() => undefined);
    return hasStrayed ? undefined : found;
  };
  const unmoved = await again();
  const terms = new Map<string, Term[] | undefined>();
  if (!unmoved || probe.reads.length > MOST_READS) return terms;
  for (const [name, value] of Object.entries(values))
    if (agreeToRounding(value ?? NaN, unmoved[name] ?? NaN)) terms.set(name, []);
  for (const read of probe.reads) {
    probe.moved = read;
    const moved = await again();
    if (!moved) return new Map();
    for (const [name, list] of terms) {
      if (moved[name] === unmoved[name]) continue;
      const slope = ((moved[name] ?? NaN) - (unmoved[name] ?? NaN)) / read.step;
      if (read.term && Number.isFinite(slope)) list?.push({ ...read.term, slope });
      else terms.set(name, undefined);
    }
  }
  return terms;
}
