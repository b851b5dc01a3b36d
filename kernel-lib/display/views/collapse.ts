import type { Collapse, CollapseCriterion, CollapseSpectrum, SampledCollapse } from "../../papers/collapse";
import type { Diagram } from "../../engine/diagram";
import { drawDiagram, MOST_DRAWN } from "../figures/draw-diagram";
import { collapseRatioFigure } from "./collapse-ratio";
import { formatNumber } from "../../core/format";
import { note } from "../formula";
import type { Display } from "../sink";
import { summary, table } from "../table";
import type { Views } from "./view";

/** Bounds are wide if the upper is more than this many times the lower. */
const WIDE = 1.1;

function exactness({ exact, bounds }: Collapse): string {
  if (exact) return "Exact.";
  const advice =
    bounds.upper > WIDE * bounds.lower
      ? ' For closer bounds, use a larger stepMW or maxNodes, or the other method ("convolution" or "diagram").'
      : "";
  return `Not exact: the bounds are sure to hold, and the counts are exact as far as they go.${advice}`;
}

function criterionValues({ toleranceMW, ratio, stepMW }: CollapseCriterion): Record<string, number> {
  return { "Tolerance d (MW)": toleranceMW, "Ratio r": ratio, "Weights rounded to (MW)": stepMW };
}

function countTable({ fatal, collapseRatio }: Collapse | CollapseSpectrum): Display {
  return table(
    fatal.map((count, k) => ({ k, fatal: count, ratio: collapseRatio[k] })),
    {
      title: "Fatal contingencies, by the number of branches out",
      columns: { k: "Branches out", fatal: "Fatal contingencies", ratio: "Collapse ratio" },
      collapsed: fatal.length > 10,
    },
  );
}

function collapseView(result: Collapse): Display[] {
  const { exact, bounds, frequency, occurrencesUpTo } = result;
  const range = ({ lower, upper }: typeof bounds): number | string =>
    exact ? lower : `${formatNumber(lower)} to ${formatNumber(upper)}`;
  const values = {
    "Probability of collapse": range(bounds),
    "Collapses a year": frequency && range(frequency.bounds),
    "Hours that a collapse lasts": frequency?.meanHours,
    ...criterionValues(result),
    "Diagram nodes": result.diagram.size,
  };
  return [
    summary(values, { note: exactness(result) }),
    countTable(result),
    table(
      [...result.branches].sort((a, b) => b.birnbaum - a.birnbaum),
      {
        title: "Each branch's importance",
        columns: {
          id: "Branch",
          from: {},
          to: {},
          occurrences: `In fatal contingencies up to order ${occurrencesUpTo}`,
          birnbaum: {},
        },
        collapsed: true,
      },
    ),
  ];
}

function spectrumView(result: CollapseSpectrum): Display[] {
  const values = { "Probability of collapse": result.probability, ...criterionValues(result) };
  return [summary(values, { note: "Exact." }), collapseRatioFigure(result.collapseRatio), countTable(result)];
}

function sampledView(result: SampledCollapse): Display[] {
  const { collapseRatio, intervals, exactUpTo } = result;
  const values = {
    "Probability of collapse": result.probability,
    "95% confidence interval": intervals.probability.map((end) => formatNumber(end)).join(" to "),
    ...criterionValues(result),
    "Samples of each order": result.samples,
    Seed: String(result.seed),
  };
  const rows = collapseRatio.map((ratio, k) => {
    const [low, high] = intervals.collapseRatio[k];
    return { k, ratio, low, high };
  });
  return [
    summary(values, { note: `Sampled. The collapse ratios up to order ${exactUpTo} are exact.` }),
    collapseRatioFigure(collapseRatio, intervals.collapseRatio),
    table(rows, {
      title: "Collapse ratio and its 95% confidence interval, by the number of branches out",
      columns: { k: "Branches out", ratio: "Collapse ratio", low: "From", high: "To" },
      collapsed: true,
    }),
  ];
}

/** Draws a small diagram, and gives the size of a large one. */
export function diagramView(diagram: Diagram): Display[] {
  if (diagram.size <= MOST_DRAWN) return [drawDiagram(diagram)];
  return [
    note(
      `${diagram.exact ? "An exact" : "A bounded"} diagram of ${formatNumber(diagram.size)} nodes, too many to draw.`,
    ),
  ];
}

export const views: Views = { collapse: collapseView, collapseSpectrum: spectrumView, sampledCollapse: sampledView };
