import type { Adequacy } from "../../adequacy";
import type { Tearing, TearingIncidence, TornNetwork } from "../../tearing";
import { formatNumber } from "../../core/format";
import { note } from "../formula";
import type { Display } from "../sink";
import { matrixTable, summary, table } from "../table";
import type { Views } from "./view";

const MOST_OPEN = 12;
const INDICES = { lolp: "LOLP", edns: "EDNS (MW)", lole: "LOLE (h)", eens: "EENS (MWh)" } as const;

function adequacyView(result: Adequacy): Display[] {
  const { model, method, states, hours, buses } = result;
  const count = formatNumber(states);
  const how = {
    exact: `Exact, over all ${count} states.`,
    truncated: `The ${count} likeliest states. The network is not solved in the others, whose probability is ${formatNumber(result.omittedProbability)}. The true values are sure to lie between low and high.`,
    sampled: `A sample of ${count} states from seed ${result.seed}. Low and high are ${100 * result.confidence}% confidence limits.`,
  }[method];
  const rows = (Object.keys(INDICES) as (keyof typeof INDICES)[]).map((key) => ({
    index: INDICES[key],
    value: result[key],
    low: result.intervals[key][0],
    high: result.intervals[key][1],
  }));
  const format = (value: number): string => formatNumber(value);
  const loads = buses.filter(({ loadMW }) => loadMW > 0);
  return [
    table(rows, {
      title: `Adequacy, ${model === "dc" ? "DC" : model} model, over ${formatNumber(hours)} hours`,
      columns: { index: "Index", value: { format }, ...(method !== "exact" && { low: { format }, high: { format } }) },
      note: how,
    }),
    table(loads, {
      title: "Each load bus",
      columns: { id: "Bus", loadMW: "Load (MW)", ...INDICES },
      collapsed: loads.length > MOST_OPEN,
    }),
    ...result.notes.map(note),
  ];
}

function treesView({ trees, tearingLines }: Omit<TornNetwork, "study">): Display[] {
  return [table(trees, { title: "Trees" }), summary({ "Tearing lines": tearingLines })];
}

function tearingView({ buses, steps, notes }: Tearing): Display[] {
  return [
    table(buses, {
      title: "Reliability by tearing",
      columns: { id: "Bus", reliability: {}, unreliability: {}, passes: "Passes that fed it" },
      collapsed: buses.length > 30,
    }),
    table(steps, {
      title: `The ${formatNumber(steps.length)} steps`,
      collapsed: true,
      columns: {
        pass: {},
        bus: {},
        branches: "Route",
        added: {},
        overloaded: {},
        mw: "Fed (MW)",
        remainingMW: {},
        reliability: {},
      },
    }),
    ...notes.map(note),
  ];
}

export const views: Views = {
  adequacy: adequacyView,
  tearing: tearingView,
  tearNetwork: treesView,
  tearingIncidence: ({ branches, stations, buses, matrix }: TearingIncidence) => [
    matrixTable(
      matrix.map((row) => row.map((entry) => entry || undefined)),
      {
        title: "Incidence matrix",
        corner: "Line \\ bus",
        rowLabels: [...branches, ...stations.map((bus) => `virtual, to ${bus}`)],
        columnLabels: ["(source)", ...buses],
      },
    ),
  ],
};
