import type { Elcc } from "../../planning/adequacy";
import { someOf } from "../../core/errors";
import { formatNumber } from "../../core/format";
import { NOUNS } from "../../grid/elements";
import { lineChart } from "../figures/charts";
import { COLOURS } from "../figures/style";
import type { Display } from "../sink";
import { table } from "../table";
import type { Views } from "./view";

const INDICES = { lole: "LOLE (h)", eens: "EENS (MWh)", loleDays: "LOLE (days)" };
const MODELS = { generation: "generation", transport: "transport", dc: "DC", ac: "AC" };
const LISTS = { generators: NOUNS.generator, storage: NOUNS.storage, branches: NOUNS.branch, dcLines: NOUNS.dcLine };

function elccView(result: Elcc): Display[] {
  const { mw, nameplateMW, capacityCredit, resource, riskWithout, riskWith, curve, years, seed, detailBus } = result;
  const names = Object.entries(LISTS).flatMap(([list, [one, many]]) => {
    const ids = resource[list as keyof typeof LISTS];
    return ids ? `${ids.length === 1 ? one : many} ${someOf(ids)}` : [];
  });
  const index = `${INDICES[result.index]}${detailBus === undefined ? "" : ` at bus ${detailBus}`}`;
  const [low, high] = result.intervals.mw;
  const load =
    result.addedLoad === "flat" ? "The added load is the same in every hour." : "Every hour's load is scaled.";
  const how = years
    ? ` Every run has the same ${formatNumber(years)} simulated years, from seed ${seed}. Low and high are 95% confidence limits.`
    : "";
  const summary = table([{ mw, low, high, nameplateMW, percent: 100 * (capacityCredit ?? 0), riskWithout, riskWith }], {
    title: `${result.stoppedShort ? "Stopped short of the precision asked for. " : ""}ELCC of ${names.join(" and ")}, ${MODELS[result.model]} model`,
    columns: {
      mw: { label: "ELCC (MW)", digits: 1 },
      ...(years && { low: { digits: 1 }, high: { digits: 1 } }),
      ...(nameplateMW && { nameplateMW: "Nameplate (MW)", percent: { label: "Capacity credit (%)", digits: 1 } }),
      riskWithout: `${index} without`,
      riskWith: `${index} with`,
    },
    note: load + how,
  });
  const ends = [curve[0].addedMW, curve[curve.length - 1].addedMW];
  const level = { mode: "lines", name: "Without it, and with no added load", x: ends, y: [riskWithout, riskWithout] };
  const chart = lineChart(curve, {
    x: "addedMW",
    y: { risk: "With the resource, at the loads tried" },
    title: `The risk is back at its level without the resource after ${formatNumber(mw, 1)} MW more load`,
    xLabel: result.addedLoad === "flat" ? "Added load (MW)" : "Added peak load (MW)",
    yLabel: index,
    height: 320,
  }).with({
    data: [{ ...level, line: { color: COLOURS.orange, dash: "dash", width: 2 } }],
    layout: {
      showlegend: true,
      legend: { orientation: "h", y: -0.3 },
      yaxis: riskWith > 0 ? { type: "log", dtick: "D2", tickformat: "~g" } : {},
    },
  });
  return [summary, chart];
}

export const views: Views = { elcc: elccView };
