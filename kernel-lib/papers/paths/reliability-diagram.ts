// Network reliability on an OBDD built over the frontier (Hardy, Lucet and Limnios 2007). It takes one-way branches, has a
// bounded method, and leaves a diagram that answers further questions. Its size is exponential in the width of a line order.
import { type Bounds, boundsOf } from "../../engine/diagram/bounds";
import { type Budget } from "../../engine/diagram/budget";
import { buildNodes, type Pruning } from "../../engine/diagram/build";
import { Diagram } from "../../engine/diagram/diagram";
import { arrivalProbabilities, birnbaumImportances } from "../../engine/diagram/evaluate";
import { planFrontier, type Variable, variablesAlong } from "../../engine/diagram/frontier";
import { constantDiagram, levelOdds, NO, type Nodes, YES } from "../../engine/diagram/nodes";
import { neighbours, stripRadialParts } from "../../engine/diagram/order";
import { type ModeOptions, orderOf, solve } from "../../engine/diagram/solve";
import { NodeStore } from "../../engine/diagram/store";
import type { Grid } from "../../grid/grid";
import type { Odds } from "../../grid/outages";
import { topology } from "../../grid/topology";
import { type ElementOdds, hasOneWayBranch } from "./element-odds";
import { type Requirement, UndirectedMachine, DirectedMachine } from "./reliability-machines";

/** The bounds are points if the answer is exact. */
export interface Solution {
  readonly reliability: Bounds;
  readonly unreliability: Bounds;
  /** By row. */
  readonly birnbaum: Record<"bus" | "branch", Float64Array>;
}

/** The probability that every requirement is met. With one-way branches, each must have a single target. */
export function byDiagram(
  caller: string,
  grid: Grid,
  requirements: readonly Requirement[],
  given: ElementOdds,
  options: ModeOptions,
): Solution & { readonly diagram: Diagram } {
  const variables = variablesAlong(grid, orderOf(caller, grid, options), (bus) => given.bus[bus] !== undefined);
  const odds = levelOdds(variables.map(({ element, row }) => given[element][row] as Odds));
  const nodes = solve(caller, options, {
    odds,
    build: (budget, pruning) =>
      anyUnmet(requirements, budget, (requirement) => unmet(grid, variables, requirement, budget, pruning)),
  });
  const diagram = new Diagram({ grid, variables, odds, nodes });
  const arrival = arrivalProbabilities(nodes, odds);
  const unreliability = boundsOf(arrival);
  // Take the differences on the less likely outcome, where they lose the least precision.
  const flipped = diagram.exact && arrival[NO] < arrival[YES];
  const sensitivity = birnbaumImportances(nodes, odds, flipped ? NO : YES, arrival);
  const birnbaum = { bus: new Float64Array(grid.buses.length), branch: new Float64Array(grid.branches.length) };
  variables.forEach(({ element, row }, level) => {
    birnbaum[element][row] = Math.max(0, flipped ? -sensitivity[level] : sensitivity[level]);
  });
  const upper = flipped ? arrival[NO] : 1 - unreliability.lower;
  const reliability = { lower: diagram.exact ? upper : Math.min(arrival[NO], upper), upper };
  return { reliability, unreliability, birnbaum, diagram };
}

/** The OBDD of the contingencies under which one requirement is not met. */
function unmet(grid: Grid, variables: Variable[], requirement: Requirement, budget: Budget, pruning?: Pruning): Nodes {
  const { busLive } = topology(grid);
  const { targets } = requirement;
  const sources = new Set([...requirement.sources].filter((bus) => busLive[bus]));
  if (sources.size === 0 || [...targets].some((bus) => !busLive[bus])) return constantDiagram(YES);
  const { parent } = stripRadialParts(neighbours(grid), (bus) => sources.has(bus) || targets.has(bus));
  const Kind = hasOneWayBranch(grid) ? DirectedMachine : UndirectedMachine;
  const plan = planFrontier(grid, variables, {
    caller: budget.caller,
    maxWidth: Kind.maxWidth,
    matters: (bus) => parent[bus] < 0,
  });
  return buildNodes(new Kind(plan, { sources, targets }, grid), budget, pruning);
}

function anyUnmet(
  requirements: readonly Requirement[],
  budget: Budget,
  build: (requirement: Requirement) => Nodes,
): Nodes {
  if (requirements.length === 1) return build(requirements[0]);
  const store = new NodeStore(budget.caller, budget.maxNodes, budget.advice);
  return store.extract(requirements.reduce((root, requirement) => store.or(root, store.add(build(requirement))), NO));
}
