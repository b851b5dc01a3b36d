// Exact network reliability on a decision diagram built over the frontier (Hardy, Lucet and Limnios 2007).
import { type Bounds, boundsOf, intervalsOf } from "../diagram/bounds";
import { type Budget } from "../diagram/budget";
import { buildNodes, type Pruning } from "../diagram/build";
import { Diagram } from "../diagram/diagram";
import { arrivals, sensitivities } from "../diagram/evaluate";
import { planSweep, type Variable, variablesAlong } from "../diagram/frontier";
import { certain, levelOdds, NO, type Nodes, YES } from "../diagram/nodes";
import { unusedOutageNotes, unusedRatingNotes } from "../diagram/notes";
import { neighbours, stripTrees } from "../diagram/order";
import { MODE_OPTIONS, type ModeOptions, orderOf, solve } from "../diagram/solve";
import { NodeStore } from "../diagram/store";
import { GridbookError } from "../core/errors";
import { checkGrid, type Grid, indicesOf } from "../grid/grid";
import { checkNumber, checkOptions, PROBABILITY } from "../core/options";
import type { Interval, IntervalKind } from "../core/result";
import { type Odds, oddsOf, type OutageOptions, requireOdds, uniformOdds } from "../grid/outages";
import { sourceBuses, topology } from "../grid/topology";
import type { Id } from "../grid/types";
import { type Demand, JoinedMachine, ReachMachine } from "./reliability-machines";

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
  /** A bus, or several of which any one will do. By default, every bus with a unit that makes real power. */
  readonly from?: Id | readonly Id[];
  /** A bus, or several that must all be reached. */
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
  /** The unreliability with the element out, less that with it in service. */
  readonly birnbaum: number;
  /** The share of the unreliability that would go if the element never failed. */
  readonly fussellVesely: number;
}

export interface Reliability {
  readonly study: "reliability";
  /** If false, `unreliability` is its lower bound and `reliability` its upper one, and the importances are estimates. */
  readonly exact: boolean;
  readonly reliability: number;
  /** Summed directly, so that a tiny value keeps its digits. */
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
  /** The outages that break the connection. */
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
  const demands = demandsOf(grid, options, oneWay);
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
      anyUnmet(demands, budget, (demand) => unmet(grid, variables, demand, oneWay, budget, pruning)),
  });

  const diagram = new Diagram({ grid, variables, odds, nodes });
  const arrival = arrivals(nodes, odds);
  const bounds = boundsOf(arrival);
  // Differences keep their digits on the side of the rarer answer.
  const flipped = diagram.exact && arrival[NO] < arrival[YES];
  const sensitivity = sensitivities(nodes, odds, flipped ? NO : YES, arrival);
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
      ...(exact ? [] : ["Not exact: these bounds are sure to hold, and the importances are estimates."]),
      ...unusedRatingNotes(grid),
      ...unusedOutageNotes(grid, "generators"),
    ],
  };
}

/** The question as demands that must all be met. With one-way branches, each demand has a single target. */
function demandsOf(grid: Grid, { from, to, terminals }: ReliabilityOptions, oneWay: boolean): Demand[] {
  const rowsOf = (name: string, ids: Id | readonly Id[]): number[] => {
    const rows = indicesOf(CALLER, grid, "bus", Array.isArray(ids) ? ids : [ids]);
    if (rows.length === 0) throw new GridbookError(`${CALLER}: ${name} is an empty list. Name at least one bus.`);
    return [...new Set(rows)];
  };
  const demand = (sources: number[], targets: number[]): Demand => ({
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
    // Buses all reach one another exactly when each reaches the next, round a ring.
    if (oneWay) return rows.map((bus, i) => demand([bus], [rows[(i + 1) % rows.length]]));
    return [demand(rows.slice(0, 1), rows)];
  }
  const ids = from ?? sourceBuses(grid);
  if (ids !== from && (ids as Id[]).length === 0) {
    throw new GridbookError(`${CALLER}: ${grid.name} has no unit in service to start from. Name a bus in from.`);
  }
  const [sources, targets] = [rowsOf("from", ids), rowsOf("to", to as Id)];
  return oneWay ? targets.map((target) => demand(sources, [target])) : [demand(sources, targets)];
}

/** Each bus's odds, or undefined for one that cannot fail. Half of a bus's data is an error, not a perfect bus. */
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

/** The outages under which one demand is not met. */
function unmet(
  grid: Grid,
  variables: Variable[],
  demand: Demand,
  oneWay: boolean,
  budget: Budget,
  pruning?: Pruning,
): Nodes {
  const { busLive } = topology(grid);
  const { targets } = demand;
  const sources = new Set([...demand.sources].filter((bus) => busLive[bus]));
  if (sources.size === 0 || [...targets].some((bus) => !busLive[bus])) return certain(YES);
  const { parent } = stripTrees(neighbours(grid), (bus) => sources.has(bus) || targets.has(bus));
  const Kind = oneWay ? ReachMachine : JoinedMachine;
  const sweep = planSweep(grid, variables, {
    caller: CALLER,
    maxWidth: Kind.maxWidth,
    matters: (bus) => parent[bus] < 0,
  });
  return buildNodes(new Kind(sweep, { sources, targets }, grid), budget, pruning);
}

function anyUnmet(demands: readonly Demand[], budget: Budget, build: (demand: Demand) => Nodes): Nodes {
  if (demands.length === 1) return build(demands[0]);
  const store = new NodeStore(CALLER, budget.maxNodes, budget.advice);
  return store.extract(demands.reduce((root, demand) => store.or(root, store.add(build(demand))), NO));
}
