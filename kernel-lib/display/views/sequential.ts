// What a sequential simulation adds to the view of its indices.
import type { Distribution, SequentialAdequacy } from "../../planning/adequacy";
import { formatNumber } from "../../core/format";
import { drawEvent } from "../figures/draw-event";
import type { Display } from "../sink";
import { table } from "../table";

const format = (value: number): string => formatNumber(Number(value.toPrecision(3)));
const COLUMNS = {
  quantity: "Quantity",
  mean: { label: "Mean", format },
  median: { label: "Median", format },
  p90: { label: "90th percentile", format },
  p99: { label: "99th percentile", format },
  cvar95: { label: "Mean of the worst 5%", format },
  max: { label: "Largest", format },
};

export function howSimulated({ years, seed, confidence, intervalKind }: SequentialAdequacy): string {
  if (intervalKind === "exact") return "The period was simulated once, in order of time.";
  return `${formatNumber(years)} simulated ${years === 1 ? "year" : "years"} from seed ${seed}. Low and high are ${100 * confidence}% confidence limits.`;
}

/** The distributions of years and events, the use of storage, and the worst event. */
export function sequentialDetails(result: SequentialAdequacy): Display[] {
  const { byYear, byEvent, storage, detailBus } = result;
  const rows = Object.entries<Distribution>({
    "Hours of curtailment in a year": byYear.hours,
    "Energy not served in a year (MWh)": byYear.energyMWh,
    "Events in a year": byYear.events,
    "Days with curtailment in a year": byYear.days,
    "Duration of an event (h)": byEvent.hours,
    "Energy not served in an event (MWh)": byEvent.energyMWh,
    "Peak curtailment in an event (MW)": byEvent.peakMW,
  }).map(([quantity, { mean, median, p90, p99, cvar95, max }]) => ({ quantity, mean, median, p90, p99, cvar95, max }));
  const spread = table(rows, {
    title: `How the years and the events vary${detailBus === undefined ? "" : ` at bus ${detailBus}`}`,
    columns: COLUMNS,
    note: `${formatNumber(100 * (1 - byYear.hours.shareAboveZero), 1)}% of the years have no curtailment. Events in all the years: ${formatNumber(byEvent.count)}.`,
  });
  const stores = table(storage, {
    title: "Storage",
    columns: { id: "Store", dischargedMWh: { label: "Delivered in a mean year (MWh)", format } },
    collapsed: true,
  });
  return [...(storage.length > 0 ? [stores] : []), ...(result.worstEvent ? [spread, drawEvent(result)] : [])];
}
