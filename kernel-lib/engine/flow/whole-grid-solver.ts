// The power flow of a whole grid, on typed arrays: each island's slack, its start, its reactive limits and its DC lines.
import { startTask } from "../../core/progress";
import { labelIslands } from "../../grid/topology";
import { farInjection } from "./dc-lines";
import { DcPowerFlow } from "./dc-power-flow";
import { noteControls, noteDcLines, noteUnitLimits } from "./power-flow-notes";
import { Island } from "./island";
import { DEGREE, type Network } from "./network";
import { Newton } from "./newton";
import { nearestTurn } from "./phase-shifts";
import type { PowerFlowSolver } from "./island-solver";
import {
  abnormalNote,
  alignSlackAngles,
  isNormal,
  lowestBus,
  type Start,
  startFrom,
  startsFor,
} from "./normal-solution";
import type { FlowSettings } from "./power-flow-options";
import { SimdNewton } from "./simd-newton";
import { type FlowSolution, gatherSolution, rounded, slackNotes } from "./flow-results";
import { Sources } from "./unit-injections";
import { type InService, planSupply } from "./energised-islands";

/** A solve reports its progress if its islands' factorisations take more steps than this in all. */
const LONG_WORK = 2e5;
/** From this shift up, AC angles are given between -180 and 180 degrees. */
const VECTOR_GROUP = 29 * DEGREE;

/** A new solver for the network's model. */
export function powerFlowSolver(network: Network): PowerFlowSolver {
  return network.ac ? new Newton(network) : new DcPowerFlow(network);
}

/** An energised island: its label, its slack bus, and the converter that is its slack, or -1. */
export interface IslandFlow {
  readonly index: number;
  readonly feeder: number;
  slack: number;
  solved: boolean;
  iterations: number;
}

/** Solves a network with any of its elements out of service. No solve depends on an earlier one, and each overwrites the last. */
export class GridFlow {
  /** Its arrays hold the solution of every energised island. */
  readonly solver: PowerFlowSolver;
  /** By bus: its island's label, and 1 if that is energised. */
  readonly label: Int32Array;
  readonly energised: Uint8Array;
  /** By unit: its share of its island's distributed slack. */
  readonly participation: Float64Array;
  /** Two numbers a unit, and two a converter: the P and Q that it injects. */
  readonly output: Float64Array;
  readonly converters: Float64Array;
  islands: IslandFlow[] = [];
  notes: string[] = [];
  private readonly island: Island;
  private readonly sources: Sources;
  private readonly queue: Int32Array;
  /** By bus, as `gatherSolution` reads it. */
  private readonly outcome: Float64Array;
  private readonly carrying: Uint8Array;
  private inService: InService;
  /** The wiring whose islands are in `label`, if they were found with nothing else out of service. */
  private labelled: Int32Array | undefined = undefined;
  private islandCount = 0;

  constructor(public network: Network) {
    const { size, busLive, branchLive, unitLive, dcLines } = network;
    this.solver = network.ac ? new SimdNewton(network) : new DcPowerFlow(network);
    this.island = new Island(network);
    this.sources = new Sources(network);
    ({ output: this.output, converters: this.converters } = this.sources);
    [this.label, this.queue] = [new Int32Array(size), new Int32Array(size)];
    this.energised = new Uint8Array(size);
    this.outcome = new Float64Array(size);
    this.participation = new Float64Array(unitLive.length);
    this.carrying = new Uint8Array(dcLines.live.length);
    this.inService = { busLive, branchLive, unitLive, dcLineLive: dcLines.live };
  }

  /** Whether its arrays are large enough for a network on the same buses, and not far too large. */
  hasRoomFor({ from, unitBus, dcLines }: Network): boolean {
    const room = this.island.branches.length;
    const sameSources = unitBus.length === this.participation.length && dcLines.live.length === this.carrying.length;
    return sameSources && from.length <= room && 2 * from.length >= room;
  }

  /** Moves to a network with the same pattern, for which it has room. */
  moveTo(network: Network): void {
    this.solver.moveTo(network);
    this.island.moveTo((this.network = network));
  }

