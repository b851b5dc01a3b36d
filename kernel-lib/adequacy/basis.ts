// Reuses optimal bases of the linear program in dc.ts. From one state to the next mostly its bounds change, so a basis
// that is optimal in one state is usually optimal in many. Checking a basis takes microseconds, far less than a solve:
// with B the basis matrix and c the costs,
//
//   dual prices     y = c_B B⁻¹
//   reduced costs   d_j = c_j − y a_j         nonbasic x_j is at its upper bound if d_j < 0, and otherwise at 0
//   basic values    x_B = B⁻¹ (b − N x_N)     optimal if they are within their bounds and no other line is overloaded
//
// Variable 2·bus is the bus's generation in MW, and variable 2·bus + 1 its load curtailment. Row 0 is the island's power
// balance, and each further row is a binding line limit.
import { type DcFlows, FEASIBILITY_TOLERANCE_MW } from "./dc-flows";
import type { PowerBalance } from "./curtailment";

/** A dual price or reduced cost smaller than this counts as zero. */
const DUAL_TOLERANCE = 1e-7;

export interface Basis {
  /** The basic variables: one for the power balance, and one for each binding line limit. */
  readonly variables: readonly number[];
  /** The lines whose limits are binding, and the sign of each one's flow. */
  readonly lines: readonly number[];
  readonly sides: readonly number[];
  /** The variables that were at their upper bounds. Those with a zero reduced cost stay there. */
  readonly atUpperBound: ReadonlySet<number>;
}

export const upperBound = ({ supplyMW, demandMW }: PowerBalance, variable: number): number =>
  variable & 1 ? demandMW[variable >> 1] : supplyMW[variable >> 1];

/**
 * A basis priced for one island of one contingency. Each nonbasic variable and binding line is put at the bound that
 * the sign of its price calls for. The basis is then dual feasible, so it is optimal wherever it is primal feasible.
 */
export class PricedBasis {
  private readonly rightHandSide: Float64Array;

  private constructor(
    private readonly basic: readonly number[],
    /** The nonbasic variables at their upper bounds. */
    private readonly atUpperBound: readonly number[],
    /** Each binding line's PTDFs, and the flow that the injections must drive on it. */
    private readonly ptdfRows: readonly Float64Array[],
    private readonly targets: readonly number[],
    private readonly inverse: readonly Float64Array[],
  ) {
    this.rightHandSide = new Float64Array(basic.length);
  }

  /** Undefined if the basis is singular here. `cost` is by bus, and `variables` are all of the island's. */
  static price(
    basis: Basis,
    flows: DcFlows,
    variables: readonly number[],
    cost: Float64Array,
  ): PricedBasis | undefined {
    const basic = basis.variables;
    const ptdfRows = basis.lines.map((line) => flows.ptdfRow(line));
    const inverse = invert([basic.map(() => 1), ...ptdfRows.map((row) => basic.map((v) => row[v >> 1]))]);
    if (!inverse) return undefined;
    const costOf = (variable: number): number => (variable & 1 ? cost[variable >> 1] : 0);
    const prices = basic.map((_, row) => basic.reduce((total, v, i) => total + costOf(v) * inverse[i][row], 0));
    const targets = basis.lines.map((line, i) => {
      const side = Math.abs(prices[i + 1]) <= DUAL_TOLERANCE ? basis.sides[i] : -Math.sign(prices[i + 1]);
      return side * flows.ratingMW[line] - flows.circulatingMW[line];
    });
    const atUpperBound = variables.filter((variable) => {
      if (basic.includes(variable)) return false;
      let reduced = costOf(variable) - prices[0];
      for (let i = 0; i < ptdfRows.length; i++) reduced -= prices[i + 1] * ptdfRows[i][variable >> 1];
      return Math.abs(reduced) <= DUAL_TOLERANCE ? basis.atUpperBound.has(variable) : reduced < 0;
    });
    return new PricedBasis(basic, atUpperBound, ptdfRows, targets, inverse);
  }

  /**
   * Writes the basic solution as each bus's net injection and curtailment. False if it violates a variable's bounds.
   */
  solvePrimal(
    island: readonly number[],
    balance: PowerBalance,
    injectionMW: Float64Array,
    curtailedMW: Float64Array,
  ): boolean {
    const { basic, ptdfRows, inverse, rightHandSide } = this;
    for (const bus of island) {
      injectionMW[bus] = -balance.demandMW[bus];
      curtailedMW[bus] = 0;
    }
    for (const variable of this.atUpperBound) {
      injectionMW[variable >> 1] += upperBound(balance, variable);
      if (variable & 1) curtailedMW[variable >> 1] = upperBound(balance, variable);
    }
    rightHandSide[0] = 0;
    for (const bus of island) rightHandSide[0] -= injectionMW[bus];
    for (let i = 0; i < ptdfRows.length; i++) {
      let left = this.targets[i];
      for (const bus of island) left -= ptdfRows[i][bus] * injectionMW[bus];
      rightHandSide[i + 1] = left;
    }
    for (let i = 0; i < basic.length; i++) {
      let mw = 0;
      for (let row = 0; row < rightHandSide.length; row++) mw += inverse[i][row] * rightHandSide[row];
      if (!(mw >= -FEASIBILITY_TOLERANCE_MW && mw <= upperBound(balance, basic[i]) + FEASIBILITY_TOLERANCE_MW))
        return false;
      injectionMW[basic[i] >> 1] += mw;
      if (basic[i] & 1) curtailedMW[basic[i] >> 1] = mw;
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
