// Node, branch and mixed connectivity (Peiravi and Schinzinger 1988, Connectivity as a measure of power system
// integrity).
//
//   κ(s, t) = the fewest elements in a cut set between source s and sink t
//   κ       = the minimum of κ(s, t) over all pairs
//
// The elements are buses for node connectivity, branches for branch connectivity, and either for mixed connectivity.
import { GridbookError, LimitError } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice, checkOptions } from "../core/options";
import { loadBuses, sourceBuses } from "../grid/topology";
import type { Id } from "../grid/types";
import { type BusPath, expandDeterminant } from "./determinant";
import type { ElementSet } from "./hops";
import { CUT_KINDS, type CutKind, Separator } from "./separator";
import { type SourcesAndSinks, terminalLists } from "./signal-flow";
import { topologyNotes } from "./notes";

const CALLER = "connectivity";
/** Work is measured as pairs times branches, and `mostWork` takes about half a minute. */
const DEFAULTS = { method: "max-flow", mostWork: 1e8, mostTrials: 2e6 } as const;

export interface ConnectivityOptions extends Partial<SourcesAndSinks> {
  /** "max-flow", the default, suits any grid. "expansion" is the paper's method, which finds cut sets from tie sets. */
  readonly method?: "max-flow" | "expansion";
}

/**
 * The fewest buses, branches, or elements of either kind, whose loss separates a source from a sink, each with one such
 * cut set.
 */
export interface PairConnectivity {
  readonly from: Id;
  readonly to: Id;
  /** Whether a branch joins the two directly. Then no set of buses separates them, and `node` is null. */
  readonly adjacent: boolean;
  readonly node: number | null;
  readonly branch: number;
  readonly mixed: number;
  readonly nodeCut: Id[] | null;
  readonly branchCut: Id[];
  readonly mixedCut: ElementSet;
}

/** The minimum of each index over all pairs. `node` is null if every pair is adjacent. */
export interface Connectivity {
  readonly study: "connectivity";
  readonly node: number | null;
  readonly branch: number;
  readonly mixed: number;
  readonly pairs: PairConnectivity[];
  /** What the study assumed or left out. */
  readonly notes: string[];
}

/** Finds a minimum cut set of each kind in CUT_KINDS, between two buses given by row. */
type CutFinder = (source: number, sink: number) => (ElementSet | undefined)[];

/**
 * Node, branch and mixed connectivity of every pair of a source and a sink, and of the grid. The sources are by default
 * the buses that generate, and the sinks those with load; where there are none, all buses. Each pair costs a few
 * searches of the grid.
 *
 * @example connectivity(loadGrid("paper1-figure4"), { sources: [1, 2], sinks: [3, 4, 5] }).branch // 2
 */
export function connectivity(grid: Grid, options: ConnectivityOptions = {}): Connectivity {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, ["sources", "sinks", "method"]);
  const method = checkChoice(CALLER, "method", options.method ?? DEFAULTS.method, ["max-flow", "expansion"]);
  const notes: string[] = [];
  const orAll = (ids: Id[], note: string): Id[] => {
    if (ids.length > 0) return ids;
    notes.push(note);
    return grid.buses.map(({ id }) => id);
  };
  const [sources, sinks] = terminalLists(CALLER, grid, {
    sources: options.sources ?? orAll(sourceBuses(grid), "No bus generates, so every bus is taken as a source."),
    sinks: options.sinks ?? orAll(loadBuses(grid), "No bus has load, so every bus is taken as a sink."),
  });
  const mostPairs = Math.floor(DEFAULTS.mostWork / Math.max(100, grid.branches.length));
  if (sources.length * sinks.length > mostPairs) {
    throw new LimitError(
      `${CALLER}: there are ${sources.length * sinks.length} pairs, and the limit on ${grid.name} is ${mostPairs}. Name fewer sources or sinks.`,
    );
  }
  const minimumCuts = method === "max-flow" ? byMaxFlow(grid) : byExpansion(grid);
  const pairs = sources.flatMap((source) =>
    sinks
      .filter((sink) => sink !== source)
      .map((sink): PairConnectivity => {
        const [branchCut, nodeCut, mixedCut] = minimumCuts(source, sink) as [
          ElementSet,
          ElementSet | undefined,
          ElementSet,
        ];
        return {
          from: grid.buses[source].id,
          to: grid.buses[sink].id,
          adjacent: !nodeCut,
          node: nodeCut?.buses.length ?? null,
          branch: branchCut.branches.length,
          mixed: mixedCut.buses.length + mixedCut.branches.length,
          nodeCut: nodeCut?.buses ?? null,
          branchCut: branchCut.branches,
          mixedCut,
        };
      }),
  );
  if (pairs.length === 0)
    throw new GridbookError(`${CALLER}: the only source is the only sink. Name two different buses.`);
  if (pairs.some(({ adjacent }) => adjacent))
    notes.push("No set of buses separates two adjacent buses, so such pairs have no node connectivity.");
  const least = (index: "node" | "branch" | "mixed"): number =>
    pairs.reduce((low, pair) => Math.min(low, pair[index] ?? Infinity), Infinity);
  return {
    study: CALLER,
    node: least("node") < Infinity ? least("node") : null,
    branch: least("branch"),
    mixed: least("mixed"),
    pairs,
    notes: [...notes, ...topologyNotes(grid)],
  };
}

function byMaxFlow(grid: Grid): CutFinder {
  const separators = CUT_KINDS.map((kind) => new Separator(grid, kind));
  return (source, sink) =>
    separators.map((separator) => {
      const arcs = separator.minimumCut(source, sink);
      return arcs && separator.elements(arcs);
    });
}

function byExpansion(grid: Grid): CutFinder {
  return (source, sink) => {
    const { paths } = expandDeterminant(grid, { sources: [grid.buses[source].id], sinks: [grid.buses[sink].id] });
    return CUT_KINDS.map((kind) => minimumCutOfTieSets(paths, kind));
  };
}

/**
 * The smallest set of elements that breaks every tie set, by branch and bound. It must hold some element of the first
 * tie set that is still intact, so each of those is tried in turn.
 */
function minimumCutOfTieSets(paths: readonly BusPath[], kind: CutKind): ElementSet | undefined {
  const size = ({ buses, branches }: ElementSet): number => buses.length + branches.length;
  let best: ElementSet | undefined;
  let trials = 0;
  const grow = (cut: ElementSet, intact: readonly BusPath[]): void => {
    if (best && size(cut) >= size(best)) return;
    if (++trials > DEFAULTS.mostTrials)
      throw new LimitError(`${CALLER}: over ${DEFAULTS.mostTrials} cut sets were tried. Use the method "max-flow".`);
    const left = intact.filter(
      ({ buses, circuits }) =>
        !buses.some((id) => cut.buses.includes(id)) &&
        !circuits.some((hop) => hop.every((id) => cut.branches.includes(id))),
    );
    if (left.length === 0) return void (best = cut);
    if (kind !== "bus")
      for (const hop of left[0].circuits) grow({ ...cut, branches: [...new Set([...cut.branches, ...hop])] }, left);
    if (kind !== "branch")
      for (const id of left[0].buses.slice(1, -1)) grow({ ...cut, buses: [...cut.buses, id] }, left);
  };
  grow({ buses: [], branches: [] }, paths);
  return best;
}
