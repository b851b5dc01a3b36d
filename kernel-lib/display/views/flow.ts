import type { FlowSolution, OptimalPowerFlow, PowerFlow } from "../../engine/flow";
import { formatNumber } from "../../core/format";
import type { Display } from "../sink";
import { summary, table } from "../table";
import type { Views } from "./view";

const power = { digits: 2 };

/** The element for which a measure is largest. */
function most<T>(items: readonly T[], measure: (item: T) => number): T | undefined {
  return items.reduce<T | undefined>(
    (best, item) => (measure(item) > (best ? measure(best) : -Infinity) ? item : best),
    undefined,
  );
}

function solutionView(title: string, headline: object, solved: boolean, result: FlowSolution): Display[] {
  const { model, buses, branches, generators, dcLines = [] } = result;
  const ac = model === "ac";
  const lowest = most(buses, ({ vm }) => (vm > 0 ? -vm : NaN));
  const fullest = most(branches, ({ loading }) => loading ?? NaN);
  const values = solved && {
    "Generation (MW)": generators.reduce((sum, { mw }) => sum + mw, 0),
    "Shortfall (MW)": (result as Partial<PowerFlow>).shortfallMW || undefined,
    "Unserved (MW)": result.unservedMW || undefined,
    "Losses (MW)": ac || dcLines.length > 0 ? result.lossesMW : undefined,
    "Lowest voltage (pu)": ac && lowest ? `${formatNumber(lowest.vm, 4)} at bus ${lowest.id}` : undefined,
    "Highest loading":
      fullest &&
      `${formatNumber(100 * (fullest.loading ?? 0), 1)}% on branch ${fullest.id} (${fullest.from}-${fullest.to})`,
  };
  const priced = buses.length > 0 && "price" in buses[0];
  const loading = { format: (share: number): string => `${formatNumber(100 * share, 1)}%` };
  const ends = { from: {}, to: {}, fromMW: power, toMW: power, ...(ac && { fromMVAr: power, toMVAr: power }) };
  return [
    summary({ ...headline, ...values }, { title: `${model.toUpperCase()} ${title}` }),
    table(buses, {
      title: "Buses",
      collapsed: true,
      columns: {
        id: "Bus",
        vm: { digits: 4 },
        va: { digits: 3 },
        ...(priced && { price: { label: "Price ($/MWh)", digits: 2 } }),
      },
    }),
    table(branches, {
      title: "Branches",
      collapsed: true,
      columns: { id: "Branch", ...ends, loading },
    }),
    table(generators, {
      title: "Units",
      collapsed: true,
      columns: { id: "Unit", bus: {}, mw: power, ...(ac && { mvar: power }) },
    }),
    ...(dcLines.length > 0
      ? [table(dcLines, { title: "DC lines", collapsed: true, columns: { id: "DC line", ...ends } })]
      : []),
  ];
}

export const views: Views = {
  powerFlow: (result: PowerFlow) =>
    solutionView(
      "power flow",
      { converged: result.converged, iterations: result.iterations },
      result.converged,
      result,
    ),
  optimalPowerFlow: (result: OptimalPowerFlow) => {
    const optimal = result.status === "optimal";
    return solutionView(
      "optimal power flow",
      { status: result.status, "Cost ($/h)": optimal ? result.cost : undefined },
      optimal,
      result,
    );
  },
};
