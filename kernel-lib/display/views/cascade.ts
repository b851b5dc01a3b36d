import type { Cascade, CascadeStep } from "../../papers/cascade/cascade";
import { someOf } from "../../core/errors";
import { lastOfEachShedding } from "../figures/draw-cascade";
import type { Display } from "../sink";
import { summary, table } from "../table";
import type { Views } from "./view";

/** The elements that a step is about. */
function where({ action, island, buses, branches, loading }: CascadeStep): string {
  const named = (one: string, many: string, ids: readonly unknown[]): string[] =>
    ids.length > 0 ? [`${ids.length === 1 ? one : many} ${someOf(ids, 5)}`] : [];
  if (action === "shed") return named("bus", "buses", buses).join();
  const loaded = branches.map((id, k) => (loading ? `${id} (${Math.round(100 * loading[k])}%)` : id));
  const own = [...named("bus", "buses", buses), ...named("branch", "branches", loaded)];
  return (own.length > 0 ? own : named("bus", "buses", island)).join("; ");
}

function cascadeView(result: Cascade): Display[] {
  const { model, loadMW, loadMVAr, servedMW, servedMVAr, steps, tripped, solverFailures } = result;
  const ac = model === "ac";
  const rows = lastOfEachShedding(steps).map((k) => ({ step: k + 1, ...steps[k], where: where(steps[k]) }));
  const values = {
    "Load before (MW)": loadMW,
    "Served (MW)": servedMW,
    "Reactive load before (MVAr)": ac ? loadMVAr : undefined,
    "Served (MVAr)": ac ? servedMVAr : undefined,
    "Branches tripped": tripped.length > 0 ? someOf(tripped) : "none",
    "Solver failures": solverFailures || undefined,
  };
  return [
    summary(values, { title: `${model.toUpperCase()} cascade` }),
    table(rows, {
      title: "Steps",
      columns: { step: "Step", text: "What happens", where: "Where", remainingMW: { label: "Left (MW)", digits: 2 } },
      note: rows.length < steps.length ? "Of a run of shedding steps, only the last is listed." : undefined,
    }),
    table(
      result.buses.filter((bus) => Math.abs(bus.servedMW - bus.loadMW) > 1e-6),
      {
        title: "Buses that lose load",
        columns: {
          id: "Bus",
          loadMW: { label: "Load (MW)", digits: 2 },
          servedMW: { label: "Served (MW)", digits: 2 },
        },
        collapsed: true,
      },
    ),
  ];
}

export const views: Views = { cascade: cascadeView };
