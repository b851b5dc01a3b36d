// `npm run bench [-- topic ...]`: runs each topic's benchmark and prints its figures against their targets.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import type { Measurement } from "./harness";

const NOT_TOPICS = ["run.ts", "harness.ts"];

function line({ name, value, unit, atMost, atLeast, detail }: Measurement): string {
  const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  const target = [atLeast === undefined ? "" : `≥ ${atLeast}`, atMost === undefined ? "" : `≤ ${atMost}`]
    .join(" ")
    .trim();
  const verdict = target && `${target}: ${met ? "met" : "MISSED"}`;
  return `| ${name} | ${Number(value.toPrecision(3))} ${unit} | ${verdict} | ${detail ?? ""} |`;
}

async function main(chosen: string[]): Promise<void> {
  const files = fs.readdirSync(__dirname).filter((file) => file.endsWith(".ts") && !NOT_TOPICS.includes(file));
  const topics = files.map((file) => file.slice(0, -".ts".length));
  const unknown = chosen.find((topic) => !topics.includes(topic));
  if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${topics.join(", ")}.`);

  console.log(`${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, Node ${process.versions.node}`);
  for (const topic of chosen.length > 0 ? chosen : topics) {
    console.log(`\n## ${topic}\n\n| What | Measured | Target | Detail |\n| --- | --- | --- | --- |`);
    try {
      const { run } = createRequire(__filename)(`./${topic}`) as { run: () => Promise<Measurement[]> };
      for (const measurement of await run()) console.log(line(measurement));
    } catch (error) {
      fail(error);
    }
  }
}

function fail(error: unknown): void {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}

main(process.argv.slice(2)).catch(fail);
