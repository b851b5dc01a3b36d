// The cost curves of units and DC lines, and their segments in the optimisation problem.
import { describe } from "../../../grid/elements";
import { GridbookError } from "../../../core/errors";
import type { Cost } from "../../../grid/types";
import type { Network } from "../network";
import { flowLimits } from "./dc-line-limits";
import { reactiveRatio } from "./power-factor";

/** A range of an output, in per unit, with its polynomial cost. The output is the sum of its segments. */
export interface CostSegment {
  readonly lower: number;
  readonly upper: number;
  readonly price: readonly number[];
}

export interface CostSegments {
  /** The segments of each output: 2 g for unit g's P, and 2 g + 1 for its Q. */
  readonly outputs: readonly (readonly CostSegment[])[];
  /** The segments of each DC line's flow. */
  readonly dcLines: readonly (readonly CostSegment[])[];
  /** The $/h in one unit of their cost. It is chosen so that a typical marginal cost is 1. */
  readonly scale: number;
}

/** A cost, and the MW or MVAr at which it is read for each per unit of a variable. */
type Term = readonly [cost: Cost | undefined, factor: number];

/** Rounded points make some published curves slightly concave, so a slope may fall by this share. */
const CONCAVITY = 1e-3;

export const segmentsAtNoCost = (lower: number, upper: number): CostSegment[] => [{ lower, upper, price: [0] }];

function slopes(points: readonly (readonly [number, number])[]): number[] {
  return points.slice(1).map(([output, cost], k) => (cost - points[k][1]) / (output - points[k][0]));
}

/** The polynomial that a cost follows at an output, highest power first. End segments are extrapolated. */
function polynomialAt(cost: Cost, output: number): readonly number[] {
  if (cost.model === "polynomial") return cost.coefficients;
  const k = Math.max(
    0,
    cost.points.slice(0, -1).findLastIndex(([from]) => from <= output),
  );
  const rate = slopes(cost.points)[k] ?? 0;
  return [rate, cost.points[k][1] - rate * cost.points[k][0]];
}

/** The cost in $/h of an output in MW or MVAr. */
export function costAt(cost: Cost | undefined, output: number): number {
  return cost ? polynomialAt(cost, output).reduce((sum, coefficient) => sum * output + coefficient, 0) : 0;
}

/** The coefficients in u of a polynomial at factor × (offset + u), by Horner's rule. */
function substitute(coefficients: readonly number[], factor: number, offset: number): number[] {
  return coefficients.reduce<number[]>(
    (sum, c) =>
      [...sum, 0].map((value, k) => factor * (value + offset * (sum[k - 1] ?? 0)) + (k === sum.length ? c : 0)),
    [],
  );
}

/** The outputs at which a cost changes its slope. */
function cornersOf(cost: Cost, refuse: () => never): number[] {
  if (cost.model === "polynomial") return [];
  const rates = slopes(cost.points);
  const rising = cost.points.every(([at], k) => k === 0 || at > cost.points[k - 1][0]);
  if (rates.length === 0 || !rising || rates.some((rate, k) => rate < rates[k - 1] - CONCAVITY * Math.abs(rate)))
    refuse();
  return cost.points.slice(1, -1).map(([at]) => at);
}

/** The segments of a variable whose cost is the sum of these terms, less any constant. */
function segmentsOf(lower: number, upper: number, terms: readonly Term[], refuse: () => never): CostSegment[] {
  const given = terms.filter((term): term is [Cost, number] => term[0] !== undefined);
  if (given.length === 0 || lower >= upper) return segmentsAtNoCost(lower, upper);
  const corners = given.flatMap(([cost, factor]) => cornersOf(cost, refuse).map((at) => at / factor));
  const ends = [lower, ...[...new Set(corners)].filter((at) => at > lower && at < upper).sort((a, b) => a - b), upper];
  return ends.slice(1).map((to, k) => {
    const from = ends[k];
    const offset = k === 0 ? 0 : from;
    const inside = from === -Infinity ? from : (from + to) / 2;
    const parts = given.map(([cost, factor]) => substitute(polynomialAt(cost, factor * inside), factor, offset));
    const length = Math.max(1, ...parts.map((part) => part.length));
    const price = Array.from({ length }, (_, i) => parts.reduce((sum, part) => sum + (part.at(i - length) ?? 0), 0));
    return { lower: from - offset, upper: to - offset, price: price.with(-1, 0) };
  });
}

/** The cost segments of every output and DC line. A dispatchable load's reactive cost goes with its real power. */
export function costSegments(caller: string, network: Network): CostSegments {
  const { ac, grid, unitLive, minOutput, maxOutput, dcLines } = network;
  const base = grid.baseMVA;
  const refusal = (element: () => string) => (): never => {
    throw new GridbookError(
      `${caller}: the piecewise cost of ${element()} needs two or more points, with rising outputs and slopes that never fall.`,
    );
  };
  const outputs = [...grid.generators].flatMap((unit, g) => {
    const ratio = ac ? reactiveRatio(unit) : undefined;
    const real: Term = [unit.cost, base];
    const reactive: Term = [unit.reactiveCost, base * (ratio ?? 1)];
    const refuse = refusal(() => describe("generator", unit));
    return (ratio === undefined ? [[real], [reactive]] : [[real, reactive], []]).map((terms, k) =>
      segmentsOf(minOutput[2 * g + k], maxOutput[2 * g + k], unitLive[g] ? terms : [], refuse),
    );
  });
  const flows = grid.dcLines.map((line, k) => {
    const refuse = refusal(() => describe("dcLine", line));
    return segmentsOf(...flowLimits(dcLines, k), dcLines.live[k] ? [[line.cost, base]] : [], refuse);
  });
  const marginals = [...outputs, ...flows].flat().map(({ upper, price }) => {
    const at = Math.min(Math.max(upper, 0), 10) / 2;
    return Math.abs(price.slice(0, -1).reduce((sum, c, k) => sum * at + c * (price.length - 1 - k), 0));
  });
  const priced = marginals.filter((marginal) => marginal > 0);
  const scale = priced.reduce((sum, marginal) => sum + marginal, 0) / priced.length || 1;
  const scaled = (segments: CostSegment[]): CostSegment[] =>
    segments.map((segment) => ({ ...segment, price: segment.price.map((c) => c / scale) }));
  return { outputs: outputs.map(scaled), dcLines: flows.map(scaled), scale };
}
