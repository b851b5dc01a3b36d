// Joins the chunk logs of a sweep's shards into the log that a single run would have written.
import { GridbookError } from "../../core/errors";
import { headerDifference, headerLine, type LogHeader, parseLog } from "./log-file";
import { LogLedger } from "./log-ledger";
import { checkNoneMissing, checkSameSweep, foreignCheckpoint, shardDifference, unfinishedShard } from "./shards";
import { exists, readBytes, replaceFile } from "./storage";
import { type Study, WHOLE } from "./types";

type StudyOf<State> = Study<unknown, unknown, unknown, State>;

/**
 * Refuses foreign, duplicate, unfinished and missing shards. A study that stops early needs only the shards up to the
 * chunk at which it stops.
 */
export function mergeLogs<State>(caller: string, study: StudyOf<State>, files: readonly string[], out: string): State {
  const logs = files.map((file) => {
    const bytes = readBytes(caller, file);
    return { file, bytes, log: parseLog(`${caller}: ${file}`, bytes) };
  });
  const header: LogHeader = { ...logs[0].log.header, shard: WHOLE };
  if (header.studyVersion !== study.version) {
    throw new GridbookError(
      `${caller}: ${files[0]} was made by version ${header.studyVersion} of the study, not ${study.version}. Merge it with the gridbook that made it.`,
    );
  }
  const shards = logs.map((each) => ({
    ...each,
    shard: each.log.header.shard,
    difference: headerDifference(each.log.header, header),
  }));
  checkSameSweep(caller, shards);
  const whole = new LogLedger(caller, study, header);
  const parts: Uint8Array[] = [new TextEncoder().encode(headerLine(header))];
  for (const [i, each] of shards.sort((a, b) => a.shard.index - b.shard.index).entries()) {
    if (whole.isComplete() || each.shard.index !== i + 1) break;
    const before = whole.done();
    parts.push(each.bytes.subarray(each.log.start, whole.replay(each.log)));
    const left = new LogLedger(caller, study, each.log.header).total - (whole.done() - before);
    if (left > 0 && !whole.isComplete()) throw unfinishedShard(caller, each, left, study.unit);
  }
  if (!whole.isComplete()) checkNoneMissing(caller, shards, header.command);
  if (exists(out)) {
    const saved = parseLog(`${caller}: ${out}`, readBytes(caller, out)).header;
    const difference = headerDifference(saved, header) ?? shardDifference(saved.shard, WHOLE);
    if (difference) throw foreignCheckpoint(caller, out, difference, saved.command);
  }
  replaceFile(caller, out, concatenate(parts));
  return whole.close();
}

function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