  /** Whether every energised island converged. A mask that is not given is the network's own. */
  solve(settings: FlowSettings, masks: Partial<InService> = {}): boolean {
    const { network, label, solver, carrying } = this;
    const { busLive = network.busLive, branchLive = network.branchLive, unitLive = network.unitLive } = masks;
    this.inService = { busLive, branchLive, unitLive, dcLineLive: masks.dcLineLive ?? network.dcLines.live };
    const intact = busLive === network.busLive && branchLive === network.branchLive;
    if (!intact || this.labelled !== network.start)
      this.islandCount = labelIslands(network, busLive, branchLive, label, this.queue);
    this.labelled = intact ? network.start : undefined;
    const plan = planSupply(network, this.inService, label);
    this.islands = plan.islands.map(({ index, feeder }) => ({
      index,
      feeder,
      slack: -1,
      solved: false,
      iterations: 0,
    }));
    this.notes = [];
    this.converters.set(network.dcLines.schedule);
    for (const array of [this.energised, carrying]) array.fill(0);
    for (const array of [this.outcome, this.participation, solver.participation]) array.fill(0);
    for (const converters of plan.converters.values()) for (const c of converters) carrying[c >> 1] = 1;

    // An island that a DC line feeds is solved before the island that feeds it.
    const order = [
      ...this.islands.filter(({ feeder }) => feeder >= 0).reverse(),
      ...this.islands.filter(({ feeder }) => feeder < 0),
    ];
    const long = network.pattern.target.length + order.length * network.size > LONG_WORK;
    const task = long ? startTask("Power flow", order.length) : undefined;
    try {
      order.forEach((flow, done) => {
        let steps = 0;
        solver.onIteration = task && (() => task.report(done + ++steps / (steps + 3)));
        this.solveIsland(flow, settings, plan.converters.get(flow.index) ?? [], this.islandCount > 1);
      });
    } finally {
      task?.finish();
    }
    if (carrying.length > 0) noteDcLines(this.notes, network, carrying, plan.idle, this.converters);
    return this.islands.every(({ solved }) => solved);
  }

  /** The last solve's results, in the grid's own ids and units. */
  solution(): FlowSolution {
    const { network, solver, islands, outcome, output, converters, carrying } = this;
    const { branchLive, unitLive } = this.inService;
    return gatherSolution(
      network,
      { outcome, state: solver.state, arcs: solver.arcs, output, converters, branchLive, unitLive, carrying },
      islands,
      [...this.notes],
    );
  }

  private solveIsland(flow: IslandFlow, settings: FlowSettings, converters: number[], several: boolean): void {
    const { network, island, solver, sources, notes } = this;
    const { branchLive, unitLive } = this.inService;
    const { feeder } = flow;
    island.select(this.label, flow.index, branchLive, unitLive);
    const slack = (flow.slack = feeder < 0 ? island.formingSlackBus() : network.dcLines.bus[feeder]);
    const { id } = network.grid.buses[slack];
    if (feeder < 0) notes.push(...slackNotes(network, slack, several));
    const distributed =
      feeder < 0 && settings.slackWeights !== undefined && this.shareSlack(settings.slackWeights, slack);
    const schedule = (): void => {
      sources.schedule(island, solver, slack, converters, settings.reactiveLimits);
      if (distributed) solver.distribute(island, slack);
      alignSlackAngles(island, solver, slack);
    };
    const iterate = (): boolean => {
      flow.solved = solver.solve(island, settings.tolerancePU, settings.maxIterations, true);
      flow.iterations += solver.iterations;
      return flow.solved;
    };
    const unknownFeed = converters.some((c) => Number.isNaN(this.converters[2 * c]));
    schedule();
    if (!unknownFeed && solver instanceof Newton) this.findNormalSolution(solver, settings, schedule, iterate);
    else if (!unknownFeed) iterate();

    noteControls(notes, network, sources);
    const { buses, busCount, units, unitCount } = island;
    const wrap = network.ac && network.largestShift >= VECTOR_GROUP;
    for (let k = 0; k < busCount; k++) {
      this.energised[buses[k]] = 1;
      this.outcome[buses[k]] = flow.solved ? 1 : NaN;
      if (wrap && !solver.slackPv[2 * buses[k]])
        solver.state[2 * buses[k]] = nearestTurn(solver.state[2 * buses[k]], 0);
    }
    if (flow.solved) {
      sources.shareReactivePower(solver);
      if (!distributed) sources.shareRealPower(island, solver, feeder);
      else
        for (const g of units.subarray(0, unitCount))
          this.output[2 * g] += this.participation[g] * solver.distributedPower;
      noteUnitLimits(notes, island, this.output, settings.reactiveLimits);
    } else if (unknownFeed)
      notes.push(`The island of bus ${id} has no solution, because a DC line feeds an island that has none.`);
    else notes.push(`The island of bus ${id} did not converge. It may be loaded beyond its limit.`);
    if (feeder >= 0) this.drawFeed(flow);
  }

