// `npm run test:browser`: real JupyterLab and the exported site, in Chromium, with everything but localhost cut off.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { executeNotebook, findNotebooks, writeNotebook } from "../../scripts/jupyter/notebook";
import { exportSite } from "../../scripts/site";
import { startLab } from "./lab";
import { builtModule, scratchFolder, writeCells } from "./session";

const CELLS = [
  "const availability = 0.99;",
  `import { formula, lineChart, loadGrid, table } from "gridbook";
const grid = loadGrid("case9");
const rows = [1, 2].map((lines) => ({ lines, reliability: availability ** lines }));
table(rows)`,
  "formula(`R = \\\\frac{${availability}}{1}`)",
  'lineChart(rows, { x: "lines", y: "reliability", title: "</script> stays text" })',
];

let browser: Browser;
before(
  async () => void (browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" })),
);
after(() => browser.close());

/** A page that notes, and refuses, every request that would leave this machine. */
async function offlinePage() {
  const page = await browser.newPage({ viewport: { width: 1200, height: 1400 } });
  const outside: string[] = [];
  page.setDefaultTimeout(90_000);
  await page.route(
    ({ protocol, hostname }) => protocol.startsWith("http") && hostname !== "127.0.0.1",
    (route) => (outside.push(route.request().url()), route.abort()),
  );
  return { page, outside };
}

/** Points at a figure's first marker until its tooltip shows, and returns the tooltip. */
async function tooltip(page: Page) {
  const marker = page.locator(".js-plotly-plot .point").first();
  for (let tries = 0; tries < 50 && (await page.locator(".hovertext").count()) === 0; tries++) {
    await marker.hover({ force: true, position: { x: 1 + (tries % 3), y: 2 } });
    await page.waitForTimeout(200);
  }
  return page.locator(".hovertext").first().textContent();
}

describe("JupyterLab", { timeout: 900_000 }, () => {
  const folder = scratchFolder();
  let lab, page: Page, outside: string[];
  const shows = (selector: string, hasText: string | RegExp) => page.locator(selector, { hasText }).first().waitFor();
  async function choose(menu: string, item: string) {
    await page.getByRole("menuitem", { name: menu, exact: true }).click();
    await page.locator(".lm-Menu-itemLabel").getByText(item, { exact: true }).click();
  }
  async function retypeFirstCell(code: string) {
    await page.locator(".jp-Cell .cm-content").first().click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(code);
  }

  before(async () => {
    // The user's own copy of the first notebook, which `gridbook lab` must open and not replace.
    fs.mkdirSync(path.join(folder, "notebooks"));
    writeCells(path.join(folder, "notebooks", "00-start-here.ipynb"), CELLS);
    lab = await startLab(path.join(PACKAGE_ROOT, "dist", "cli", "main.js"), folder);
    ({ page, outside } = await offlinePage());
  });
  after(async () => {
    await page?.close();
    await lab?.stop();
  });

  test("its address opens the first notebook on the kernel, and the token is required", async () => {
    await page.goto(lab.url.href);
    await shows(".jp-StatusBar-Widget", "gridbook (TypeScript) | Idle");
    assert.equal((await fetch(new URL("/api/contents", lab.url))).status, 403);
  });

  test("no offer of news covers the page", async () => {
    const address = new URL("/lab/api/settings/@jupyterlab/apputils-extension:notification", lab.url);
    address.search = lab.url.search;
    const { schema } = await (await fetch(address)).json();
    assert.equal(schema.properties.fetchNews.default, "false");
    assert.equal(await page.getByText("official Jupyter news").count(), 0);
  });

  test("Run All shows a table, a formula and an interactive figure", async () => {
    await choose("Run", "Run All Cells");
    await shows(".jp-OutputArea td", /^0\.99/);
    await page.locator(".jp-OutputArea mjx-container mjx-mfrac").first().waitFor();
    await page.locator(".jp-RenderedPlotly").hover();
    assert.match(await tooltip(page), /0\.99/);
  });

  test("an edited parameter changes the result", async () => {
    await retypeFirstCell("const availability = 0.5;");
    await choose("Run", "Run All Cells");
    await shows(".jp-OutputArea td", /^0\.50*$/);
    assert.equal(await page.locator(".jp-OutputArea td", { hasText: /^0\.99/ }).count(), 0);
  });

  test("Interrupt Kernel stops a loop, and the kernel keeps its values", async () => {
    await retypeFirstCell('console.log("looping"); await 0; for (;;);');
    await page.keyboard.press("Control+Enter");
    await shows(".jp-OutputArea", "looping");
    await choose("Kernel", "Interrupt Kernel");
    await shows(".jp-OutputArea", "Interrupted");
    await retypeFirstCell("`${grid.buses.length} buses`");
    await page.keyboard.press("Control+Enter");
    await shows(".jp-OutputArea", "9 buses");
  });

  test("a slider and an anywidget reach the kernel and redraw an output, before and after a reload", async () => {
    const button = `export default { render({ model, el }) {
      el.append(Object.assign(document.createElement("button"), { textContent: "Trip", onclick: () => model.send("tripped") }));
    } }`;
    await retypeFirstCell(`const { widgetBundle, widgetClass, widgetHost } = require(${builtModule("display/widget")});
      const { open, capture } = widgetHost();
      const load = open({ ...widgetClass("@jupyter-widgets/controls", "IntSlider"), min: 0, max: 9, value: 1 });
      const trip = open({ ...widgetClass("anywidget", "Any"), _anywidget_id: "trip", _esm: ${JSON.stringify(button)} });
      const area = open({ ...widgetClass("@jupyter-widgets/output", "Output"), outputs: [] });
      const say = async (text: string) => area.update({ outputs: await capture(() => console.log(text)) });
      load.onChange(({ value }) => say(value * 100 + " MW"), { dropStale: true });
      trip.onMessage(say);
      for (const each of [load, trip, area]) require(${builtModule("display/sink")}).displaySink()(widgetBundle(each), {});`);
    await page.keyboard.press("Control+Enter");
    async function useControls(expected: string) {
      await page.locator(".noUi-handle").press("ArrowRight");
      await shows(".jp-OutputArea-output pre", expected);
      await page.getByRole("button", { name: "Trip", exact: true }).click();
      await shows(".jp-OutputArea-output pre", "tripped");
    }
    await useControls("200 MW");
    const saved = page.waitForResponse(
      (response) => /contents.*ipynb/.test(response.url()) && response.request().method() === "PUT",
    );
    await page.keyboard.press("ControlOrMeta+s");
    await saved;
    await page.reload();
    await useControls("300 MW");
  });

  test("the sanitised HTML export keeps prose and tables, and no script or handler", async () => {
    const html = '<table><thead><tr><th style="text-align:left" onclick="mark()">Bus</th></tr></thead></table>';
    const source = `# Title\n\nText.\n\n<details><summary>Answer</summary>${html}</details><script>mark()</script>`;
    const cells = [{ cell_type: "markdown", id: "prose", metadata: {}, source }];
    fs.writeFileSync(
      path.join(folder, "prose.ipynb"),
      JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 5 }),
    );
    const address = new URL(`/nbconvert/html/prose.ipynb${lab.url.search}&sanitize_html=true`, lab.url);
    const body = (await (await fetch(address)).text()).split("<body")[1];
    for (const kept of [/<h1[^>]*>Title/, /<p>Text/, /<summary>Answer/, /<th style="text-align: ?left;?">Bus/])
      assert.match(body, kept);
    assert.doesNotMatch(body, /onclick|<script>mark/);
  });

  test("nothing was asked of the network", () => assert.deepEqual(outside, []));
});

test("the site's pages work from disk, with formulas and interactive figures", { timeout: 600_000 }, async () => {
  const folder = scratchFolder();
  const [sample, site] = [path.join(folder, "sample.ipynb"), path.join(folder, "site")];
  writeCells(sample, CELLS);
  writeNotebook(sample, await executeNotebook(sample));
  await exportSite(site, [sample, ...findNotebooks()]);

  const { page, outside } = await offlinePage();
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("requestfailed", (request) => faults.push(`${request.url()}: ${request.failure()?.errorText}`));
  await page.goto(pathToFileURL(path.join(site, "index.html")).href);
  const pages = await page.locator("main a").evaluateAll((links) => links.map((link) => link.href));
  await page.getByRole("link", { name: "sample" }).click();
  await page.locator(".output .katex .mfrac").waitFor();
  assert.match(await tooltip(page), /0\.99/);
  assert.equal(await page.locator(".gtitle").textContent(), "</script> stays text");
  for (const address of pages) {
    // Fonts are fetched at a page's first layout, and leaving the page would abort them.
    await page.evaluate(() => (document.body.getBoundingClientRect(), document.fonts.ready.then(() => {})));
    await page.goto(address);
  }
  assert.deepEqual([...outside, ...faults], []);
});
