// Minimum cut sets by the paper's method: from the tie sets in the expansion of the signal-flow determinant.
import { LimitError } from "../../../core/errors";
import type { Grid } from "../../../grid/grid";
import { type BusPath, expandDeterminant } from "../determinant";
import type { ElementSet } from "../hops";
import { CUT_KINDS, type CutKind } from "../separator";
import type { CutFinder } from "./pair";

const MOST_TRIALS = 2e6;

export function byExpansion(grid: Grid): CutFinder {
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
    if (++trials > MOST_TRIALS)
      throw new LimitError(`connectivity: over ${MOST_TRIALS} cut sets were tried. Use the method "max-flow".`);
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
