// The sweep file: one versioned JSON format for checkpoints, shards and finished results.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { GridbookError, quote } from "../core/errors";
import type { Level, Tally } from "./tally";

const FORMAT = "gridbook-sweep";
const VERSION = 1;
const OPENING = `{\n  "format": "${FORMAT}"`;

/** A sweep file that was cut short or altered. */
export class DamagedFileError extends GridbookError {}

/** JSON numbers are not exact beyond 2^53, so sums are stored as text. */
interface StoredLevel extends Pick<Level, "k" | "done"> {
  readonly totals: string[];
  readonly sums: string[][];
  readonly witnesses: [number, ...string[]][];
}

export function sha256(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

/** The same tally always gives the same text. */
export function tallyToText({ command, gridName, notes, plan, shard, levels }: Tally): string {
  const stored = levels.map(({ k, done, totals, sums, witnesses }): StoredLevel => ({
    k,
    done,
    totals: totals.map(String),
    sums: sums.map((row) => row.map(String)),
    witnesses: [...witnesses].sort(([a], [b]) => a - b).map(([chunk, values]) => [chunk, ...values.map(String)]),
  }));
  const header = { format: FORMAT, version: VERSION, command, gridName, notes, plan, shard };
  const lines = [
    ...Object.entries(header).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`),
    `"levels": [\n${stored.map((level) => `    ${JSON.stringify(level)}`).join(",\n")}\n  ]`,
    `"checksum": "${sha256({ ...header, levels: stored })}"`,
  ];
  return `{\n  ${lines.join(",\n  ")}\n}\n`;
}

/** `place` starts any error message: the caller and the file. */
export function tallyFromText(place: string, text: string): Tally {
  const foreign = new GridbookError(`${place} is not a gridbook sweep file. Check the path.`);
  const damaged = new DamagedFileError(`${place} was cut short or altered. Run its sweep again to mend it.`);
  let data;
  try {
    data = JSON.parse(text);
  } catch {
    // A crash leaves the start of a file, which may run into zeros.
    const start = text.slice(0, OPENING.length + 1).replace(/\r|\0+$/g, "");
    throw OPENING.startsWith(start.slice(0, OPENING.length)) ? damaged : foreign;
  }
  if (data?.format !== FORMAT) throw foreign;
  if (data.version !== VERSION) {
    throw new GridbookError(
      `${place} has format version ${quote(data.version)}, and this gridbook reads version ${VERSION}. Update gridbook to open it.`,
    );
  }
  const { checksum, ...body } = data;
  if (checksum !== sha256(body)) throw damaged;
  const { command, gridName, notes, plan, shard } = body as Tally;
  const levels = (body.levels as StoredLevel[]).map(({ k, done, totals, sums, witnesses }) => ({
    k,
    done,
    totals: totals.map(BigInt),
    sums: sums.map((row) => row.map(BigInt)),
    witnesses: new Map(witnesses.map(([chunk, ...values]) => [chunk, values.map(BigInt)])),
  }));
  return { command, gridName, notes, plan, shard, levels };
}

export function readTally(caller: string, file: string): Tally {
  let text;
  try {
    text = fs.readFileSync(file, "utf8");
  } catch (error) {
    throw new GridbookError(`${caller}: cannot read ${file} (${(error as Error).message}). Check the path.`);
  }
  return tallyFromText(`${caller}: ${file}`, text);
}
