// Minimum load curtailment under the DC power flow. For each island, with generation g, curtailment c and demand d by
// bus, the linear program is
//
//   minimise    Σ_i cost_i c_i
//   subject to  Σ_i (g_i + c_i − d_i) = 0                                       power balance
//               |circulating_l + Σ_i PTDF_li (g_i + c_i − d_i)| ≤ rating_l      line limits
//               0 ≤ g_i ≤ supply_i,   0 ≤ c_i ≤ d_i
//
// The first of three methods that succeeds solves it, and each proves its answer optimal: a redispatch that needs no
// curtailment beyond the island's capacity shortfall; an optimal basis from an earlier state; or HiGHS, with line limits
// added as they are violated (constraint generation).
import { GridbookError } from "../core/errors";
import type { Grid } from "../grid/grid";
import { topology } from "../grid/topology";
import { solveLinearProgramme, type Vertex } from "../numeric/highs";
import { type Basis, PricedBasis, upperBound } from "./basis";
import { DcFlows, FEASIBILITY_TOLERANCE_MW } from "./dc-flows";
import { Redispatch } from "./redispatch";
import type { PowerBalance, NetworkState, NetworkModel } from "./curtailment";

/** Curtailing a MW costs this, plus 1 to e by the bus's place in the shedding order, so the total dominates. */
const COST_PER_MW = 1e5;
/** How many optimal bases are stored, most recently used first. */
const MAX_BASES = 64;
/** How many violated line limits, worst first, each round of constraint generation adds. */
const ROWS_PER_ROUND = 10;

interface Island {
  readonly buses: readonly number[];
  /** Its rated lines. */
  readonly lines: number[];
  readonly variables: number[];
  readonly priced: Map<Basis, PricedBasis | undefined>;
}

export class DcModel implements NetworkModel {
  private readonly flows: DcFlows;
  private readonly redispatch: Redispatch;
  private readonly cost: Float64Array;
  private readonly isVariable: Uint8Array;
  private readonly bases: Basis[] = [];
  private islands: Island[] = [];
  private ownWork = 0;

  constructor(
    private readonly grid: Grid,
    order: readonly number[],
  ) {
    this.flows = new DcFlows(grid);
    this.redispatch = new Redispatch(this.flows, order.length);
    this.cost = new Float64Array(order.length);
    // Powers of e have no rational relation, so the optimum is unique even on a symmetric grid.
    const loads = order.filter((bus) => grid.buses[bus].loadMW > 0);
    loads.forEach((bus, place) => (this.cost[bus] = COST_PER_MW + Math.exp(place / loads.length)));
    this.isVariable = new Uint8Array(2 * order.length);
    grid.buses.forEach(({ loadMW }, bus) => (this.isVariable[2 * bus + Number(loadMW > 0)] = Number(loadMW !== 0)));
    for (const bus of topology(grid).unitBus) this.isVariable[2 * bus] = 1;
  }

  get work(): number {
    return this.ownWork + this.flows.work;
  }

  setNetwork(state: NetworkState): void {
    const { from } = topology(this.grid);
    const islands = state.islands.map((buses): Island => ({ buses, lines: [], variables: [], priced: new Map() }));
    for (const line of this.flows.ratedLines)
      if (state.branchUp[line]) islands[state.label[from[line]]].lines.push(line);
    this.isVariable.forEach((is, variable) => is && islands[state.label[variable >> 1]].variables.push(variable));
    this.islands = islands.filter(({ lines, variables }) => lines.length > 0 && variables.length > 0);
    if (this.islands.length > 0) this.flows.setNetwork(state);
  }

  curtail(balance: PowerBalance): void {
    for (const island of this.islands) {
      if (this.redispatch.tryLastDispatch(island, balance)) continue;
      if (this.reuseBasis(island, balance, 0, 1) || this.redispatch.relieveOverloads(island, balance)) continue;
      if (!this.reuseBasis(island, balance, 1, MAX_BASES)) this.solve(island, balance);
    }
  }

  private reuseBasis(island: Island, balance: PowerBalance, first: number, end: number): boolean {
    const { bases, flows } = this;
    for (let i = first; i < Math.min(end, bases.length); i++) {
      const basis = bases[i];
      const priced = island.priced.get(basis) ?? this.price(island, basis);
      this.ownWork += 30 + 3 * island.buses.length * basis.variables.length;
      if (!priced?.solvePrimal(island.buses, balance, flows.injectionMW, this.redispatch.trialCurtailedMW)) continue;
      if (!flows.withinRatings(island.lines)) continue;
      for (const bus of island.buses) balance.curtailedMW[bus] = this.redispatch.trialCurtailedMW[bus];
      for (let j = i; j > 0; j--) bases[j] = bases[j - 1];
      bases[0] = basis;
      return true;
    }
    return false;
  }

