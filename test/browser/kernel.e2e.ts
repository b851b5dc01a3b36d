// The kernel in JupyterLite: cells, packages, files, live controls and interrupts.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { before, describe, test } from "node:test";
import { importance, loadGrid, powerFlow, saveGrid } from "../../kernel-lib";
import { type LiteClient, textOf } from "../../scripts/jupyter/lite-client";
import { scratchFolder, writeCells } from "../kernel/session";
import { clickItem } from "../display/live/lab";
import { assertClose } from "../support/assert";
import { fixture } from "../support/grids";
import { useSite } from "./site";

const folder = scratchFolder();
const notebook = path.join(folder, "scratch.ipynb");
writeCells(notebook, ["1"]);

describe("the kernel in JupyterLite", { timeout: 1_200_000 }, () => {
  const site = useSite([notebook]);
  let lite: LiteClient;
  const text = (code: string) => lite.text(code);
  const json = async (expression: string) => JSON.parse(await text(`console.log(JSON.stringify(${expression}))`));
  const shows = (selector: string, hasText: string | RegExp) =>
    lite.page.locator(selector, { hasText }).first().waitFor();
  const listed = (name: string) => lite.page.locator(".jp-DirListing-itemText").getByText(name, { exact: true });

  /** Drops a file on the file browser. */
  async function drop(name: string, content: string | Uint8Array) {
    const saved = `void jupyterapp.serviceManager.contents.fileChanged.connect((_, { newValue }) =>
      newValue?.name === ${JSON.stringify(name)} && newValue.size === ${Buffer.byteLength(content)} && (globalThis.arrived = newValue.name))`;
    await lite.page.evaluate(saved);
    const file = path.join(scratchFolder(), name);
    fs.writeFileSync(file, content);
    const { x, y, height } = await lite.page.locator(".jp-DirListing-content").boundingBox();
    const drag = { x: x + 20, y: y + height - 20, data: { items: [], files: [file], dragOperationsMask: 1 } };
    const mouse = await lite.page.context().newCDPSession(lite.page);
    for (const type of ["dragEnter", "dragOver", "drop"] as const)
      await mouse.send("Input.dispatchDragEvent", { type, ...drag });
    await lite.page.waitForFunction(`globalThis.arrived === ${JSON.stringify(name)}`);
  }

  /** What the file browser holds at a path of the notebook's folder. */
  async function stored(name: string) {
    const get = `jupyterapp.serviceManager.contents.get("notebooks/${name}", { content: true, format: "base64" })`;
    return Buffer.from((await lite.page.evaluate<{ content: string }>(get)).content, "base64");
  }

  /** Runs a cell, and interrupts it from the toolbar once the page shows `sign`. */
  async function interrupt(code: string, sign: string | RegExp = "started") {
    await lite.command("notebook:clear-all-cell-outputs");
    const outputs = lite.run(code);
    await shows(".jp-OutputArea", sign);
    await lite.page.getByRole("button", { name: "Interrupt the kernel" }).click();
    return (await outputs).map(textOf).join("\n");
  }

  before(async () => {
    lite = await site.open(notebook);
    await text('import * as gb from "gridbook"; const grid = gb.loadGrid("case30");');
  });

  test("the page is not isolated, and no large package has been fetched yet", async () => {
    assert.equal(await text("crossOriginIsolated"), "false");
    assert.deepEqual(
      site.requests.filter((address) => /danfojs|mathjs|xlsx|\.wasm/.test(address)),
      [],
    );
  });

  test("cells await, share their variables, and print as in Node", async () => {
    await text("let p = 1; const twice = () => 2 * p;");
    assert.equal(await text("p = await Promise.resolve(4); twice()"), "8");
    assert.equal(await text('console.log("%s", "a", new Map([[1n, [2]]]))'), "a Map(1) { 1n => [ 2 ] }\n");
    await assert.rejects(text('p = "four"'), /line 1: Type 'string' is not assignable to type 'number'/);
    await assert.rejects(text('gb.powerFlow(grid, { model: "xy" })'), /CompileError/);
    await assert.rejects(
      text('twice();\ngb.loadGrid("nowhere")'),
      /GridbookError: [^]*at line 2: gb.loadGrid\("nowhere"\)$/,
    );
    await assert.rejects(text('require("node:fs")'), /none of Node's modules/);
    assert.match(
      await text('setTimeout(() => { throw new Error("late") }); await new Promise((r) => setTimeout(r, 99))'),
      /late/,
    );
  });

  test("Tab completes, and Shift+Tab shows a doc comment", async () => {
    assert.deepEqual((await lite.ask("Complete", "grid.scaleLo")).matches, ["scaleLoad"]);
    assert.ok((await lite.ask("Complete", "powerFl")).matches.includes("powerFlow"));
    assert.match((await lite.ask("Inspect", "gb.loadGrid(")).data["text/plain"], /Reads a grid/);
  });

  test("mathjs, graphology, danfojs and HiGHS work, with their types", async () => {
    await text(`import { det } from "mathjs"; import Graph from "graphology"; import loadHighs from "highs";
      import { bidirectional } from "graphology-shortest-path/unweighted"; import * as dfd from "danfojs-node";`);
    assert.equal(await text("det([[1, 2], [3, 4]])"), "-2");
    assert.equal(await text("gb.toGraph(grid) instanceof Graph"), "true");
    assert.deepEqual(await json('bidirectional(gb.toGraph(grid), "1", "5")'), ["1", "2", "5"]);
    await text("const frame = gb.table([{ mw: 1.5 }, { mw: 2 }]).toDataFrame();");
    assert.deepEqual(await json("[frame instanceof dfd.DataFrame, frame.mul(2).values]"), [true, [[3], [4]]]);
    await text('dfd.toCSV(frame, { filePath: "frame.csv" }); dfd.toExcel(frame, { filePath: "frame.xlsx" });');
    for (const read of ['readCSV("frame.csv")', 'readExcel("frame.xlsx")'])
      assert.deepEqual(await json(`((await dfd.${read}) as dfd.DataFrame).values`), [[1.5], [2]]);
    const problem = JSON.stringify("Maximize\n x + 2 y\nSubject To\n x + y <= 4\nBounds\n 0 <= y <= 3\nEnd");
    assert.equal(await text(`(await loadHighs()).solve(${problem}).ObjectiveValue`), "7");
    for (const wrong of ["det()", "frame.head(true)", "new Graph().nothing"])
      await assert.rejects(text(wrong), /CompileError/);
  });

  test("a sweep on web workers gives Node's ranking, and its checkpoint is one that Node resumes", async () => {
    const job = { element: "branch", k: 2, workers: 2 } as const;
    const ranking = await json(
      `(await gb.importance(grid, { ...${JSON.stringify(job)} as const, checkpoint: "runs/n2.json" })).ranking`,
    );
    assert.ok(site.requests.some((address) => address.endsWith("/worker.js")));
    const checkpoint = path.join(folder, "n2.json");
    fs.writeFileSync(checkpoint, await stored("runs/n2.json"));
    for (const options of [job, { ...job, checkpoint }]) {
      for (const { id, score } of (await importance(loadGrid("case30"), options)).ranking)
        assertClose(ranking.find((row) => row.id === id).score, score, 1e-6);
    }
  });

  test("dropped files load: text in any encoding, a workbook, and one that is uploaded in parts", async () => {
    await drop("Süd lines.csv", Buffer.from("from,to\nMünchen,Köln\n", "latin1"));
    assert.deepEqual(await json('gb.loadGrid("Süd lines.csv").buses.map(({ id }) => id)'), ["München", "Köln"]);
    const workbook = fixture("formats", "feeder.xlsx");
    await drop("feeder.xlsx", fs.readFileSync(workbook));
    assert.deepEqual(
      await json('gb.loadGrid("feeder.xlsx").branches'),
      JSON.parse(JSON.stringify(loadGrid(workbook).branches)),
    );
    saveGrid(loadGrid("case118"), path.join(folder, "large.m"));
    await drop("large.m", `${"% padding\n".repeat(250_000)}${fs.readFileSync(path.join(folder, "large.m"))}`);
    assert.equal(await text('gb.loadGrid("../notebooks/large.m").buses.length'), "118");
    await lite.page.evaluate('jupyterapp.serviceManager.contents.delete("notebooks/large.m")');
    await assert.rejects(text('gb.loadGrid("large.m")'), /no such file in \/notebooks/);
  });

  test("a cell imports a .ts file once it is there, and again when it changes", async () => {
    const use = 'import { rate } from "./rates"; rate';
    await assert.rejects(text(use), /Cannot find module/);
    await drop("rates.ts", "export const rate: number = 1;");
    assert.equal(await text(use), "1");
    await lite.page.evaluate(
      'jupyterapp.serviceManager.contents.save("notebooks/rates.ts", { format: "text", content: "export const rate = 22;" })',
    );
    assert.equal(await text(use), "22");
    await drop(
      "twice.ts",
      'import { rate } from "./rates";\nexport default 2 * rate;\nexport const fail = () => { throw Error("no"); };',
    );
    assert.equal(await text('import twice from "./twice"; twice'), "44");
    await drop("rate.json", "5");
    await lite.page.evaluate(
      `jupyterapp.serviceManager.contents.save("notebooks/rates.ts", { format: "text", content: "export const rate = require('./rate.json');" })`,
    );
    assert.equal(await text('import twice, { fail } from "./twice"; twice'), "10");
    await assert.rejects(text("fail()"), /at twice\.ts:3/);
  });

  test("%%time and an awaited prompt work, and what a browser cannot do is said", async () => {
    assert.match(await text("%%time\nconst timed = 1;"), /^Wall time: /);
    const answered = text('"Bus " + (await prompt("Which bus?"))');
    await lite.page.locator(".jp-Stdin-input").fill("7");
    await lite.page.locator(".jp-Stdin-input").press("Enter");
    assert.match(await answered, /Bus 7$/);
    await assert.rejects(text("!npm install x"), /a browser has no shell/);
    await assert.rejects(text('import fs from "fs"'), /none of Node's modules/);
    await assert.rejects(text("process.exit()"), /^(?![^]*npm i)[^]*a browser lacks it/);
  });

  test("saved grids, tables and pictures appear in the file browser", async () => {
    await text(`gb.saveGrid(grid.scaleLoad(2), "twice.json"); gb.table([{ bus: "Köln" }]).save("buses.csv");
      gb.drawGrid(grid).save("map.png"); gb.drawGrid(grid, { title: "Thirty buses" }).save("map.svg");`);
    for (const name of ["twice.json", "buses.csv", "map.png"]) await listed(name).waitFor();
    fs.writeFileSync(path.join(folder, "twice.json"), await stored("twice.json"));
    assert.deepEqual(loadGrid(path.join(folder, "twice.json")).buses, loadGrid("case30").scaleLoad(2).buses);
    assert.match(String(await stored("buses.csv")), /Köln/);
    assert.equal(String((await stored("map.png")).subarray(1, 4)), "PNG");
    assert.match(String(await stored("map.svg")), /^<svg[^]*Thirty buses/);
    await assert.rejects(text('gb.saveGrid(grid, gb.examplePath("feeder") + "/grid.json")'), /EROFS/);
  });

  test("a saved report holds its chart, and a netCDF file loads", async () => {
    await text(`const chart = gb.lineChart([{ x: 1, y: 2 }, { x: 2, y: 3 }], { x: "x", y: "y", title: "Rising" });
      await gb.saveReport("report.html", { title: "Köln", results: [chart] });`);
    const page = String(await stored("report.html"));
    assert.match(page, /Köln/);
    assert.match(atob(/data:image\/svg\+xml;base64,([\w+/=]+)/.exec(page)[1]), /^<svg[^]*Rising/);
    const network = fixture("formats", "pypsa.nc");
    await drop("pypsa.nc", fs.readFileSync(network));
    assert.equal(await text('gb.loadGrid("pypsa.nc").buses.length'), String(loadGrid(network).buses.length));
  });

  test("a figure is drawn", async () => {
    await text('gb.lineChart([{ x: 1, y: 2 }, { x: 2, y: 3 }], { x: "x", y: "y", title: "Rising" })');
    await shows(".js-plotly-plot .gtitle", "Rising");
  });

  test("a slider reruns a power flow, and an interrupt shows in its place", async () => {
    const losses = (load: number) => `Losses ${powerFlow(loadGrid("case30").scaleLoad(load)).lossesMW.toFixed(6)}`;
    await text(`await gb.interact({ load: { min: 1, max: 1.5, step: 0.25, value: 1 }, forever: false }, ({ load, forever }) => {
      while (forever);
      return "Losses " + gb.powerFlow(grid.scaleLoad(load)).lossesMW.toFixed(6); });`);
    await shows(".gb-result", losses(1));
    await lite.page.getByRole("slider", { name: "Load" }).press("ArrowRight");
    await shows(".gb-result", losses(1.25));
    await lite.page.getByLabel("Forever").check();
    await shows(".jp-StatusBar-Widget", "| Busy");
    await lite.page.getByRole("button", { name: "Interrupt the kernel" }).click();
    await shows(".gb-result", "Interrupted");
    await lite.page.getByLabel("Forever").uncheck();
    await shows(".gb-result", losses(1.25));
  });

  test("a click on the explorer's map takes a line out, and the edited grid comes back to the notebook", async () => {
    const rbts = loadGrid("rbts");
    const losses = (grid) => String(Math.round(1000 * powerFlow(grid).lossesMW));
    await text(`const map = await gb.explore(gb.loadGrid("rbts"), {
      measure: (each) => ({ "Lost kilowatts": Math.round(1000 * gb.powerFlow(each).lossesMW) }) });`);
    const map = lite.page.locator(".gb-explorer");
    const now = map.locator("tr", { hasText: "Lost kilowatts" }).locator(".gb-now");
    const reads = (value: string) => now.filter({ hasText: new RegExp(`^${[...value].join(",?")}$`) }).waitFor();
    await reads(losses(rbts));
    await clickItem(map, rbts.buses.length + rbts.generators.length);
    await reads(losses(rbts.without({ branches: [1] })));
    assert.equal(
      await text("Math.round(1000 * gb.powerFlow(map.grid).lossesMW)"),
      losses(rbts.without({ branches: [1] })),
    );
  });

  for (const [name, code] of Object.entries({
    "a loop": "for (;;) turns++;",
    "a loop that catches every error": "for (;;) try { for (;;) turns++; } catch {}",
    "a recursion": "const fib = (n: number): number => (turns++, n < 2 ? n : fib(n - 1) + fib(n - 2)); fib(99);",
    "a loop of awaits": "for (;;) { await 0; turns++; }",
    "a loop in a timer": "await new Promise(() => setTimeout(() => { for (;;) turns++; }));",
    "a promise that never settles": "await new Promise(() => {});",
  })) {
    test(`Interrupt stops ${name} for good, and keeps the variables`, async () => {
      await text("let turns = 0; const kept = 42;");
      assert.match(
        await interrupt(`const kept = 0; console.log("started"); ${code}`),
        /^started\s+Interrupted: [^\n]*$/,
      );
      const stoppedAt = await text("turns");
      assert.equal(await text("await new Promise((r) => setTimeout(r, 50)); `${turns} ${kept}`"), `${stoppedAt} 42`);
    });
  }

  test("Interrupt stops a study and a sweep, erases their progress bars, and ends the sweep's workers", async () => {
    const before = await text("gb.powerFlow(grid).lossesMW");
    for (const study of [
      `const huge = gb.loadGrid("case1354pegase"), ids = huge.branches.map(({ id }) => id);
       gb.contingencyAnalysis(huge, { outages: ids.slice(0, 40).flatMap((a) => ids.slice(40).map((b) => ({ branches: [a, b] }))) })`,
      'await gb.importance(large, { element: "branch", k: 3, ratings: "stand-in" })',
    ]) {
      const shown = await interrupt(`const large = gb.loadGrid("case118"); ${study}`, /\d of \d/);
      assert.match(shown, /^\s*Interrupted: [^\n]*$/);
    }
    assert.equal(await text("gb.powerFlow(grid).lossesMW"), before);
    while (lite.page.workers().length > 1) await lite.page.waitForTimeout(100);
  });

  test("code that cannot be interrupted says so, and a restart ends it and keeps the files", async () => {
    lite.run('console.log("started"); (0, eval)("for (;;);")').catch(() => {});
    await shows(".jp-OutputArea", "started");
    await lite.page.getByRole("button", { name: "Interrupt the kernel" }).click();
    await shows(".jp-OutputArea", "Kernel > Restart stops it now");
    await lite.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()");
    await assert.rejects(text("grid"), /Cannot find name 'grid'/);
    assert.equal(await text('import { loadGrid } from "gridbook"; loadGrid("twice.json").buses.length'), "30");
  });

  test("no page threw, and no request left the site", () => assert.deepEqual(site.faults, []));
});
