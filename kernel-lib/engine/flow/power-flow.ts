// AC and DC power flow, with MATPOWER's conventions (Zimmerman, Murillo-Sánchez and Thomas 2011).
import { checkChoice, checkOptions } from "../../core/options";
import { checkGrid, type Grid } from "../../grid/grid";
import { type RowIndex, rowIndex } from "../../grid/lists";
import { type Scope, unmodelled } from "../../grid/scope";
import { GridFlow } from "./whole-grid-solver";
import {
  fitsPattern,
  FLOW_MODELS,
  type FlowModel,
  type NetworkData,
  networkData,
  patternOf,
  roundingNotes,
  withPattern,
} from "./network";
import { FLOW_OPTIONS, type FlowOptions, flowSettings } from "./power-flow-options";
import type { FlowSolution } from "./flow-results";

export { powerFlowSolver } from "./whole-grid-solver";

const CALLER = "powerFlow";
const OPTIONS = ["model", ...FLOW_OPTIONS];

const MODELS = [
  "gridForming",
  "load",
  "shuntLoad",
  "schedule",
  "dcLines",
  "dcLineLosses",
  "reactance",
  "phaseShift",
] as const;
const ASPECTS = ["power", "schedule", "network", "kirchhoff"] as const;
/** Reactive limits share the reactive power, and where they are not enforced the notes name those that are violated. */
export const POWER_FLOW_SCOPES: Record<FlowModel, Scope> = {
  ac: {
    name: "The AC power flow",
    aspects: [...ASPECTS, "ac"],
    models: [...MODELS, "acNetwork", "branchShunts", "reactiveLimits", "currentRatings"],
    alsoAffectedBy: ["unreadRating"],
  },
  dc: { name: "The DC power flow", aspects: ASPECTS, models: MODELS, alsoAffectedBy: ["unreadRating"] },
};

export interface PowerFlowOptions extends FlowOptions {
  /** "ac" by default. "dc" has no losses in the branches, no reactive power, and every voltage at 1. */
  readonly model?: "ac" | "dc";
}

export interface PowerFlow extends FlowSolution {
  readonly study: "powerFlow";
  /** Whether every energised island converged. */
  readonly converged: boolean;
}

interface Workspace {
  readonly flow: GridFlow;
  /** What `unmodelled` and `roundingNotes` say of its grid. */
  readonly dataNotes: string[];
}

/** One workspace serves all the grids that have the same buses, and holds only the last of them. */
const workspaces = { ac: new WeakMap<RowIndex, Workspace>(), dc: new WeakMap<RowIndex, Workspace>() };

/**
 * The voltages and flows that follow from the units' schedule and set points, island by island, with each slack
 * bus taking up its island's imbalance. Newton-Raphson on a sparse factorisation: the cost is about linear in the buses.
 *
 * @example powerFlow(loadGrid("case30"), { model: "ac" }).branches[0].fromMW // 10.89
 */
export function powerFlow(grid: Grid, options: PowerFlowOptions = {}): PowerFlow {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, OPTIONS);
  const model = checkChoice(CALLER, "model", options.model ?? "ac", FLOW_MODELS);
  let workspace = workspaces[model].get(rowIndex(grid.buses));
  if (workspace?.flow.network.grid !== grid) {
    const data = networkData(CALLER, grid, model);
    const dataNotes = [...roundingNotes(data), ...unmodelled(grid, POWER_FLOW_SCOPES[model])];
    workspaces[model].set(rowIndex(grid.buses), (workspace = { flow: flowFor(data, workspace?.flow), dataNotes }));
  }
  const { flow, dataNotes } = workspace;
  const converged = flow.solve(flowSettings(CALLER, flow.network, options));
  const solution = flow.solution();
  solution.notes.push(...dataNotes);
  return { study: CALLER, converged, ...solution };
}

/** Keeps a related grid's elimination order, and its arrays too, wherever they suit this network. */
function flowFor(data: NetworkData, related: GridFlow | undefined): GridFlow {
  if (!related) return new GridFlow(withPattern(data, patternOf(data)));
  const network = withPattern(data, related.network.pattern);
  if (!fitsPattern(network, related.network)) return new GridFlow(withPattern(data, patternOf(data, related.network)));
  if (!related.hasRoomFor(network)) return new GridFlow(network);
  related.moveTo(network);
  return related;
}
