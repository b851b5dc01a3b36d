// AC and DC optimal power flow (OPF), in MATPOWER's formulation (Zimmerman, Murillo-Sánchez and Thomas 2011).
// opf/problem.ts lists the constraints. The DC model uses them too, and not dc.ts, because its angles are variables of
// the optimisation problem.
import { checkGrid, type Grid } from "../../grid/grid";
import { checkChoice, checkNumber, checkOptions } from "../../core/options";
import { slackBus } from "../../grid/slack";
import { worstViolation } from "./opf-audit";
import { FEASIBILITY_TOLERANCE_PU, Island } from "./island";
import { DEGREE, FLOW_MODELS, type Network, networkOf } from "./network";
import { costAt, costSegments } from "./opf/cost-curves";
import { explainInfeasibility } from "./opf/diagnosis";
import { opfNotes } from "./opf/notes";
import { acIslands } from "./opf/references";
import { OpfSolver } from "./opf/solver";
import { watch } from "./opf/watch";
import { type BusFlow, type FlowSolution, type IslandSolution, rounded, solveIslands } from "./flow-results";

const CALLER = "optimalPowerFlow";
const DEFAULTS = { model: "ac", maxSeconds: 300 } as const;

export interface OptimalPowerFlowOptions {
  /** "ac" by default. */
  readonly model?: "ac" | "dc";
  /** The solver stops with a LimitError after this long: 300 by default. */
  readonly maxSeconds?: number;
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
 * The least-cost dispatch within the limits on voltages, outputs, apparent power and angles. Islands that DC lines join
 * are solved together. A primal-dual interior-point method with exact derivatives: each iteration costs about linearly in
 * the buses.
 *
 * @example optimalPowerFlow(loadGrid("case30"), { model: "ac" }).cost // 576.89
 */
export function optimalPowerFlow(grid: Grid, options: OptimalPowerFlowOptions = {}): OptimalPowerFlow {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, Object.keys(DEFAULTS));
  const network = networkOf(CALLER, grid, checkChoice(CALLER, "model", options.model ?? DEFAULTS.model, FLOW_MODELS));
  const seconds = checkNumber(CALLER, "maxSeconds", options.maxSeconds ?? DEFAULTS.maxSeconds, {
    min: 0,
    infinite: true,
  });
  const costs = costSegments(CALLER, network);
  const island = new Island(network);
  const opf = new OpfSolver(island, costs);
  const prices = new Float64Array(network.size).fill(NaN);
  const outcomes = new Set<OptimalPowerFlow["status"]>();
  const slacks: number[] = [];
  const progress = watch(CALLER, opf.interiorPoint, network.size, seconds);

  const solveIsland = (slack: number, notes: string[]): IslandSolution => {
    progress.nextIsland(island.busCount);
    opf.iterations = 0;
    const outcome = opf.optimise();
    const parts = acIslands(island);
    const name = `island of bus ${grid.buses[slack].id}${parts.length > 1 ? ", with those that DC lines join to it," : ""}`;
    if (outcome === "infeasible") notes.push(...explainInfeasibility(opf, island, `The ${name}`));
    if (outcome === "failed")
      notes.push(`The solver did not converge on the ${name.replace(/,$/, "")}, which may or may not have a solution.`);
    if (outcome === "optimal")
      for (const i of parts.flat()) prices[i] = (opf.interiorPoint.lambda[2 * i] * costs.scale) / grid.baseMVA;
    slacks.push(...parts.map((part) => rotateToSlack(island, part, opf.point.state)));
    outcomes.add(outcome);
    return { solved: outcome === "optimal", ...opf.point, arcs: opf.problem.arcs, iterations: opf.iterations };
  };
  let solution: FlowSolution;
  try {
    solution = solveIslands(island, solveIsland, true);
  } finally {
    progress.finish();
  }

  const { size: violation, where } = worstViolation(grid, solution);
  if (!(violation <= FEASIBILITY_TOLERANCE_PU)) {
    outcomes.add("failed");
    solution.notes.push(`The solver's solution violates ${where} by ${rounded(violation)}.`);
  }
  const status = outcomes.has("infeasible") ? "infeasible" : outcomes.has("failed") ? "failed" : "optimal";
  return {
    study: CALLER,
    status,
    cost: status === "optimal" ? totalCost(network, solution) : NaN,
    ...solution,
    buses: solution.buses.map((bus, i) => ({ ...bus, price: prices[i] })),
    references: slacks.map((i) => grid.buses[i].id),
    violation,
    notes: [...solution.notes, ...opfNotes(network, solution)],
  };
}

/**
 * Turns the angles of one AC island until its slack bus has its stored angle, and returns that bus. Where only DC lines
 * feed the island, it is the reference bus, or else the first.
 */
function rotateToSlack({ network, units, unitCount }: Island, part: number[], state: Float64Array): number {
  const { grid, unitBus } = network;
  const inside = new Set(part);
  const own = units.subarray(0, unitCount).filter((g) => inside.has(unitBus[g]));
  const slack =
    own.length > 0 ? slackBus(grid, own) : (part.find((i) => grid.buses[i].type === "reference") ?? part[0]);
  const rotation = (grid.buses[slack].va ?? 0) * DEGREE - state[2 * slack];
  for (const i of part) state[2 * i] += rotation;
  return slack;
}

/** In $/h, from the grid's own cost curves. */
function totalCost({ grid, ac, unitLive, dcLines }: Network, solution: FlowSolution): number {
  const ofUnits = solution.generators.map(({ mw, mvar }, g) => {
    const { cost, reactiveCost } = grid.generators[g];
    return unitLive[g] ? costAt(cost, mw) + (ac ? costAt(reactiveCost, mvar) : 0) : 0;
  });
  const ofLines = solution.dcLines.map(({ fromMW }, k) => (dcLines.live[k] ? costAt(grid.dcLines[k].cost, fromMW) : 0));
  return [...ofUnits, ...ofLines].reduce((sum, cost) => sum + cost, 0);
}
