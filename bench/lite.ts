// JupyterLite in Chromium: the wait and the download before a first result, and the speed of studies against Node's.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright-core";
import { launchChromium, LiteClient } from "../scripts/jupyter/lite-client";
import { findNotebooks } from "../scripts/jupyter/notebook";
import { buildSite } from "../scripts/site";
import { liveAddress } from "../scripts/site/jupyterlite";
import { serve } from "../scripts/site/serve";
import { inFreshProcess, type Measurement } from "./harness";

const FIRST_CELL = 'import * as gridbook from "gridbook"; gridbook.powerFlow(gridbook.loadGrid("case30")).converged';
const COLD_STARTS = 3;

/** A grid's name, and code that gives one number of a study of `grid`. */
const STUDIES: Record<string, [grid: string, code: string]> = {
  "AC power flow": ["case118", "gridbook.powerFlow(grid).lossesMW"],
  "Optimal power flow": ["case118", "gridbook.optimalPowerFlow(grid, { model: 'ac' }).cost"],
  "AC contingency analysis": ["case118", "gridbook.contingencyAnalysis(grid).contingencies[9].minVm"],
  "DC adequacy": ["rbts", '(await gridbook.adequacy(grid, { model: "dc" })).lolp'],
  "Collapse by decision diagram": [
    "case_ieee30",
    "gridbook.collapse(grid, { toleranceMW: 9, ratio: 0.8, outageProbability: 0.0018 }).probability",
  ],
  "Importance to N-2 on two workers": [
    "case39",
    '(await gridbook.importance(grid, { element: "branch", k: 2, workers: 2 })).ranking[3].score',
  ],
};

interface Timing {
  readonly answer: number;
  readonly seconds: number;
}

/** The body of a function that repeats a study for two seconds, and gives its best time. */
const timed = ([grid, code]: [string, string]): string => `
  const grid = gridbook.loadGrid("${grid}");
  let [answer, seconds] = [0, Infinity];
  for (let runs = 0, end = performance.now() + 2000; runs < 3 || performance.now() < end; runs++) {
    // A browser's clock ticks coarsely, so quick studies are timed in batches.
    const start = performance.now();
    let calls = 0;
    for (; performance.now() - start < 10; calls++) answer = ${code};
    seconds = Math.min(seconds, (performance.now() - start) / 1000 / calls);
  }
  return { answer, seconds };`;

/** Opens the first notebook with an empty cache, and runs one cell as soon as it can be run. */
async function coldStart(browser: Browser, url: string): Promise<{ lite: LiteClient; seconds: number }> {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const start = performance.now();
  await page.goto(url, { waitUntil: "commit" });
  const lite = await new LiteClient(page).ready();
  if ((await lite.text(FIRST_CELL)) !== "true") throw new Error("The first cell gave a wrong result.");
  return { lite, seconds: (performance.now() - start) / 1000 };
}

async function* compareStudies(lite: LiteClient): AsyncIterable<Measurement> {
  let worst = 0;
  for (const [name, study] of Object.entries(STUDIES)) {
    const node = inFreshProcess<Timing>(timed(study)).value;
    const printed = await lite.text(`console.log(JSON.stringify(await (async () => { ${timed(study)} })()))`);
    const browser: Timing = JSON.parse(printed);
    worst = Math.max(worst, Math.abs(browser.answer / node.answer - 1));
    const [ours, theirs] = [browser, node].map(({ seconds }) => `${Number((1000 * seconds).toPrecision(3))} ms`);
    const value = browser.seconds / node.seconds;
    yield {
      name: `${name}, ${study[0]}: time against Node's`,
      value,
      unit: "x",
      atMost: 2,
      detail: `${ours} against ${theirs}`,
    };
  }
  yield {
    name: "Largest relative difference from Node's answers",
    value: worst,
    unit: "",
    atMost: 1e-6,
    correctness: true,
  };
}

export async function* run(): AsyncIterable<Measurement> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-bench-"));
  const fetched: string[] = [];
  const preview = await serve(folder, { onRequest: (_, file) => file && fetched.push(file) });
  let browser: Browser | undefined;
  try {
    const notebooks = findNotebooks();
    await buildSite(folder, notebooks);
    browser = await launchChromium();
    const times: number[] = [];
    let last: { lite: LiteClient; seconds: number } | undefined;
    while (!last || times.length < COLD_STARTS) {
      await last?.lite.page.close();
      fetched.length = 0;
      last = await coldStart(browser, preview.url + liveAddress(notebooks[0]));
      times.push(last.seconds);
    }
    const contents = fetched.map((file) => fs.readFileSync(file));
    const megabytes = (files: Uint8Array[]): number => files.reduce((sum, { length }) => sum + length, 0) / 1e6;
    yield {
      name: "From opening the first notebook to a first result, with a cold cache",
      value: times.toSorted((a, b) => a - b)[COLD_STARTS >> 1],
      unit: "s",
      atMost: 8,
      detail: `The median of ${times.map((time) => time.toFixed(1)).join(", ")}, in Chromium ${browser.version()}`,
    };
    yield {
      name: "Downloaded until then, gzipped",
      value: megabytes(contents.map((content) => gzipSync(content))),
      unit: "MB",
      atMost: 8,
      detail: `${contents.length} files, ${megabytes(contents).toFixed(1)} MB as they are`,
    };
    yield* compareStudies(last.lite);
  } finally {
    await browser?.close();
    preview.close();
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
