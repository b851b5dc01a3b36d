// Chooses between the two ways to bound the probability of collapse, and builds the small diagram that goes with a
// convolution.
import { LimitError } from "../../../core/errors";
import type { Budget } from "../../../engine/diagram/budget";
import { buildNodes, type Machine } from "../../../engine/diagram/build";
import type { LevelOdds, Nodes } from "../../../engine/diagram/nodes";
import { sum } from "../../../engine/numeric/statistics";
import type { CollapseProblem } from "../criterion";

export const BOUNDING_METHODS = ["diagram", "convolution"] as const;
export type BoundingMethod = (typeof BOUNDING_METHODS)[number];

/** A diagram alone stays wide when all of these are exceeded: it has a node for every sum of several lost weights. */
const DIAGRAM_REACH = { branches: 500, meanOutages: 1, generationSteps: 1000 };
/** The nodes to spend on counting single outages, when no counts were asked for. */
const SPARE_NODES = 1_000_000;

export function methodOf({ rows, odds, balance }: CollapseProblem, method: string | undefined): BoundingMethod {
  if (method !== undefined) return method as BoundingMethod;
  const beyondReach =
    rows.length > DIAGRAM_REACH.branches &&
    sum(rows.map((row) => odds[row].down)) > DIAGRAM_REACH.meanOutages &&
    sum(balance.weights.filter((weight) => weight > 0)) > DIAGRAM_REACH.generationSteps;
  return beyondReach ? "convolution" : "diagram";
}

/** A diagram that decides the contingencies up to order `countUpTo`: by default 1 if that is cheap, and otherwise 0. */
export function countingDiagram(
  machine: Machine,
  odds: LevelOdds,
  budget: Budget,
  countUpTo: number | undefined,
): Nodes {
  const upTo = (outages: number, maxNodes: number): Nodes =>
    buildNodes(machine, { ...budget, maxNodes }, { outages, probability: Infinity, odds });
  if (countUpTo !== undefined) return upTo(countUpTo, budget.maxNodes);
  try {
    return upTo(1, Math.min(budget.maxNodes, SPARE_NODES));
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    return upTo(0, budget.maxNodes);
  }
}