  /** Tries each start until one leads to the normal solution, and failing that keeps the solution with the highest voltages. */
  private findNormalSolution(
    newton: Newton,
    settings: FlowSettings,
    schedule: () => void,
    iterate: () => boolean,
  ): void {
    const { island } = this;
    let best: { start: Start; vm: number } | undefined;
    const attempt = (start: Start, again: unknown): boolean => {
      if (again) schedule();
      startFrom(start, island, newton);
      return iterate();
    };
    let normal = startsFor(island, newton).some((start, tried) => {
      if (!attempt(start, tried)) return false;
      if (isNormal(island, newton)) return true;
      const vm = newton.state[2 * lowestBus(island, newton.state) + 1];
      if (!best || vm > best.vm) best = { start, vm };
      return false;
    });
    if (!normal && !(best && attempt(best.start, true))) return;
    newton.dampedSteps = false;
    while (settings.reactiveLimits && this.sources.switchPvToPq(newton)) if (!iterate()) return;
    if (this.sources.switched.length > 0) normal = isNormal(island, newton);
    if (!normal) this.notes.push(abnormalNote(island, newton.state));
  }

  /** Sets the shares of the island's units. False if none has a weight. */
  private shareSlack(weights: Float64Array, slack: number): boolean {
    const { grid, unitBus } = this.network;
    const units = this.island.units.subarray(0, this.island.unitCount);
    const { id } = grid.buses[slack];
    const unlimited = units.filter((g) => weights[g] === Infinity).length;
    const total = unlimited || units.reduce((sum, g) => sum + weights[g], 0);
    if (total === 0) {
      this.notes.push(
        `No unit in the island of bus ${id} has a share of the distributed slack, so that bus takes it all.`,
      );
      return false;
    }
    if (unlimited)
      this.notes.push(`In the island of bus ${id}, the units with no capacity (maxMW) share the slack equally.`);
    for (const g of units) {
      this.participation[g] = (unlimited ? +(weights[g] === Infinity) : weights[g]) / total;
      this.solver.participation[unitBus[g]] += this.participation[g];
    }
    if (units.some((g) => unitBus[g] !== slack && grid.buses[unitBus[g]].type === "reference"))
      this.notes.push(
        `With a distributed slack, bus ${id} is the only reference bus of its island that holds its angle.`,
      );
    return true;
  }

  /** Has the far end of a DC line draw what the island that it feeds was found to need. */
  private drawFeed({ feeder, slack, solved }: IslandFlow): void {
    const { grid, dcLines } = this.network;
    const { converters } = this;
    if (!solved) converters[2 * feeder] = NaN;
    converters[2 * (feeder ^ 1)] = farInjection(dcLines, feeder, converters[2 * feeder]);
    const { id, mw = 0 } = grid.dcLines[feeder >> 1];
    const flow = solved
      ? `: ${rounded(-converters[4 * (feeder >> 1)] * grid.baseMVA)} MW, where ${mw} MW was scheduled`
      : "";
    this.notes.push(
      `No unit supplies the island of bus ${grid.buses[slack].id}, so DC line ${id} holds its voltage and carries what it needs${flow}.`,
    );
  }
}
