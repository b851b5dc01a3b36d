// `interact` in real JupyterLab.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, before, describe, test } from "node:test";
import type { Page } from "playwright-core";
import { choose, type Lab, openLab, reloadWith, reopenWithoutWidgets, save } from "./lab";

const HOSTILE = '<img src=x onerror="document.title=`run`"> $x^2$';
const CELL = `import { interact, lineChart, table } from "gridbook";
interact(
  { load: { min: 1, max: 9, value: 2 }, site: ["North", ${JSON.stringify(HOSTILE)}], shed: false, forever: false },
  async ({ load, site, shed, forever }) => {
    if (shed) throw new Error("Nothing to shed.");
    while (forever);
    const rows = [{ site, demand: \`\${load.toFixed(0)}00 MW\` }];
    return [table(rows), lineChart([0, load].map((x) => ({ x, y: x })), { x: "x", y: "y" })];
  },
)`;

describe("interact in JupyterLab", { timeout: 900_000 }, () => {
  let lab: Lab, page: Page;
  const shows = (hasText: string) => page.locator(".gb-result", { hasText }).waitFor();
  before(async () => {
    lab = await openLab();
    page = await lab.run("interact", [CELL]);
  });
  after(() => lab?.stop());

  test("a slider redraws a table and a figure in place, and the still result is hidden", async () => {
    await shows("200 MW");
    await page.getByRole("slider", { name: "Load" }).press("ArrowRight");
    await shows("300 MW");
    await page.locator(".gb-result .js-plotly-plot .point").first().waitFor();
    assert.equal(await page.locator(".jp-OutputArea table:visible").count(), 1);
    assert.equal(await page.locator(".jp-RenderedPlotly:visible").count(), 1);
  });

  test("a menu's items stay text", async () => {
    await page.getByRole("combobox", { name: "Site" }).selectOption({ label: HOSTILE });
    await shows(HOSTILE);
    assert.equal(await page.locator(".gb-interact :is(img[src=x], mjx-container)").count(), 0);
  });

  test("an error and an interrupt show in place, and the next change clears them", async () => {
    await page.getByLabel("Shed").check();
    await shows("Nothing to shed.");
    await page.getByLabel("Shed").uncheck();
    await shows("300 MW");
    await page.getByLabel("Forever").check();
    await page.locator(".jp-StatusBar-Widget", { hasText: "| Busy" }).first().waitFor();
    await choose(page, "Kernel", "Interrupt Kernel");
    await shows("Interrupted");
    await page.getByLabel("Forever").uncheck();
    await shows("300 MW");
  });

  test("the controls keep their settings and work after a reload", async () => {
    await save(page);
    await reloadWith(page.getByRole("slider", { name: "Load" }));
    await shows("300 MW");
    await page.getByRole("slider", { name: "Load" }).press("ArrowRight");
    await shows("400 MW");
    assert.equal(await page.locator(".jp-OutputArea table:visible").count(), 1);
  });

  test("the saved notebook holds an ordinary table and figure, which show once the kernel is gone", async () => {
    const saved = fs.readFileSync(path.join(lab.folder, "interact.ipynb"), "utf8");
    for (const part of ["200 MW", '"image/png"']) assert.ok(saved.includes(part), part);
    await reopenWithoutWidgets(page);
    await page.locator(".jp-OutputArea td:visible", { hasText: "200 MW" }).waitFor();
  });

  test("no page threw, and nothing was asked of the network", () => assert.deepEqual(lab.faults, []));
});
