// Exact network reliability on an OBDD built over the frontier (Hardy, Lucet and Limnios 2007). With q(i) the outage
// probability of element i,
//
//   unreliability       Q = P(some target is disconnected)
//   Birnbaum         B(i) = Q(i out) − Q(i in service)
//   Fussell-Vesely  FV(i) = q(i) B(i) / Q
import { type Bounds, boundsOf, intervalsOf } from "../diagram/bounds";
import { type Budget } from "../diagram/budget";
import { buildNodes, type Pruning } from "../diagram/build";
import { Diagram } from "../diagram/diagram";
import { arrivalProbabilities, birnbaumImportances } from "../diagram/evaluate";
import { planFrontier, type Variable, variablesAlong } from "../diagram/frontier";
import { constantDiagram, levelOdds, NO, type Nodes, YES } from "../diagram/nodes";
import { neighbours, stripRadialParts } from "../diagram/order";
import { MODE_OPTIONS, type ModeOptions, orderOf, solve } from "../diagram/solve";
import { NodeStore } from "../diagram/store";
import { GridbookError } from "../core/errors";
import { checkGrid, type Grid, indicesOf } from "../grid/grid";
import { checkNumber, checkOptions, PROBABILITY } from "../core/options";
import type { Interval, IntervalKind } from "../core/result";
import { type Odds, oddsOf, type OutageOptions, requireOdds, uniformOdds } from "../grid/outages";
import { sourceBuses, topology } from "../grid/topology";
import type { Id } from "../grid/types";
import { type Requirement, UndirectedMachine, DirectedMachine } from "./reliability-machines";
import { reliabilityNotes } from "./notes";

const CALLER = "reliability";
const OPTIONS = [
  "from",
  "to",
  "terminals",
  "availability",
  "outageProbability",
  "busAvailability",
  "busOutageProbability",
];

export interface ReliabilityOptions extends OutageOptions, ModeOptions {
  /** The source bus, or several of which any one is enough. By default, every bus with a unit that makes real power. */
  readonly from?: Id | readonly Id[];
  /** The target bus, or several that must all be reached. */
  readonly to?: Id | readonly Id[];
  /** In place of `from` and `to`: buses that must all reach one another, or "all" for every bus in service. */
  readonly terminals?: readonly Id[] | "all";
  /** Every bus's probability of being in service, the ends included. Without it, only buses with reliability data fail. */
  readonly busAvailability?: number;
  /** Every bus's probability of being out: the same as `busAvailability`, for values too small to subtract from 1. */
  readonly busOutageProbability?: number;
}

/** How much one element matters to a connection. */
export interface ElementImportance {
  readonly id: Id;
  /** The unreliability with the element out, minus the unreliability with it in service. */
  readonly birnbaum: number;
  /** The share of the unreliability that would be removed if the element never failed. */
  readonly fussellVesely: number;
}

export interface Reliability {
  readonly study: "reliability";
  /** If false, `unreliability` is its lower bound and `reliability` its upper one, and the importances are estimates. */
  readonly exact: boolean;
  readonly reliability: number;
  /** It is summed directly, not found as 1 − reliability, so a tiny value keeps its precision. */
  readonly unreliability: number;
  /** `[low, high]` for each value, which is a point if the result is exact. */
  readonly intervals: { readonly reliability: Interval; readonly unreliability: Interval };
  readonly intervalKind: IntervalKind;
  /** The same bounds as `intervals.unreliability`. */
  readonly bounds: Bounds;
  /** The branches in service, in the grid's order. */
  readonly branches: (ElementImportance & { readonly from: Id; readonly to: Id })[];
  /** The buses that can fail, in the grid's order. */
  readonly buses: ElementImportance[];
  /** The OBDD of the contingencies that break the connection. */
  readonly diagram: Diagram;
  /** What the study assumed or left out. */
  readonly notes: string[];
}

/**
 * Probability that `from` reaches `to`, or that `terminals` stay connected, when branches and buses fail independently.
 * Exact; the cost grows with the width of the grid, not with its number of paths.
 *
 * @example reliability(loadGrid("rbts"), { from: 1, to: 6 }).unreliability
 * @example reliability(loadGrid("case118"), { terminals: "all", availability: 0.99 }).reliability
 */
