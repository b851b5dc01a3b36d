// A unit's capability curve bounds its Q by two straight lines in its P:
//
//   Q_g − (a_max + b_max P_g) <= 0      and      (a_min + b_min P_g) − Q_g <= 0.
//
// A line that does not cut the box of the unit's other limits is left out.
import { describe } from "../../../../grid/elements";
import type { Network } from "../../network";
import type { Constraint } from "../constraint";
import type { KktSystem } from "../kkt";
import type { OpfModel } from "../model";
import { reactiveRatio } from "../power-factor";

/** The inequality  byP P + byQ Q <= limit,  in per unit. */
interface Line {
  readonly byP: number;
  readonly byQ: number;
  readonly limit: number;
}

/** Rounding may move a line that only touches the box by this much. */
const TOUCHING = 1e-12;

const times = (factor: number, value: number): number => factor && factor * value;

/** The lines of unit g's curve that cut the box of its limits. */
export function capabilityLines({ ac, grid, minOutput, maxOutput }: Network, g: number): Line[] {
  const { capability } = grid.generators[g];
  if (!ac || !capability) return [];
  const [mw1, mw2] = capability.mw;
  const most = (factor: number, k: number): number => times(factor, factor > 0 ? maxOutput[k] : minOutput[k]);
  return [capability.maxMVAr, capability.minMVAr]
    .map(([mvar1, mvar2], side) => {
      const slope = (mvar2 - mvar1) / (mw2 - mw1);
      const byQ = (side ? -1 : 1) / Math.hypot(1, slope);
      return { byP: -slope * byQ, byQ, limit: ((mvar1 - slope * mw1) * byQ) / grid.baseMVA };
    })
    .filter(({ byP, byQ, limit }) => most(byP, 2 * g) + most(byQ, 2 * g + 1) > limit + TOUCHING);
}

/** Whether unit g's curve leaves it no output within its other limits. */
export function capabilityIsEmpty(network: Network, g: number): boolean {
  const lines = capabilityLines(network, g);
  if (lines.length === 0) return false;
  const { minOutput, maxOutput, grid } = network;
  const ratio = reactiveRatio(grid.generators[g]);
  const others =
    ratio === undefined
      ? [-1, 1].map((byQ) => ({ byP: 0, byQ, limit: byQ * (byQ > 0 ? maxOutput : minOutput)[2 * g + 1] }))
      : [-1, 1].map((byQ) => ({ byP: -ratio * byQ, byQ, limit: 0 }));
  const all = [...lines, ...others];
  // Each pair of an upper and a lower bound on Q leaves a bound on P (Fourier-Motzkin elimination).
  let [low, high] = [minOutput[2 * g], maxOutput[2 * g]];
  for (const above of all.filter(({ byQ }) => byQ > 0)) {
    for (const below of all.filter(({ byQ }) => byQ < 0)) {
      const byP = above.byP / above.byQ - below.byP / below.byQ;
      const limit = above.limit / above.byQ - below.limit / below.byQ + TOUCHING;
      if (byP > 0) high = Math.min(high, limit / byP);
      else if (byP < 0) low = Math.max(low, limit / byP);
      else if (limit < 0) return true;
    }
  }
  return low > high;
}

export class CapabilityCurves implements Constraint {
  static applies({ ac, grid }: Network): boolean {
    return ac && grid.generators.some(({ capability }) => capability);
  }

  static maxInequalities({ unitBus }: Network): number {
    return 2 * unitBus.length;
  }

  /** Each line as row `at` of h, with its coefficients by variable. */
  private rows: { at: number; unit: number; coefficients: Map<number, number>; limit: number }[] = [];

  constructor(private readonly model: OpfModel) {}

  build(): void {
    const { model } = this;
    const { island, firstInjection, variables, unit, p, q } = model;
    this.rows = [];
    for (let first = firstInjection, end = first; first < variables; first = end) {
      while (end < variables && unit[end] === unit[first]) end++;
      for (const { byP, byQ, limit } of unit[first] < 0 ? [] : capabilityLines(island.network, unit[first])) {
        const coefficients = new Map<number, number>();
        for (let j = first; j < end; j++) coefficients.set(j, byP * p[j] + byQ * q[j]);
        this.rows.push({ at: model.inequalities++, unit: unit[first], coefficients, limit });
      }
    }
  }

  evaluate(x: Float64Array): void {
    const { h } = this.model;
    this.slope(x, h);
    for (const { at, limit } of this.rows) h[at] -= limit;
  }

  gradient(_lambda: Float64Array, w: Float64Array, out: Float64Array): void {
    for (const { at, coefficients } of this.rows) for (const [j, a] of coefficients) out[j] += a * w[at];
  }

  slope(dx: Float64Array, out: Float64Array): void {
    for (const { at, coefficients } of this.rows) {
      out[at] = 0;
      for (const [j, a] of coefficients) out[at] += a * dx[j];
    }
  }

  barrier(weight: Float64Array, kkt: KktSystem): void {
    for (const { at, coefficients } of this.rows) kkt.addInjectionBarrier(coefficients, weight[at]);
  }

  describeRow(row: number): string | undefined {
    const found = this.rows.find(({ at }) => at === row);
    const { generators } = this.model.island.network.grid;
    return found && `the capability curve of ${describe("generator", generators[found.unit])}`;
  }
}
