// Eliminates the injections u from the KKT system. With M their block of W, and C their coefficients (p, q):
//
//   M du - C' dλ = ru   gives   du = M⁻¹ (ru + C' dλ),
//
// so each bus's (λP, λQ) block gains -C M⁻¹ C', and its right-hand side gains C M⁻¹ ru. A DC line's flow is in the P balance
// of two buses, so it also fills the (λP, λP) entry of the block between them.
//
// M is diagonal, plus a term w a a' for each inequality that couples injections at one bus. Such a group is factored as
// L D L', and in the variables L' u it is diagonal again, with coefficients L⁻¹ C'. The factors come from rank-one updates
// (Gill, Golub, Murray and Saunders 1974), which only add positive terms to D. Forming M, or its inverse by the
// Sherman-Morrison formula, would lose the small pivots: on a binding limit w is 1e20 times the diagonal.
import type { BlockLDL } from "../../numeric/block-ldl";
import type { OpfModel } from "./model";

/** The entries (λP, λP), (λP, λQ), (λQ, λP) and (λQ, λQ) of a bus's 4 x 4 block. */
const BLOCK = 16;
const PP = 10;
const PQ = 11;
const QP = 14;
const QQ = 15;

type SparseVector = ReadonlyMap<number, number>;

/** Coupled injections that are not fixed, and their L by rows, without its diagonal of ones. */
interface Group {
  readonly members: number[];
  readonly lower: number[][];
}

export class InjectionElimination {
  /** By variable: the inverse of D, or 0 for a fixed injection. */
  private readonly inverse: Float64Array;
  /** By variable: L⁻¹ C'. They are the model's own arrays while nothing is coupled. */
  private p: Float64Array;
  private q: Float64Array;
  private readonly couplings: [row: SparseVector, weight: number][] = [];
  /** By the first variable of their rows. */
  private readonly groups = new Map<number, Group>();

  constructor(
    private readonly model: OpfModel,
    private readonly ldl: BlockLDL,
  ) {
    this.inverse = new Float64Array(model.lower.length);
    [this.p, this.q] = [model.p, model.q];
  }

  begin(): void {
    if (this.couplings.length === 0) return;
    this.couplings.length = 0;
    this.groups.clear();
    [this.p, this.q] = [this.model.p, this.model.q];
  }

  /** Two rows must list the same variables in the same order, or share none. */
  couple(row: SparseVector, weight: number): void {
    this.couplings.push([row, weight]);
  }

  /** Adds -C M⁻¹ C' to the buses' blocks. M's diagonal is `diagonal + shift + regularisation`. */
  eliminate(diagonal: Float64Array, shift: number, regularisation: number): void {
    const { firstInjection, variables, lower, upper, bus, links } = this.model;
    const { inverse } = this;
    const blocks = this.ldl.values;
    for (let j = firstInjection; j < variables; j++)
      inverse[j] = lower[j] < upper[j] ? 1 / (diagonal[j] + shift + regularisation) : 0;
    if (this.couplings.length > 0) this.factorGroups();
    const { p, q } = this;
    for (let j = firstInjection; j < variables; j++) addOuterProduct(blocks, bus[j], p[j], q[j], -inverse[j]);
    for (const { variable: j, bus: far, p: farP } of links) {
      addOuterProduct(blocks, far, farP, 0, -inverse[j]);
      blocks[this.ldl.locate(bus[j], far).offset + PP] -= inverse[j] * p[j] * farP;
    }
  }

  /** Adds C M⁻¹ ru to the balances' right-hand side. It leaves L⁻¹ ru in `ru`, for `recover`. */
  reduce(ru: Float64Array, rLambda: Float64Array): void {
    const { firstInjection, variables, bus, links } = this.model;
    const { inverse, p, q } = this;
    if (this.couplings.length > 0) this.solveLower(ru);
    for (let j = firstInjection; j < variables; j++) {
      rLambda[2 * bus[j]] += p[j] * inverse[j] * ru[j];
      rLambda[2 * bus[j] + 1] += q[j] * inverse[j] * ru[j];
    }
    for (const { variable: j, bus: far, p: farP } of links) rLambda[2 * far] += farP * inverse[j] * ru[j];
  }

  /** Replaces what `reduce` left with du. */
  recover(du: Float64Array, dLambda: Float64Array): void {
    const { firstInjection, variables, bus, links } = this.model;
    const { inverse, p, q } = this;
    for (const { variable: j, bus: far, p: farP } of links) du[j] += farP * dLambda[2 * far];
    for (let j = firstInjection; j < variables; j++)
      du[j] = inverse[j] * (du[j] + p[j] * dLambda[2 * bus[j]] + q[j] * dLambda[2 * bus[j] + 1]);
    if (this.couplings.length > 0) this.solveUpper(du);
  }

  private factorGroups(): void {
    const { inverse, groups, model } = this;
    for (const [row, rowWeight] of this.couplings) {
      const keys = [...row.keys()];
      if (!groups.has(keys[0])) {
        const members = keys.filter((j) => inverse[j] > 0);
        groups.set(keys[0], { members, lower: members.map((_, r) => new Array<number>(r).fill(0)) });
      }
      const { members, lower } = groups.get(keys[0])!;
      const a = members.map((j) => row.get(j)!);
      let weight = rowWeight;
      members.forEach((j, c) => {
        const kept = 1 / (1 + weight * a[c] * a[c] * inverse[j]);
        inverse[j] *= kept;
        const gain = weight * a[c] * inverse[j];
        weight *= kept;
        for (let r = c + 1; r < members.length; r++) {
          const before = a[r];
          a[r] -= a[c] * lower[r][c];
          lower[r][c] = kept * lower[r][c] + gain * before;
        }
      });
    }
    [this.p, this.q] = [model.p.slice(0, model.variables), model.q.slice(0, model.variables)];
    this.solveLower(this.p);
    this.solveLower(this.q);
  }

  private solveLower(x: Float64Array): void {
    for (const { members, lower } of this.groups.values())
      for (let r = 1; r < members.length; r++) for (let c = 0; c < r; c++) x[members[r]] -= lower[r][c] * x[members[c]];
  }

  private solveUpper(x: Float64Array): void {
    for (const { members, lower } of this.groups.values())
      for (let r = members.length - 1; r > 0; r--)
        for (let c = 0; c < r; c++) x[members[c]] -= lower[r][c] * x[members[r]];
  }
}

/** Adds factor (p, q)' (p, q) to a bus's (λP, λQ) block. */
function addOuterProduct(blocks: Float64Array, bus: number, p: number, q: number, factor: number): void {
  const at = BLOCK * bus;
  blocks[at + PP] += factor * p * p;
  blocks[at + QQ] += factor * q * q;
  blocks[at + PQ] = blocks[at + QP] += factor * p * q;
}
