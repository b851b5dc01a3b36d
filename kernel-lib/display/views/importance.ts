import type { Ranked, RankCorrelations, RankedElement } from "../../papers/importance/ranking";
import type { Importance } from "../../papers/importance/scores";
import type { ImportanceCheck } from "../../papers/importance/verify";
import type { TopologicalImportance, TopologicalMeasure } from "../../papers/importance/topological";
import { formatNumber } from "../../core/format";
import type { Display } from "../sink";
import { matrixTable, table, type TableOptions } from "../table";
import type { Views } from "./view";

/** A ranking shows its top. Its exports hold every row. */
const SHOWN = 10;
const PLURALS = { bus: "Buses", branch: "Branches" };
const MEASURES: Record<TopologicalMeasure, string> = {
  connectivityReliability: "the drop in connectivity reliability",
  pageRank: "PageRank",
  nwRank: "NWRank",
  degree: "degree",
  betweenness: "betweenness",
};

function nameColumns(element: RankedElement): TableOptions["columns"] {
  return element === "bus" ? { rank: "Rank", id: "Bus" } : { rank: "Rank", id: "Branch", from: "From", to: "To" };
}

function importanceView({ element, k, model, ranking, levels, outages, exact }: Importance): Display[] {
  const losses = levels.map((level) => new Map(level.ranking.map(({ id, score }) => [id, 100 * score])));
  const rows = ranking.map((row: Ranked) => ({
    ...row,
    ...Object.fromEntries(losses.map((loss, i) => [`lossPercent${i + 1}`, loss.get(row.id)])),
  }));
  const columns = {
    ...nameColumns(element),
    score: { label: "Score", digits: 3 },
    ...(!exact && { low: { label: "95% from", digits: 3 }, high: { label: "95% to", digits: 3 } }),
    ...Object.fromEntries(levels.map(({ k }) => [`lossPercent${k}`, { label: `N-${k} loss (%)`, digits: 2 }])),
  };
  const title = `${PLURALS[element]} by ${model.toUpperCase()} importance, up to N-${k}`;
  const basis = `From ${exact ? "all" : "a sample of"} ${formatNumber(outages)} contingencies.`;
  return [table(rows, { title, columns, note: basis, maxRows: SHOWN })];
}

function topologicalView({ element, measure, ranking }: TopologicalImportance): Display[] {
  const title = `${PLURALS[element]} by ${MEASURES[measure]}`;
  return [table(ranking, { title, columns: { ...nameColumns(element), score: "Score" }, maxRows: SHOWN })];
}

function correlationsView({ names, matrix, elements }: RankCorrelations): Display[] {
  const title = `Correlation of ranks, over ${formatNumber(elements)} elements`;
  return [matrixTable(matrix, { title, rowLabels: names, digits: 3 })];
}

const METHODS = {
  whole: "recomputed whole",
  elements: "some elements recomputed",
  statistical: "some elements against a sample",
  identities: "identities only",
};

function checkView({ agrees, outages, levels, chunks }: ImportanceCheck): Display[] {
  const levelRows = levels.map((level) => ({
    ...level,
    method: METHODS[level.method],
    elements: level.method === "whole" ? "all" : level.elements,
  }));
  const levelColumns = {
    k: "k",
    method: "Check",
    elements: "Elements tested",
    outages: "Contingencies",
    ...(levels.some(({ marginMW }) => marginMW !== undefined) && { marginMW: { label: "Margin (MW)", digits: 2 } }),
    agrees: "Agrees",
  };
  const columns = {
    k: "k",
    index: "Chunk",
    outages: "Contingencies",
    storedMW: { label: "Mean served, stored (MW)", digits: 4 },
    computedMW: { label: "Computed now (MW)", digits: 4 },
    same: "Same",
  };
  const title = `The stored sweep ${agrees ? "agrees with" : "differs from"} ${formatNumber(outages)} contingencies computed now`;
  return [table(levelRows, { title, columns: levelColumns }), table(chunks, { title: "Audit chunks", columns })];
}

export const views: Views = {
  importance: importanceView,
  topologicalImportance: topologicalView,
  rankCorrelations: correlationsView,
  verifyImportance: checkView,
};
