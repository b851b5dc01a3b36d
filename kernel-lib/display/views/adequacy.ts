import type { Adequacy } from "../../adequacy";
import { formatNumber } from "../../core/format";
import type { Display } from "../sink";
import { table } from "../table";
import type { Views } from "./view";

const MOST_OPEN = 12;
const INDICES = { lolp: "LOLP", edns: "EDNS (MW)", lole: "LOLE (h)", eens: "EENS (MWh)" } as const;

function adequacyView(result: Adequacy): Display[] {
  const { model, method, states, hours, buses } = result;
  const count = formatNumber(states);
  const how = {
    exact: `Exact, over all ${count} states.`,
    truncated: `The ${count} most probable states. The network is not solved in the others, whose probability is ${formatNumber(result.omittedProbability)}. The true values are certain to lie between low and high.`,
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
  ];
}

export const views: Views = { adequacy: adequacyView };
