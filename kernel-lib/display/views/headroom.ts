import type { BusHeadroom, Headroom, HeadroomLimit } from "../../planning/whatif/headroom";
import { drawGrid } from "../figures/draw-grid";
import type { Display } from "../sink";
import { summary, table } from "../table";
import type { Views } from "./view";

const LIMITS: Record<HeadroomLimit["kind"], (id: string) => string> = {
  overload: (id) => `The rating of branch ${id}`,
  undervoltage: (id) => `The lower voltage limit of bus ${id}`,
  overvoltage: (id) => `The upper voltage limit of bus ${id}`,
  unit: (id) => `The limits of unit ${id}, and of any that share the change`,
  shortfall: (id) => `The capacity of the island of bus ${id}`,
  diverged: () => "The power flow has no solution beyond this",
  unserved: () => "No unit that takes up the change reaches the bus",
  lole: () => "The LOLE target",
};

const limitText = ({ limit }: Pick<BusHeadroom, "limit">): string =>
  limit ? LIMITS[limit.kind](String(limit.id)) : "None";

function headroomView(result: Headroom): Display[] {
  const { grid, bus, add, model, mw, limit, buses, takenUpBy, intervalKind } = result;
  const modelName = model.length === 2 ? model.toUpperCase() : model;
  const isSampled = intervalKind === "confidence";
  if (buses.length === 1) {
    const values = {
      "Headroom (MW)": Number(mw.toFixed(2)),
      "95% confidence limits (MW)": isSampled
        ? result.intervals?.mw.map((end) => end.toFixed(1)).join(" to ")
        : undefined,
      Limit: limitText(result),
      "After the loss of": limit?.contingency,
    };
    const columns = { generator: "Unit", mw: { label: "Change (MW)", digits: 2 } };
    return [
      summary(values, { title: `Headroom for ${add} at bus ${bus}, ${modelName} model` }),
      ...(takenUpBy.length > 0
        ? [table(takenUpBy, { title: "Units that take up the change", collapsed: true, columns })]
        : []),
    ];
  }
  const title = `Headroom for ${add} at each bus, ${modelName} model`;
  const rows = buses
    .map((row) => ({
      id: row.id,
      mw: row.mw,
      low: row.intervals?.mw[0],
      high: row.intervals?.mw[1],
      limit: limitText(row),
      outage: row.limit?.contingency,
    }))
    .sort((a, b) => b.mw - a.mw || 0);
  const list = table(rows, {
    title,
    maxRows: 12,
    columns: {
      id: "Bus",
      mw: { label: "Headroom (MW)", digits: 1 },
      ...(isSampled && { low: { label: "Low (MW)", digits: 1 }, high: { label: "High (MW)", digits: 1 } }),
      limit: "Limit",
      ...(rows.some(({ outage }) => outage) && { outage: "After the loss of" }),
    },
  });
  // A result that was read back from JSON has no grid.
  if (!grid) return [list];
  const byId = new Map(buses.map((row) => [row.id, row.mw]));
  return [
    drawGrid(grid, { title, busColour: { value: ({ id }) => byId.get(id), label: "Headroom (MW)", scale: "falling" } }),
    list,
  ];
}

export const views: Views = { headroom: headroomView };
