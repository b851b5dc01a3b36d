// The reliability measures that a grid's data allows, among those that are quick enough to follow a click.
import { adequacy } from "../../../planning/adequacy";
import type { Grid } from "../../../grid";
import { oddsOf } from "../../../grid/outages";
import { reliability } from "../../../papers/paths";
import { orRefusal } from "./survey";

/** The largest grids for each study: branches and units together, units, and branches. */
const MOST = { composite: 28, generation: 200, connectivity: 50 };
/** On the RBTS this bounds the indices to seven digits, in a fraction of the time that all the states take. */
const MOST_STATES = 10_000;

type Study = (grid: Grid) => object;

function adequacyStudy(model: "transport" | "generation"): Study {
  const [prefix, network] =
    model === "transport"
      ? ["", "Power may take any route within the ratings (the transport model)."]
      : ["Generation ", "They leave the network out, so no branch changes them."];
  return (grid) => {
    const result = adequacy(grid.series ? grid.with({ series: undefined }) : grid, {
      model,
      method: "enumerate",
      maxStates: MOST_STATES,
    });
    const [lole, eens] = [`${prefix}LOLE (h/yr)`, `${prefix}EENS (MWh/yr)`];
    return {
      [lole]: result.lole,
      [eens]: result.eens,
      intervalKind: result.intervalKind,
      intervals: { [lole]: result.intervals.lole, [eens]: result.intervals.eens },
      notes: [`LOLE and EENS are for a whole year at this load. ${network}`, ...result.notes],
    };
  };
}

const connectivity: Study = (grid) => {
  const result = reliability(grid, { terminals: "all" });
  const meaning = "All-terminal reliability is the probability that all the buses in service are connected.";
  return { "All-terminal reliability": result.reliability, notes: [meaning, ...result.notes] };
};

/** The first study that suits the grid and accepts its data, with its result for that grid. */
export function defaultMeasure(grid: Grid): { measure: Study; base: object } | undefined {
  const { branches, generators, buses } = grid;
  const unitsFail = generators.some((unit) => oddsOf(unit) || unit.states) && buses.some(({ loadMW }) => loadMW > 0);
  const studies = [
    unitsFail && branches.length + generators.length <= MOST.composite && adequacyStudy("transport"),
    unitsFail && generators.length <= MOST.generation && adequacyStudy("generation"),
    branches.some(oddsOf) && branches.length <= MOST.connectivity && connectivity,
  ];
  for (const measure of studies) {
    const base = measure && orRefusal(() => measure(grid));
    if (measure && typeof base === "object") return { measure, base };
  }
  return undefined;
}
