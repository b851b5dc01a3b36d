import type {
  ComparedValues,
  Health,
  Measures,
  ParameterSweep,
  Skipped,
  UpgradeChoice,
  UpgradePlan,
  VariantComparison,
} from "../../planning/whatif";
import { barChart, lineChart } from "../figures/charts";
import { figure } from "../figures/figure";
import { roundedText } from "../../core/notes";
import type { Interval, IntervalKind } from "../../core/result";
import { formatNumber, labelOf } from "../../core/format";
import { note } from "../formula";
import type { Display } from "../sink";
import { type ColumnOptions, summary, Table, table, type TableOptions } from "../table";
import type { Views } from "./view";

/** Beyond this many measures, only the first two are plotted. */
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

const hasWidth = (interval: Interval | undefined): boolean =>
  interval !== undefined && roundedText(interval[0]) !== roundedText(interval[1]);

/** The measures that get a table and a plot of their own. */
const featured = (measures: string[]): string[] => (measures.length <= MOST_PLOTS ? measures : measures.slice(0, 2));

const intervalNote = (kind: IntervalKind): string =>
  kind === "confidence" ? "The ends are those of a 95% confidence interval." : "The ends are bounds.";

/** Says which end of each measure rank 1 is, since only a study's headline value knows that by itself. */
function directionNote(measures: string[], higherIsBetter: string[]): string {
  const higher = measures.filter((name) => higherIsBetter.includes(name));
  if (higher.length === measures.length) return "Rank 1 is the highest value.";
  if (higher.length === 0) return "Rank 1 is the lowest value. Set higherIsBetter to reverse that.";
  return `Rank 1 is the highest value of ${higher.map(labelOf).join(", ")}, and the lowest of the others.`;
}

/** A column of estimates, to the decimals that the widest of their intervals allows. */
function roughly(label: string, intervals: (Interval | undefined)[]): ColumnOptions {
  const width = Math.max(0, ...intervals.map((ends) => (ends ? ends[1] - ends[0] : 0)));
  if (width < 1e-4) return { label, format: (value: number) => roundedText(value) };
  return { label, digits: Math.max(0, 2 - Math.floor(Math.log10(width))) };
}

/** Each row's change in one measure, with its interval and its rank. */
function changeTable(
  corner: string,
  rows: [heading: number | string, compared: ComparedValues][],
  name: string,
  title: string,
  { intervalKind, higherIsBetter }: VariantComparison | ParameterSweep,
): Table {
  const intervals = rows.map(([, { changeIntervals }]) => changeIntervals[name]);
  const ranks = rows.map(([, each]) => each.ranks[name]);
  const isShared = (rank: number): boolean => ranks.indexOf(rank) !== ranks.lastIndexOf(rank);
  const ties = ranks.some((rank) => rank && isShared(rank)) ? " Those that share a rank cannot be told apart." : "";
  return table(
    rows.map(([heading, { changes }], place) => {
      const [low, high] = intervals[place] ?? [];
      return { heading, change: changes[name], low, high, rank: ranks[place] };
    }),
    {
      title,
      columns: {
        heading: corner,
        change: roughly("Change", intervals),
        low: roughly("Low end", intervals),
        high: roughly("High end", intervals),
        rank: { label: "Rank", format: (rank: number) => (isShared(rank) ? `${rank} (shared)` : String(rank)) },
      },
      note: `${intervalNote(intervalKind)} ${directionNote([name], higherIsBetter)}${ties}`,
    },
  );
}

function comparisonView(comparison: VariantComparison): Display[] {
  const { measures, base, variants, higherIsBetter } = comparison;
  const percent = (changes: Measures): Measures =>
    Object.fromEntries(
      measures.map((name) => [name, changes[name] && (100 * changes[name]) / Math.abs(base[name] ?? NaN)]),
    );
  const signed = (value: number): string =>
    Math.abs(value) < 0.05 ? "0%" : `${value > 0 ? "+" : ""}${formatNumber(value, 1)}%`;
  const uncertain = measures.filter((name) => variants.some(({ changeIntervals }) => hasWidth(changeIntervals[name])));
  const detail = (name: string): Display[] => {
    const title = `Change in ${labelOf(name)} from the base grid`;
    const bars = variants.map((each) => ({
      variant: each.name,
      change: each.changes[name],
      interval: each.changeIntervals[name],
    }));
    return [
      changeTable(
        "Variant",
        variants.map((each) => [each.name, each]),
        name,
        title,
        comparison,
      ),
      barChart(bars, { x: "variant", y: "change", interval: "interval", title, height: 340 }),
    ];
  };
  const ranks = measureTable(
    "Variant",
    variants.map((each) => [each.name, each.ranks]),
    measures,
    {
      title: "Rank",
      note: `${directionNote(measures, higherIsBetter)} Variants that share a rank cannot be told apart.`,
    },
  );
  const isRanked = variants.length < 2 || featured(uncertain).length === measures.length;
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
    ...(isRanked ? [] : [ranks]),
    ...featured(uncertain).flatMap(detail),
  ];
}

