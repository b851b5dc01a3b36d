import type { Adequacy, SequentialAdequacy } from "../../planning/adequacy";
import { formatNumber } from "../../core/format";
import { NOUNS } from "../../grid/elements";
import { drawRisk } from "../figures/draw-risk";
import type { Display } from "../sink";
import { type Table, table, type TableOptions } from "../table";
import { howSimulated, sequentialDetails } from "./sequential";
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

/** A period of a few days, or a list of daily peaks, has no months to show. */
const LEAST_MAPPED_HOURS = 28 * 24;

const WIDENED =
  "Too few draws bear on an estimate that is marked as widened. It is rough, and its interval allows for what the sample may have missed.";

const format = (value: number): string => formatNumber(value);
const roughly = (value: number): string => formatNumber(Number(value.toPrecision(3)));

function howReached(result: Adequacy): string {
  const count = formatNumber(result.states);
  if (result.method === "sequential") return howSimulated(result as SequentialAdequacy);
  if (result.method === "exact") return `Exact, over all ${count} states.`;
  if (result.method === "truncated") {
    return `The ${count} most probable states. The network is not solved in the others, whose probability is ${formatNumber(result.omittedProbability)}. The true values are certain to lie between low and high.`;
  }
  const kind = result.sampling === "importance" ? "An importance sample" : "A sample";
  return `${kind} of ${count} states from seed ${result.seed}. Low and high are ${100 * result.confidence}% confidence limits.`;
}

function contributionsTable({ contributions, intervalKind }: Adequacy, whose: string): Display {
  const rows = contributions.map(({ kind, id, eens, share, intervals, widened }) => ({
    element: `${NOUNS[kind][0]} ${id}`,
    eens,
    percent: 100 * share,
    low: intervals.eens[0],
    high: intervals.eens[1],
    interval: widened ? "widened" : "",
  }));
  return table(rows, {
    title: `The elements that ${whose} EENS is due to`,
    columns: {
      element: "Element",
      eens: { label: "EENS saved if it never failed (MWh)", format },
      percent: { label: "Share (%)", digits: 1 },
      ...(intervalKind !== "exact" && { low: { format }, high: { format } }),
      ...(rows.some(({ interval }) => interval) && { interval: {} }),
    },
    note: "A loss of load that needs two outages counts for both, so the shares may add up to more than 100%.",
    maxRows: CONTRIBUTIONS_SHOWN,
    collapsed: true,
  });
}

/** The limits of the LOLE and the EENS come last, so that the columns before them are the same for every method. */
export function busTable({ buses, intervalKind }: Adequacy): Table {
  const loads = buses.filter(({ loadMW, lolp }) => loadMW > 0 || lolp > 0);
  const known = Object.entries(INDICES).filter(([key]) => loads.some((bus) => bus[key as Index] !== undefined));
  const rows = loads.map((bus) => {
    const [[loleLow, loleHigh], [eensLow, eensHigh]] = [bus.intervals.lole, bus.intervals.eens];
    const interval = bus.widened?.some((index) => index === "lole" || index === "eens") ? "widened" : "";
    return { ...bus, loleLow, loleHigh, eensLow, eensHigh, interval };
  });
  const limits = { loleLow: "LOLE, low", loleHigh: "LOLE, high", eensLow: "EENS, low", eensHigh: "EENS, high" };
  const isWidened = rows.some(({ interval }) => interval);
  const rounded = (labels: [string, string][]): TableOptions["columns"] =>
    Object.fromEntries(
      labels.map(([key, label]) => [key, intervalKind === "exact" ? label : { label, format: roughly }]),
    );
  return table(rows, {
    title: "Each load bus",
    columns: {
      id: "Bus",
      loadMW: "Load (MW)",
      ...rounded(known),
      ...(intervalKind !== "exact" && rounded(Object.entries(limits))),
      ...(isWidened && { interval: {} }),
    },
    ...(isWidened && { note: WIDENED }),
    collapsed: loads.length > MOST_OPEN,
  });
}

function adequacyView(result: Adequacy): Display[] {
  const { model, method, hours, hourly, detailBus } = result;
  const indices = (Object.keys(INDICES) as Index[]).filter((key) => result[key] !== undefined);
  const rows = indices.map((key) => {
    const [low, high] = (key !== "meanDurationHours" && result.intervals[key]) || [];
    const interval = result.widened?.some((index) => index === key) ? "widened" : "";
    return { index: INDICES[key], value: result[key], low, high, interval };
  });
  const whose = detailBus === undefined ? "the system's" : `bus ${detailBus}'s`;
  const warning = result.stoppedShort ? "Stopped short of the precision asked for. " : "";
  return [
    table(rows, {
      title: `${warning}Adequacy, ${MODELS[model]} model, over ${formatNumber(hours)} hours`,
      columns: {
        index: "Index",
        value: { format },
        ...(result.intervalKind !== "exact" && { low: { format }, high: { format } }),
        ...(result.widened && { interval: {} }),
      },
      note: result.widened ? `${howReached(result)} ${WIDENED}` : howReached(result),
    }),
    busTable(result),
    ...(result.contributions.some(({ eens }) => eens !== 0) ? [contributionsTable(result, whose)] : []),
    ...(method === "sequential" ? sequentialDetails(result as SequentialAdequacy) : []),
    ...(hourly && (hourly.start || hours >= LEAST_MAPPED_HOURS) && hourly.lolp.some(Boolean) ? [drawRisk(result)] : []),
  ];
}

export const views: Views = { adequacy: adequacyView };
