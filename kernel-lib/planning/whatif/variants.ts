// The same measures, taken on several versions of a grid.
import { GridbookError, quote } from "../../core/errors";
import { checkGrid, type Grid } from "../../grid/grid";
import { checkOptions } from "../../core/options";
import { startTask } from "../../core/progress";

const BASE = "base";

/** Measured values of a grid by name. Put the unit in the name, such as "EENS (MWh/yr)": tables and axes show it. */
export type Measures = Readonly<Record<string, number | undefined>>;

/** One value or several, at once or promised. A single value is named "value". */
type Measured = number | Measures | Promise<number | Measures>;

export interface CompareVariantsOptions {
  /** Each variant by its name: a grid, or an edit of the base grid. */
  readonly variants: Readonly<Record<string, Grid | ((base: Grid) => Grid)>>;
  /** What to measure on each grid. Of a study's whole result, the fields that are numbers are kept. */
  readonly measure: (grid: Grid) => Measured | object;
  /** The measures of which more is better. For all others, rank 1 goes to the least. */
  readonly higherIsBetter?: readonly string[];
}

export interface VariantComparison {
  readonly study: "compareVariants";
  readonly measures: string[];
  readonly base: Measures;
  readonly variants: {
    readonly name: string;
    readonly values: Measures;
    /** Each value less the base grid's. */
    readonly changes: Measures;
    /** 1 for the best variant. Values that agree to nine digits tie, and share the best of their ranks. */
    readonly ranks: Measures;
  }[];
  /** The notes of the studies whose whole results were measured. */
  readonly notes: string[];
}

export interface SweepParameterOptions<Value> {
  /** The parameter's name, with its unit. */
  readonly parameter: string;
  readonly values: Iterable<Value>;
  /** What to measure at each value. Of a study's whole result, the fields that are numbers are kept. */
  readonly measure: (grid: Grid, value: Value) => Measured | object;
}

export interface ParameterSweep<Value = number | string> {
  readonly study: "sweepParameter";
  readonly parameter: string;
  readonly measures: string[];
  readonly points: { readonly value: Value; readonly values: Measures }[];
  /** The notes of the studies whose whole results were measured. */
  readonly notes: string[];
}

/** Takes each measurement in turn, with a progress bar. An error says which one it came from. */
async function measureEach(
  caller: string,
  jobs: [name: string, run: () => unknown][],
): Promise<{ results: Measures[]; notes: string[] }> {
  const notes = new Set<string>();
  const task = startTask(caller, jobs.length);
  const results: Measures[] = [];
  try {
    for (const [name, run] of jobs) {
      try {
        const measured = await run();
        results.push(numbersOf(measured));
        for (const note of (measured as { notes?: string[] }).notes ?? []) notes.add(note);
      } catch (error) {
        if (error instanceof GridbookError) error.message = `${caller}: ${name}: ${error.message}`;
        throw error;
      }
      task.report(results.length);
      // Lets an interrupt and the progress bar through.
      await new Promise((resolve) => setTimeout(resolve));
      task.signal.throwIfAborted();
    }
  } finally {
    task.finish();
  }
  return { results, notes: [...notes] };
}

/** The numbers in what a `measure` function returned. */
export function numbersOf(measured: unknown): Measures {
  const entries = typeof measured === "object" && measured !== null ? Object.entries(measured) : [["value", measured]];
  const numbers = entries.filter(([, value]) => value === undefined || ["number", "bigint"].includes(typeof value));
  if (measured === undefined || numbers.length === 0) {
    throw new GridbookError(
      `measure returned ${quote(measured)}, with no number. Return a number or an object of numbers.`,
    );
  }
  return Object.fromEntries(numbers.map(([name, value]) => [name, value === undefined ? value : Number(value)]));
}

function checkMeasure(caller: string, measure: unknown): void {
  if (typeof measure === "function") return;
  throw new GridbookError(
    `${caller}: measure must be a function, such as (grid) => adequacy(grid).eens, not ${quote(measure)}.`,
  );
}

