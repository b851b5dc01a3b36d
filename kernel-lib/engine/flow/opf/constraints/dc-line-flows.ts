// A DC line is a controllable flow F with linear losses, and a source of reactive power at each end:
//
//   it draws F at its from bus and delivers (1 − loss1) F − loss0 at its to bus,   Fmin <= F <= Fmax,
//   Qmin <= Q <= Qmax at each converter.
//
// F is one injection, or one for each segment of a piecewise-linear cost, which is linked to the to bus.
import type { OperatingPoint } from "../../island";
import type { Network } from "../../network";
import type { Constraint, Solution } from "../constraint";
import { type CostSegments, segmentsAtNoCost } from "../cost-curves";
import { flowLimits } from "../dc-line-limits";
import type { OpfModel } from "../model";
import { middle } from "../start";

/** Beside its flow, a line has its fixed loss and the Q of two converters. */
const OTHER_INJECTIONS = 3;

export class DcLineFlows implements Constraint {
  static applies({ dcLines }: Network): boolean {
    return dcLines.live.includes(1);
  }

  static maxInjections({ dcLines }: Network, costs: CostSegments | undefined): number {
    return (costs?.dcLines.flat().length ?? dcLines.live.length) + OTHER_INJECTIONS * dcLines.live.length;
  }

  /** By line: its first variable, and the first after those of its flow, which are its converters' Q. */
  private readonly first: number[] = [];
  private readonly firstQ: number[] = [];

  constructor(private readonly model: OpfModel) {}

  build(x: Float64Array, start: OperatingPoint & Partial<Solution>, costs: CostSegments | undefined): void {
    const { model } = this;
    const { dcLines, dcLineCount, network } = model.island;
    const { bus, loss0, loss1, minQ, maxQ } = network.dcLines;
    for (const k of dcLines.subarray(0, dcLineCount)) {
      const limits = flowLimits(network.dcLines, k);
      let remaining = start.converters ? -start.converters[4 * k] : middle(...limits, 0);
      this.first[k] = model.variables;
      for (const { lower, upper, price } of costs?.dcLines[k] ?? segmentsAtNoCost(...limits)) {
        const j = model.inject(bus[2 * k], -1, 0, lower, upper, price);
        model.link(j, bus[2 * k + 1], 1 - loss1[k]);
        remaining -= x[j] = Math.min(remaining, upper);
      }
      this.firstQ[k] = model.variables;
      for (const c of [2 * k, 2 * k + 1])
        x[model.inject(bus[c], 0, 1, minQ[c], maxQ[c])] = start.converters?.[2 * c + 1] ?? middle(minQ[c], maxQ[c], 0);
      x[model.inject(bus[2 * k + 1], -1, 0, loss0[k], loss0[k])] = loss0[k];
    }
  }

  /** PowerBalance has the terms of each injection's own bus. These are those of the to bus. */
  evaluate(x: Float64Array): void {
    const { g, links } = this.model;
    for (const { variable, bus, p } of links) g[2 * bus] -= p * x[variable];
  }

  gradient(lambda: Float64Array, _w: Float64Array, out: Float64Array): void {
    for (const { variable, bus, p } of this.model.links) out[variable] -= p * lambda[2 * bus];
  }

  report(x: Float64Array, { converters }: Solution): void {
    const { dcLines, dcLineCount, network } = this.model.island;
    const { loss0, loss1 } = network.dcLines;
    for (const k of dcLines.subarray(0, dcLineCount)) {
      const j = this.firstQ[k];
      const flow = x.subarray(this.first[k], j).reduce((sum, segment) => sum + segment, 0);
      converters.set([-flow, x[j], (1 - loss1[k]) * flow - loss0[k], x[j + 1]], 4 * k);
    }
  }
}
