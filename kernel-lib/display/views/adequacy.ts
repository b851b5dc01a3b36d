import type { Adequacy, HourlyRisk } from "../../adequacy";
import { formatNumber } from "../../core/format";
import { NOUNS } from "../../grid/elements";
import { heatmap } from "../figures/charts";
import type { Display } from "../sink";
import { table } from "../table";
import type { Views } from "./view";

const MOST_OPEN = 12;
const CONTRIBUTIONS_SHOWN = 10;
const MODELS = { generation: "generation", transport: "transport", dc: "DC", ac: "AC" };
const INDICES = {
  lolp: "LOLP",
  edns: "EDNS (MW)",
  lole: "LOLE (h)",
  eens: "EENS (MWh)",
  loleDays: "LOLE (days)",
  lolf: "LOLF (events)",
  meanDurationHours: "Mean duration (h)",
} as const;
type Index = keyof typeof INDICES;

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const HOURS = Array.from({ length: 24 }, (_, hour) => hour);
const MS_PER_HOUR = 3_600_000;
/** A period with no date is taken to start on 1 January of a year that is not a leap year. */
const DEFAULT_START = "2001-01-01T00:00";

const format = (value: number): string => formatNumber(value);

function howReached(result: Adequacy): string {
  const count = formatNumber(result.states);
  if (result.method === "exact") return `Exact, over all ${count} states.`;
  if (result.method === "truncated") {
    return `The ${count} most probable states. The network is not solved in the others, whose probability is ${formatNumber(result.omittedProbability)}. The true values are certain to lie between low and high.`;
  }
  const kind = result.sampling === "importance" ? "An importance sample" : "A sample";
  return `${kind} of ${count} states from seed ${result.seed}. Low and high are ${100 * result.confidence}% confidence limits.`;
}

function contributionsTable({ contributions, method }: Adequacy, whose: string): Display {
  const rows = contributions.map(({ kind, id, eens, share, intervals }) => ({
    element: `${NOUNS[kind][0]} ${id}`,
    eens,
    percent: 100 * share,
    low: intervals.eens[0],
    high: intervals.eens[1],
  }));
  return table(rows, {
    title: `The elements that ${whose} EENS is due to`,
    columns: {
      element: "Element",
      eens: { label: "EENS saved if it never failed (MWh)", format },
      percent: { label: "Share (%)", digits: 1 },
      ...(method !== "exact" && { low: { format }, high: { format } }),
    },
    note: "A loss of load that needs two outages counts for both, so the shares may add up to more than 100%.",
    maxRows: CONTRIBUTIONS_SHOWN,
    collapsed: true,
  });
}

/** The LOLE by month and hour of the day. */
function riskMap({ start = DEFAULT_START, lolp }: HourlyRisk, whose: string): Display {
  const byMonth = new Map<number, number[]>();
  const first = Date.parse(`${start}Z`);
  lolp.forEach((chance, hour) => {
    const time = new Date(first + hour * MS_PER_HOUR);
    const row = byMonth.get(time.getUTCMonth()) ?? HOURS.map(() => 0);
    row[time.getUTCHours()] += chance;
    byMonth.set(time.getUTCMonth(), row);
  });
  return heatmap([...byMonth.values()], {
    title: `When ${whose} load is at risk`,
    rowLabels: [...byMonth.keys()].map((month) => MONTHS[month]),
    columnLabels: HOURS,
    xLabel: "Hour of the day",
    yLabel: start === DEFAULT_START ? "Month, if the period starts on 1 January" : "Month",
    valueLabel: "LOLE (h)",
  });
}

function adequacyView(result: Adequacy): Display[] {
  const { model, method, hours, buses, hourly, detailBus } = result;
  const indices = (Object.keys(INDICES) as Index[]).filter((key) => result[key] !== undefined);
  const rows = indices.map((key) => {
    const [low, high] = (key !== "meanDurationHours" && result.intervals[key]) || [];
    return { index: INDICES[key], value: result[key], low, high };
  });
  const loads = buses.filter(({ loadMW, lolp }) => loadMW > 0 || lolp > 0);
  const whose = detailBus === undefined ? "the system's" : `bus ${detailBus}'s`;
  const warning = result.stoppedShort ? "Stopped short of the precision asked for. " : "";
  const busColumns = indices
    .filter((key) => loads.some((bus) => bus[key] !== undefined))
    .map((key) => [key, INDICES[key]]);
  return [
    table(rows, {
      title: `${warning}Adequacy, ${MODELS[model]} model, over ${formatNumber(hours)} hours`,
      columns: { index: "Index", value: { format }, ...(method !== "exact" && { low: { format }, high: { format } }) },
      note: howReached(result),
    }),
    table(loads, {
      title: "Each load bus",
      columns: { id: "Bus", loadMW: "Load (MW)", ...Object.fromEntries(busColumns) },
      collapsed: loads.length > MOST_OPEN,
    }),
    ...(result.contributions.some(({ eens }) => eens !== 0) ? [contributionsTable(result, whose)] : []),
    // A period of a few days, or a list of daily peaks, has no months to show.
    ...(hourly && (hourly.start || hours >= 28 * 24) && hourly.lolp.some(Boolean) ? [riskMap(hourly, whose)] : []),
  ];
}

export const views: Views = { adequacy: adequacyView };
