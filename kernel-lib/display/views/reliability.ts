import type { Reliability } from "../../paths";
import type { Display } from "../sink";
import { summary, table } from "../table";
import type { Views } from "./view";

const COLUMNS = { birnbaum: "Birnbaum", fussellVesely: "Fussell-Vesely" };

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

export const views: Views = { reliability: reliabilityView };