export function reliability(grid: Grid, options: ReliabilityOptions): Reliability {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, [...OPTIONS, ...MODE_OPTIONS]);
  const { branchLive } = topology(grid);
  const oneWay = grid.branches.some(({ directed }, row) => directed && branchLive[row]);
  const requirements = requirementsOf(grid, options, oneWay);
  const [everyBranch, busOdds] = [uniformOdds(CALLER, options), oddsOfBuses(grid, options)];
  const branchOdds = grid.branches.map((branch, row) =>
    branchLive[row] ? (everyBranch ?? requireOdds(CALLER, "branch", branch)) : undefined,
  );
  const variables = variablesAlong(grid, orderOf(CALLER, grid, options), (bus) => busOdds[bus] !== undefined);
  const each = variables.map(({ element, row }) => (element === "bus" ? busOdds : branchOdds)[row] as Odds);
  const odds = levelOdds(each);
  const nodes = solve(CALLER, options, {
    odds,
    build: (budget, pruning) =>
      anyUnmet(requirements, budget, (requirement) => unmet(grid, variables, requirement, oneWay, budget, pruning)),
  });

  const diagram = new Diagram({ grid, variables, odds, nodes });
  const arrival = arrivalProbabilities(nodes, odds);
  const bounds = boundsOf(arrival);
  // Take the differences on the less likely outcome, where they lose the least precision.
  const flipped = diagram.exact && arrival[NO] < arrival[YES];
  const sensitivity = birnbaumImportances(nodes, odds, flipped ? NO : YES, arrival);
  const buses: Reliability["buses"] = [];
  const branches: Reliability["branches"] = [];
  variables.forEach(({ element, row }, level) => {
    const birnbaum = Math.max(0, flipped ? -sensitivity[level] : sensitivity[level]);
    const fussellVesely = bounds.lower > 0 ? Math.min(1, (odds.down[level] * birnbaum) / bounds.lower) : 0;
    if (element === "bus") buses[row] = { id: grid.buses[row].id, birnbaum, fussellVesely };
    else {
      const { id, from, to } = grid.branches[row];
      branches[row] = { id, from, to, birnbaum, fussellVesely };
    }
  });
  const { exact } = diagram;
  const connected = flipped ? arrival[NO] : 1 - bounds.lower;
  return {
    study: "reliability",
    exact,
    reliability: connected,
    unreliability: bounds.lower,
    ...intervalsOf(exact, {
      reliability: { lower: exact ? connected : Math.min(arrival[NO], connected), upper: connected },
      unreliability: bounds,
    }),
    bounds,
    branches: branches.filter(Boolean),
    buses: buses.filter(Boolean),
    diagram,
    notes: [
      ...(exact
        ? []
        : [
            "The unreliability is a lower bound, the reliability is an upper bound, and the importances are estimates.",
          ]),
      ...reliabilityNotes(grid, { busesFail: true }),
    ],
  };
}

/** The study as a list of requirements that must all be met. With one-way branches, each has a single target. */
function requirementsOf(grid: Grid, { from, to, terminals }: ReliabilityOptions, oneWay: boolean): Requirement[] {
  const rowsOf = (name: string, ids: Id | readonly Id[]): number[] => {
    const rows = indicesOf(CALLER, grid, "bus", Array.isArray(ids) ? ids : [ids]);
    if (rows.length === 0) throw new GridbookError(`${CALLER}: ${name} is an empty list. Name at least one bus.`);
    return [...new Set(rows)];
  };
  const requirement = (sources: number[], targets: number[]): Requirement => ({
    sources: new Set(sources),
    targets: new Set(targets),
  });
  if (terminals === undefined ? to === undefined : from !== undefined || to !== undefined) {
    throw new GridbookError(
      `${CALLER}: give either to (and from, if you wish) or terminals, such as { from: 1, to: 6 } or { terminals: "all" }.`,
    );
  }
  if (terminals !== undefined) {
    if (terminals !== "all" && !Array.isArray(terminals)) {
      throw new GridbookError(`${CALLER}: terminals must be a list of bus ids, such as [1, 2], or "all".`);
    }
    const { busLive } = topology(grid);
    const rows =
      terminals === "all" ? [...busLive.keys()].filter((bus) => busLive[bus]) : rowsOf("terminals", terminals);
    // The terminals all reach one another exactly when each reaches the next, and the last reaches the first.
    if (oneWay) return rows.map((bus, i) => requirement([bus], [rows[(i + 1) % rows.length]]));
    return [requirement(rows.slice(0, 1), rows)];
  }
  const ids = from ?? sourceBuses(grid);
  if (ids !== from && (ids as Id[]).length === 0) {
    throw new GridbookError(`${CALLER}: ${grid.name} has no unit in service to start from. Name a bus in from.`);
  }
  const [sources, targets] = [rowsOf("from", ids), rowsOf("to", to as Id)];
  return oneWay ? targets.map((target) => requirement(sources, [target])) : [requirement(sources, targets)];
}

/**
 * Each bus's probabilities, or undefined for a bus that cannot fail. A failure rate with no repair time is an error.
 */
function oddsOfBuses(grid: Grid, { busAvailability, busOutageProbability }: ReliabilityOptions): (Odds | undefined)[] {
  if (busAvailability !== undefined && busOutageProbability !== undefined) {
    throw new GridbookError(`${CALLER}: give busAvailability or busOutageProbability, not both.`);
  }
  for (const [name, value] of Object.entries({ busAvailability, busOutageProbability })) {
    if (value !== undefined) checkNumber(CALLER, name, value, PROBABILITY);
  }
  const everyBus = oddsOf({ availability: busAvailability, outageProbability: busOutageProbability });
  return grid.buses.map(
    (bus) => everyBus ?? (bus.failuresPerYear === undefined ? oddsOf(bus) : requireOdds(CALLER, "bus", bus)),
  );
}

/** The OBDD of the contingencies under which one requirement is not met. */
function unmet(
  grid: Grid,
  variables: Variable[],
  requirement: Requirement,
  oneWay: boolean,
  budget: Budget,
  pruning?: Pruning,
): Nodes {
  const { busLive } = topology(grid);
  const { targets } = requirement;
  const sources = new Set([...requirement.sources].filter((bus) => busLive[bus]));
  if (sources.size === 0 || [...targets].some((bus) => !busLive[bus])) return constantDiagram(YES);
  const { parent } = stripRadialParts(neighbours(grid), (bus) => sources.has(bus) || targets.has(bus));
  const Kind = oneWay ? DirectedMachine : UndirectedMachine;
  const plan = planFrontier(grid, variables, {
    caller: CALLER,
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
  const store = new NodeStore(CALLER, budget.maxNodes, budget.advice);
  return store.extract(requirements.reduce((root, requirement) => store.or(root, store.add(build(requirement))), NO));
}
