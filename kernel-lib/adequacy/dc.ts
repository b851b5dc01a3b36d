// Least shedding under the DC power flow. An island is settled by the first of three things that works, and each
// proves its answer optimal: a dispatch that carries all that the island's capacity can serve; an optimal basis from
// an earlier state; or HiGHS, given the lines' rows as they turn out to matter.
import { GridbookError } from "../core/errors";
import type { Grid } from "../grid/grid";
import { topology } from "../grid/topology";
import { solveLinearProgramme, type Vertex } from "../numeric/highs";
import { type Basis, PricedBasis, SLACK, upperBound } from "./basis";
import { DcCircuit } from "./circuit";
import { Dispatcher } from "./dispatch";
import type { Balance, Layout, NetworkModel } from "./shedding";

/** Shedding a MW costs this, plus between 1 and e by the bus's place in the order: the total comes first. */
const COST_PER_MW = 1e5;
/** How many bases are remembered, most recently used first. */
const MAX_BASES = 64;
/** How many more overloaded lines, worst first, each round gives HiGHS. */
const ROWS_PER_ROUND = 10;

interface Island {
  readonly buses: readonly number[];
  /** Its rated lines. */
  readonly lines: number[];
  readonly variables: number[];
  readonly priced: Map<Basis, PricedBasis | undefined>;
}

export class DcModel implements NetworkModel {
  private readonly circuit: DcCircuit;
  private readonly dispatcher: Dispatcher;
  private readonly cost: Float64Array;
  private readonly isVariable: Uint8Array;
  private readonly bases: Basis[] = [];
  private islands: Island[] = [];
  private ownWork = 0;

  constructor(
    private readonly grid: Grid,
    order: readonly number[],
  ) {
    this.circuit = new DcCircuit(grid);
    this.dispatcher = new Dispatcher(this.circuit, order.length);
    this.cost = new Float64Array(order.length);
    // Powers of e have no rational relation, so even a symmetric grid has one best way to shed.
    const loads = order.filter((bus) => grid.buses[bus].loadMW > 0);
    loads.forEach((bus, place) => (this.cost[bus] = COST_PER_MW + Math.exp(place / loads.length)));
    this.isVariable = new Uint8Array(2 * order.length);
    grid.buses.forEach(({ loadMW }, bus) => (this.isVariable[2 * bus + Number(loadMW > 0)] = Number(loadMW !== 0)));
    for (const bus of topology(grid).unitBus) this.isVariable[2 * bus] = 1;
  }

  get work(): number {
    return this.ownWork + this.circuit.work;
  }

  connect(layout: Layout): void {
    const { from } = topology(this.grid);
    const islands = layout.islands.map((buses): Island => ({ buses, lines: [], variables: [], priced: new Map() }));
    for (const line of this.circuit.ratedLines)
      if (layout.branchUp[line]) islands[layout.label[from[line]]].lines.push(line);
    this.isVariable.forEach((is, variable) => is && islands[layout.label[variable >> 1]].variables.push(variable));
    this.islands = islands.filter(({ lines, variables }) => lines.length > 0 && variables.length > 0);
    if (this.islands.length > 0) this.circuit.connect(layout);
  }

  relieve(balance: Balance): void {
    for (const island of this.islands) {
      if (this.dispatcher.spread(island, balance)) continue;
      if (this.reuseBasis(island, balance, 0, 1) || this.dispatcher.steer(island, balance)) continue;
      if (!this.reuseBasis(island, balance, 1, MAX_BASES)) this.solve(island, balance);
    }
  }

