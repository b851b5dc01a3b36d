// The linear program of least curtailment under the DC power flow. Its variables are changes to a first dispatch: more
// or less generation, curtailment c, storage, and the flow on each DC line. With the net injections P that result,
//
//   minimise    Σ_i cost_i c_i
//   subject to  Σ_i P_i = 0 on each island                    power balance
//               min_l ≤ Σ_i PTDF_li P_i ≤ max_l               line limits, added as they are violated
//
// Proportional shedding also minimises the largest share t, with c_i ≤ t d_i. The buses that hold t up are then capped
// at that share, and the program is solved again for the others: a lexicographic min-max.
import { GridbookError } from "../../../core/errors";
import { DualSimplex } from "../../../engine/numeric/dual-simplex";
import { NEGLIGIBLE_MW } from "../capacity";
import type { System } from "../system/system";
import type { DcFlows } from "./dc-flows";
import type { DispatchRule, NetworkState, PowerBalance } from "./types";

/**
 * The cost of a MW of each kind of variable. Each outweighs the next, so the total curtailment comes first, then who is
 * curtailed (1 to e by a bus's place in the order, or 1 for t), then storage. The least redispatch breaks the ties.
 */
const COST = { curtail: 1e5, discharge: 1e-2, notCharge: 1e-4, generate: 1e-7, transfer: 1e-7 };
type Variable = keyof typeof COST;
/** How many violated line limits, worst first, each round adds. */
const ROWS_PER_ROUND = 8;
/** A bus holds t up if its row has this share of the largest price. Less may be due to the small costs alone. */
const BINDING_SHARE = 1e-2;
const SHARE_TOLERANCE_MW = 1e-8;
const NO_BUS = -1;

export class Redispatch {
  private readonly program: DualSimplex;
  private readonly curtailCost: Float64Array;
  /** By column: what it is, the bus where it injects `sign` MW, and the bus that a DC line takes those MW from. */
  private readonly kind: Variable[] = [];
  private readonly bus: Int32Array;
  private readonly sign: Float64Array;
  private readonly source: Int32Array;
  private columns = 0;
  private readonly coefficients: Float64Array;
  /** By bus: the injection with every variable at 0 and at the last solution, and the column of its curtailment. */
  private readonly baseMW: Float64Array;
  private readonly injectionMW: Float64Array;
  private readonly curtailColumn: Int32Array;
  /** By bus: the most that it may be curtailed. */
  private readonly capMW: Float64Array;
  /** The lines whose limits are rows of the program, and the share of those limits that they may carry. */
  private monitored: number[] = [];
  private loading = 1;

  constructor(
    private readonly system: System,
    private readonly rule: DispatchRule,
    private readonly flows: DcFlows,
  ) {
    const buses = rule.order.length;
    const maxColumns = 5 * buses + 2 * system.links.length + 1;
    this.program = new DualSimplex(maxColumns, 2 * buses + flows.limitedLines.length);
    [this.bus, this.source, this.curtailColumn] = [0, 0, 0].map(() => new Int32Array(maxColumns));
    [this.sign, this.coefficients] = [0, 0].map(() => new Float64Array(maxColumns));
    [this.baseMW, this.injectionMW, this.capMW] = [0, 0, 0].map(() => new Float64Array(buses));
    this.curtailCost = new Float64Array(buses).fill(COST.curtail);
    // Powers of e have no rational relation, so the optimum is unique even on a symmetric grid.
    const loads = rule.shedding === "priority" ? rule.order.filter((bus) => system.peakMW[bus] > 0) : [];
    loads.forEach((bus, place) => (this.curtailCost[bus] += Math.exp(place / loads.length)));
  }

  get work(): number {
    return 3 * this.program.operations;
  }

