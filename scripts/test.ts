// `npm test [-- kernel ...]`: runs test/**/*.test.ts, or those whose paths contain one of the given words.
// `npm run test:peers` runs test/**/*.peers.ts in the same way. Those install other programs from PyPI to compare with.
// `npm run test:browser` runs test/**/*.e2e.ts, apart from the installed package's, which has a script of its own.
import { spawnSync } from "node:child_process";
import { nodeThreads } from "../kernel-lib/host/node-threads";
import { filesUnder } from "./files";

const ENDINGS: Record<string, RegExp> = { "--peers": /\.peers\.ts$/, "--browser": /(?<!\/package)\.e2e\.ts$/ };
const kind = process.argv.find((word) => Object.hasOwn(ENDINGS, word));
const words = process.argv.slice(2).filter((word) => word !== kind);
const ending = kind ? ENDINGS[kind] : /\.test\.ts$/;
const files = filesUnder("test").filter(
  (file) => ending.test(file) && (words.length === 0 || words.some((word) => file.includes(word))),
);
if (files.length === 0) {
  console.error(`No test file's path contains ${words.join(" or ")}.`);
  process.exit(1);
}
const runner = [
  "--require",
  "tsx/cjs",
  // Tests import single modules, which need a host as the package's entry would give them.
  "--require",
  "./kernel-lib/host/node",
  "--test",
  "--test-reporter=spec",
  `--test-concurrency=${kind ? 1 : nodeThreads.available()}`,
];
process.exit(spawnSync(process.execPath, [...runner, ...files], { stdio: "inherit" }).status ?? 1);
