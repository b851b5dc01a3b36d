// Collapse by islanding (Jia and Zhao 2008, How Topology Affects Security: An Upper Bound of Electric Power Network
// Security). With w(b) the weight of bus b, its generation minus its load,
//
//   an island is sustained   if  abs(Σ w(b)) ≤ d, summed over its buses
//   a contingency is fatal   if  (generation in sustained islands) / (all generation) ≤ r
//   collapse ratio(k)        =   fatal(k) / C(branches, k)
//
// Generation is the sum of the positive weights. The fatal contingencies are held in an OBDD.
import { type Bounds, boundsOf, intervalsOf } from "../diagram/bounds";
import { buildNodes } from "../diagram/build";
import { binomials, countByOrder } from "../diagram/count";
import { Diagram } from "../diagram/diagram";
import { arrivalProbabilities, birnbaumImportances } from "../diagram/evaluate";
import { frequency } from "../diagram/frequency";
import { planFrontier, variablesAlong } from "../diagram/frontier";
import { levelOdds, YES } from "../diagram/nodes";
import { occurrences } from "../diagram/occurrences";
import { budgetOf, MODE_OPTIONS, type ModeOptions, orderOf, solve } from "../diagram/solve";
import { GridbookError } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice, checkNumber, checkOptions } from "../core/options";
import { type Interval, type IntervalKind, withJson } from "../core/result";
import { HOURS_PER_YEAR, type Odds } from "../grid/outages";
import type { Branch, Id } from "../grid/types";
import {
  CALLER,
  type CollapseCriterion,
  type CollapseCriterionOptions,
  type CollapseProblem,
  CRITERION_OPTIONS,
  problemOf,
} from "./criterion";
import { BalanceMachine } from "./machine";
import { collapseNotes } from "./notes";
import { sampleCollapse, type SampledCollapse, type SampledCollapseOptions, SAMPLING_OPTIONS } from "./sampling/sample";

const DEFAULTS = { mode: "exact", occurrencesUpTo: 3 } as const;
const DIAGRAM_OPTIONS = ["repairHours", "countUpTo", ...MODE_OPTIONS.filter((name) => name !== "mode")];
/** The options that each mode takes, besides those of the criterion. */
const MODES = { exact: DIAGRAM_OPTIONS, bounded: DIAGRAM_OPTIONS, sampled: SAMPLING_OPTIONS };
type Mode = keyof typeof MODES;

export interface CollapseOptions extends CollapseCriterionOptions, ModeOptions {
  /** Every branch's mean time to repair, for the frequency. Without it, the grid's own data is used if it has any. */
  readonly repairHours?: number;
  /** Count the fatal contingencies of up to this order. By default, as far as the diagram is exact. */
  readonly countUpTo?: number;
}

export interface CollapseBranch {
  readonly id: Id;
  readonly from: Id;
  readonly to: Id;
  /** The number of fatal contingencies of order `occurrencesUpTo` or less that include it. */
  readonly occurrences: number;
  /**
   * The probability of collapse with it out, minus that with it in service. It is negative if losing it tends to help.
   */
  readonly birnbaum: number;
}

export interface CollapseFrequency {
  /** Collapses a year; the lower bound, if the result is not exact. */
  readonly perYear: number;
  /** `[low, high]` for each value, which is a point if the result is exact. */
  readonly intervals: { readonly perYear: Interval };
  readonly intervalKind: IntervalKind;
  /** The same bounds as `intervals.perYear`. */
  readonly bounds: Bounds;
  /** The mean duration of a collapse, if supply returns as soon as the state of the branches allows. */
  readonly meanHours: number;
}

export interface Collapse extends CollapseCriterion {
  readonly study: "collapse";
  /** If false, `probability` is its lower bound and `birnbaum` an estimate. The counts are exact as far as they go. */
  readonly exact: boolean;
  readonly probability: number;
  /** `[low, high]` for each value, which is a point if the result is exact. */
  readonly intervals: { readonly probability: Interval };
  readonly intervalKind: IntervalKind;
  /** The same bounds as `intervals.probability`. */
  readonly bounds: Bounds;
  /** The number of fatal contingencies of order k, from k = 0. In JSON they are decimal text. */
  readonly fatal: bigint[];
  /** Their share of all contingencies of order k. */
  readonly collapseRatio: number[];
  /** Present when every branch has a repair time. */
  readonly frequency?: CollapseFrequency;
  /** The branches in service, in the grid's order. */
  readonly branches: CollapseBranch[];
  /** 3, as in the paper, unless a bounded diagram is not exact that far. */
  readonly occurrencesUpTo: number;
  /** The OBDD of the fatal contingencies. */
  readonly diagram: Diagram;
  /** What the study assumed or left out. */
  readonly notes: string[];
}

/**
 * The collapse ratio of every order and the probability of collapse, with 95% confidence intervals, from a seeded
 * sample. The cost is about the number of samples times the number of branches, so any grid fits.
 *
 * @example collapse(loadGrid("case118"), { outageProbability: 0.0018, mode: "sampled", seed: 1 }).collapseRatio[10]
 */
export function collapse(grid: Grid, options: SampledCollapseOptions): SampledCollapse;
/**
 * Which contingencies split a grid into islands so far out of balance that it collapses, and how likely that is.
 * Branches have unlimited capacity, carry power both ways and fail independently. The cost grows with the width of the
 * grid and the variety of its weights; where the exact diagram does not fit, use `mode: "bounded"` or `"sampled"`.
 *
 * @example collapse(loadGrid("case_ieee30"), { toleranceMW: 9, ratio: 0.8, outageProbability: 0.0018 }).probability
 * @example collapse(loadGrid("case118"), { tolerancePercent: 3, outageProbability: 0.0018, mode: "bounded" }).bounds
 */
