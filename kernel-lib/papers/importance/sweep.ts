// The N-k sweep as the engine runs it. It has a ledger of its own, because its sums are whole numbers that can be
// added in any order, so its file stays small however many contingencies there are, and can be extended to a larger k.
import type { Estimate } from "../../engine/sweep/messages";
import type { RunOptions } from "../../engine/sweep/run";
import { foreignShard, shardDifference } from "../../engine/sweep/shards";
import { exists } from "../../engine/sweep/storage";
import { type Ledger, type Shard, type Sweep, WHOLE } from "../../engine/sweep/types";
import { checkReplaceable, resumeCheckpoint, saveCheckpoint } from "./checkpoint";
import type { TimingRequest } from "./chunks";
import { tallyFromText } from "./file";
import { mergeTallyFiles } from "./merge";
import { type Chunk, chunkLength, type Plan, planDifference, UNIT } from "./plan";
import { addChunk, extendTally, pendingChunks, pendingContingencies, shardContingencies, type Tally } from "./tally";

/** The time estimate evaluates at most about this share of the contingencies. */
const PILOT_SHARE = 0.02;
/** How long a sweep that is hopeless at any speed waits for its estimate. */
const PATIENCE_MS = 6000;

/** A sweep of every level up to k, with fewer than 2^53 contingencies in all. */
export interface Job
  extends
    Pick<Tally, "command" | "gridName" | "notes" | "plan">,
    Pick<Sweep<Tally>, "caller" | "label" | "evaluator" | "setup"> {
  readonly k: number;
  /** No contingency takes less time than this. */
  readonly leastSeconds?: number;
  /** For a saved plan of this grid by an older model: what that model got wrong. */
  readonly outdatedBy?: (saved: Plan) => string | undefined;
}

export function emptyTally({ command, gridName, notes, plan }: Job, shard: Shard = WHOLE): Tally {
  return { command, gridName, notes, plan, shard, levels: [] };
}

/** A checkpoint keeps all its levels, so the resulting tally may go beyond `job.k`. */
export function sweepOfJob(job: Job): Sweep<Tally> {
  const { caller, label, evaluator, setup, k } = job;
  return {
    caller,
    label,
    unit: UNIT,
    evaluator,
    setup,
    open: (shard, checkpoint) => openLedger(job, shard, checkpoint),
    shardName: ({ index, count }) => `k${k}-${index}-of-${count}.json`,
    adopt(shard, text, file) {
      const tally = tallyFromText(`${caller}: shard ${shard.index}/${shard.count} from the cluster`, text);
      const difference = planDifference(tally.plan, job.plan) ?? shardDifference(tally.shard, shard);
      if (difference) throw foreignShard(caller, difference);
      saveCheckpoint(caller, file, { ...tally, command: job.command }, { final: true });
    },
    checkReplaceable: (out) => checkReplaceable(caller, out, emptyTally(job), k),
    merge: (files, out) => mergeTallyFiles(caller, files, out),
  };
}

/** A `beforeStart` that estimates the run time. `check` may refuse an estimate by throwing; `announce` sees the final one. */
export function estimateFirst(
  { k, plan, leastSeconds = 0 }: Job,
  check: (estimate: Estimate) => void,
  announce?: (estimate: Estimate) => void,
): RunOptions["beforeStart"] {
  return async (pool, left, workers) => {
    const busy = Math.min(workers, Math.ceil(left / plan.chunkSize));
    const estimateAt = (each: number): Estimate => ({
      amount: left,
      unit: UNIT,
      seconds: (each * left) / busy,
      workers: busy,
    });
    const request: TimingRequest = { kind: "timing", k, most: Math.min((left * PILOT_SHARE) / 2, 2 ** 20) };
    const timing = pool.evaluate<number>(request);
    let timer;
    const patience = new Promise<undefined>((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)));
    try {
      // On a very large grid, even preparing the first contingency is slow. The least possible time may then decide.
      if ((await Promise.race([timing, patience])) === undefined) check(estimateAt(leastSeconds));
    } finally {
      clearTimeout(timer);
    }
    const estimate = estimateAt(await timing);
    check(estimate);
    announce?.(estimate);
  };
}

function openLedger(job: Job, shard: Shard, checkpoint?: string): Ledger<Tally> {
  const { caller, k, plan } = job;
  const fresh = emptyTally(job, shard);
  const tally = checkpoint === undefined ? fresh : resumeCheckpoint(caller, checkpoint, fresh, job.outdatedBy);
  const total = shardContingencies(tally, k);
  let done = total - pendingContingencies(tally, k);
  const extended = k >= tally.levels.length;
  const changes = extended || done < total;
  if (extended) tally.command = job.command;
  extendTally(tally, k);
  return {
    total,
    done: () => done,
    isComplete: () => done === total,
    pending: () => pendingChunks(tally, k),
    record(chunk: Chunk, sums: Float64Array) {
      addChunk(tally, chunk, sums);
      if (checkpoint !== undefined) saveCheckpoint(caller, checkpoint, tally);
      done += chunkLength(plan, chunk);
    },
    close() {
      // A finished file is only read, so it may be in a read-only folder.
      if (checkpoint !== undefined && (changes || !exists(checkpoint))) {
        saveCheckpoint(caller, checkpoint, tally, { final: true });
      }
      return tally;
    },
  };
}
