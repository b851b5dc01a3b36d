// A kernel for one test file, in an empty folder far from the package, and readers for what it sends back.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before } from "node:test";
import { KERNEL, PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { type Exchange, KernelClient } from "../../scripts/jupyter/client";

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "gridbook test-")));
process.once("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/** An empty folder with a space in its path, removed when the test file ends. */
export const scratchFolder = () => fs.mkdtempSync(scratch + path.sep);

/** The quoted path of one of the library's built files, for a cell to `require`. */
export const builtModule = (name: string) => JSON.stringify(path.join(PACKAGE_ROOT, "dist", `${name}.js`));

/** Writes a notebook of code cells. */
export function writeCells(file: string, sources: string[]) {
  const empty = { cell_type: "code", metadata: {}, execution_count: null, outputs: [] };
  const cells = sources.map((source, i) => ({ ...empty, id: `cell-${i}`, source }));
  fs.writeFileSync(file, JSON.stringify({ cells, metadata: { kernelspec: KERNEL }, nbformat: 4, nbformat_minor: 5 }));
}

export const ofType = ({ published }: Exchange, type: string) =>
  published.filter(({ header }) => header.msg_type === type).map(({ content }) => content);

export const printed = (exchange: Exchange, name = "stdout") =>
  ofType(exchange, "stream")
    .filter((stream) => stream.name === name)
    .map((stream) => stream.text)
    .join("");

export function useKernel(signatureScheme?: string) {
  const session = {
    folder: scratchFolder(),
    kernel: undefined as unknown as KernelClient,
    run: (code: string) => session.kernel.request("execute", { code }),
    /** The text of a cell's last value. A failed cell throws. */
    async value(code: string) {
      const exchange = await session.run(code);
      if (exchange.reply.status !== "ok") throw new Error(String(exchange.reply.traceback));
      return ofType(exchange, "execute_result")[0]?.data["text/plain"];
    },
  };
  before(async () => void (session.kernel = await KernelClient.start(session.folder, signatureScheme)));
  after(() => session.kernel.stop());
  return session;
}
