import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { GridbookError } from "../../core/errors";
import { checkReplaceable, saveCheckpoint } from "../../sweep/checkpoint";
import { readTally } from "../../sweep/file";
import { mergeShards } from "../../sweep/merge";
import { sweepReport } from "../sweep-report";

const CALLER = "gridbook merge";

export const summary = "Join the shards of a sweep into one result";

export const usage = `Usage: gridbook merge SHARD... --out FILE

Joins the files that "gridbook sweep --shard i/n" made into the file that one run would have made. A folder stands
for the .json files in it. Missing, doubled, unfinished and foreign shards are refused.

  --out FILE  where the result goes`;

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { out: { type: "string" } } });
  const { out } = values;
  const files = positionals.flatMap((place) => {
    if (!fs.statSync(place, { throwIfNoEntry: false })?.isDirectory()) return [place];
    const inside = fs.readdirSync(place).map((name) => path.join(place, name));
    return inside.filter((file) => file.endsWith(".json") && path.resolve(file) !== path.resolve(out ?? ""));
  });
  if (!out || files.length === 0) {
    throw new GridbookError(
      `${CALLER}: name the shards and the result, as in "gridbook merge shards --out result.json".`,
    );
  }
  const merged = mergeShards(
    CALLER,
    files.map((file) => ({ file, tally: readTally(CALLER, file) })),
  );
  const k = merged.levels.length - 1;
  checkReplaceable(CALLER, out, merged, k);
  saveCheckpoint(CALLER, out, merged, { final: true });
  console.log(
    sweepReport(
      CALLER,
      merged,
      merged.plan.elements.map((id) => ({ id })),
      k,
      out,
    ),
  );
}
