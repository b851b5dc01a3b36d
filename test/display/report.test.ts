import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as XLSX from "@e965/xlsx";
import { JSDOM } from "jsdom";
import { barChart, contingencyAnalysis, loadGrid, powerFlow, saveReport } from "../../kernel-lib";
import { version } from "../../package.json";
import { scratchFile } from "../formats/support";

const MARKUP = '</title><script>alert("x")</script><img src=x onerror=alert(1)> & é';
const FORMULA = '=HYPERLINK("x")';
const grid = loadGrid("case9")
  .with({ name: MARKUP })
  .changeBus(5, { name: FORMULA })
  .addStorage({ bus: 5, powerMW: 1, energyMWh: 1 });
const flow = powerFlow(grid, { reactiveLimits: true });
const outages = contingencyAnalysis(grid.scaleLoad(1.1), { model: "dc", outages: [{ branches: [2], name: MARKUP }] });

async function saved(name, options) {
  const file = scratchFile(name);
  await saveReport(file, options);
  return fs.readFileSync(file);
}
const hashIn = (text) => /SHA-256 of its data\s*([0-9a-f]{64})/.exec(text)[1];
const pageText = async (options) => new JSDOM(await saved("a.html", options)).window.document.body.textContent;

test("a page has the tables, figures, notes, options, version and hash, and users' text stays text", async () => {
  const chart = barChart([{ name: MARKUP, mw: 1 }], { x: "name", y: "mw", title: MARKUP });
  const { document } = new JSDOM(
    await saved("a.html", { title: MARKUP, grid, results: { [MARKUP]: flow, outages, chart } }),
  ).window;
  assert.deepEqual([document.title, document.querySelector("h1").textContent], [MARKUP, MARKUP]);
  assert.deepEqual(
    [...document.querySelectorAll("h2")].map((each) => each.textContent),
    [MARKUP, "Outages", "Chart", "The grid"],
  );
  assert.equal(document.querySelectorAll("script, link, iframe, [onerror]").length, 0);
  const pictures = [...document.querySelectorAll("img")].map(
    ({ src }) => /^data:image\/svg\+xml;base64,(.*)/.exec(src)[1],
  );
  assert.ok(pictures.length >= 2 && pictures.every((data) => /^<svg(?![^]*<script)/.test(atob(data))));
  const text = document.body.textContent;
  for (const part of [`gridbook ${version}`, "reactiveLimitsyes", "ignores storage", "ran on another grid"])
    assert.ok(text.includes(part), part);
  assert.equal(text.match(/ran on another grid/g).length, 1);
});

test("the hash follows the data and not the name", async () => {
  const grids = [grid, grid.with({ name: "other" }), grid.changeBranch(1, { failuresPerYear: 1 })];
  const [own, renamed, edited] = await Promise.all(
    grids.map(async (each) => hashIn(await pageText({ results: powerFlow(each) }))),
  );
  assert.ok(own === renamed && own !== edited);
});

test("a workbook has a sheet for each table, with numbers as numbers and no formula", async () => {
  const { SheetNames, Sheets } = XLSX.read(await saved("a.xlsx", { title: FORMULA, grid, results: [flow, outages] }));
  const rows = (name) => XLSX.utils.sheet_to_json(Sheets[name], { header: 1 });
  const [headings, first] = rows("Branches");
  assert.equal(first[headings.indexOf("From (MW)")], flow.branches[0].fromMW);
  assert.equal(first[headings.indexOf("Loading (%)")], 100 * flow.branches[0].loading);
  const cells = SheetNames.flatMap((name) => Object.values(Sheets[name]));
  assert.ok(
    cells.every(({ f }) => f === undefined) && cells.filter(({ t, v }) => t === "s" && v === FORMULA).length === 2,
  );
  const about = rows("About");
  assert.deepEqual(
    about.filter(([kind]) => kind === "Sheet").map(([, name]) => name),
    SheetNames.slice(1),
  );
  assert.match(about.flat().join(" "), new RegExp(`gridbook ${version}.*[0-9a-f]{64}.*ignores storage`));
  for (const name of SheetNames.slice(1))
    assert.deepEqual(
      rows(name)[0].filter((heading) => !/^[A-Z]/.test(heading) || /^\S*[a-z][A-Z]\S*$/.test(heading)),
      [],
      name,
    );
});

test("what cannot be reported is named", async () => {
  await assert.rejects(saveReport("a.pdf", { results: [] }), /End its name in \.html or \.xlsx/);
  await assert.rejects(saved("a.html", { grid }), /results must be a study's result/);
  await assert.rejects(
    saved("a.html", { results: { plan: Promise.resolve(flow) } }),
    /"Plan" is a promise\. Put await/,
  );
  assert.match(await pageText({ results: [structuredClone(flow)] }), /options of this study are not known/);
});
