import type { Adequacy, BusAdequacy, SequentialAdequacy } from "../../planning/adequacy";
import { formatNumber } from "../../core/format";
import { NOUNS } from "../../grid/elements";
import { drawRisk } from "../figures/draw-risk";
import type { Display } from "../sink";
import { type Table, table } from "../table";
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

const format = (value: number): string => formatNumber(value);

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
      ...(intervalKind !== "exact" && { low: { format }, high: { format } }),
    },
    note: "A loss of load that needs two outages counts for both, so the shares may add up to more than 100%.",
    maxRows: CONTRIBUTIONS_SHOWN,
    collapsed: true,
  });
}

export function busTable({ buses }: Adequacy): Table<BusAdequacy> {
  const loads = buses.filter(({ loadMW, lolp }) => loadMW > 0 || lolp > 0);
  const known = Object.entries(INDICES).filter(([key]) => loads.some((bus) => bus[key as Index] !== undefined));
  return table(loads, {
    title: "Each load bus",
    columns: { id: "Bus", loadMW: "Load (MW)", ...Object.fromEntries(known) },
    collapsed: loads.length > MOST_OPEN,
  });
}

function adequacyView(result: Adequacy): Display[] {
  const { model, method, hours, hourly, detailBus } = result;
  const indices = (Object.keys(INDICES) as Index[]).filter((key) => result[key] !== undefined);
  const rows = indices.map((key) => {
    const [low, high] = (key !== "meanDurationHours" && result.intervals[key]) || [];
    return { index: INDICES[key], value: result[key], low, high };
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
      },
      note: howReached(result),
    }),
    busTable(result),
    ...(result.contributions.some(({ eens }) => eens !== 0) ? [contributionsTable(result, whose)] : []),
    ...(method === "sequential" ? sequentialDetails(result as SequentialAdequacy) : []),
    ...(hourly && (hourly.start || hours >= LEAST_MAPPED_HOURS) && hourly.lolp.some(Boolean) ? [drawRisk(result)] : []),
  ];
}

export const views: Views = { adequacy: adequacyView };
