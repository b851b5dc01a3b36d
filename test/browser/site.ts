// The built site under a sub-path of a plain static host, in Chromium, with every other host cut off.
import path from "node:path";
import { after, before } from "node:test";
import type { Browser } from "playwright-core";
import { launchChromium, LiteClient } from "../../scripts/jupyter/lite-client";
import { buildSite } from "../../scripts/site";
import { type Preview, serve } from "../../scripts/site/serve";
import { scratchFolder } from "../kernel/session";

const BASE = "/courses/power%20grids/";

export function useSite(notebooks: string[]) {
  let browser: Browser, preview: Preview;
  const site = {
    /** Requests that left the site, and errors that a page threw. */
    faults: [] as string[],
    /** The paths that the host was asked for. */
    requests: [] as string[],
    /** Opens a notebook's static page, and follows its link to the live one. */
    async open(notebook: string) {
      // With shared storage, JupyterLite would reopen the notebooks of earlier tests.
      const context = await browser.newContext({ viewport: { width: 1200, height: 900 } });
      context.setDefaultTimeout(180_000);
      context.on("weberror", (fault) => site.faults.push(fault.error().message));
      await context.route(
        ({ href, protocol }) => protocol.startsWith("http") && !href.startsWith(preview.url),
        (route) => (site.faults.push(route.request().url()), route.abort()),
      );
      const page = await context.newPage();
      await page.goto(`${preview.url}notebooks/${path.parse(notebook).name}.html`, { waitUntil: "commit" });
      await page.getByRole("link", { name: "Run this notebook in your browser" }).click();
      return new LiteClient(page).ready();
    },
  };
  before(async () => {
    const folder = scratchFolder();
    await buildSite(folder, notebooks);
    preview = await serve(folder, { base: BASE, onRequest: (address) => site.requests.push(address) });
    browser = await launchChromium();
  });
  after(async () => {
    await browser?.close();
    preview?.close();
  });
  return site;
}
