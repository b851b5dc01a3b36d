// Reuses the optimal bases of the least-shedding programme. Between states only its bounds move much, so a basis
// that is optimal in one state usually is in many: checking that takes microseconds, and solving anew does not.
//
// An island's programme has two variables at each bus, both injections: 2·bus is the MW that it supplies, at no cost,
// and 2·bus + 1 the MW that it sheds. One row balances the island, and one holds each line within its rating.
import type { DcCircuit } from "./circuit";
import type { Balance } from "./shedding";

/** How far, in MW, a point may lie outside a bound. */
export const SLACK = 1e-7;
/** A price smaller than this has no sign. */
const FREE = 1e-7;

export interface Basis {
  /** The variables that the equations determine: one for the balance, and one for each held line. */
  readonly variables: readonly number[];
  /** The lines held at a rating, and the sign of each one's flow. */
  readonly lines: readonly number[];
  readonly sides: readonly number[];
  /** The variables that were at their upper bounds, which settles those whose price is zero. */
  readonly full: ReadonlySet<number>;
}

export const upperBound = ({ supplyMW, demandMW }: Balance, variable: number): number =>
  variable & 1 ? demandMW[variable >> 1] : supplyMW[variable >> 1];

/**
 * A basis on one island of one circuit. Every other variable, and each held line, sits at the bound that its price
 * asks for. That makes the basis dual feasible, so wherever its point is feasible, it is optimal.
 */
export class PricedBasis {
  private readonly rest: Float64Array;

  private constructor(
    private readonly basic: readonly number[],
    /** The other variables at their upper bounds. */
    private readonly full: readonly number[],
    /** Each row's coefficient by bus (none for the balance, whose are all 1), and the value that it is held to. */
    private readonly sensitivities: readonly Float64Array[],
    private readonly targets: readonly number[],
    private readonly inverse: readonly Float64Array[],
  ) {
    this.rest = new Float64Array(basic.length);
  }

  /** Undefined if the basis is singular here. `cost` is by bus, and `variables` are all of the island's. */
  static price(
    basis: Basis,
    circuit: DcCircuit,
    variables: readonly number[],
    cost: Float64Array,
  ): PricedBasis | undefined {
    const basic = basis.variables;
    const sensitivities = basis.lines.map((line) => circuit.sensitivity(line));
    const inverse = invert([basic.map(() => 1), ...sensitivities.map((row) => basic.map((v) => row[v >> 1]))]);
    if (!inverse) return undefined;
    const costOf = (variable: number): number => (variable & 1 ? cost[variable >> 1] : 0);
    const prices = basic.map((_, row) => basic.reduce((total, v, i) => total + costOf(v) * inverse[i][row], 0));
    const targets = basis.lines.map((line, i) => {
      const side = Math.abs(prices[i + 1]) <= FREE ? basis.sides[i] : -Math.sign(prices[i + 1]);
      return side * circuit.ratingMW[line] - circuit.circulatingMW[line];
    });
    const full = variables.filter((variable) => {
      if (basic.includes(variable)) return false;
      let reduced = costOf(variable) - prices[0];
      for (let i = 0; i < sensitivities.length; i++) reduced -= prices[i + 1] * sensitivities[i][variable >> 1];
      return Math.abs(reduced) <= FREE ? basis.full.has(variable) : reduced < 0;
    });
    return new PricedBasis(basic, full, sensitivities, targets, inverse);
  }

  /** Writes the basis's point, as each bus's net injection and shed MW. False if a variable is out of its bounds. */
  place(island: readonly number[], balance: Balance, injectionMW: Float64Array, shedMW: Float64Array): boolean {
    const { basic, sensitivities, inverse, rest } = this;
    for (const bus of island) {
      injectionMW[bus] = -balance.demandMW[bus];
      shedMW[bus] = 0;
    }
    for (const variable of this.full) {
      injectionMW[variable >> 1] += upperBound(balance, variable);
      if (variable & 1) shedMW[variable >> 1] = upperBound(balance, variable);
    }
    rest[0] = 0;
    for (const bus of island) rest[0] -= injectionMW[bus];
    for (let i = 0; i < sensitivities.length; i++) {
      let left = this.targets[i];
      for (const bus of island) left -= sensitivities[i][bus] * injectionMW[bus];
      rest[i + 1] = left;
    }
    for (let i = 0; i < basic.length; i++) {
      let mw = 0;
      for (let row = 0; row < rest.length; row++) mw += inverse[i][row] * rest[row];
      if (!(mw >= -SLACK && mw <= upperBound(balance, basic[i]) + SLACK)) return false;
      injectionMW[basic[i] >> 1] += mw;
      if (basic[i] & 1) shedMW[basic[i] >> 1] = mw;
    }
    return true;
  }
}

/** The inverse of a small matrix whose entries are about 1 or less, by Gauss-Jordan; undefined if nearly singular. */
function invert(matrix: readonly (readonly number[])[]): Float64Array[] | undefined {
  const size = matrix.length;
  const rows = matrix.map((entries, i) => {
    const row = new Float64Array(2 * size);
    row.set(entries);
    row[size + i] = 1;
    return row;
  });
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let i = column + 1; i < size; i++) if (Math.abs(rows[i][column]) > Math.abs(rows[best][column])) best = i;
    const [pivotRow, pivot] = [rows[best], rows[best][column]];
    if (Math.abs(pivot) < 1e-6) return undefined;
    [rows[best], rows[column]] = [rows[column], pivotRow];
    for (let j = column; j < 2 * size; j++) pivotRow[j] /= pivot;
    for (const row of rows) {
      const times = row === pivotRow ? 0 : row[column];
      for (let j = column; times !== 0 && j < 2 * size; j++) row[j] -= times * pivotRow[j];
    }
  }
  return rows.map((row) => row.subarray(size));
}