  /** Writes the least curtailment, and the use of storage, into `balance`. `overloaded` is used up. */
  solve(
    state: NetworkState,
    balance: PowerBalance,
    outputMW: Float64Array,
    overloaded: number[],
    loading: number,
  ): void {
    const { demandMW, curtailedMW } = balance;
    this.loading = loading;
    this.monitored = [];
    for (let bus = 0; bus < demandMW.length; bus++) this.capMW[bus] = demandMW[bus];
    this.build(state, balance, outputMW);
    this.addLimits(overloaded);
    this.optimise(balance, overloaded);
    if (this.rule.shedding === "priority" || loading < 1) return;

    let open = this.rule.order.filter((bus) => demandMW[bus] > 0);
    while (open.some((bus) => curtailedMW[bus] > NEGLIGIBLE_MW)) {
      const binding = this.minimiseLargestShare(state, balance, outputMW, open);
      for (const bus of binding) this.capMW[bus] = curtailedMW[bus];
      open = binding.size > 0 ? open.filter((bus) => !binding.has(bus)) : [];
    }
  }

  /** Adds the last solution's changes of generation to the first dispatch. */
  addChanges(outputMW: Float64Array): void {
    for (let j = 0; j < this.columns; j++)
      if (this.kind[j] === "generate") outputMW[this.bus[j]] += this.sign[j] * this.program.value[j];
  }

  /** Solves with the least t over the `open` buses, and returns those that cannot have less. */
  private minimiseLargestShare(
    state: NetworkState,
    balance: PowerBalance,
    outputMW: Float64Array,
    open: number[],
  ): Set<number> {
    const { program, coefficients } = this;
    const { demandMW, curtailedMW } = balance;
    // The variable is t in MW of the open buses' demand, so that its cost is on the scale of the others.
    const totalMW = open.reduce((total, bus) => total + demandMW[bus], 0);
    const t = this.build(state, balance, outputMW, totalMW);
    for (const line of this.monitored) this.addLimit(line);
    const rows = new Map<number, number>();
    for (let above = open.filter((bus) => curtailedMW[bus] > NEGLIGIBLE_MW); above.length > 0;) {
      for (const bus of above) {
        coefficients.fill(0, 0, t);
        [coefficients[this.curtailColumn[bus]], coefficients[t]] = [1, -demandMW[bus] / totalMW];
        rows.set(bus, program.addRow(coefficients, -Infinity, 0));
      }
      coefficients[t] = 0;
      this.optimise(balance, []);
      const share = program.value[t] / totalMW;
      above = open.filter((bus) => !rows.has(bus) && curtailedMW[bus] > share * demandMW[bus] + SHARE_TOLERANCE_MW);
    }
    const prices = [...rows].map(([bus, row]) => ({ bus, price: program.price(row) }));
    const largest = prices.reduce((most, { price }) => Math.max(most, price), 0);
    return new Set(prices.filter(({ price }) => price > BINDING_SHARE * largest).map(({ bus }) => bus));
  }

  /** States the variables and the power balances. With `maxT` there is one more column, whose index is returned. */
  private build(
    { islands, label, busUp, dcLineUp }: NetworkState,
    balance: PowerBalance,
    outputMW: Float64Array,
    maxT = 0,
  ): number {
    const { program, baseMW, coefficients, bus: at, sign, source } = this;
    const { supplyMW, demandMW, hasStorage, dischargeLimitMW, chargeLimitMW } = balance;
    program.clear();
    this.columns = 0;
    for (let bus = 0; bus < baseMW.length; bus++) {
      baseMW[bus] = outputMW[bus] - demandMW[bus];
      this.addVariable("generate", COST.generate, bus, 1, supplyMW[bus] - outputMW[bus]);
      this.addVariable("generate", COST.generate, bus, -1, outputMW[bus]);
      this.curtailColumn[bus] = this.columns;
      this.addVariable("curtail", this.curtailCost[bus], bus, 1, this.capMW[bus]);
      if (!hasStorage || !busUp[bus]) continue;
      baseMW[bus] -= chargeLimitMW[bus];
      this.addVariable("discharge", COST.discharge, bus, 1, dischargeLimitMW[bus]);
      this.addVariable("notCharge", COST.notCharge, bus, 1, chargeLimitMW[bus]);
    }
    for (const { row, from, to, forwardMW, backwardMW } of this.system.links) {
      this.addVariable("transfer", COST.transfer, to, 1, dcLineUp[row] * forwardMW, from);
      this.addVariable("transfer", COST.transfer, to, -1, dcLineUp[row] * backwardMW, from);
    }
    if (maxT > 0) coefficients[program.addColumn(1, maxT)] = 0;
    for (let island = 0; island < islands.length; island++) {
      for (let j = 0; j < this.columns; j++)
        coefficients[j] =
          sign[j] * (+(label[at[j]] === island) - +(source[j] !== NO_BUS && label[source[j]] === island));
      let lackMW = 0;
      for (const bus of islands[island]) lackMW -= baseMW[bus];
      program.addRow(coefficients, lackMW, lackMW);
    }
    return this.columns;
  }

