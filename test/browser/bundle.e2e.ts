// A page that imports "gridbook", bundled with no settings, against the same code in Node.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { buildSync } from "esbuild";
import * as gridbook from "../../kernel-lib";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { launchChromium } from "../../scripts/jupyter/lite-client";
import { serve } from "../../scripts/site/serve";
import { builtModule, scratchFolder } from "../kernel/session";
import { assertRelative } from "../support/assert";
import { fixture } from "../support/grids";

const bytesOf = (...parts) => `new Uint8Array([${[...fs.readFileSync(fixture("formats", ...parts))]}])`;

/** Each of these needs another part of the host. */
const NUMBERS = {
  "built-in data": 'gb.powerFlow(gb.loadGrid("case118")).lossesMW',
  "CSV files": 'gb.loadGrid(gb.examplePath("feeder")).branches.length',
  "CSV text": 'gb.table([{ name: "a,b" }]).toCSV().length',
  "a workbook": `gb.parseGrid(${bytesOf("feeder.xlsx")}, { format: "xlsx" }).branches.length`,
  "a compressed .mat file": `gb.parseGrid(${bytesOf("mat", "octave-v7.mat")}, { format: "mat" }).buses.length`,
  mathjs: `gb.symbolicSum(gb.expandDeterminant(gb.loadGrid("paper1-figure2"), { sources: [1], sinks: [4] }).terms)
    .evaluate({ c: () => 0.9 })`,
  "a layout": 'gb.drawGrid(gb.loadGrid("case30")).data.length',
  "worker threads":
    '(await gb.importance(gb.loadGrid("case30"), { element: "branch", k: 2, workers: 2 })).ranking[3].score',
  "a stored sweep": 'gb.loadImportance(gb.loadGrid("case30"), "case30-branch-ac", { k: 3 }).ranking[3].score',
};

test("a bundler imports gridbook with no stubs, and the page gets Node's numbers", { timeout: 600_000 }, async (t) => {
  const folder = scratchFolder();
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(PACKAGE_ROOT, path.join(folder, "node_modules", "gridbook"), "junction");
  // Studies turn to HiGHS only when their own simplex method fails, so it is called directly.
  const contents = `import * as gb from "gridbook"; import { solveLinearProgramme } from ${builtModule("engine/numeric/highs")};
    Object.assign(globalThis, { gb, solveLinearProgramme });`;
  const outfile = path.join(folder, "page.js");
  const { warnings } = buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, minify: true, outfile });
  assert.deepEqual(warnings, []);
  t.diagnostic(`The bundle has ${fs.statSync(outfile).size} bytes.`);
  const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="icon" href="data:,">`;
  fs.writeFileSync(path.join(folder, "index.html"), `${head}<script src="page.js"></script>`);

  const requests = [];
  const preview = await serve(folder, { onRequest: (address) => requests.push(address) });
  t.after(() => preview.close());
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(preview.url);
  assert.deepEqual(
    await page.evaluate("Object.keys(gb).filter((name) => name !== 'default').sort()"),
    Object.keys(gridbook)
      .filter((name) => name !== "default")
      .sort(),
  );
  for (const [name, code] of Object.entries(NUMBERS)) {
    // The policy binds a test's code only after it has waited.
    const call = `new Promise((go) => setTimeout(go)).then(async () => ${code})`;
    assertRelative(await page.evaluate(call), await new Function("gb", `return ${call}`)(gridbook), 1e-9, name);
  }
  const problem = "{ cost: [-1, -2], upper: [9, 3], rows: [{ coefficients: [1, 1], min: 0, max: 4 }] }";
  assert.deepEqual(await page.evaluate(`[...solveLinearProgramme(${problem}).x]`), [1, 3]);
  assert.equal(await page.evaluate('gb.saveGrid(gb.loadGrid("case9"), "a.m"), gb.loadGrid("a.m").buses.length'), 9);
  await assert.rejects(page.evaluate("gb.danfo()"), /DataFrames are left out/);
  assert.deepEqual(requests, ["/", "/page.js"]);
});
