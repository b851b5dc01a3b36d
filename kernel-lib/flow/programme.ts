// An island's optimal power flow as a nonlinear programme, AC or DC, with exact first and second derivatives.
import { BlockLDL } from "../numeric/block-ldl";
import type { Programme } from "../numeric/interior-point";
import { ARC, BY_ANGLE, BY_FAR, BY_OWN, evaluateFlows, P, Q } from "./equations";
import type { Part } from "./part";

/** On the diagonal, FIXED pins a variable, and the two small terms keep the matrix regular. */
const DIAGONAL = { fixed: 1e30, primal: 1e-9, dual: 1e-11 };
const FREE = [0];

/**
 * The variables are each bus's angle and voltage, then the share of `shed` that is shed, then the injections. An
 * injection feeds one bus's real or reactive balance at a polynomial cost: a unit's output, a piece of it, or a
 * fictitious source. The equalities are the balances; the inequalities are the flow limits and then the angle limits.
 * Injections and the share are eliminated from the Newton system, which leaves one 4 x 4 block for each bus.
 */
export class FlowProgramme implements Programme {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly g: Float64Array;
  readonly h: Float64Array;
  variables = 0;
  inequalities = 0;
  /** The place of the share among the variables, and its price. */
  readonly share: number;
  sharePrice = 0;
  /** Two numbers a bus: the load that goes when the share is 1. */
  readonly shed: Float64Array;
  readonly arcs: Float64Array;

  private readonly ldl: BlockLDL;
  private readonly arcBlock: Int32Array;
  private readonly arcInRow: Uint8Array;
  /** Each inequality's arc, and its scale: 1 / rating² for a flow, and for an angle the limit itself. */
  private readonly limitArc: Int32Array;
  private readonly limit: Float64Array;
  /** Each arc's flow limit among the inequalities, or -1. */
  private readonly arcLimit: Int32Array;
  /** Three numbers an inequality: its derivatives by its arc's angle, own voltage and far voltage. */
  private readonly dh: Float64Array;
  private flowLimits = 0;
  /** Each injection's balance, its sign there, its cost from the highest power down, and that cost's derivatives. */
  private readonly row: Int32Array;
  private readonly sign: Float64Array;
  private readonly price: (readonly number[])[] = [];
  private readonly marginal: Float64Array;
  private readonly curvature: Float64Array;
  /** The inverse of each eliminated variable's diagonal. */
  private readonly give: Float64Array;
  private readonly work: Float64Array;
  private readonly shedStep: Float64Array;
  private x: Float64Array;

  constructor(
    private readonly part: Part,
    injections: number,
  ) {
    const { size, arcBus, branchLive, pattern } = part.network;
    this.share = 2 * size;
    const most = this.share + 1 + injections;
    const vectors = (count: number, length: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(length));
    [this.x, this.lower, this.upper, this.sign, this.marginal, this.curvature, this.give] = vectors(7, most);
    [this.g, this.shed] = vectors(2, 2 * size);
    [this.work, this.shedStep] = vectors(2, 4 * size);
    [this.h, this.limit] = vectors(2, 2 * arcBus.length);
    this.dh = new Float64Array(3 * this.h.length);
    this.arcs = new Float64Array(ARC * arcBus.length);
    this.row = new Int32Array(most);
    this.limitArc = new Int32Array(this.h.length);
    this.arcLimit = new Int32Array(arcBus.length);
    this.ldl = new BlockLDL(pattern);
    const blocks = Array.from(arcBus, (bus, arc) => this.ldl.locate(bus, branchLive[arc >> 1] ? arcBus[arc ^ 1] : bus));
    this.arcBlock = Int32Array.from(blocks, ({ offset }) => offset);
    this.arcInRow = Uint8Array.from(blocks, ({ inRow }) => +inRow);
  }

