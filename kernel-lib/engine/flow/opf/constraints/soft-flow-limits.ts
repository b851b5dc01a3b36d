// Limits on weighted sums of the arcs' flows, which may be passed at a price. A flow after an outage is such a sum.
//
//   P = P₀ + Σ p_a P_a      Q = Q₀ + Σ q_a Q_a
//   AC   √(P² + Q²) − (limit + perVolt V) − t <= 0        DC   P − limit − t <= 0        t >= 0
//
// The overload t is an injection that supplies nothing, and costs `price`. It is in one row only, so it is eliminated with
// that row. With ω the row's barrier weight and D the overload's own diagonal, the row then weighs ω D / (ω + D).
import { ARC, BY_ANGLE, BY_VF, BY_VT, P, Q } from "../../equations";
import type { OperatingPoint } from "../../island";
import type { Network } from "../../network";
import type { Constraint, ConstraintClass } from "../constraint";
import type { CostSegments } from "../cost-curves";
import type { KktSystem } from "../kkt";
import type { OpfModel } from "../model";

/** Keeps the apparent power smooth where both flows are 0. */
const SMOOTHING_PU = 1e-6;

/** All in per unit. The first term is the limited branch's own, and V is the voltage at that arc's bus. */
export interface SoftFlowLimit {
  readonly terms: readonly { readonly arc: number; readonly p: number; readonly q: number }[];
  readonly offsetP: number;
  readonly offsetQ: number;
  readonly limit: number;
  readonly perVolt: number;
  /** The cost of one per unit of overload, as a multiple of a typical marginal cost. */
  readonly price: number;
}

/** A limit in use. Its derivatives have two numbers for each of its buses: by the angle, and by the voltage. */
interface Row {
  readonly limit: SoftFlowLimit;
  /** Its row of h, and its overload's variable. */
  readonly index: number;
  readonly overload: number;
  readonly buses: number[];
  /** By term: where its arc's own bus and its far bus are in the derivatives. */
  readonly near: number[];
  readonly far: number[];
  /** The derivatives of the row, and those of the flow at right angles to it, which give its curvature. */
  readonly along: Float64Array;
  readonly across: Float64Array;
  /** The flow's size and its direction. */
  size: number;
  cos: number;
  sin: number;
  /** ω / (ω + D), as last factored. */
  overloadShare: number;
}

const busesOf = ({ arcBus }: Network, { terms }: SoftFlowLimit): number[] => [
  ...new Set(terms.flatMap(({ arc }) => [arcBus[arc], arcBus[arc ^ 1]])),
];

/** The constraint for some limits. After each solve, `rowOf` has the row of h of each limit in the island. */
export function softFlowLimits(limits: readonly SoftFlowLimit[], rowOf: Map<SoftFlowLimit, number>): ConstraintClass {
  return class extends SoftFlowLimits {
    static maxInequalities = (): number => limits.length;
    static maxInjections = (): number => limits.length;
    static coupledBuses = (network: Network): number[][] => limits.map((limit) => busesOf(network, limit));

    constructor(model: OpfModel) {
      super(model, limits, rowOf);
    }
  };
}

class SoftFlowLimits implements Constraint {
  private rows: Row[] = [];

  constructor(
    private readonly model: OpfModel,
    private readonly limits: readonly SoftFlowLimit[],
    private readonly rowOf: Map<SoftFlowLimit, number>,
  ) {}

  /** A limit that may be passed has no bearing on feasibility, so a problem without costs leaves it out. */
  build(x: Float64Array, _start: OperatingPoint, costs: CostSegments | undefined): void {
    const { model } = this;
    const { network, has } = model.island;
    const { arcBus } = network;
    const inIsland = costs ? this.limits.filter(({ terms }) => has[arcBus[terms[0].arc]]) : [];
    this.rowOf.clear();
    this.rows = inIsland.map((limit) => {
      const buses = busesOf(network, limit);
      const overload = model.inject(buses[0], 0, 0, 0, Infinity, [limit.price, 0]);
      x[overload] = 0;
      const index = model.inequalities++;
      this.rowOf.set(limit, index);
      const near = limit.terms.map(({ arc }) => 2 * buses.indexOf(arcBus[arc]));
      const far = limit.terms.map(({ arc }) => 2 * buses.indexOf(arcBus[arc ^ 1]));
      const [along, across] = [new Float64Array(2 * buses.length), new Float64Array(2 * buses.length)];
      return { limit, index, overload, buses, near, far, along, across, size: 0, cos: 1, sin: 0, overloadShare: 0 };
    });
  }