  private addVariable(kind: Variable, cost: number, bus: number, sign: number, upperMW: number, source = NO_BUS): void {
    if (!(upperMW > 0)) return;
    const j = this.columns++;
    // Slightly unequal costs keep the simplex method from cycling.
    this.program.addColumn(kind === "curtail" ? cost : cost * (1 + ((j * Math.SQRT2) % 1) / 8), upperMW);
    this.kind[j] = kind;
    this.bus[j] = bus;
    this.sign[j] = sign;
    this.source[j] = source;
  }

  /** Adds the limits of the worst of these lines that are not yet monitored, and says whether there were any. */
  private addLimits(overloaded: readonly number[]): boolean {
    const { excessMW } = this.flows;
    const lines = overloaded.filter((line) => !this.monitored.includes(line));
    if (lines.length > ROWS_PER_ROUND) lines.sort((a, b) => excessMW[b] - excessMW[a]).length = ROWS_PER_ROUND;
    for (const line of lines) {
      this.monitored.push(line);
      this.addLimit(line);
    }
    return lines.length > 0;
  }

  private addLimit(line: number): void {
    const { flows, coefficients, baseMW, bus, sign, source, loading } = this;
    const ptdf = flows.ptdfRow(line);
    let flowMW = 0;
    for (let i = 0; i < baseMW.length; i++) flowMW += ptdf[i] * baseMW[i];
    for (let j = 0; j < this.columns; j++)
      coefficients[j] = sign[j] * (ptdf[bus[j]] - (source[j] === NO_BUS ? 0 : ptdf[source[j]]));
    this.program.addRow(coefficients, loading * flows.minMW[line] - flowMW, loading * flows.maxMW[line] - flowMW);
  }

  /** Solves, and adds line limits until none is violated. */
  private optimise(balance: PowerBalance, overloaded: number[]): void {
    do {
      if (!this.program.solve()) {
        throw new GridbookError(
          `adequacy: the load curtailment problem has no solution in some contingency of ${this.system.grid.name}. Look for extreme reactances or ratings, or use the "transport" model.`,
        );
      }
      this.readSolution(balance);
      this.flows.findOverloads(this.injectionMW, this.loading, overloaded);
    } while (overloaded.length > 0 && this.addLimits(overloaded));
  }

  private readSolution({ curtailedMW, hasStorage, dischargeMW, chargeMW }: PowerBalance): void {
    const { injectionMW, baseMW, bus, sign, source, kind } = this;
    const { value } = this.program;
    for (let i = 0; i < baseMW.length; i++) {
      injectionMW[i] = baseMW[i];
      curtailedMW[i] = 0;
    }
    if (hasStorage) for (const each of [dischargeMW, chargeMW]) each.fill(0);
    for (let j = 0; j < this.columns; j++) {
      injectionMW[bus[j]] += sign[j] * value[j];
      if (kind[j] === "curtail") curtailedMW[bus[j]] = value[j];
      else if (kind[j] === "transfer") injectionMW[source[j]] -= sign[j] * value[j];
      else if (kind[j] === "discharge") dischargeMW[bus[j]] = value[j];
      else if (kind[j] === "notCharge") chargeMW[bus[j]] = Math.max(0, this.program.upperBound(j) - value[j]);
    }
  }
}