  private reuseBasis(island: Island, balance: Balance, first: number, end: number): boolean {
    const { bases, circuit } = this;
    for (let i = first; i < Math.min(end, bases.length); i++) {
      const basis = bases[i];
      const priced = island.priced.get(basis) ?? this.price(island, basis);
      this.ownWork += 30 + 3 * island.buses.length * basis.variables.length;
      if (!priced?.place(island.buses, balance, circuit.injectionMW, this.dispatcher.trialShedMW)) continue;
      if (!circuit.carries(island.lines)) continue;
      for (const bus of island.buses) balance.shedMW[bus] = this.dispatcher.trialShedMW[bus];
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
    priced.set(basis, fits ? PricedBasis.price(basis, this.circuit, variables, this.cost) : undefined);
    return priced.get(basis);
  }

  private solve(island: Island, balance: Balance): void {
    const { circuit } = this;
    const { buses, variables } = island;
    this.dispatcher.spread(island, balance);
    const recent = this.bases.slice(0, 8).flatMap(({ lines }) => lines);
    const watched = new Set(recent.filter((line) => island.lines.includes(line)));
    for (let fresh = this.overloaded(island, watched); ;) {
      for (const line of fresh) watched.add(line);
      const lines = [...watched];
      const vertex = this.solveWatching(island, balance, lines);
      for (const bus of buses) [circuit.injectionMW[bus], balance.shedMW[bus]] = [-balance.demandMW[bus], 0];
      variables.forEach((variable, column) => {
        circuit.injectionMW[variable >> 1] += vertex.x[column];
        if (variable & 1) balance.shedMW[variable >> 1] = vertex.x[column];
      });
      fresh = circuit.carries(island.lines) ? [] : this.overloaded(island, watched);
      if (fresh.length === 0) return this.remember(island, lines, vertex);
    }
  }

  private overloaded({ lines }: Island, watched: ReadonlySet<number>): number[] {
    const { flowMW, ratingMW } = this.circuit;
    const loading = (line: number): number => Math.abs(flowMW[line]) / ratingMW[line];
    return lines
      .filter((line) => Math.abs(flowMW[line]) > ratingMW[line] + SLACK && !watched.has(line))
      .sort((a, b) => loading(b) - loading(a))
      .slice(0, ROWS_PER_ROUND);
  }

  private solveWatching({ buses, variables }: Island, balance: Balance, lines: readonly number[]): Vertex {
    const { circuit } = this;
    const demandMW = buses.reduce((total, bus) => total + balance.demandMW[bus], 0);
    const limits = lines.map((line) => {
      const sensitivity = circuit.sensitivity(line);
      const drawn = buses.reduce((total, bus) => total + sensitivity[bus] * balance.demandMW[bus], 0);
      const middle = drawn - circuit.circulatingMW[line];
      const coefficients = variables.map((variable) => sensitivity[variable >> 1]);
      return { coefficients, min: middle - circuit.ratingMW[line], max: middle + circuit.ratingMW[line] };
    });
    this.ownWork += 300_000 + variables.length * (lines.length + 1) * (500 + 10 * lines.length);
    const vertex = solveLinearProgramme({
      cost: variables.map((variable) => (variable & 1 ? this.cost[variable >> 1] : 0)),
      upper: variables.map((variable) => upperBound(balance, variable)),
      rows: [{ coefficients: variables.map(() => 1), min: demandMW, max: demandMW }, ...limits],
    });
    if (vertex) return vertex;
    throw new GridbookError(
      `adequacy: HiGHS found no least shedding for a state of ${this.grid.name}. Look for extreme reactances or ratings, or use the "transport" model.`,
    );
  }

  private remember(
    { variables, priced }: Island,
    lines: readonly number[],
    { x, basicVariables, heldRows }: Vertex,
  ): void {
    if (heldRows[0] !== 0) return;
    const held = heldRows.slice(1).map((row) => lines[row - 1]);
    this.bases.unshift({
      variables: basicVariables.map((column) => variables[column]),
      lines: held,
      sides: held.map((line) => Math.sign(this.circuit.flowMW[line])),
      full: new Set(variables.filter((_, column) => x[column] > 0)),
    });
    for (const forgotten of this.bases.splice(MAX_BASES)) priced.delete(forgotten);
  }
}