  /** Starts anew on the part's present island, with no injections and nothing shed. `state` gives one bus its angle. */
  reset(state: Float64Array): void {
    const { part, lower, upper, limitArc, limit } = this;
    const { ac, pattern, minVm, maxVm, rating, minAngle, maxAngle } = part.network;
    lower.fill(0, 0, this.share + 1);
    upper.fill(0, 0, this.share + 1);
    this.g.fill(0);
    this.variables = this.share + 1;
    this.sharePrice = 0;
    let last = part.buses[0];
    for (let k = 0; k < part.busCount; k++) {
      const i = part.buses[k];
      lower[2 * i] = -Infinity;
      upper[2 * i] = Infinity;
      lower[2 * i + 1] = minVm[i];
      upper[2 * i + 1] = maxVm[i];
      if (pattern.place[i] > pattern.place[last]) last = i;
    }
    // Holding the angle of the bus that is eliminated last keeps every earlier pivot regular.
    lower[2 * last] = upper[2 * last] = state[2 * last];

    let count = 0;
    for (let k = 0; k < part.branchCount; k++) {
      for (let arc = 2 * part.branches[k], end = arc + 2; arc < end; arc++) {
        const limited = rating[arc >> 1] < Infinity && (ac || arc % 2 === 0);
        this.arcLimit[arc] = limited ? count : -1;
        if (!limited) continue;
        limitArc[count] = arc;
        limit[count++] = 1 / rating[arc >> 1] ** 2;
      }
    }
    this.flowLimits = count;
    for (let k = 0; k < part.branchCount; k++) {
      for (let arc = 2 * part.branches[k], end = arc + 2; arc < end; arc++) {
        limitArc[count] = arc;
        limit[count] = arc % 2 ? -minAngle[arc >> 1] : maxAngle[arc >> 1];
        if (limit[count] < Infinity) count++;
      }
    }
    this.inequalities = count;
  }

  /** Adds an injection to a balance (2 i for bus i's real power, 2 i + 1 for its reactive) and returns its place. */
  inject(row: number, sign: number, lower: number, upper: number, price: readonly number[] = FREE): number {
    const j = this.variables++;
    this.row[j] = row;
    this.sign[j] = sign;
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.price[j - this.share - 1] = price;
    return j;
  }

  evaluate(x: Float64Array): number {
    const { g, h, dh, arcs, share, shed, limitArc, limit } = this;
    const { arcBus } = this.part.network;
    this.x = x;
    evaluateFlows(this.part, x, arcs, g);
    let cost = this.sharePrice * x[share];
    if (x[share] !== 0) for (let i = 0; i < share; i++) g[i] -= x[share] * shed[i];
    for (let j = share + 1; j < this.variables; j++) {
      const price = this.price[j - share - 1];
      let value = 0;
      let first = 0;
      let second = 0;
      for (let power = 0; power < price.length; power++) {
        second = second * x[j] + 2 * first;
        first = first * x[j] + value;
        value = value * x[j] + price[power];
      }
      cost += value;
      this.marginal[j] = first;
      this.curvature[j] = second;
      g[this.row[j]] -= this.sign[j] * x[j];
    }
    for (let k = 0; k < this.flowLimits; k++) {
      const at = ARC * limitArc[k];
      const p = arcs[at + P] * limit[k];
      const q = arcs[at + Q] * limit[k];
      h[k] = (p * arcs[at + P] + q * arcs[at + Q] - 1) / 2;
      for (let by = BY_ANGLE; by <= BY_FAR; by++) dh[3 * k + by - 1] = p * arcs[at + P + by] + q * arcs[at + Q + by];
    }
    for (let k = this.flowLimits; k < this.inequalities; k++) {
      h[k] = x[2 * arcBus[limitArc[k]]] - x[2 * arcBus[limitArc[k] ^ 1]] - limit[k];
      dh[3 * k] = 1;
      dh[3 * k + 1] = dh[3 * k + 2] = 0;
    }
    return cost;
  }

  gradient(lambda: Float64Array, w: Float64Array, out: Float64Array): void {
    const { part, arcs, dh, share, shed, x, arcLimit } = this;
    const { arcBus, shunt } = part.network;
    out[share] = this.sharePrice;
    for (let i = 0; i < share; i += 2) {
      out[i] = 0;
      out[i + 1] = 2 * x[i + 1] * (lambda[i] * shunt[i] + lambda[i + 1] * shunt[i + 1]);
      out[share] -= lambda[i] * shed[i] + lambda[i + 1] * shed[i + 1];
    }
    for (let j = share + 1; j < this.variables; j++) out[j] = this.marginal[j] - this.sign[j] * lambda[this.row[j]];
    for (let k = 0; k < part.branchCount; k++) {
      for (let arc = 2 * part.branches[k], end = arc + 2; arc < end; arc++) {
        const own = 2 * arcBus[arc];
        const far = 2 * arcBus[arc ^ 1];
        const at = ARC * arc;
        const limit = arcLimit[arc];
        const pull = limit < 0 ? 0 : w[limit] * this.limit[limit];
        const p = lambda[own] + pull * arcs[at + P];
        const q = lambda[own + 1] + pull * arcs[at + Q];
        const byAngle = p * arcs[at + P + BY_ANGLE] + q * arcs[at + Q + BY_ANGLE];
        out[own] += byAngle;
        out[far] -= byAngle;
        out[own + 1] += p * arcs[at + P + BY_OWN] + q * arcs[at + Q + BY_OWN];
        out[far + 1] += p * arcs[at + P + BY_FAR] + q * arcs[at + Q + BY_FAR];
      }
    }
    for (let k = this.flowLimits; k < this.inequalities; k++) {
      out[2 * arcBus[this.limitArc[k]]] += w[k] * dh[3 * k];
      out[2 * arcBus[this.limitArc[k] ^ 1]] -= w[k] * dh[3 * k];
    }
  }

