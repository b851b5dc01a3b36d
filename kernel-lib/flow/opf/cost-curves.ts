// The units' cost curves, and their segments in the optimisation problem.
import { describe } from "../../grid/elements";
import { GridbookError } from "../../core/errors";
import type { Cost } from "../../grid/types";
import type { Network } from "../network";

/** A range of a unit's output, in per unit, with its polynomial cost. The output is the sum of its segments. */
export interface CostSegment {
  readonly lower: number;
  readonly upper: number;
  readonly price: readonly number[];
}

/** The segments of each output: 2 g for unit g's P, and 2 g + 1 for its Q. */
export type CostSegments = readonly (readonly CostSegment[])[];

/** Rounded points make some published curves slightly concave, so a slope may fall by this share. */
const CONCAVITY = 1e-3;

function slopes(points: readonly (readonly [number, number])[]): number[] {
  return points.slice(1).map(([output, cost], k) => (cost - points[k][1]) / (output - points[k][0]));
}

/** The cost in $/h of an output in MW or MVAr. A piecewise cost is extrapolated along its end segments. */
export function costAt(cost: Cost | undefined, output: number): number {
  if (!cost) return 0;
  if (cost.model === "polynomial") return cost.coefficients.reduce((sum, coefficient) => sum * output + coefficient, 0);
  const k = Math.max(
    0,
    cost.points.slice(0, -1).findLastIndex(([from]) => from <= output),
  );
  return cost.points[k][1] + slopes(cost.points)[k] * (output - cost.points[k][0]);
}

function segmentsOf(caller: string, network: Network, output: number): CostSegment[] {
  const { baseMVA, generators } = network.grid;
  const unit = generators[output >> 1];
  const cost = output % 2 ? unit.reactiveCost : unit.cost;
  const [lower, upper] = [network.minOutput[output], network.maxOutput[output]];
  if (!cost || !network.unitLive[output >> 1] || lower >= upper) return [{ lower, upper, price: [0] }];
  if (cost.model === "polynomial") {
    const degree = cost.coefficients.length - 1;
    return [{ lower, upper, price: cost.coefficients.map((c, k) => (k === degree ? 0 : c * baseMVA ** (degree - k))) }];
  }
  const rates = slopes(cost.points);
  const rising = cost.points.every(([at], k) => k === 0 || at > cost.points[k - 1][0]);
  if (rates.length === 0 || !rising || rates.some((rate, k) => rate < rates[k - 1] - CONCAVITY * Math.abs(rate))) {
    throw new GridbookError(
      `${caller}: the piecewise cost of ${describe("generator", unit)} needs two or more points, with rising outputs and slopes that never fall.`,
    );
  }
  const ends = [-Infinity, ...cost.points.slice(1, -1).map(([at]) => at / baseMVA), Infinity];
  return rates
    .map((rate, k) => ({
      from: Math.max(lower, ends[k]),
      to: Math.min(upper, ends[k + 1]),
      price: [rate * baseMVA, 0],
    }))
    .filter(({ from, to }) => from < to)
    .map(({ from, to, price }, k) =>
      k === 0 ? { lower: from, upper: to, price } : { lower: 0, upper: to - from, price },
    );
}

/**
 * The cost segments of every output (2 g for unit g's real power, 2 g + 1 for its reactive), and `scale`, the $/h in one unit
 * of their cost. It is chosen so that a typical marginal cost is 1.
 */
export function costSegments(caller: string, network: Network): { segments: CostSegment[][]; scale: number } {
  const all = Array.from(network.schedule, (_, output) => segmentsOf(caller, network, output));
  const marginals = all.flat().map(({ upper, price }) => {
    const at = Math.min(Math.max(upper, 0), 10) / 2;
    return Math.abs(price.slice(0, -1).reduce((sum, c, k) => sum * at + c * (price.length - 1 - k), 0));
  });
  const priced = marginals.filter((marginal) => marginal > 0);
  const scale = priced.reduce((sum, marginal) => sum + marginal, 0) / priced.length || 1;
  return {
    segments: all.map((segments) =>
      segments.map((segment) => ({ ...segment, price: segment.price.map((c) => c / scale) })),
    ),
    scale,
  };
}
