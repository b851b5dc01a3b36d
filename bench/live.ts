// The explorer in real JupyterLab and Chromium: the time from a click on a branch to the painted map.
import { loadGrid } from "gridbook";
import { createRequire } from "node:module";
import type { Locator, Page } from "playwright-core";
import type { Measurement } from "./harness";

interface Lab {
  run(name: string, cells: string[], viewport: { width: number; height: number }): Promise<Page>;
  stop(): Promise<void>;
}

/** The browser tests' driver. An import would bring the tests into the type check. */
const { clickItem, openLab } = createRequire(__filename)("../test/display/live/lab") as {
  clickItem(explorer: Locator, item: number): Promise<void>;
  openLab(): Promise<Lab>;
};

/**
 * Runs on the page. It notes the time from each release of the pointer until the kernel's answer has been drawn and the
 * browser has painted it.
 */
const STOPWATCH = `{
  const explorer = document.querySelector(".gb-explorer");
  let clicked;
  window.laps = [];
  explorer.addEventListener("pointerup", (event) => (clicked = event.timeStamp), true);
  new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => laps.push(performance.now() - clicked))))
    .observe(explorer, { attributeFilter: ["data-revision"] });
}`;

async function clicks(lab: Lab, name: string, count: number, atMost?: number): Promise<Measurement> {
  const { buses, generators, branches } = loadGrid(name);
  const cell = `import { explore, loadGrid } from "gridbook";\nexplore(loadGrid("${name}"), { flow: { model: "ac" } })`;
  const page = await lab.run(name, [cell], { width: 1400, height: 1000 });
  const explorer = page.locator(".gb-explorer");
  await explorer.waitFor();
  await page.evaluate(STOPWATCH);
  for (let k = 0; k < count; k++) {
    // Only the outage is timed. Putting the branch back needs no power flow.
    await clickItem(explorer, buses.length + generators.length + Math.floor(((k + 0.5) * branches.length) / count));
    await page.waitForFunction(`laps.length === ${2 * k + 1}`);
    await explorer.locator(".gb-changes button").last().click();
    await page.waitForFunction(`laps.length === ${2 * k + 2}`);
  }
  const laps = (await page.evaluate<number[]>("laps")).filter((_, k) => k % 2 === 0).sort((a, b) => a - b);
  await page.close();
  return {
    name: `${name}, from a click to the redrawn map, with an AC power flow`,
    value: laps[count >> 1],
    unit: "ms",
    atMost,
    detail: `the median of ${count} outages, which took from ${laps[0].toFixed(0)} to ${laps[count - 1].toFixed(0)} ms`,
  };
}

export async function run(): Promise<Measurement[]> {
  const lab = await openLab();
  try {
    return [await clicks(lab, "case118", 15, 200), await clicks(lab, "case1354pegase", 5)];
  } finally {
    await lab.stop();
  }
}