  private price({ lines, variables, priced }: Island, basis: Basis): PricedBasis | undefined {
    if (priced.has(basis)) return undefined;
    const fits =
      basis.lines.every((line) => lines.includes(line)) && basis.variables.every((v) => variables.includes(v));
    this.ownWork += 500 + (10 * variables.length + 3 * basis.variables.length ** 2) * basis.variables.length;
    priced.set(basis, fits ? PricedBasis.price(basis, this.flows, variables, this.cost) : undefined);
    return priced.get(basis);
  }

  private solve(island: Island, balance: PowerBalance): void {
    const { flows } = this;
    const { buses, variables } = island;
    this.redispatch.tryLastDispatch(island, balance);
    const recent = this.bases.slice(0, 8).flatMap(({ lines }) => lines);
    const monitored = new Set(recent.filter((line) => island.lines.includes(line)));
    for (let violated = this.overloaded(island, monitored); ;) {
      for (const line of violated) monitored.add(line);
      const lines = [...monitored];
      const vertex = this.solveWithLimits(island, balance, lines);
      for (const bus of buses) [flows.injectionMW[bus], balance.curtailedMW[bus]] = [-balance.demandMW[bus], 0];
      variables.forEach((variable, column) => {
        flows.injectionMW[variable >> 1] += vertex.x[column];
        if (variable & 1) balance.curtailedMW[variable >> 1] = vertex.x[column];
      });
      violated = flows.withinRatings(island.lines) ? [] : this.overloaded(island, monitored);
      if (violated.length === 0) return this.storeBasis(island, lines, vertex);
    }
  }

  private overloaded({ lines }: Island, monitored: ReadonlySet<number>): number[] {
    const { flowMW, ratingMW } = this.flows;
    const loading = (line: number): number => Math.abs(flowMW[line]) / ratingMW[line];
    return lines
      .filter((line) => Math.abs(flowMW[line]) > ratingMW[line] + FEASIBILITY_TOLERANCE_MW && !monitored.has(line))
      .sort((a, b) => loading(b) - loading(a))
      .slice(0, ROWS_PER_ROUND);
  }

  private solveWithLimits({ buses, variables }: Island, balance: PowerBalance, lines: readonly number[]): Vertex {
    const { flows } = this;
    const demandMW = buses.reduce((total, bus) => total + balance.demandMW[bus], 0);
    const limits = lines.map((line) => {
      const ptdf = flows.ptdfRow(line);
      const demandFlowMW = buses.reduce((total, bus) => total + ptdf[bus] * balance.demandMW[bus], 0);
      const middle = demandFlowMW - flows.circulatingMW[line];
      const coefficients = variables.map((variable) => ptdf[variable >> 1]);
      return { coefficients, min: middle - flows.ratingMW[line], max: middle + flows.ratingMW[line] };
    });
    this.ownWork += 300_000 + variables.length * (lines.length + 1) * (500 + 10 * lines.length);
    const vertex = solveLinearProgramme({
      cost: variables.map((variable) => (variable & 1 ? this.cost[variable >> 1] : 0)),
      upper: variables.map((variable) => upperBound(balance, variable)),
      rows: [{ coefficients: variables.map(() => 1), min: demandMW, max: demandMW }, ...limits],
    });
    if (vertex) return vertex;
    throw new GridbookError(
      `adequacy: HiGHS could not solve the load curtailment problem for a contingency of ${this.grid.name}. Look for extreme reactances or ratings, or use the "transport" model.`,
    );
  }

  private storeBasis(
    { variables, priced }: Island,
    lines: readonly number[],
    { x, basicVariables, heldRows }: Vertex,
  ): void {
    if (heldRows[0] !== 0) return;
    const binding = heldRows.slice(1).map((row) => lines[row - 1]);
    this.bases.unshift({
      variables: basicVariables.map((column) => variables[column]),
      lines: binding,
      sides: binding.map((line) => Math.sign(this.flows.flowMW[line])),
      atUpperBound: new Set(variables.filter((_, column) => x[column] > 0)),
    });
    for (const dropped of this.bases.splice(MAX_BASES)) priced.delete(dropped);
  }
}
