// AC and DC power flow, with MATPOWER's conventions (Zimmerman, Murillo-Sánchez and Thomas 2011).
import { GridbookError, someOf } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice, checkFlag, checkNumber, checkOptions } from "../core/options";
import { FLOW_MODELS, type Network, networkOf, roundingNotes } from "./network";
import { Newton } from "./newton";
import { DcPowerFlow } from "./dc-power-flow";
import { Island } from "./island";
import type { PowerFlowSolver } from "./power-flow-solver";
import { rounded, type FlowSolution, solveIslands } from "./solution";

const CALLER = "powerFlow";
const DEFAULTS = { model: "ac", reactiveLimits: false, tolerancePU: 1e-9, maxIterations: 20 } as const;
/** An output violates a limit when it passes it by more than this, in per unit. */
const LIMIT_TOLERANCE_PU = 1e-6;
/** Where rounding error exceeds the default tolerance, that is relaxed up to this. */
const LOOSEST_TOLERANCE_PU = 1e-5;

export interface PowerFlowOptions {
  /** "ac" by default. "dc" has no losses, no reactive power, and every voltage at 1. */
  readonly model?: "ac" | "dc";
  /** Whether a PV bus becomes a PQ bus when its units reach a reactive limit: false by default. A slack bus never does. */
  readonly reactiveLimits?: boolean;
  /** The largest power mismatch allowed: by default 1e-9, or up to 1e-5 where a tiny impedance causes more rounding. */
  readonly tolerancePU?: number;
  /** Another name for `tolerancePU`. Give only one of them. */
  readonly tolerance?: number;
  /** 20 by default. */
  readonly maxIterations?: number;
}

export interface PowerFlow extends FlowSolution {
  readonly study: "powerFlow";
  /** Whether every island that has a unit converged. */
  readonly converged: boolean;
}

/** A bus, and its units in service. */
type Station = [bus: number, units: number[]];

const solvers = new WeakMap<Network, { island: Island; solver: PowerFlowSolver; stations: Station[] }>();

/** A new solver for the network's model. */
export function powerFlowSolver(network: Network): PowerFlowSolver {
  return network.ac ? new Newton(network) : new DcPowerFlow(network);
}

/**
 * The voltages and flows that follow from the units' schedule and set points, island by island, with each slack
 * bus taking up its island's imbalance. Newton-Raphson on a sparse factorisation: the cost is about linear in the buses.
 *
 * @example powerFlow(loadGrid("case30"), { model: "ac" }).branches[0].fromMW // 10.89
 */
export function powerFlow(grid: Grid, options: PowerFlowOptions = {}): PowerFlow {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, [...Object.keys(DEFAULTS), "tolerance"]);
  const network = networkOf(CALLER, grid, checkChoice(CALLER, "model", options.model ?? DEFAULTS.model, FLOW_MODELS));
  const limited = checkFlag(CALLER, "reactiveLimits", options.reactiveLimits ?? DEFAULTS.reactiveLimits) && network.ac;
  const tolerance = toleranceOf(network, options);
  const maxIterations = checkNumber(CALLER, "maxIterations", options.maxIterations ?? DEFAULTS.maxIterations, {
    min: 1,
    max: 1000,
    integer: true,
  });
  const cached = solvers.get(network) ?? {
    island: new Island(network),
    solver: powerFlowSolver(network),
    stations: [...unitsByBus(network)],
  };
  const { island, solver, stations } = cached;
  solvers.set(network, cached);

  let converged = true;
  const solution = solveIslands(island, (slack, notes) => {
    solver.schedule(island, slack);
    const units = stations.filter((station) => island.has[station[0]]);
    const switched: number[] = [];
    let [solved, iterations] = [false, 0];
    do {
      solved = solver.solve(island, tolerance, maxIterations, true);
      iterations += solver.iterations;
    } while (solved && limited && switchPvToPq(network, solver, units, switched));

    const output = shareOutput(network, solver, units, switched);
    const ids = switched.map((i) => grid.buses[i].id);
    if (ids.length > 0)
      notes.push(
        `Switched from PV to PQ at a reactive limit, and so no longer holding their voltage: bus ${someOf(ids)}.`,
      );
    if (solved) notes.push(...limitNotes(island, output, limited));
    else notes.push(`The island of bus ${grid.buses[slack].id} did not converge. It may be loaded beyond its limit.`);
    converged &&= solved;
    return { solved, state: solver.state, output, arcs: solver.arcs, iterations };
  });
  solution.notes.push(...roundingNotes(network));
  return { study: CALLER, converged, ...solution };
}

