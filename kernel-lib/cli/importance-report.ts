// What `gridbook sweep` and `gridbook merge` print when an importance sweep finishes.
import type { Label } from "../papers/importance/ranking";
import { scoreTally } from "../papers/importance/scores";
import type { Tally } from "../papers/importance/tally";
import { formatCount } from "../engine/sweep/messages";

const SHOWN = 10;

/** The top of the ranking, and where the rest is. */
export function importanceReport(
  caller: string,
  tally: Tally,
  labels: readonly Label[],
  k: number,
  file: string,
): string {
  const { ranking, element, model, outages, exact, notes } = scoreTally(caller, tally, labels, k);
  const rows = ranking
    .slice(0, SHOWN)
    .map(({ rank, id, from, to, score, low, high }) => [
      String(rank),
      from === undefined ? String(id) : `${id} (${from}-${to})`,
      score.toFixed(4),
      exact ? "" : `${low?.toFixed(4)} to ${high?.toFixed(4)}`,
    ]);
  const lines = [["rank", element, "score", exact ? "" : "95% interval"], ...rows];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  return [
    `${tally.gridName}, ${model.toUpperCase()}, up to N-${k}: ${exact ? "all" : "a sample of"} ${formatCount(outages)} contingencies`,
    ...lines.map((cells) =>
      cells
        .map((cell, column) => cell.padStart(widths[column] + 2))
        .join("")
        .trimEnd(),
    ),
    ...notes,
    `Saved ${file}. loadImportance(grid, ${JSON.stringify(file)}) reads the whole ranking.`,
  ].join("\n");
}
