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
import { checkNumber, checkOptions, PROBABILITY } from "../core/options";
import { type Interval, type IntervalKind, withJson } from "../core/result";
import { HOURS_PER_YEAR, type Odds, type OutageOptions, requireOdds, uniformOdds } from "../grid/outages";
import { topology } from "../grid/topology";
import type { Branch, Id } from "../grid/types";
import { BalanceMachine } from "./machine";
import { collapseNotes } from "./notes";
import { TOLERANCE_OPTIONS, toleranceOf, type ToleranceOptions } from "./tolerance";
import { type BusWeight, tidy, weigh, type WeightOptions } from "./weights";

const DEFAULTS = { ratio: 0.8, occurrencesUpTo: 3 } as const;
const CALLER = "collapse";
const OPTIONS = [
  ...TOLERANCE_OPTIONS,
  "ratio",
  "outageProbability",
  "availability",
  "repairHours",
  "stepMW",
  "weights",
  "countUpTo",
];

export interface CollapseOptions extends ToleranceOptions, OutageOptions, WeightOptions, ModeOptions {
  /** The grid collapses when the share of generation in sustained islands is r or less: 0.8 by default. */
  readonly ratio?: number;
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

export interface Collapse {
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
  readonly buses: BusWeight[];
  /** The step to which the weights are rounded. */
  readonly stepMW: number;
  /** The sum of the positive weights. */
  readonly generationMW: number;
  readonly toleranceMW: number;
  readonly ratio: number;
  /** The OBDD of the fatal contingencies. */
  readonly diagram: Diagram;
  /** What the study assumed or left out. */
  readonly notes: string[];
}

/**
 * Which contingencies split a grid into islands so far out of balance that it collapses, and how likely that is.
 * Branches have unlimited capacity, carry power both ways and fail independently. The cost grows with the width of the
 * grid and the variety of its weights; where the exact diagram does not fit, use `mode: "bounded"`.
 *
 * @example collapse(loadGrid("case_ieee30"), { toleranceMW: 9, ratio: 0.8, outageProbability: 0.0018 }).probability
 * @example collapse(loadGrid("case118"), { tolerancePercent: 3, outageProbability: 0.0018, mode: "bounded" }).bounds
 */
export function collapse(grid: Grid, options: CollapseOptions = {}): Collapse {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, [...OPTIONS, ...MODE_OPTIONS]);
  const { countUpTo, repairHours } = options;
  if (countUpTo !== undefined) checkNumber(CALLER, "countUpTo", countUpTo, { min: 0, integer: true });
  if (repairHours !== undefined) checkNumber(CALLER, "repairHours", repairHours, { min: 1e-9 });
  const ratio = checkNumber(CALLER, "ratio", options.ratio ?? DEFAULTS.ratio, PROBABILITY);
  const { stepMW, steps: weights, buses, notes } = weigh(CALLER, grid, options);
  const generation = weights.reduce((sum, weight) => sum + Math.max(weight, 0), 0);
  if (generation === 0) {
    throw new GridbookError(
      `${CALLER}: no bus of ${grid.name} generates more than it consumes, in steps of ${stepMW} MW. Give the grid units and loads, pass weights, or use a smaller stepMW.`,
    );
  }
  const generationMW = tidy(generation * stepMW);
  const toleranceMW = toleranceOf(CALLER, options, generationMW);
  const tolerance = Math.floor(tidy(toleranceMW / stepMW));
  const fatalLoss = generation - Math.floor(tidy(ratio * generation));

  const uniform = uniformOdds(CALLER, options);
  const { branchLive } = topology(grid);
  const branchOdds = grid.branches.map(
    (branch, row) => branchLive[row] && (uniform ?? requireOdds(CALLER, "branch", branch)),
  );
  const variables = variablesAlong(grid, orderOf(CALLER, grid, options));
  const each = variables.map(({ row }) => branchOdds[row] as Odds);
  const odds = levelOdds(each);
  const levels = variables.length;
  const machine = new BalanceMachine(
    planFrontier(grid, variables, { caller: CALLER, maxWidth: BalanceMachine.maxWidth }),
    { weights, tolerance, fatalLoss },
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
    buses,
    stepMW,
    generationMW,
    toleranceMW,
    ratio,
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
