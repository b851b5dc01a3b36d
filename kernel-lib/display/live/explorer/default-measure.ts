// The reliability measures that a grid's data allows, among those that are quick enough to follow a click.
import { formatNumber } from "../../../core/format";
import { type Collected, collectNotes } from "../../../core/notes";
import { adequacy } from "../../../planning/adequacy";
import type { Grid } from "../../../grid";
import { hoursOf } from "../../../grid/series";
import { oddsOf } from "../../../grid/outages";
import { reliability } from "../../../papers/paths";
import { orRefusal } from "./survey";

/** The largest grids for each study: branches and units together, units, and branches. */
const MOST = { composite: 28, generation: 200, connectivity: 50 };
/** On the RBTS this bounds the indices to seven digits, in a fraction of the time that all the states take. */
const MOST_STATES = 10_000;
const HOURS_IN_A_YEAR = [8760, 8736, 8784];

type Study = (grid: Grid) => object;

function adequacyStudy(model: "transport" | "generation"): Study {
  const [prefix, network] =
    model === "transport"
      ? ["", "Power may take any route within the ratings (the transport model)."]
      : ["Generation ", "They leave the network out, so no branch changes them."];
  return (grid) => {
    const result = adequacy(grid, {
      model,
      method: "enumerate",
      // With a series, each state is judged in every hour.
      maxStates: Math.ceil(MOST_STATES / (grid.series ? hoursOf(grid.series) : 1)),
    });
    const hours = grid.series ? hoursOf(grid.series) : HOURS_IN_A_YEAR[0];
    const per = HOURS_IN_A_YEAR.includes(hours) ? "/yr" : "";
    const [lole, eens] = [`${prefix}LOLE (h${per})`, `${prefix}EENS (MWh${per})`];
    const period = grid.series
      ? `follow the ${formatNumber(hours)} hours of the grid's series, while the map shows its one schedule`
      : "are for a whole year at this load";
    const storage = grid.storage.some(({ inService }) => inService) ? " Storage is not counted." : "";
    return {
      [lole]: result.lole,
      [eens]: result.eens,
      intervalKind: result.intervalKind,
      intervals: { [lole]: result.intervals.lole, [eens]: result.intervals.eens },
      basis: [`LOLE and EENS ${period}. ${network}${storage}`],
      notes: result.notes,
    };
  };
}

const connectivity: Study = (grid) => {
  const result = reliability(grid, { terminals: "all" });
  const meaning = "All-terminal reliability is the probability that all the buses in service are connected.";
  return {
    "All-terminal reliability": result.reliability,
    basis: [meaning, ...unusedSeries(grid)],
    notes: result.notes,
  };
};

/** Each hour then has its own distribution of capacity, and no study of them all is quick enough to follow a click. */
const hasUnitSeries = ({ series }: Grid): boolean => Object.keys(series?.generators ?? {}).length > 0;

/** What a reader must be told of a grid's series when no measure follows them. */
export function unusedSeries(grid: Grid): string[] {
  if (!grid.series) return [];
  return [
    "The map shows the grid's one schedule, and none of its hourly series. A loss-of-load study of those is not made here. " +
      'For one, give explore the option measure: (grid) => adequacy(grid, { model: "generation", variation: 0.05 }).',
  ];
}

/** The first study that suits the grid and accepts its data, with its result for that grid. */
export function defaultMeasure(grid: Grid): { measure: Study; base: Collected<object> } | undefined {
  const { branches, generators, buses } = grid;
  const unitsFail = generators.some((unit) => oddsOf(unit) || unit.states) && buses.some(({ loadMW }) => loadMW > 0);
  const studies = [
    // Each state of the network would have to be solved for every hour of a series.
    unitsFail && !grid.series && branches.length + generators.length <= MOST.composite && adequacyStudy("transport"),
    unitsFail && generators.length <= MOST.generation && !hasUnitSeries(grid) && adequacyStudy("generation"),
    branches.some(oddsOf) && branches.length <= MOST.connectivity && connectivity,
  ];
  for (const measure of studies) {
    const base = measure && orRefusal(() => collectNotes(() => measure(grid)));
    if (measure && typeof base === "object") return { measure, base };
  }
  return undefined;
}
