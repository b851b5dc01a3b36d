// Binds a `Study` to its input, which gives it threads, checkpoints, shards and Dask.
import { dataHash } from "./hash";
import { headerDifference, headerLine, type LogHeader, parseLog } from "./log-file";
import { LogLedger } from "./log-ledger";
import { mergeLogs } from "./log-merge";
import { foreignShard, shardDifference } from "./shards";
import { readBytes, replaceFile } from "./storage";
import { type Shard, type Study, type Sweep, WHOLE } from "./types";

export interface StudyInput<Setup, Plan> extends Pick<Sweep<unknown>, "caller" | "label"> {
  /** The command that makes this sweep. Files record it, and messages quote it. */
  readonly command: string;
  readonly setup: Setup;
  readonly plan: Plan;
}

/** A sweep whose result is the study's folded state. A file is resumed only if its plan and its setup are the same. */
export function sweepOf<Setup, Plan extends object, Output, State>(
  study: Study<Setup, Plan, Output, State>,
  { caller, label, command, setup, plan }: StudyInput<Setup, Plan>,
): Sweep<State> {
  let setupHash: string | undefined;
  const headerOf = (shard: Shard): LogHeader => ({
    study: study.name,
    studyVersion: study.version,
    command,
    // Hashing a large setup takes time, which a run with no file need not spend.
    get setupHash() {
      return (setupHash ??= dataHash(setup));
    },
    plan,
    shard,
  });
  const canStopAfter = (files: readonly string[]): boolean => {
    const whole = new LogLedger(caller, study, headerOf(WHOLE));
    for (const file of files) whole.replay(parseLog(`${caller}: ${file}`, readBytes(caller, file)));
    return whole.isComplete();
  };
  return {
    caller,
    label,
    unit: study.unit,
    evaluator: study,
    setup,
    open: (shard, checkpoint) => new LogLedger(caller, study, headerOf(shard), checkpoint),
    shardName: ({ index, count }) => `${index}-of-${count}.jsonl`,
    adopt(shard, text, file) {
      const headerEnd = text.indexOf("\n") + 1;
      const place = `${caller}: shard ${shard.index}/${shard.count} from the cluster`;
      const { header } = parseLog(place, new TextEncoder().encode(text.slice(0, headerEnd)));
      const difference = headerDifference(header, headerOf(shard)) ?? shardDifference(header.shard, shard);
      if (difference) throw foreignShard(caller, difference);
      replaceFile(caller, file, headerLine(headerOf(shard)) + text.slice(headerEnd));
    },
    canStopAfter: study.canStop && canStopAfter,
    merge: (files, out) => mergeLogs(caller, study, files, out),
  };
}
