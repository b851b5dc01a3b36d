// `npm run build`: compiles kernel-lib into dist and fills dist/vendor, each part only if its inputs changed. Types are
// checked by `npm run typecheck`, which keeps this quick.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { assetFiles, BROWSER_FOLDER, embedFiles, embedWorker } from "./bundle-browser";
import { bundleDanfo, pointTypesAtBundle } from "./bundle-danfo";
import { bundlePages, PAGES } from "./bundle-pages";
import { filesUnder } from "./files";

const COMPILER_STATE = "dist/.tsbuildinfo";

/** Runs a step unless it last finished with the same inputs and its outputs are all still there. */
function step(name: string, inputs: string[], outputs: string[], work: () => void): void {
  const hash = createHash("sha256");
  for (const file of inputs) hash.update(file).update(fs.readFileSync(file));
  const digest = hash.digest("hex");
  const record = `dist/.${name}`;
  const last = fs.existsSync(record) && outputs.every(fs.existsSync) ? fs.readFileSync(record, "utf8") : undefined;
  if (last === digest) return;
  fs.rmSync(record, { force: true });
  work();
  fs.writeFileSync(record, digest);
}

function compile(outputs: string[]): void {
  const compiled = filesUnder("dist").filter((file) => /\.(js|ts)$/.test(file) && !file.startsWith("dist/vendor/"));
  for (const file of compiled) if (!outputs.includes(file)) fs.rmSync(file);
  const tsc = [require.resolve("typescript/bin/tsc"), "-p", "tsconfig.build.json", "--noCheck"];
  const emit = (): void => {
    const args = [...tsc, "--incremental", "--tsBuildInfoFile", COMPILER_STATE];
    if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exit(1);
  };
  emit();
  if (!outputs.every(fs.existsSync)) {
    // The compiler does not notice that an output was deleted.
    fs.rmSync(COMPILER_STATE);
    emit();
  }
  pointTypesAtBundle();
  fs.chmodSync("dist/cli/main.js", 0o755);
}

process.chdir(path.join(__dirname, ".."));
fs.mkdirSync("dist", { recursive: true });
const sources = filesUnder("kernel-lib").filter((file) => /(?<!\.d)\.ts$/.test(file));
const outputs = sources.flatMap((file) =>
  [".js", ".d.ts"].map((end) => `dist${file.slice("kernel-lib".length, -3)}${end}`),
);
step("compiled", [...sources, "tsconfig.build.json"], outputs, () => compile(outputs));
step("pages", ["scripts/bundle-pages.ts", "dist/.compiled"], [PAGES], () => bundlePages(sources));
step(
  "bundled",
  ["scripts/bundle-danfo.ts", ...filesUnder("scripts/danfo"), require.resolve("danfojs-node/package.json")],
  ["dist/vendor/danfojs/index.js"],
  bundleDanfo,
);
const browserInputs = ["scripts/bundle-browser.ts", require.resolve("highs")];
const embedded = ["files.js", "highs.js"].map((name) => `${BROWSER_FOLDER}/${name}`);
step("embedded", [...browserInputs, ...Object.values(assetFiles())], embedded, embedFiles);
step("worker", [...browserInputs, "dist/.compiled"], [`${BROWSER_FOLDER}/worker.js`], embedWorker);
