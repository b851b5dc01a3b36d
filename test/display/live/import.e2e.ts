// `importGrid` in real JupyterLab, and in JupyterLite.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, describe, test } from "node:test";
import type { Page } from "playwright-core";
import { useSite } from "../../browser/site";
import { workbook } from "../../formats/support";
import { scratchFolder, writeCells } from "../../kernel/session";
import { choose, type Lab, openLab } from "./lab";

const HOSTILE = '<img src=x onerror="document.title=`run`"> $x^2$';
const BOOK = workbook({
  Leitungen: [
    ["Von", "Nach", "Blindwiderstand", HOSTILE],
    ["Werk", "Nord", 10, HOSTILE],
    ["Nord", "Süd", 20],
    ["Süd", "Werk", 15],
  ],
  Verbraucher: [
    ["Ort", "Last (kW)"],
    ["Nord", 500],
    ["Süd", 250],
  ],
});
const IMPORT = 'const imported = await gb.importGrid("Netz.xlsx");';
/** The code gives the grid of the menus, which is then saved as a workbook and opened again. */
const REPORT = `const again: gb.Grid = new Function("loadGrid", "return " + imported.code)(gb.loadGrid);
gb.saveGrid(again, "copy.xlsx");
const copy = gb.loadGrid("copy.xlsx");
console.log("Result", copy.branch(2).x, copy.bus("Nord").loadMW, JSON.stringify(copy) === JSON.stringify(imported.grid));`;

async function mend(page: Page) {
  const status = (hasText: string | RegExp) => page.locator(".gb-import-status", { hasText }).waitFor();
  const set = async (label: string, item: string) => {
    await page.getByRole("combobox", { name: label }).selectOption(item);
    await page.locator('.gb-import[aria-busy="false"]').waitFor();
  };
  await status("the headings do not say what each row is");
  await page.getByRole("button", { name: 'Read it as branches, "Von" is from, "Nach" is to' }).click();
  await status("Verbraucher");
  await set('What Netz.xlsx, sheet "Verbraucher" lists', "loads");
  await set("Meaning of Ort", "Bus");
  await set("Meaning of Last (kW)", "Load");
  await status("Loaded: 3 buses, 3 branches, 0.75 MW of load.");
  await set("Meaning of Blindwiderstand", "Reactance");
  await set("Unit of Blindwiderstand", "%");
  await page.locator(".gb-result .js-plotly-plot").waitFor();
  await page.locator(".gb-result", { hasText: "no study reads these columns" }).waitFor();
  await page.locator(".gb-import td", { hasText: "<img src=x" }).first().waitFor();
  assert.equal(await page.locator(".jp-OutputArea :is(img[src=x], mjx-container)").count(), 0);
}

describe("importGrid in JupyterLab", { timeout: 900_000 }, () => {
  let lab: Lab;
  after(() => lab?.stop());

  test("the menus mend a refused workbook, and the code repeats the grid", async () => {
    lab = await openLab();
    fs.writeFileSync(path.join(lab.folder, "Netz.xlsx"), BOOK);
    const page = await lab.run("import", [`import * as gb from "gridbook";\n${IMPORT}`, `imported.grid;\n${REPORT}`]);
    await page.locator(".jp-OutputArea", { hasText: "GridbookError" }).waitFor();
    await mend(page);
    await page.locator(".jp-Cell .jp-InputPrompt").nth(1).click();
    await choose(page, "Run", "Run Selected Cell");
    await page.locator(".jp-OutputArea", { hasText: "Result 0.2 0.5 true" }).waitFor();
    assert.deepEqual(lab.faults, []);
  });
});

describe("importGrid in JupyterLite", { timeout: 1_200_000 }, () => {
  const notebook = path.join(scratchFolder(), "scratch.ipynb");
  writeCells(notebook, ["1"]);
  const site = useSite([notebook]);

  test("the menus mend a refused workbook, and the code repeats the grid", async () => {
    const lite = await site.open(notebook);
    const file = JSON.stringify({ type: "file", format: "base64", content: BOOK.toString("base64") });
    await lite.page.evaluate(`jupyterapp.serviceManager.contents.save("notebooks/Netz.xlsx", ${file})`);
    await lite.text('import * as gb from "gridbook";');
    await lite.run(IMPORT);
    await mend(lite.page);
    assert.match(await lite.text(REPORT), /Result 0.2 0.5 true/);
    assert.deepEqual(site.faults, []);
  });
});
