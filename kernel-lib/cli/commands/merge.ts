import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { GridbookError, quote } from "../../core/errors";
import { extensionOf } from "../../core/files";
import { studies } from "../../host/studies";
import { mergeTallyFiles } from "../../papers/importance/merge";
import { isLog, parseLog } from "../../engine/sweep/log-file";
import { mergeLogs } from "../../engine/sweep/log-merge";
import { readBytes } from "../../engine/sweep/storage";
import { importanceReport } from "../importance-report";
import { checkOutputs } from "../outputs";

const CALLER = "gridbook merge";

export const summary = "Join the shards of a sweep into one result";

export const usage = `Usage: gridbook merge SHARD... --out FILE

Joins the files that a command made with --shard I/N into the file that a single run would have made. A folder stands
for the .json and .jsonl files in it. Missing, duplicate, unfinished and foreign shards are refused.

  --out FILE  where the result goes`;

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { out: { type: "string" } } });
  const { out } = values;
  const files = positionals.flatMap((place) => {
    if (!fs.statSync(place, { throwIfNoEntry: false })?.isDirectory()) return [place];
    const inside = fs.readdirSync(place).map((name) => path.join(place, name));
    return inside.filter((file) => /\.jsonl?$/.test(file) && path.resolve(file) !== path.resolve(out ?? ""));
  });
  if (!out || files.length === 0) {
    throw new GridbookError(
      `${CALLER}: name the shards and the result, as in "gridbook merge shards --out result.json".`,
    );
  }
  checkOutputs(CALLER, [extensionOf(out)], { out }, files);
  const first = readBytes(CALLER, files[0]);
  console.log(isLog(first) ? mergeStudy(first, files, out) : mergeImportance(files, out));
}

function mergeStudy(first: Uint8Array, files: readonly string[], out: string): string {
  const { header } = parseLog(`${CALLER}: ${files[0]}`, first);
  const study = studies.get(header.study);
  if (!study || !("fold" in study)) {
    throw new GridbookError(
      `${CALLER}: ${files[0]} belongs to the study ${quote(header.study)}, which this gridbook lacks. Update gridbook.`,
    );
  }
  mergeLogs(CALLER, study, files, out);
  return `Saved ${out}. For its result, which needs no more work, run: ${header.command} --checkpoint ${out}`;
}

function mergeImportance(files: readonly string[], out: string): string {
  const merged = mergeTallyFiles(CALLER, files, out);
  const labels = merged.plan.elements.map((id) => ({ id }));
  return importanceReport(CALLER, merged, labels, merged.levels.length - 1, out);
}