export function collapse(grid: Grid, options?: CollapseOptions): Collapse;
export function collapse(
  grid: Grid,
  options: CollapseOptions | SampledCollapseOptions = {},
): Collapse | SampledCollapse {
  checkGrid(CALLER, grid);
  checkMode(options);
  const problem = problemOf(grid, options);
  return options.mode === "sampled" ? sampleCollapse(problem, options) : collapseByDiagram(problem, options);
}

/** Refuses an unknown option or mode, and an option that belongs to another mode. */
function checkMode(options: { readonly mode?: Mode }): void {
  const modes = Object.keys(MODES) as Mode[];
  checkOptions(CALLER, options, [...CRITERION_OPTIONS, "mode", ...new Set(Object.values(MODES).flat())]);
  const mode = checkChoice(CALLER, "mode", options.mode ?? DEFAULTS.mode, modes);
  for (const [name, value] of Object.entries(options)) {
    const owners = modes.filter((other) => MODES[other].includes(name));
    if (value === undefined || owners.length === 0 || owners.includes(mode)) continue;
    throw new GridbookError(
      `${CALLER}: mode "${mode}" does not take ${name}. Drop it, or use mode: "${name === "gap" ? "bounded" : owners.join('" or "')}".`,
    );
  }
}

function collapseByDiagram(problem: CollapseProblem, options: CollapseOptions): Collapse {
  const { grid, balance, criterion, notes } = problem;
  const { countUpTo, repairHours } = options;
  if (countUpTo !== undefined) checkNumber(CALLER, "countUpTo", countUpTo, { min: 0, integer: true });
  if (repairHours !== undefined) checkNumber(CALLER, "repairHours", repairHours, { min: 1e-9 });
  const variables = variablesAlong(grid, orderOf(CALLER, grid, options));
  const each = variables.map(({ row }) => problem.odds[row]);
  const odds = levelOdds(each);
  const levels = variables.length;
  const machine = new BalanceMachine(
    planFrontier(grid, variables, { caller: CALLER, maxWidth: BalanceMachine.maxWidth }),
    balance,
  );
  const nodes = solve(CALLER, options, {
    odds,
    build: (budget, pruning) => buildNodes(machine, budget, pruning),
    outages: { wanted: countUpTo ?? DEFAULTS.occurrencesUpTo, needed: countUpTo ?? 0 },
  });

  const diagram = new Diagram({ grid, variables, odds, nodes });
  const arrival = arrivalProbabilities(nodes, odds);
  const bounds = boundsOf(arrival);
  const fatal = countByOrder(CALLER, nodes, levels, Math.min(countUpTo ?? levels, diagram.exactUpTo));
  const outages = binomials(levels, fatal.length - 1);
  const occurrencesUpTo = Math.min(DEFAULTS.occurrencesUpTo, diagram.exactUpTo);
  const occurring = occurrences(nodes, levels, occurrencesUpTo);
  const birnbaum = birnbaumImportances(nodes, odds, YES, arrival);
  const branches: CollapseBranch[] = [];
  variables.forEach(({ row }, level) => {
    const { id, from, to } = grid.branches[row];
    branches[row] = { id, from, to, occurrences: occurring[level], birnbaum: birnbaum[level] };
  });
  const cycles = variables.map(({ row }, level) => outagesPerYear(grid.branches[row], each[level], repairHours));
  const perYear = cycles.every((rate) => rate !== undefined)
    ? frequency(nodes, odds, cycles, budgetOf(CALLER, options, 'use mode: "bounded"'))
    : undefined;
  const { exact } = diagram;
  const rate = perYear && frequencyOf(exact, perYear, bounds.lower);
  return {
    study: "collapse",
    exact,
    probability: bounds.lower,
    ...intervalsOf(exact, { probability: bounds }),
    bounds,
    fatal,
    collapseRatio: fatal.map((count, k) => share(count, outages[k])),
    ...(rate && { frequency: rate }),
    branches: branches.filter(Boolean),
    occurrencesUpTo,
    ...criterion,
    diagram,
    notes: [...collapseNotes(grid, exact, rate?.meanHours), ...notes],
  };
}

/** The frequency and mean duration of collapse. JSON has no infinite number, so an endless collapse is text there. */
function frequencyOf(exact: boolean, bounds: Bounds, probability: number): CollapseFrequency {
  const meanHours = probability && (probability * HOURS_PER_YEAR) / bounds.lower;
  const rate = { perYear: bounds.lower, ...intervalsOf(exact, { perYear: bounds }), bounds, meanHours };
  return withJson(rate, () => ({ ...rate, meanHours: Number.isFinite(meanHours) ? meanHours : String(meanHours) }));
}

/** A branch's outage frequency, or undefined if its data does not give one. */
function outagesPerYear(branch: Branch, { up, down }: Odds, repairHours = branch.repairHours): number | undefined {
  if (repairHours) return (down * HOURS_PER_YEAR) / repairHours;
  if (branch.failuresPerYear !== undefined) return up * branch.failuresPerYear;
  return undefined;
}

/** A quotient of whole numbers that may each be too large for a double. */
function share(part: bigint, whole: bigint): number {
  const excess = BigInt(Math.max(0, whole.toString(16).length * 4 - 1000));
  return Number(part >> excess) / Number(whole >> excess);
}
