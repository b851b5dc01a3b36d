import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { ofType, useKernel } from "../../kernel/session";

describe("a sweep in a notebook", { timeout: 300_000 }, () => {
  const session = useKernel();

  test("shows the time left, and an interrupt ends its threads but not the kernel", async () => {
    await session.value(`
      import { importance, loadGrid } from "gridbook";
      const grid = loadGrid("case30");
      let threads = 0;
      process.on("worker", (worker) => { threads++; worker.on("exit", () => threads--); });`);
    let sent = false;
    const code = 'await importance(grid, { k: 7, workers: 2, checkpoint: "sweep.json" })';
    const exchange = await session.kernel.request("execute", { code }, ({ content }) => {
      if (sent || !/<progress.* of 2,804,012, .* left/.test(content.data?.["text/html"])) return;
      sent = true;
      void session.kernel.request("interrupt");
    });
    assert.equal(exchange.reply.status, "error");
    assert.ok(ofType(exchange, "display_data").length > 0);
    const idle = "for (let i = 0; i < 300 && threads > 0; i++) await new Promise((r) => setTimeout(r, 50)); threads";
    assert.equal(await session.value(idle), "0");
    assert.equal(
      await session.value('(await importance(grid, { k: 2, checkpoint: "sweep.json" })).ranking[0].id'),
      "6",
    );
  });
});
