// The flags that every sweep command has, and the parser that adds them to a command's own.
import { parseArgs } from "node:util";
import { GridbookError, quote } from "../core/errors";
import { checkNumber } from "../core/options";
import { type Shard, WHOLE } from "../engine/sweep/types";

const MAX_SHARDS = 100_000;
const DASK_SHARDS = 64;

/** The end of a sweep command's help. */
export const SWEEP_USAGE = `  --checkpoint FILE        keeps the work as it is done, and resumes from it
  --workers N              threads (one for each core)
  --shard I/N              run part I of N, from 1; "gridbook merge" joins the parts

On a Dask cluster whose workers have gridbook:
  --scheduler ADDRESS      such as tcp://10.0.0.1:8786
  --shards N               how many tasks to make (${DASK_SHARDS})
  --python PATH            a Python here with the package "distributed" (python3)
  --remote PATH            the gridbook command on the workers (the one that runs here)`;

const NUMBERS = ["workers", "shards"];
const WORDS = ["out", "checkpoint", "shard", "scheduler", "python", "remote"];
const DASK_ONLY = ["shards", "python", "remote"];
const LOCAL_ONLY = ["shard", "workers"];

/** Where and how a sweep runs. */
export interface SweepFlags {
  readonly checkpoint?: string;
  readonly workers?: number;
  readonly shard: Shard;
  readonly dask?: { scheduler: string; shards: number; python: string; remote?: string };
}

/** A command's own flags. --out is another name for --checkpoint, unless the command lists it for a use of its own. */
export interface OwnFlags<N extends string, W extends string, S extends string> {
  readonly numbers?: readonly N[];
  readonly words?: readonly W[];
  /** Flags that take no value. */
  readonly switches?: readonly S[];
  /** Those that make no sense with --scheduler. */
  readonly localOnly?: readonly NoInfer<N | W>[];
}

/** Parses the arguments of a command that takes one grid. */
export function parseSweepArguments<N extends string = never, W extends string = never, S extends string = never>(
  caller: string,
  args: string[],
  { numbers = [], words = [], switches = [], localOnly = [] }: OwnFlags<N, W, S>,
): {
  source: string;
  flags: Partial<Record<N, number> & Record<W, string>>;
  switches: Partial<Record<S, true>>;
  sweepFlags: SweepFlags;
} {
  const refuse = (problem: string): never => {
    throw new GridbookError(`${caller}: ${problem}.`);
  };
  const names = [...NUMBERS, ...WORDS, ...numbers, ...words];
  const options = Object.fromEntries([
    ...names.map((name) => [name, { type: "string" }]),
    ...switches.map((name) => [name, { type: "boolean" }]),
  ]);
  const { values: given, positionals } = parseArgs({ args, options, allowPositionals: true });
  const ofType = (type: string): object =>
    Object.fromEntries(Object.entries(given).filter(([, value]) => typeof value === type));
  const values = ofType("string") as Record<string, string | undefined>;
  if (positionals.length !== 1) refuse(`name one grid, as in "${caller} case30"`);
  const flags: Record<string, unknown> = { ...values };
  for (const [name, text] of Object.entries(values)) {
    if (text?.trim() === "") refuse(`--${name} is empty. Give it a value, or leave it out`);
  }
  for (const name of [...NUMBERS, ...numbers].filter((each) => each in flags)) {
    flags[name] = Number(values[name]);
    if (Number.isNaN(flags[name])) refuse(`--${name} must be a number, not ${quote(values[name])}`);
  }
  const { scheduler, remote, python = process.platform === "win32" ? "python" : "python3" } = values;
  const stray = (scheduler ? [...LOCAL_ONLY, ...localOnly] : DASK_ONLY).find((name) => name in flags);
  if (stray) refuse(`--${stray} ${scheduler ? "does not go with" : "needs"} --scheduler`);
  const out = (words as readonly string[]).includes("out") ? undefined : values.out;
  if (out && values.checkpoint) refuse("--out and --checkpoint name the same file. Give only one");
  const shards = checkNumber(caller, "--shards", flags.shards ?? DASK_SHARDS, {
    min: 1,
    max: MAX_SHARDS,
    integer: true,
  });
  return {
    source: positionals[0],
    flags: flags as Partial<Record<N, number> & Record<W, string>>,
    switches: ofType("boolean"),
    sweepFlags: {
      checkpoint: values.checkpoint ?? out,
      workers: flags.workers as number | undefined,
      shard: values.shard === undefined ? WHOLE : parseShard(caller, values.shard),
      dask: scheduler === undefined ? undefined : { scheduler, shards, python, remote },
    },
  };
}

function parseShard(caller: string, text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new GridbookError(
    `${caller}: --shard must be I/N, with I from 1 to N and N at most ${MAX_SHARDS}, such as 3/16, not ${quote(text)}.`,
  );
}
