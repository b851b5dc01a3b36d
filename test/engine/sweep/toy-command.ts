// A command line for the toy studies, built as a real command is: `rows GRID`, `sums GRID` and `merge`.
import { run as merge } from "../../../kernel-lib/cli/commands/merge";
import { runSweepCommand } from "../../../kernel-lib/cli/sweep-command";
import { parseSweepArguments } from "../../../kernel-lib/cli/sweep-flags";
import { studies } from "../../../kernel-lib/host/studies";
import { rows, rowsSweep, sums, sumsSweep, withToyWorkers } from "./toy-studies";

async function main([name, ...args]) {
  if (name === "merge") return merge(args);
  const { source, sweepFlags } = parseSweepArguments(`toy ${name}`, args, {});
  const remoteCommand = () => ({ args: [name, source], inputs: {} });
  const result = await runSweepCommand(name === "rows" ? rowsSweep() : sumsSweep(), { ...sweepFlags, remoteCommand });
  if (result) console.log(JSON.stringify(result));
}

for (const study of [rows, sums]) studies.set(study.name, study);
withToyWorkers();
main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