function sweepView(sweep: ParameterSweep): Display[] {
  const { parameter, measures, points } = sweep;
  const detail = (name: string): Display[] => {
    const rows = points.map(({ value, values, intervals }) => ({ value, y: values[name], interval: intervals[name] }));
    const sizes = rows.map(({ y }) => y ?? 0).sort((a, b) => a - b);
    const logY = sizes[0] > 0 && sizes[sizes.length - 1] > 100 * sizes[0];
    const axes = { x: "value", y: "y", xLabel: parameter, yLabel: labelOf(name), logY, height: 320 } as const;
    if (!rows.some(({ interval }) => hasWidth(interval))) return [lineChart(rows, axes)];
    const title = `Change in ${labelOf(name)} from the first point`;
    return [
      lineChart(rows, { ...axes, interval: "interval" }),
      changeTable(
        parameter,
        points.map((each) => [each.value, each]),
        name,
        title,
        sweep,
      ),
    ];
  };
  return [
    measureTable(
      parameter,
      points.map(({ value, values }) => [value, values]),
      measures,
      {},
    ),
    ...featured(measures).flatMap(detail),
  ];
}

function planTable(plans: UpgradePlan[], title: string, { measure, intervalKind }: UpgradeChoice): Table {
  const intervals = plans.map((plan) => plan.intervals.benefit);
  const isUncertain = intervals.some(hasWidth);
  const column = (label: string): ColumnOptions => (isUncertain ? roughly(label, intervals) : { label });
  return table(
    plans.map(({ chosen, cost, value, benefit }, place) => {
      const [low, high] = intervals[place] ?? [];
      return { upgrades: chosen.join(", ") || "none", cost, value, benefit, ...(isUncertain && { low, high }) };
    }),
    {
      title,
      columns: {
        upgrades: "Upgrades",
        cost: "Cost",
        value: column(labelOf(measure)),
        benefit: column("Benefit"),
        ...(isUncertain && { low: column("Its low end"), high: column("Its high end") }),
      },
      note: isUncertain ? intervalNote(intervalKind) : undefined,
    },
  );
}

function upgradesView(choice: UpgradeChoice): Display[] {
  const { chosen, cost, budget, measure, base, value, frontier, ties, exhaustive, sets, higherIsBetter } = choice;
  const what = measure === "value" ? "the measure" : labelOf(measure);
  const points = frontier.map((plan) => ({
    ...plan,
    names: plan.chosen.join(", ") || "none",
    label: plan === frontier.at(-1) ? "chosen" : undefined,
    interval: plan.intervals[base === undefined ? "value" : "benefit"],
  }));
  const plot = lineChart(points, {
    x: "cost",
    y: base === undefined ? "value" : "benefit",
    label: "label",
    hover: "names",
    ...(points.some(({ interval }) => hasWidth(interval)) && { interval: "interval" }),
    title: "The frontier of cost against benefit",
    yLabel: base === undefined ? labelOf(measure) : `${higherIsBetter ? "Rise" : "Fall"} in ${what}`,
    height: 340,
  });
  const overview = {
    Upgrades: chosen.join(", ") || "none",
    Cost: cost,
    Budget: budget,
    [`${labelOf(measure)} with no upgrade`]: base,
    [`${labelOf(measure)} with these`]: value,
    "Sets measured": `${formatNumber(sets)}, ${exhaustive ? "all that fit the budget" : "by a search"}`,
  };
  return [
    summary(overview, { title: exhaustive ? "The best plan within the budget" : "The best plan that was found" }),
    planTable(frontier, "The best plan at each cost", choice),
    // A budget between two plans buys the cheaper one, so the frontier is a staircase.
    figure(
      plot.data.map((trace) => ({
        ...trace,
        line: { ...(trace.line as object), shape: "hv" },
        cliponaxis: false,
        textposition: "top left",
      })),
      plot.layout,
    ),
    ...(ties.length > 0 ? [planTable(ties, "Plans that cannot be told apart from the best", choice)] : []),
  ];
}

export const views: Views = {
  compareVariants: comparisonView,
  sweepParameter: sweepView,
  chooseUpgrades: upgradesView,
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