  slope(dx: Float64Array, out: Float64Array): void {
    const { dh, limitArc } = this;
    const { arcBus } = this.part.network;
    for (let k = 0; k < this.inequalities; k++) {
      const own = 2 * arcBus[limitArc[k]];
      const far = 2 * arcBus[limitArc[k] ^ 1];
      out[k] = dh[3 * k] * (dx[own] - dx[far]) + dh[3 * k + 1] * dx[own + 1] + dh[3 * k + 2] * dx[far + 1];
    }
  }

  factor(lambda: Float64Array, w: Float64Array, diagonal: Float64Array, weight: Float64Array, shift: number): boolean {
    const { part, x, lower, upper, give, share, shed, shedStep } = this;
    const { ac, shunt, arcBus } = part.network;
    const v = this.ldl.values.fill(0);
    for (let k = 0; k < part.busCount; k++) {
      const i = 2 * part.buses[k];
      const at = 8 * i;
      v[at] = lower[i] < upper[i] ? shift + DIAGONAL.primal : DIAGONAL.fixed;
      v[at + 5] =
        lower[i + 1] < upper[i + 1]
          ? diagonal[i + 1] + shift + 2 * (lambda[i] * shunt[i] + lambda[i + 1] * shunt[i + 1])
          : DIAGONAL.fixed;
      v[at + 6] = v[at + 9] = 2 * shunt[i] * x[i + 1];
      v[at + 7] = v[at + 13] = 2 * shunt[i + 1] * x[i + 1];
      v[at + 10] = -DIAGONAL.dual;
      v[at + 15] = ac ? -DIAGONAL.dual : -1;
    }
    for (let j = share + 1; j < this.variables; j++) {
      give[j] = lower[j] < upper[j] ? 1 / (diagonal[j] + Math.max(0, this.curvature[j]) + shift + DIAGONAL.primal) : 0;
      v[8 * (this.row[j] & ~1) + 10 + 5 * (this.row[j] & 1)] -= give[j];
    }
    for (let k = 0; k < part.branchCount; k++) {
      this.addArc(2 * part.branches[k], lambda, w, weight);
      this.addArc(2 * part.branches[k] + 1, lambda, w, weight);
    }
    for (let k = this.flowLimits; k < this.inequalities; k++) {
      const arc = this.limitArc[k];
      if (arcBus[arc] === arcBus[arc ^ 1]) continue;
      v[16 * arcBus[arc]] += weight[k];
      v[16 * arcBus[arc ^ 1]] += weight[k];
      v[this.arcBlock[arc]] -= weight[k];
    }
    let negative = this.ldl.factor(part.has);
    give[share] = 0;
    if (lower[share] < upper[share]) {
      for (let i = 0; i < share; i += 2) {
        shedStep[2 * i] = shedStep[2 * i + 1] = 0;
        shedStep[2 * i + 2] = shed[i];
        shedStep[2 * i + 3] = shed[i + 1];
      }
      this.ldl.solve(part.has, shedStep);
      give[share] = 1 / (diagonal[share] + shift - this.alongShed(shedStep));
      if (give[share] < 0) negative++;
    }
    return negative === 2 * part.busCount;
  }

