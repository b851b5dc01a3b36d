// The variables of the optimal power flow of an island.
import type { Pattern } from "../../numeric/ordering";
import { ARC } from "../equations";
import type { Island } from "../island";
import { coupledPattern } from "./references";

/** No cost: the zero polynomial. */
const FREE = [0];

/**
 * What the constraints of one optimisation problem share. The variables are, in order:
 *
 *   x[2 i], x[2 i + 1]   the voltage angle θ and magnitude V of bus i;
 *   x[shedIndex]         the share σ of `sheddable` that is shed, which is fixed at 0 unless a caller frees it;
 *   the injections       each a bounded variable u that supplies (p + jq) u to one bus, at a polynomial cost.
 *
 * An injection may be a unit's output, one segment of its cost curve or a fictitious source. With both p and q it has
 * a constant power factor, and with a link to a second bus it is a DC line's flow. All is in per unit, and the arrays are
 * reused from island to island.
 */
export class OpfModel {
  /** The last point evaluated. */
  x: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The equalities g(x) = 0, which are each bus's P and Q balance, and the inequalities h(x) <= 0. */
  readonly g: Float64Array;
  readonly h: Float64Array;
  /** How many variables and inequalities are in use. A constraint claims row `inequalities++` of h. */
  variables = 0;
  inequalities = 0;

  /** The sparsity of the KKT system, by bus. */
  readonly pattern: Pattern;
  /** Whether held reference angles may give way, at a cost. */
  softAngles = false;

  readonly shedIndex: number;
  readonly firstInjection: number;
  /** The cost of shedding all of `sheddable`, which holds P and Q for each bus. */
  shedPrice = 0;
  readonly sheddable: Float64Array;

  /** By variable: an injection's bus, its p and q, and its unit (or -1 for none). */
  readonly bus: Int32Array;
  readonly p: Float64Array;
  readonly q: Float64Array;
  readonly unit: Int32Array;
  /** The injections that also supply p u to a second bus. */
  readonly links: { readonly variable: number; readonly bus: number; readonly p: number }[] = [];
  /** By injection, from `firstInjection`: the coefficients of its cost, highest power first. */
  readonly price: (readonly number[])[] = [];

  /** The flow at each end of each branch and its derivatives, at `x`, as `evaluateFlows` fills them. */
  readonly arcs: Float64Array;
  /**
   * Two numbers an arc: the derivatives of w·h by its P and Q flow. Limits on flows add to it, and the power balance
   * then applies the chain rule to them and to its own multipliers in one pass.
   */
  readonly flowMultiplier: Float64Array;

  constructor(
    readonly island: Island,
    maxInjections: number,
    maxInequalities: number,
    coupledBuses: readonly (readonly number[])[] = [],
  ) {
    const { size, arcBus } = island.network;
    this.pattern = coupledPattern(island.network, coupledBuses);
    this.shedIndex = 2 * size;
    this.firstInjection = 2 * size + 1;
    const maxVariables = this.firstInjection + maxInjections;
    [this.x, this.lower, this.upper, this.p, this.q] = Array.from({ length: 5 }, () => new Float64Array(maxVariables));
    this.bus = new Int32Array(maxVariables);
    this.unit = new Int32Array(maxVariables);
    this.g = new Float64Array(2 * size);
    this.h = new Float64Array(maxInequalities);
    this.sheddable = new Float64Array(2 * size);
    this.arcs = new Float64Array(ARC * arcBus.length);
    this.flowMultiplier = new Float64Array(2 * arcBus.length);
  }

  /** Adds an injection, and returns its index among the variables. */
  inject(bus: number, p: number, q: number, lower: number, upper: number, price: readonly number[] = FREE): number {
    const j = this.variables++;
    this.bus[j] = bus;
    this.p[j] = p;
    this.q[j] = q;
    this.unit[j] = -1;
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.price[j - this.firstInjection] = price;
    return j;
  }

  /** Makes an injection of P alone supply p u to a second bus, which a DC line must join to its own. */
  link(variable: number, bus: number, p: number): void {
    if (bus === this.bus[variable]) this.p[variable] += p;
    else this.links.push({ variable, bus, p });
  }
}