const namesOf = (results: readonly Measures[]): string[] => [...new Set(results.flatMap(Object.keys))];

/**
 * Measures a base grid and its named variants, with each variant's change from the base and its rank by each measure.
 *
 * @example await compareVariants(loadGrid("rbts"), {
 *   variants: { "second 5-6": (grid) => grid.addBranch({ ...grid.branch(9), id: 10 }) },
 *   measure: (grid) => ({ "EENS (MWh/yr)": adequacy(grid).eens }),
 * })
 */
export async function compareVariants(grid: Grid, options: CompareVariantsOptions): Promise<VariantComparison> {
  const caller = "compareVariants";
  checkGrid(caller, grid);
  checkOptions(caller, options, ["variants", "measure", "higherIsBetter"]);
  const { measure, higherIsBetter = [] } = options;
  checkMeasure(caller, measure);
  const variants = Object.entries(options.variants ?? {});
  if (variants.length === 0)
    throw new GridbookError(
      `${caller}: name at least one variant, as in { variants: { heavier: grid.scaleLoad(1.1) } }.`,
    );

  const jobs = [[BASE, grid] as const, ...variants].map(([name, variant]): [string, () => unknown] => [
    quote(name),
    () => {
      const edited = typeof variant === "function" ? variant(grid) : variant;
      checkGrid("variants", edited);
      return measure(edited);
    },
  ]);
  const {
    results: [base, ...results],
    notes,
  } = await measureEach(caller, jobs);
  const measures = namesOf([base, ...results]);
  const unknown = higherIsBetter.find((name) => !measures.includes(name));
  if (unknown !== undefined) {
    throw new GridbookError(
      `${caller}: higherIsBetter names ${quote(unknown)}, but the measures are ${measures.join(", ")}.`,
    );
  }

  const each = (values: Measures, derive: (value: number, name: string) => number): Measures =>
    Object.fromEntries(
      measures.map((name) => {
        const value = values[name] ?? NaN;
        const result = Number.isNaN(value) ? NaN : derive(value, name);
        return [name, Number.isNaN(result) ? undefined : result];
      }),
    );
  const badness = (value: number, name: string): number =>
    Number(value.toPrecision(9)) * (higherIsBetter.includes(name) ? -1 : 1);
  return {
    study: caller,
    measures,
    base,
    variants: results.map((values, i) => ({
      name: variants[i][0],
      values,
      changes: each(values, (value, name) => value - (base[name] ?? NaN)),
      ranks: each(
        values,
        (value, name) => 1 + results.filter((other) => badness(other[name] ?? NaN, name) < badness(value, name)).length,
      ),
    })),
    notes,
  };
}

/**
 * Measures a grid at each value of one parameter. In a notebook the result shows as a table and a plot.
 *
 * @example await sweepParameter(loadGrid("rbts"), {
 *   parameter: "Load factor",
 *   values: [1, 1.05, 1.1],
 *   measure: (grid, factor) => ({ LOLP: adequacy(grid.scaleLoad(factor)).lolp }),
 * })
 */
export async function sweepParameter<Value extends number | string>(
  grid: Grid,
  options: SweepParameterOptions<Value>,
): Promise<ParameterSweep<Value>> {
  const caller = "sweepParameter";
  checkGrid(caller, grid);
  checkOptions(caller, options, ["parameter", "values", "measure"]);
  const { parameter, measure } = options;
  checkMeasure(caller, measure);
  const values = typeof options.values === "object" ? Array.from(options.values) : [];
  if (typeof parameter !== "string" || values.length === 0) {
    throw new GridbookError(
      `${caller}: give the parameter's name and its values, as in { parameter: "Load factor", values: [1, 1.1] }.`,
    );
  }
  const { results, notes } = await measureEach(
    caller,
    values.map((value) => [`${parameter} = ${value}`, () => measure(grid, value)]),
  );
  return {
    study: caller,
    parameter,
    measures: namesOf(results),
    points: values.map((value, i) => ({ value, values: results[i] })),
    notes,
  };
}
