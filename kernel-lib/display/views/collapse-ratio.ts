// The collapse ratio against the number of branches out: Figure 4 of Jia and Zhao (2008), for any grid.
import type { Interval } from "../../core/result";
import { type Figure, figure, titled } from "../figures/figure";
import { COLOURS } from "../figures/style";

/** The most orders to draw, and how far the axis runs past the last order whose ratio is more than FLAT from the end. */
const MOST_POINTS = 400;
const MARGIN = 1.25;
const FLAT = 0.002;
/** The alpha of the band, as two more digits of its colour. */
const BAND = `${COLOURS.blue}40`;

/** The curve, in a band of its confidence intervals if it has any. A long flat end is left off. */
export function collapseRatioFigure(ratios: readonly number[], intervals?: readonly Interval[]): Figure {
  const size = ratios.length - 1;
  const settled = ratios.findLastIndex((ratio) => Math.abs(ratio - ratios[size]) > FLAT);
  const last = size <= 100 ? size : Math.min(size, Math.max(20, Math.ceil(MARGIN * settled)));
  const points = Math.min(last, MOST_POINTS);
  const x = Array.from({ length: points + 1 }, (_, i) => Math.round((i * last) / Math.max(points, 1)));
  const line = (value: (k: number) => number): object => ({
    type: "scatter",
    mode: "lines",
    x,
    y: x.map((k) => Number(value(k).toPrecision(6))),
  });
  const edge = { line: { width: 0 }, hoverinfo: "skip" };
  const band = intervals && [
    { ...line((k) => intervals[k][0]), ...edge, showlegend: false },
    { ...line((k) => intervals[k][1]), ...edge, name: "95% confidence interval", fill: "tonexty", fillcolor: BAND },
  ];
  const curve = { ...line((k) => ratios[k]), name: "Collapse ratio", line: { color: COLOURS.blue, width: 2 } };
  return figure([...(band ?? []), curve], {
    title: titled("The share of the contingencies of each order that are fatal"),
    showlegend: band !== undefined,
    xaxis: { title: titled(`Branches out, of ${size.toLocaleString("en-US")}`) },
    yaxis: { title: titled("Collapse ratio"), range: [0, 1.03] },
  });
}
