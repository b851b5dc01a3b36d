import type { Health, Measures, ParameterSweep, Skipped, VariantComparison } from "../../planning/whatif";
import { lineChart } from "../figures/charts";
import { formatNumber, labelOf } from "../../core/format";
import { note } from "../formula";
import type { Display } from "../sink";
import { type ColumnOptions, Table, table, type TableOptions } from "../table";
import type { Views } from "./view";

/** Beyond this many measures, a sweep shows its table alone. */
const MOST_PLOTS = 4;

/** A row for each heading and a column for each measure. The first column's key keeps clear of the measures' names. */
function measureTable(
  corner: string,
  rows: [heading: number | string, values: Measures][],
  measures: string[],
  { format, ...options }: TableOptions & Pick<ColumnOptions, "format">,
): Table {
  let key = corner;
  while (measures.includes(key)) key += " ";
  const columns = Object.fromEntries([[key, corner], ...measures.map((name) => [name, { format }])]);
  return new Table(
    rows.map(([heading, values]) => ({ [key]: heading, ...values })),
    { ...options, columns },
    [key, ...measures],
  );
}

function comparisonView({ measures, base, variants }: VariantComparison): Display[] {
  const percent = (changes: Measures): Measures =>
    Object.fromEntries(
      measures.map((name) => [name, changes[name] && (100 * changes[name]) / Math.abs(base[name] ?? NaN)]),
    );
  const signed = (value: number): string =>
    Math.abs(value) < 0.05 ? "0%" : `${value > 0 ? "+" : ""}${formatNumber(value, 1)}%`;
  return [
    measureTable(
      "Variant",
      [["base", base], ...variants.map(({ name, values }): [string, Measures] => [name, values])],
      measures,
      { title: "The base grid and its variants" },
    ),
    measureTable(
      "Variant",
      variants.map(({ name, changes }) => [name, percent(changes)]),
      measures,
      { title: "Change from the base grid", format: signed },
    ),
  ];
}

function sweepView({ parameter, measures, points }: ParameterSweep): Display[] {
  const plot = (name: string): Display => {
    const rows = points.map(({ value, values }) => ({ value, measured: values[name] }));
    const sizes = rows.map(({ measured }) => measured ?? 0).sort((a, b) => a - b);
    const logY = sizes[0] > 0 && sizes[sizes.length - 1] > 100 * sizes[0];
    return lineChart(rows, { x: "value", y: "measured", xLabel: parameter, yLabel: labelOf(name), logY, height: 320 });
  };
  return [
    measureTable(
      parameter,
      points.map(({ value, values }) => [value, values]),
      measures,
      {},
    ),
    ...(measures.length <= MOST_PLOTS ? measures.map(plot) : []),
  ];
}

export const views: Views = {
  compareVariants: comparisonView,
  sweepParameter: sweepView,
  skipped: ({ because, reason }: Skipped) => [
    note(
      `Skipped, ${because === "size" ? "as the grid is too large for it" : "as the data does not allow it"}. ${reason}`,
    ),
  ],
  checkHealth: ({ findings }: Health) =>
    findings.length === 0
      ? [note("The health check found nothing missing or odd in the data.")]
      : [table(findings, { title: "Health check", columns: { level: "Level", message: "Finding" } })],
};
