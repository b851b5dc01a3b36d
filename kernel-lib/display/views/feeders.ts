import type { FeederReliability } from "../../planning/feeders";
import { drawGrid } from "../figures/draw-grid";
import type { Display } from "../sink";
import { table } from "../table";
import type { Views } from "./view";

/** A larger network is shown without its map. */
const MOST_BUSES_DRAWN = 3000;
const SHARES = {
  saifi: { label: "SAIFI (/yr)", digits: 4 },
  saidi: { label: "SAIDI (h/yr)", digits: 4 },
};
const ENERGY = { eens: { label: "Energy not supplied (MWh/yr)", digits: 3 } };

function feedersView(result: FeederReliability): Display[] {
  const { grid, buses, feeders, faults, intervals, intervalKind } = result;
  const range = (name: "saifi" | "saidi"): string => intervals![name].map((end) => end.toPrecision(4)).join(" and ");
  const indices = table(
    [
      { ...result, name: "System" },
      ...(feeders.length > 1 ? feeders.map((each) => ({ ...each, name: `Feeder of branch ${each.id}` })) : []),
    ],
    {
      title: "Feeder reliability",
      maxRows: 13,
      columns: {
        name: "Part",
        customers: "Customers",
        ...SHARES,
        caidi: { label: "CAIDI (h)", digits: 2 },
        asai: { label: "ASAI", digits: 6 },
        ...ENERGY,
      },
      note:
        intervals &&
        `The supply is not exact. ${intervalKind === "confidence" ? "With 95% confidence, the" : "The"} system's SAIFI lies between ${range("saifi")}, and its SAIDI between ${range("saidi")}.`,
    },
  );
  const loadPoints = table(buses, {
    title: "Load points",
    collapsed: true,
    columns: {
      id: "Bus",
      customers: "Customers",
      averageMW: { label: "Average load (MW)", digits: 3 },
      failuresPerYear: { label: "Failure rate (/yr)", digits: 4 },
      hoursPerYear: { label: "Outage time (h/yr)", digits: 4 },
      meanDurationHours: { label: "Mean duration (h)", digits: 2 },
      ...ENERGY,
    },
  });
  const causes = table(
    faults.map((fault) => ({
      ...fault,
      name: `${fault.kind === "supply" ? "supply at bus" : fault.kind} ${fault.id}`,
    })),
    {
      title: "The faults that they are due to",
      collapsed: true,
      columns: {
        name: "Fault",
        failuresPerYear: { label: "Failure rate (/yr)", digits: 4 },
        repairHours: { label: "Repair time (h)", digits: 1 },
        ...SHARES,
        ...ENERGY,
      },
    },
  );
  // A result that was read back from JSON has no grid.
  if (!grid || grid.buses.length > MOST_BUSES_DRAWN) return [indices, loadPoints, causes];
  const hours = new Map(buses.map(({ id, hoursPerYear }) => [id, hoursPerYear]));
  const busColour = {
    value: ({ id }: { id: number | string }) => hours.get(id),
    label: "Outage time (h/yr)",
    scale: "rising",
  } as const;
  return [indices, drawGrid(grid, { title: "Each load point's outage time", busColour }), loadPoints, causes];
}

export const views: Views = { feederReliability: feedersView };
