import assert from "node:assert/strict";
import path from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { builtModule, ofType, useKernel } from "./session";

describe("interrupts, through the Jupyter protocol", { timeout: 180_000 }, () => {
  const session = useKernel();
  const { value } = session;
  const byMessage = () => void session.kernel.request("interrupt");

  /** Runs a cell, and interrupts it when it first prints. */
  function interrupt(code, how = byMessage) {
    let sent = false;
    return session.kernel.request("execute", { code }, ({ header }) => {
      if (header.msg_type !== "stream" || sent) return;
      sent = true;
      how();
    });
  }

  test("an interrupt with no cell running does nothing", async () => {
    await value("let turns = 0; const kept = 42; const pause = () => new Promise((r) => setTimeout(r, 5));");
    await value("function spin() { console.log(); for (;;) turns++; }");
    await session.kernel.request("interrupt");
    assert.equal(await value("kept"), "42");
  });

  for (const [name, code] of Object.entries({
    "a synchronous loop": "spin()",
    "a synchronous loop after an await": "await pause(); spin()",
    "a synchronous loop in a timer": "await new Promise(() => setTimeout(spin, 1))",
    "a loop that prints without end": "for (;;) console.log(turns++)",
    "a loop of awaits": "for (;;) { await pause(); console.log(turns++); }",
    "a loop of awaits that catches every error": "for (;;) try { await pause(); console.log(turns++); } catch {}",
    "a loop of awaits that never yields to timers": "console.log(); for (;;) { await 0; turns++; }",
    "a for await": 'for await (const _ of require("timers/promises").setInterval(5)) console.log(turns++)',
    "a promise that never settles": "console.log(); await new Promise(() => {})",
    "the rendering of a last value": "(function* () { yield spin(); })()",
  })) {
    test(`${name} stops for good, and earlier values are kept`, async () => {
      assert.equal((await interrupt(code)).reply.ename, "Interrupted");
      const stoppedAt = await value("turns");
      await sleep(50);
      assert.equal(await value("await pause(); `${turns} ${kept}`"), `${stoppedAt} 42`);
    });
  }

  test("a running task's signal aborts", async () => {
    const progress = JSON.stringify(path.join(PACKAGE_ROOT, "dist", "core", "progress.js"));
    await value(`const task = require(${progress}).startTask("sweep", 10);`);
    await interrupt("console.log(); await new Promise(() => {})");
    assert.equal(await value("task.signal.aborted"), "true");
  });

  test("the progress bar of a synchronous task is erased", async () => {
    const exchange = await interrupt(`const busy = require(${builtModule("core/progress")}).startTask("busy", 10);
      for (const end = Date.now() + 800; Date.now() < end; );
      busy.report(1); spin()`);
    assert.match(ofType(exchange, "display_data")[0].data["text/plain"], /^busy: 1 of 10/);
    assert.deepEqual(ofType(exchange, "update_display_data").at(-1)?.data, { "text/plain": "" });
  });

  test("a package that is loading is not left half loaded", async () => {
    await interrupt('console.log(); require("mathjs"); spin()');
    assert.equal(await value('require("mathjs").evaluate("2 + 3")'), "5");
  });

  test("SIGINT stops a cell too, and leaves the kernel alive", { skip: process.platform === "win32" }, async () => {
    for (const code of ["spin()", "await pause(); console.log(); await new Promise(() => {})"]) {
      assert.equal((await interrupt(code, () => session.kernel.process.kill("SIGINT"))).reply.status, "error");
      assert.equal(await value("kept"), "42");
    }
  });

  test("a busy kernel shuts down cleanly", async () => {
    const status = await new Promise((resolve) =>
      interrupt("spin()", () => resolve(session.kernel.stop())).catch(() => {}),
    );
    assert.equal(status, 0);
  });
});
