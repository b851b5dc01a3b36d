// AC and DC power flow, with MATPOWER's conventions (Zimmerman, Murillo-Sánchez and Thomas 2011).
import { someOf } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice, checkFlag, checkNumber, checkOptions } from "../core/options";
import { FLOW_MODELS, type Network, networkOf, roundingNotes } from "./network";
import { Newton } from "./newton";
import { Part } from "./part";
import { figure, type FlowSolution, solveIslands } from "./solution";

const CALLER = "powerFlow";
const DEFAULTS = { model: "ac", reactiveLimits: false, tolerance: 1e-9, maxIterations: 20 } as const;
/** An output counts as beyond a limit from this much, in per unit. */
const MARGIN = 1e-6;
/** The default tolerance gives way to rounding up to this. */
const LOOSEST = 1e-5;

export interface PowerFlowOptions {
  /** "ac" by default. "dc" has no losses, no reactive power, and every voltage at 1. */
  readonly model?: "ac" | "dc";
  /** Whether a bus gives up its voltage when its units reach a reactive limit: false by default. A reference bus never does. */
  readonly reactiveLimits?: boolean;
  /** The largest mismatch allowed, in per unit: by default 1e-9, or up to 1e-5 where a tiny impedance rounds worse. */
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

const solvers = new WeakMap<Network, { part: Part; newton: Newton; stations: Station[] }>();

/**
 * The voltages and flows that follow from the units' schedule and set points, island by island, with each reference
 * bus taking up its island's balance. Newton's method on a sparse factorisation: the cost is about linear in the buses.
 *
 * @example powerFlow(loadGrid("case30"), { model: "ac" }).branches[0].fromMW
 */
export function powerFlow(grid: Grid, options: PowerFlowOptions = {}): PowerFlow {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, Object.keys(DEFAULTS));
  const network = networkOf(CALLER, grid, checkChoice(CALLER, "model", options.model ?? DEFAULTS.model, FLOW_MODELS));
  const limited = checkFlag(CALLER, "reactiveLimits", options.reactiveLimits ?? DEFAULTS.reactiveLimits) && network.ac;
  const reachable = Math.min(Math.max(DEFAULTS.tolerance, network.rounding.mismatch), LOOSEST);
  const tolerance = checkNumber(CALLER, "tolerance", options.tolerance ?? reachable, { min: 0 });
  const most = checkNumber(CALLER, "maxIterations", options.maxIterations ?? DEFAULTS.maxIterations, {
    min: 1,
    max: 1000,
    integer: true,
  });
  const solver = solvers.get(network) ?? {
    part: new Part(network),
    newton: new Newton(network),
    stations: [...unitsByBus(network)],
  };
  const { part, newton, stations } = solver;
  solvers.set(network, solver);

  let converged = true;
  const solution = solveIslands(part, (reference, notes) => {
    newton.schedule(part, reference);
    const units = stations.filter((station) => part.has[station[0]]);
    const released: number[] = [];
    let [solved, iterations] = [false, 0];
    do {
      solved = newton.solve(part, tolerance, most, true);
      iterations += newton.iterations;
    } while (solved && limited && releaseVoltages(network, newton, units, released));

    const output = shareOutput(network, newton, units, released);
    const ids = released.map((i) => grid.buses[i].id);
    if (ids.length > 0) notes.push(`At a reactive limit, and so no longer holding their voltage: bus ${someOf(ids)}.`);
    if (solved) notes.push(...limitNotes(part, output, limited));
    else
      notes.push(`The island of bus ${grid.buses[reference].id} did not converge. It may be loaded beyond its limit.`);
    converged &&= solved;
    return { solved, state: newton.state, output, arcs: newton.arcs, iterations };
  });
  solution.notes.push(...roundingNotes(network));
  return { study: CALLER, converged, ...solution };
}

function unitsByBus({ unitBus, unitLive }: Network): Map<number, number[]> {
  const byBus = new Map<number, number[]>();
  unitBus.forEach((bus, g) => unitLive[g] && byBus.set(bus, [...(byBus.get(bus) ?? []), g]));
  return byBus;
}

const reactive = (limits: Float64Array, units: number[]): number =>
  units.reduce((sum, g) => sum + limits[2 * g + 1], 0);

/** Fixes each bus whose units are beyond their reactive limits at that limit. False if there is none. */
function releaseVoltages(
  network: Network,
  { held, demand, supply }: Newton,
  units: Station[],
  released: number[],
): boolean {
  const before = released.length;
  for (const [i, own] of units) {
    const possible = Math.min(
      Math.max(demand[2 * i + 1], reactive(network.minOutput, own)),
      reactive(network.maxOutput, own),
    );
    if (held[2 * i] || !held[2 * i + 1] || Math.abs(possible - demand[2 * i + 1]) <= MARGIN) continue;
    held[2 * i + 1] = 0;
    supply[2 * i + 1] = possible;
    released.push(i);
  }
  return released.length > before;
}

/** A reference bus's first unit takes the real balance. Reactive power is shared by range, or equally if that is 0 or infinite. */
function shareOutput(
  network: Network,
  { held, demand, supply }: Newton,
  units: Station[],
  released: number[],
): Float64Array {
  const { minOutput, maxOutput } = network;
  const output = network.schedule.slice();
  for (const [i, own] of units) {
    if (held[2 * i]) output[2 * own[0]] += demand[2 * i] - supply[2 * i];
    if (!held[2 * i + 1] && !released.includes(i)) continue;
    const least = reactive(minOutput, own);
    const share = (demand[2 * i + 1] - least) / (reactive(maxOutput, own) - least);
    for (const g of own) {
      const byRange = minOutput[2 * g + 1] + share * (maxOutput[2 * g + 1] - minOutput[2 * g + 1]);
      output[2 * g + 1] = Number.isFinite(share) && share !== 0 ? byRange : demand[2 * i + 1] / own.length;
    }
  }
  return output;
}

/** A power flow does not hold units to their limits, so it says where they are broken. */
function limitNotes({ units, unitCount, network }: Part, output: Float64Array, limited: boolean): string[] {
  const { grid, minOutput, maxOutput } = network;
  const beyond = (half: number): number[] => {
    const found: number[] = [];
    for (let k = 0; k < unitCount; k++) {
      const at = 2 * units[k] + half;
      if (output[at] > maxOutput[at] + MARGIN || output[at] < minOutput[at] - MARGIN) found.push(units[k]);
    }
    return found;
  };
  const real = beyond(0).map((g) => {
    const { id, bus, minMW = 0, maxMW } = grid.generators[g];
    const limit = output[2 * g] > maxOutput[2 * g] ? `above its limit of ${maxMW}` : `below its minimum of ${minMW}`;
    return `generator ${id} at bus ${bus} makes ${figure(output[2 * g] * grid.baseMVA)} MW, ${limit} MW`;
  });
  const ids = beyond(1).map((g) => grid.generators[g].id);
  return [
    ...(real.length > 0 ? [`Beyond its real power limits: ${someOf(real, 3)}.`] : []),
    ...(ids.length > 0
      ? [`Beyond its reactive limits${limited ? "" : " (see reactiveLimits)"}: generator ${someOf(ids)}.`]
      : []),
  ];
}
