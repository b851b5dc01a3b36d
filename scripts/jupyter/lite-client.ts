// Drives JupyterLite in Chromium, for the tests and the benchmark.
import { stripVTControlCharacters } from "node:util";
import { type Browser, chromium, type Page } from "playwright-core";
import { joined, type Notebook, type Output } from "./notebook";

export const launchChromium = (): Promise<Browser> =>
  chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });

/** In the page: the open notebook, and its kernel. */
const PANEL = "jupyterapp.shell.currentWidget";
const KERNEL = `${PANEL}.sessionContext.session.kernel`;

/** An output as plain text. */
export function textOf({ data, text, traceback }: Output): string {
  return stripVTControlCharacters(joined(data?.["text/plain"] ?? text ?? traceback?.join("\n") ?? ""));
}

export class LiteClient {
  constructor(readonly page: Page) {}

  /** Waits until the page shows a notebook that has a kernel. */
  async ready(): Promise<this> {
    const isReady = `globalThis.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle" && ${PANEL}.context.isReady`;
    await this.page.waitForFunction(isReady, undefined, { polling: 100 });
    return this;
  }

  /** Runs one of JupyterLab's commands, as its menu item does, and waits for it to end. */
  async command(name: string, options: object = {}): Promise<void> {
    await this.page.evaluate(`jupyterapp.commands.execute("${name}", ${JSON.stringify(options)}).then(() => {})`);
  }

  /** Runs every cell, and returns the notebook with its new outputs. */
  async runAll(): Promise<Notebook> {
    const read = async (): Promise<Notebook> => JSON.parse(await this.page.evaluate(`${PANEL}.model.toString()`));
    await this.command("notebook:clear-all-cell-outputs");
    const { cells } = await read();
    if (cells.length < 2 || cells.some(({ outputs, execution_count: count }) => count || outputs?.length))
      throw new Error("The notebook's stored outputs were not cleared, and would pass for new ones.");
    await this.command("notebook:run-all-cells");
    return read();
  }

  /** Puts code in the first code cell and runs it, as a user would. It returns the cell's outputs. */
  async run(code: string): Promise<Output[]> {
    await this.page.evaluate(`{
      const { content } = ${PANEL};
      content.activeCellIndex = content.widgets.findIndex(({ model }) => model.type === "code");
      content.activeCell.model.sharedModel.setSource(${JSON.stringify(code)});
    }`);
    await this.command("notebook:run-cell");
    return JSON.parse(await this.page.evaluate(`JSON.stringify(${PANEL}.content.activeCell.model.outputs.toJSON())`));
  }

  /** The text of all that a cell shows. A failed cell throws. */
  async text(code: string): Promise<string> {
    const outputs = await this.run(code);
    const text = outputs.map(textOf).join("");
    if (outputs.some(({ output_type: type }) => type === "error")) throw new Error(text);
    return text;
  }

  /** The reply to the question that Tab or Shift+Tab asks at the end of some code. */
  async ask<T>(question: "Complete" | "Inspect", code: string): Promise<T> {
    const content = JSON.stringify({ code, cursor_pos: code.length, detail_level: 0 });
    return this.page.evaluate(`${KERNEL}.request${question}(${content}).then(({ content }) => content)`);
  }
}