  solve(dx: Float64Array, dLambda: Float64Array): void {
    const { work, share, give, row, sign, lower, upper, shedStep } = this;
    for (let j = share + 1; j < this.variables; j++) dLambda[row[j]] += sign[j] * give[j] * dx[j];
    for (let i = 0; i < share; i += 2) {
      work[2 * i] = lower[i] < upper[i] ? dx[i] : 0;
      work[2 * i + 1] = lower[i + 1] < upper[i + 1] ? dx[i + 1] : 0;
      work[2 * i + 2] = dLambda[i];
      work[2 * i + 3] = dLambda[i + 1];
    }
    this.ldl.solve(this.part.has, work);
    dx[share] = give[share] && give[share] * (dx[share] + this.alongShed(work));
    if (dx[share] !== 0) for (let i = 0; i < work.length; i++) work[i] += dx[share] * shedStep[i];
    for (let i = 0; i < share; i += 2) {
      dx[i] = lower[i] < upper[i] ? work[2 * i] : 0;
      dx[i + 1] = lower[i + 1] < upper[i + 1] ? work[2 * i + 1] : 0;
      dLambda[i] = work[2 * i + 2];
      dLambda[i + 1] = work[2 * i + 3];
    }
    for (let j = share + 1; j < this.variables; j++) dx[j] = give[j] * (dx[j] + sign[j] * dLambda[row[j]]);
  }

  /** The product of `shed` with the multipliers in a vector of the Newton system. */
  private alongShed(vector: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < this.share; i += 2)
      sum += this.shed[i] * vector[2 * i + 2] + this.shed[i + 1] * vector[2 * i + 3];
    return sum;
  }

  /** Adds an arc's second derivatives and its rows of the Jacobian. A bus's block is angle, voltage, real, reactive. */
  private addArc(arc: number, lambda: Float64Array, w: Float64Array, weight: Float64Array): void {
    const { arcs, x, dh } = this;
    const { ac, arcBus, admittance } = this.part.network;
    const v = this.ldl.values;
    const own = 2 * arcBus[arc];
    const far = 2 * arcBus[arc ^ 1];
    const at = ARC * arc;
    const [pt, pa, pb] = [arcs[at + P + BY_ANGLE], arcs[at + P + BY_OWN], arcs[at + P + BY_FAR]];
    const [qt, qa, qb] = [arcs[at + Q + BY_ANGLE], arcs[at + Q + BY_OWN], arcs[at + Q + BY_FAR]];
    const k = this.arcLimit[arc];
    const pull = k < 0 ? 0 : w[k] * this.limit[k];
    // The Hessian in the arc's angle t, own voltage a and far voltage b.
    let tt = pull * (pt * pt + qt * qt);
    let ta = pull * (pt * pa + qt * qa);
    let tb = pull * (pt * pb + qt * qb);
    let aa = pull * (pa * pa + qa * qa);
    let ab = pull * (pa * pb + qa * qb);
    let bb = pull * (pb * pb + qb * qb);
    if (ac) {
      const p = lambda[own] + pull * arcs[at + P];
      const q = lambda[own + 1] + pull * arcs[at + Q];
      const byAngle = p * pt + q * qt;
      const byFar = p * pb + q * qb;
      tt -= x[far + 1] * byFar;
      ta += byAngle / x[own + 1];
      tb += byAngle / x[far + 1];
      aa += 2 * (p * admittance[4 * arc] - q * admittance[4 * arc + 1]);
      ab += byFar / x[own + 1];
    }
    if (k >= 0) {
      const t = dh[3 * k] * weight[k];
      const a = dh[3 * k + 1] * weight[k];
      tt += t * dh[3 * k];
      ta += t * dh[3 * k + 1];
      tb += t * dh[3 * k + 2];
      aa += a * dh[3 * k + 1];
      ab += a * dh[3 * k + 2];
      bb += weight[k] * dh[3 * k + 2] * dh[3 * k + 2];
    }
    const near = 8 * own;
    v[near] += tt;
    v[near + 5] += aa;
    v[near + 1] = v[near + 4] += ta;
    v[near + 2] = v[near + 8] += pt;
    v[near + 6] = v[near + 9] += pa;
    v[near + 3] = v[near + 12] += qt;
    v[near + 7] = v[near + 13] += qa;
    const away = 8 * far;
    v[away] += tt;
    v[away + 5] += bb;
    v[away + 1] = v[away + 4] -= tb;
    // The block with the own bus's rows and the far bus's columns. A branch from a bus to itself adds its mirror too.
    const block = this.arcBlock[arc];
    for (let inRow = this.arcInRow[arc], times = own === far ? 2 : 1; times > 0; times--, inRow ^= 1) {
      const down = inRow ? 4 : 1;
      const across = inRow ? 1 : 4;
      v[block] -= tt;
      v[block + across] += tb;
      v[block + down] -= ta;
      v[block + down + across] += ab;
      v[block + 2 * down] -= pt;
      v[block + 2 * down + across] += pb;
      v[block + 3 * down] -= qt;
      v[block + 3 * down + across] += qb;
    }
  }
}