  evaluate(x: Float64Array): void {
    const { arcs, h, island } = this.model;
    for (const row of this.rows) {
      const { terms, offsetP, offsetQ, limit, perVolt } = row.limit;
      let real = offsetP;
      let reactive = offsetQ;
      for (const { arc, p, q } of terms) {
        real += p * arcs[ARC * arc + P];
        reactive += q * arcs[ARC * arc + Q];
      }
      row.size = real;
      if (island.network.ac) {
        row.size = Math.hypot(real, reactive, SMOOTHING_PU);
        row.cos = real / row.size;
        row.sin = reactive / row.size;
        this.differentiate(row, -row.sin, row.cos, row.across);
      }
      this.differentiate(row, row.cos, row.sin, row.along);
      row.along[1] -= perVolt;
      h[row.index] = row.size - limit - perVolt * x[2 * row.buses[0] + 1] - x[row.overload];
    }
  }

  gradient(_lambda: Float64Array, w: Float64Array, out: Float64Array): void {
    this.addFlowMultipliers(w);
    for (const { index, overload, buses, limit } of this.rows) {
      out[overload] -= w[index];
      out[2 * buses[0] + 1] -= w[index] * limit.perVolt;
    }
  }

  slope(dx: Float64Array, out: Float64Array): void {
    for (const row of this.rows) out[row.index] = changeOf(row, dx) - dx[row.overload];
  }

  steepness(out: Float64Array): void {
    for (const { index, along } of this.rows) out[index] = along.reduce((sum, slope) => sum + slope * slope, 1);
  }

  hessian(_lambda: Float64Array, w: Float64Array, kkt: KktSystem): void {
    if (!this.model.island.network.ac) return;
    this.addFlowMultipliers(w);
    for (const { index, buses, across, size } of this.rows) kkt.addOuterProduct(buses, across, w[index] / size);
  }

  barrier(weight: Float64Array, kkt: KktSystem): void {
    for (const row of this.rows) {
      const omega = weight[row.index];
      const own = kkt.injectionPivot(row.overload);
      row.overloadShare = omega / (omega + own);
      kkt.injectionDiagonal[row.overload] += omega;
      kkt.addOuterProduct(row.buses, row.along, own * row.overloadShare);
    }
  }

  reduce(rx: Float64Array): void {
    for (const { buses, along, overload, overloadShare } of this.rows) {
      const moved = overloadShare * rx[overload];
      for (let k = 0; k < buses.length; k++) {
        rx[2 * buses[k]] += moved * along[2 * k];
        rx[2 * buses[k] + 1] += moved * along[2 * k + 1];
      }
    }
  }

  recover(dx: Float64Array): void {
    for (const row of this.rows) dx[row.overload] += row.overloadShare * changeOf(row, dx);
  }

  private addFlowMultipliers(w: Float64Array): void {
    const { flowMultiplier } = this.model;
    for (const { index, limit, cos, sin } of this.rows) {
      for (const { arc, p, q } of limit.terms) {
        flowMultiplier[2 * arc] += w[index] * cos * p;
        flowMultiplier[2 * arc + 1] += w[index] * sin * q;
      }
    }
  }

  /** Writes the derivatives of byP × P + byQ × Q. */
  private differentiate({ limit, near, far }: Row, byP: number, byQ: number, out: Float64Array): void {
    const { arcs } = this.model;
    out.fill(0);
    limit.terms.forEach(({ arc, p, q }, k) => {
      const by = (offset: number): number =>
        byP * p * arcs[ARC * arc + P + offset] + byQ * q * arcs[ARC * arc + Q + offset];
      out[near[k]] += by(BY_ANGLE);
      out[far[k]] -= by(BY_ANGLE);
      out[near[k] + 1] += by(BY_VF);
      out[far[k] + 1] += by(BY_VT);
    });
  }
}

/** The change in a row, apart from its overload, along a step. */
function changeOf({ buses, along }: Row, dx: Float64Array): number {
  let change = 0;
  for (let k = 0; k < buses.length; k++)
    change += along[2 * k] * dx[2 * buses[k]] + along[2 * k + 1] * dx[2 * buses[k] + 1];
  return change;
}