function toleranceOf({ rounding }: Network, { tolerancePU, tolerance }: PowerFlowOptions): number {
  if (tolerancePU !== undefined && tolerance !== undefined)
    throw new GridbookError(`${CALLER}: tolerancePU and tolerance are the same option. Give only tolerancePU.`);
  const attainable = Math.min(Math.max(DEFAULTS.tolerancePU, rounding.mismatch), LOOSEST_TOLERANCE_PU);
  const name = tolerance === undefined ? "tolerancePU" : "tolerance";
  return checkNumber(CALLER, name, tolerancePU ?? tolerance ?? attainable, { min: 0 });
}

function unitsByBus({ unitBus, unitLive }: Network): Map<number, number[]> {
  const byBus = new Map<number, number[]>();
  unitBus.forEach((bus, g) => unitLive[g] && byBus.set(bus, [...(byBus.get(bus) ?? []), g]));
  return byBus;
}

const totalReactive = (limits: Float64Array, units: number[]): number =>
  units.reduce((sum, g) => sum + limits[2 * g + 1], 0);

/** Makes each PV bus whose units violate their reactive limits a PQ bus at that limit. False if there is none. */
function switchPvToPq(
  network: Network,
  { slackPv, demand, supply }: PowerFlowSolver,
  units: Station[],
  switched: number[],
): boolean {
  const before = switched.length;
  for (const [i, own] of units) {
    const possible = Math.min(
      Math.max(demand[2 * i + 1], totalReactive(network.minOutput, own)),
      totalReactive(network.maxOutput, own),
    );
    if (slackPv[2 * i] || !slackPv[2 * i + 1] || Math.abs(possible - demand[2 * i + 1]) <= LIMIT_TOLERANCE_PU) continue;
    slackPv[2 * i + 1] = 0;
    supply[2 * i + 1] = possible;
    switched.push(i);
  }
  return switched.length > before;
}

/** A slack bus's first unit takes up the real imbalance. Reactive power is shared by range, or equally if that is 0 or infinite. */
function shareOutput(
  network: Network,
  { slackPv, demand, supply }: PowerFlowSolver,
  units: Station[],
  switched: number[],
): Float64Array {
  const { minOutput, maxOutput } = network;
  const output = network.schedule.slice();
  for (const [i, own] of units) {
    if (slackPv[2 * i]) output[2 * own[0]] += demand[2 * i] - supply[2 * i];
    if (!slackPv[2 * i + 1] && !switched.includes(i)) continue;
    const least = totalReactive(minOutput, own);
    const share = (demand[2 * i + 1] - least) / (totalReactive(maxOutput, own) - least);
    for (const g of own) {
      const byRange = minOutput[2 * g + 1] + share * (maxOutput[2 * g + 1] - minOutput[2 * g + 1]);
      output[2 * g + 1] = Number.isFinite(share) && share !== 0 ? byRange : demand[2 * i + 1] / own.length;
    }
  }
  return output;
}

/** A power flow does not enforce the units' limits, so its notes name those that are violated. */
function limitNotes({ units, unitCount, network }: Island, output: Float64Array, limited: boolean): string[] {
  const { grid, minOutput, maxOutput } = network;
  const beyond = (reactive: number): number[] => {
    const found: number[] = [];
    for (let k = 0; k < unitCount; k++) {
      const at = 2 * units[k] + reactive;
      if (output[at] > maxOutput[at] + LIMIT_TOLERANCE_PU || output[at] < minOutput[at] - LIMIT_TOLERANCE_PU)
        found.push(units[k]);
    }
    return found;
  };
  const real = beyond(0).map((g) => {
    const { id, bus, minMW = 0, maxMW } = grid.generators[g];
    const limit = output[2 * g] > maxOutput[2 * g] ? `above its limit of ${maxMW}` : `below its minimum of ${minMW}`;
    return `generator ${id} at bus ${bus} makes ${rounded(output[2 * g] * grid.baseMVA)} MW, ${limit} MW`;
  });
  const ids = beyond(1).map((g) => grid.generators[g].id);
  return [
    ...(real.length > 0 ? [`Beyond its real power limits: ${someOf(real, 3)}.`] : []),
    ...(ids.length > 0
      ? [`Beyond its reactive limits${limited ? "" : " (see reactiveLimits)"}: generator ${someOf(ids)}.`]
      : []),
  ];
}
