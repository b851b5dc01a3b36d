// One pair's three connectivities, from a minimum cut set of each kind.
import type { Grid } from "../../../grid/grid";
import type { Id } from "../../../grid/types";
import type { ElementSet } from "../hops";
import { CUT_KINDS, Separator } from "../separator";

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

/** Finds a minimum cut set of each kind in CUT_KINDS, between two buses given by row. */
export type CutFinder = (source: number, sink: number) => (ElementSet | undefined)[];

export function byMaxFlow(grid: Grid): CutFinder {
  const separators = CUT_KINDS.map((kind) => new Separator(grid, kind));
  return (source, sink) =>
    separators.map((separator) => {
      const arcs = separator.minimumCut(source, sink);
      return arcs && separator.elements(arcs);
    });
}

export function pairOf(grid: Grid, minimumCuts: CutFinder, source: number, sink: number): PairConnectivity {
  const [branchCut, nodeCut, mixedCut] = minimumCuts(source, sink) as [ElementSet, ElementSet | undefined, ElementSet];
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
}

/** Orders pairs by mixed connectivity, and then by branch connectivity. */
export function weakerFirst(a: Pick<PairConnectivity, "mixed" | "branch">, b: typeof a): number {
  return a.mixed - b.mixed || a.branch - b.branch;
}
