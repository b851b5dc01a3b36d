// Computes again some of the chunks whose own totals a sweep's file keeps.
import os from "node:os";
import { startTask } from "../core/progress";
import { seededRandom } from "../numeric/random";
import { sum } from "../numeric/statistics";
import type { Evaluator } from "./evaluator";
import { type Chunk, chunkLength } from "./plan";
import { Pool } from "./pool";
import { interruption } from "./run";
import { chunkTotals, type Tally } from "./tally";

export interface Witness {
  readonly chunk: Chunk;
  /** The chunk's total of each measure. */
  readonly stored: readonly bigint[];
  computed: readonly bigint[];
}

/** A seeded choice of up to `wanted` witnesses, in the order of the sweep. */
export async function recomputeWitnesses(
  caller: string,
  { plan, levels, gridName }: Tally,
  evaluator: Evaluator,
  wanted: number,
  seed: number,
): Promise<Witness[]> {
  const random = seededRandom(seed);
  const all = levels
    .slice(1)
    .flatMap(({ k, witnesses }) =>
      [...witnesses].map(([index, stored]): Witness => ({ chunk: { k, index }, stored, computed: [] })),
    );
  const lots = all.map(() => random());
  const last = lots.toSorted((a, b) => a - b)[wanted - 1] ?? 1;
  const chosen = new Map(all.filter((_, i) => lots[i] <= last).map((witness) => [witness.chunk, witness]));
  const total = sum([...chosen.keys()].map((chunk) => chunkLength(plan, chunk)));
  const task = startTask(`${gridName}: checking stored outages`, total);
  const pool = new Pool(plan, evaluator, task.signal);
  let done = 0;
  try {
    await pool.run(chosen.keys(), os.availableParallelism(), (chunk, sums) => {
      (chosen.get(chunk) as Witness).computed = chunkTotals(plan, sums);
      task.report((done += chunkLength(plan, chunk)));
    });
    return [...chosen.values()];
  } catch (error) {
    throw task.signal.aborted ? interruption(caller, done, total, "Nothing was changed") : error;
  } finally {
    task.finish();
    await pool.close();
  }
}
