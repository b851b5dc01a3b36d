// `npm run bench [-- topic ...]`: runs each topic's benchmark. It exits with 1 if any answer is wrong.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import { report, type Topic } from "./report";

const NOT_TOPICS = ["run.ts", "harness.ts", "report.ts"];

async function main(chosen: string[]): Promise<string[]> {
  const files = fs.readdirSync(__dirname).filter((file) => file.endsWith(".ts") && !NOT_TOPICS.includes(file));
  const names = files.map((file) => file.slice(0, -".ts".length));
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown) return [`There is no benchmark "${unknown}". Choose from ${names.join(", ")}.`];

  console.log(`${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, Node ${process.versions.node}`);
  const load = createRequire(__filename);
  const topics = (chosen.length > 0 ? chosen : names).map((name): [string, Topic] => [
    name,
    () => load(`./${name}`).run(),
  ]);
  return report(Object.fromEntries(topics), console.log);
}

void main(process.argv.slice(2)).then((failures) => {
  if (failures.length === 0) return;
  console.error(`\n${failures.join("\n")}`);
  process.exitCode = 1;
});
