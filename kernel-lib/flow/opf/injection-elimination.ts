// Eliminates the injections u from the KKT system. With M their block of W, and C their coefficients (p, q):
//
//   M du - C' dλ = ru   gives   du = M⁻¹ (ru + C' dλ),
//
// so each bus's (λP, λQ) block gains -C M⁻¹ C', and its right-hand side gains C M⁻¹ ru. M is diagonal, plus a term
// w a a' for each inequality that couples injections at one bus. By the Sherman-Morrison formula each such term
// subtracts z z' / d from M⁻¹, where z = M⁻¹ a and d = 1 / w + a·z.
import type { OpfModel } from "./model";

/** The entries (λP, λP), (λP, λQ), (λQ, λP) and (λQ, λQ) of a bus's 4 x 4 block. */
const BLOCK = 16;
const PP = 10;
const PQ = 11;
const QP = 14;
const QQ = 15;

type SparseVector = ReadonlyMap<number, number>;

/** One term z z' / d, with (p, q) = C z. */
interface Correction {
  readonly z: SparseVector;
  readonly d: number;
  readonly p: number;
  readonly q: number;
  /** z·ru, in the solve under way. */
  projection: number;
}

export class InjectionElimination {
  /** By variable: the inverse of M's diagonal, or 0 for a fixed injection. */
  private readonly inverse: Float64Array;
  private readonly couplings: [row: SparseVector, weight: number][] = [];
  private readonly correctionsByBus = new Map<number, Correction[]>();

  constructor(private readonly model: OpfModel) {
    this.inverse = new Float64Array(model.lower.length);
  }

  begin(): void {
    if (this.couplings.length === 0) return;
    this.couplings.length = 0;
    this.correctionsByBus.clear();
  }

  couple(row: SparseVector, weight: number): void {
    this.couplings.push([row, weight]);
  }

  /** Adds -C M⁻¹ C' to the buses' blocks. M's diagonal is `diagonal + shift + regularisation`. */
  eliminate(diagonal: Float64Array, shift: number, regularisation: number, blocks: Float64Array): void {
    const { firstInjection, variables, lower, upper, bus, p, q } = this.model;
    const { inverse } = this;
    for (let j = firstInjection; j < variables; j++) {
      inverse[j] = lower[j] < upper[j] ? 1 / (diagonal[j] + shift + regularisation) : 0;
      addOuterProduct(blocks, bus[j], p[j], q[j], -inverse[j]);
    }
    for (const [row, weight] of this.couplings) {
      const at = bus[[...row.keys()][0]];
      const earlier = this.correctionsByBus.get(at) ?? [];
      const z = new Map([...row].map(([j, a]) => [j, inverse[j] * a]));
      for (const other of earlier) {
        const factor = dot(row, (j) => other.z.get(j) ?? 0) / other.d;
        for (const [j, value] of other.z) z.set(j, (z.get(j) ?? 0) - factor * value);
      }
      const d = 1 / weight + dot(row, (j) => z.get(j) ?? 0);
      const correction = { z, d, p: dot(z, (j) => p[j]), q: dot(z, (j) => q[j]), projection: 0 };
      this.correctionsByBus.set(at, [...earlier, correction]);
      addOuterProduct(blocks, at, correction.p, correction.q, 1 / d);
    }
  }

  /** Adds C M⁻¹ ru to the balances' right-hand side. */
  reduce(ru: Float64Array, rLambda: Float64Array): void {
    const { firstInjection, variables, bus, p, q } = this.model;
    const { inverse } = this;
    for (let j = firstInjection; j < variables; j++) {
      rLambda[2 * bus[j]] += p[j] * inverse[j] * ru[j];
      rLambda[2 * bus[j] + 1] += q[j] * inverse[j] * ru[j];
    }
    if (this.couplings.length > 0) this.reduceCoupled(ru, rLambda);
  }

  /** Replaces ru with du. */
  recover(du: Float64Array, dLambda: Float64Array): void {
    const { firstInjection, variables, bus, p, q } = this.model;
    const { inverse } = this;
    for (let j = firstInjection; j < variables; j++)
      du[j] = inverse[j] * (du[j] + p[j] * dLambda[2 * bus[j]] + q[j] * dLambda[2 * bus[j] + 1]);
    if (this.couplings.length > 0) this.recoverCoupled(du, dLambda);
  }

  private reduceCoupled(ru: Float64Array, rLambda: Float64Array): void {
    for (const [bus, corrections] of this.correctionsByBus) {
      for (const term of corrections) {
        term.projection = dot(term.z, (j) => ru[j]);
        rLambda[2 * bus] -= (term.p * term.projection) / term.d;
        rLambda[2 * bus + 1] -= (term.q * term.projection) / term.d;
      }
    }
  }

  private recoverCoupled(du: Float64Array, dLambda: Float64Array): void {
    for (const [bus, corrections] of this.correctionsByBus) {
      for (const { z, d, p, q, projection } of corrections) {
        const factor = (projection + p * dLambda[2 * bus] + q * dLambda[2 * bus + 1]) / d;
        for (const [j, value] of z) du[j] -= factor * value;
      }
    }
  }
}

/** Adds factor (p, q)' (p, q) to a bus's (λP, λQ) block. */
function addOuterProduct(blocks: Float64Array, bus: number, p: number, q: number, factor: number): void {
  const at = BLOCK * bus;
  blocks[at + PP] += factor * p * p;
  blocks[at + QQ] += factor * q * q;
  blocks[at + PQ] = blocks[at + QP] += factor * p * q;
}

function dot(vector: SparseVector, other: (index: number) => number): number {
  let sum = 0;
  for (const [j, value] of vector) sum += value * other(j);
  return sum;
}
