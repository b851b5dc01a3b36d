import type { LoadPointIndices, Reliability } from "../../papers/paths";
import type { Display } from "../sink";
import { summary, table } from "../table";
import type { Views } from "./view";

const COLUMNS = { birnbaum: "Birnbaum", fussellVesely: "Fussell-Vesely" };
const SHOWN_LOAD_POINTS = 20;

/** Values that differ only by rounding error rank as equal. */
const rounded = (value: number): number => Number(value.toPrecision(12));

function reliabilityView({ exact, reliability, unreliability, bounds, branches, buses }: Reliability): Display[] {
  const values = exact
    ? { reliability, unreliability }
    : { "Unreliability, at least": bounds.lower, "Unreliability, at most": bounds.upper };
  const ranked = <T extends { fussellVesely: number }>(rows: T[]): T[] =>
    [...rows].sort((a, b) => b.fussellVesely - a.fussellVesely);
  return [
    summary(values, { note: exact ? "Exact." : "Not exact: these bounds are sure to hold." }),
    table(ranked(branches), {
      title: "Each branch's importance",
      columns: { id: "Branch", from: {}, to: {}, ...COLUMNS },
      collapsed: true,
    }),
    ...(buses.length > 0
      ? [table(ranked(buses), { title: "Each bus's importance", columns: { id: "Bus", ...COLUMNS }, collapsed: true })]
      : []),
  ];
}

function loadPointView({ buses, asifi, asidi, eens }: LoadPointIndices): Display[] {
  const timed = asifi !== undefined;
  const columns = {
    id: "Bus",
    loadMW: { label: "Load (MW)", digits: 1 },
    unreliability: "Unreliability",
    ...(timed && { failuresPerYear: "Failures a year", meanDurationHours: "Mean duration (h)" }),
    hoursPerYear: "Outage time (h/yr)",
    eens: "EENS (MWh/yr)",
  };
  const ranked = [...buses].sort((a, b) => rounded(b.unreliability) - rounded(a.unreliability) || b.loadMW - a.loadMW);
  const values = {
    "Load points": buses.length,
    "Interruptions a year, weighted by load (ASIFI)": asifi,
    "Hours without supply a year, weighted by load (ASIDI)": asidi,
    "Expected energy not supplied (MWh/yr)": eens,
  };
  return [
    summary(values, { note: "Exact. A bus is supplied while a path in service joins it to a source." }),
    table(ranked, { title: "Load-point indices, least reliable bus first", columns, maxRows: SHOWN_LOAD_POINTS }),
  ];
}

export const views: Views = { reliability: reliabilityView, loadPointIndices: loadPointView };
