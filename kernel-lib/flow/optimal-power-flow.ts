// AC and DC optimal power flow (OPF), in MATPOWER's formulation (Zimmerman, Murillo-Sánchez and Thomas 2011).
// opf/problem.ts lists the constraints. The DC model uses them too, and not dc.ts, because its angles are variables of
// the optimisation problem.
import { someOf } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice, checkOptions } from "../core/options";
import { worstViolation } from "./audit";
import { FEASIBILITY_TOLERANCE_PU, Island } from "./island";
import { DEGREE, FLOW_MODELS, type Network, networkOf, roundingNotes } from "./network";
import { costAt, costSegments } from "./opf/cost-curves";
import { OpfSolver } from "./opf/solver";
import { type BusFlow, type FlowSolution, rounded, solveIslands } from "./solution";

const CALLER = "optimalPowerFlow";
const DEFAULTS = { model: "ac" } as const;

export interface OptimalPowerFlowOptions {
  /** "ac" by default. */
  readonly model?: "ac" | "dc";
}

export interface OptimalPowerFlow extends FlowSolution {
  readonly study: "optimalPowerFlow";
  /**
   * "optimal": every island has a least-cost point that passed a separate check of every constraint. "infeasible": in
   * some island the least power mismatch within the limits is not 0. "failed": the solver could show neither. In the AC
   * model, "least" means locally least.
   */
  readonly status: "optimal" | "infeasible" | "failed";
  /** In $/h. It is NaN unless `status` is "optimal", and JSON writes that as null. */
  readonly cost: number;
  /** With each bus's locational marginal price, in $/MWh. */
  readonly buses: (BusFlow & { readonly price: number })[];
  /** The largest violation of a constraint that the separate check found, in per unit. */
  readonly violation: number;
}

/**
 * The least-cost dispatch within the limits on voltages, outputs, apparent power and angles, island by island. A
 * primal-dual interior-point method with exact derivatives: each iteration costs about linearly in the buses.
 *
 * @example optimalPowerFlow(loadGrid("case30"), { model: "ac" }).cost // 576.89
 */
export function optimalPowerFlow(grid: Grid, options: OptimalPowerFlowOptions = {}): OptimalPowerFlow {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, Object.keys(DEFAULTS));
  const network = networkOf(CALLER, grid, checkChoice(CALLER, "model", options.model ?? DEFAULTS.model, FLOW_MODELS));
  const { segments, scale } = costSegments(CALLER, network);
  const island = new Island(network);
  const opf = new OpfSolver(island, segments);
  const prices = new Float64Array(network.size).fill(NaN);
  const outcomes = new Set<OptimalPowerFlow["status"]>();

  const solution = solveIslands(island, (slack, notes) => {
    opf.iterations = 0;
    const outcome = opf.optimise();
    const { state, output } = opf.point;
    const { id, va = 0 } = grid.buses[slack];
    const rotation = va * DEGREE - state[2 * slack];
    for (const i of island.buses.subarray(0, island.busCount)) {
      state[2 * i] += rotation;
      if (outcome === "optimal") prices[i] = (opf.interiorPoint.lambda[2 * i] * scale) / grid.baseMVA;
    }
    const mismatch = opf.leastMismatch * grid.baseMVA;
    const why =
      mismatch < Infinity
        ? `at best, ${rounded(mismatch)} ${network.ac ? "MW and MVAr" : "MW"} of power mismatch remains`
        : "a lower limit is above its upper one";
    if (outcome === "infeasible") notes.push(`The island of bus ${id} cannot run within its limits: ${why}.`);
    if (outcome === "failed")
      notes.push(`The solver did not converge on the island of bus ${id}, which may or may not have a solution.`);
    outcomes.add(outcome);
    return {
      solved: outcome === "optimal",
      state,
      output,
      arcs: opf.problem.arcs,
      iterations: opf.iterations,
    };
  });

  const { size: violation, where } = worstViolation(grid, solution);
  if (!(violation <= FEASIBILITY_TOLERANCE_PU)) {
    outcomes.add("failed");
    solution.notes.push(`The solver's solution violates ${where} by ${rounded(violation)}.`);
  }
  const status = outcomes.has("infeasible") ? "infeasible" : outcomes.has("failed") ? "failed" : "optimal";
  const costs = grid.generators.map((unit, g) => {
    const { mw, mvar } = solution.generators[g];
    return network.unitLive[g] ? costAt(unit.cost, mw) + (network.ac ? costAt(unit.reactiveCost, mvar) : 0) : 0;
  });
  return {
    study: CALLER,
    status,
    cost: status === "optimal" ? costs.reduce((sum, cost) => sum + cost, 0) : NaN,
    ...solution,
    buses: solution.buses.map((bus, i) => ({ ...bus, price: prices[i] })),
    violation,
    notes: [...solution.notes, ...dataNotes(network)],
  };
}

function dataNotes(network: Network): string[] {
  const free = network.grid.generators.filter(({ cost }, g) => network.unitLive[g] && !cost).map(({ id }) => id);
  return [
    ...(free.length > 0 ? [`With no cost, and so free: generator ${someOf(free)}.`] : []),
    ...limitNotes(network),
    ...roundingNotes(network),
  ];
}

/** The limits that the grid lacks, which a reader must not mistake for limits that were met. */
export function limitNotes({ grid, ac, rating, branchLive, busLive }: Network): string[] {
  const live = grid.branches.filter((_, l) => branchLive[l]);
  const unrated = grid.branches.filter((_, l) => branchLive[l] && rating[l] === Infinity).length;
  const notes: string[] = [];
  if (unrated > 0 && unrated === live.length) notes.push("The grid has no ratings, so no branch can be overloaded.");
  else if (unrated > 0) notes.push(`${unrated} of ${live.length} branches have no rating, and cannot be overloaded.`);
  if (ac && grid.buses.some(({ minVm, maxVm }, i) => busLive[i] && (minVm === undefined || maxVm === undefined))) {
    notes.push("Where a bus has no voltage limits, they are taken as 0.9 and 1.1.");
  }
  return notes;
}
