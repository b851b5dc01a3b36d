// Collapse by islanding (Jia and Zhao 2008, How Topology Affects Security: An Upper Bound of Electric Power Network
// Security). With w(b) the weight of bus b, its generation minus its load,
//
//   an island is sustained   if  abs(Σ w(b)) ≤ d, summed over its buses
//   a contingency is fatal   if  (generation in sustained islands) / (all generation) ≤ r
//   collapse ratio(k)        =   fatal(k) / C(branches, k)
//
// Generation is the sum of the positive weights. This file hands a study to its method.
import { GridbookError } from "../../core/errors";
import { checkChoice, checkOptions } from "../../core/options";
import { checkGrid, type Grid } from "../../grid/grid";
import { modeOf, withoutMode } from "../../engine/diagram/solve";
import { BOUNDING_METHODS } from "./convolution/method";
import { CALLER, type CollapseCriterionOptions, CRITERION_OPTIONS, problemOf } from "./criterion";
import { BOUNDED_OPTIONS, collapseByDiagram, EXACT_OPTIONS } from "./diagram-study";
import type { Collapse, CollapseOptions } from "./types";
import { sampleCollapse, type SampledCollapse, type SampledCollapseOptions, SAMPLING_OPTIONS } from "./sampling/sample";
import {
  collapseSpectrum,
  type CollapseSpectrum,
  type CollapseSpectrumOptions,
  SPECTRUM_OPTIONS,
} from "./spectrum/spectrum";

const DEFAULTS = { method: "exact" } as const;
/** The options that each method takes, besides those of the criterion. */
const MODES = { exact: EXACT_OPTIONS, bounded: BOUNDED_OPTIONS, spectrum: SPECTRUM_OPTIONS, sampled: SAMPLING_OPTIONS };
type Mode = keyof typeof MODES;

/**
 * The exact number of fatal contingencies of every order, on a grid with few generators. It builds no diagram, and so
 * reaches larger grids than the exact method does.
 *
 * @example collapse(loadGrid("case_ieee30"), { toleranceMW: 9, outageProbability: 0.0018, method: "spectrum" }).fatal
 */
export function collapse(grid: Grid, options: CollapseSpectrumOptions): CollapseSpectrum;
/**
 * The collapse ratio of every order and the probability of collapse, with 95% confidence intervals, from a seeded
 * sample. The cost is about the number of samples times the number of branches, so any grid fits.
 *
 * @example collapse(loadGrid("case118"), { outageProbability: 0.0018, method: "sampled", seed: 1 }).collapseRatio[10]
 */
export function collapse(grid: Grid, options: SampledCollapseOptions): SampledCollapse;
/**
 * Which contingencies split a grid into islands so far out of balance that it collapses, and how likely that is.
 * Branches have unlimited capacity, carry power both ways and fail independently. The cost grows with the width of the
 * grid and the variety of its weights; where the exact diagram does not fit, use `method: "bounded"` or `"sampled"`.
 *
 * @example collapse(loadGrid("case_ieee30"), { toleranceMW: 9, ratio: 0.8, outageProbability: 0.0018 }).probability
 * @example collapse(loadGrid("case118"), { tolerancePercent: 3, outageProbability: 0.0018, method: "bounded" }).bounds
 */
export function collapse(grid: Grid, options?: CollapseOptions): Collapse;
export function collapse(
  grid: Grid,
  options: CollapseOptions | CollapseSpectrumOptions | SampledCollapseOptions = {},
): Collapse | CollapseSpectrum | SampledCollapse {
  checkGrid(CALLER, grid);
  const settled = withMode(options);
  const problem = problemOf(grid, settled);
  if (settled.mode === "spectrum") return collapseSpectrum(problem, settled as CollapseSpectrumOptions);
  if (settled.mode === "sampled") return sampleCollapse(problem, settled as SampledCollapseOptions);
  return collapseByDiagram(problem, settled as CollapseOptions);
}

/**
 * The options with `mode` as the kind of answer, and `method` as the way to bound it if one is named. It refuses an unknown
 * option, and one that belongs to another method.
 */
function withMode(options: CollapseCriterionOptions & { mode?: Mode; method?: string }): typeof options {
  const modes = Object.keys(MODES) as Mode[];
  checkOptions(CALLER, withoutMode(options), [...CRITERION_OPTIONS, "method", ...new Set(Object.values(MODES).flat())]);
  const method = checkChoice(CALLER, "method", options.method ?? options.mode ?? DEFAULTS.method, [
    ...modes,
    ...BOUNDING_METHODS,
  ]);
  const isBounding = (BOUNDING_METHODS as readonly string[]).includes(method);
  const mode = modeOf(CALLER, options, isBounding ? "bounded" : (method as Mode));
  for (const [name, value] of Object.entries(options)) {
    const owners = modes.filter((other) => MODES[other].includes(name));
    if (value === undefined || owners.length === 0 || owners.includes(mode)) continue;
    throw new GridbookError(`${CALLER}: ${name} needs method: "${owners.join('" or "')}". Add that, or drop ${name}.`);
  }
  return { ...options, mode, method: isBounding ? method : undefined };
}
