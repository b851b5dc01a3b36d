import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { printed, useKernel } from "./session";

const INPUTS = path.join(__dirname, "..", "fixtures", "inputs", "kernel");

describe("a user's own modules", { timeout: 300_000 }, () => {
  const session = useKernel();
  const { run, value } = session;
  const write = (files: Record<string, string>) => {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(session.folder, name)), { recursive: true });
      fs.writeFileSync(path.join(session.folder, name), text);
    }
  };
  /** Copies a case's files beside the notebook, and returns its cells without their waits for a watcher. */
  const cellsOf = (name: string): string[] => {
    fs.cpSync(path.join(INPUTS, name), session.folder, { recursive: true });
    const cells = JSON.parse(fs.readFileSync(path.join(INPUTS, name, "cells.json"), "utf8"));
    return cells.map((cell) => cell.replace("1000", "0"));
  };
  const valuesOf = async (name: string) => {
    const values = [];
    for (const cell of cellsOf(name)) values.push(await value(cell));
    return values.filter((text) => text !== undefined);
  };

  test("an edit is seen at once, in JSON and through a file that imports the edited one", async () => {
    assert.deepEqual(await valuesOf("stale-import"), ["[ 5, 50 ]", "[ 7, 7, 60 ]"]);
    write({ "base.ts": 'export const base = "now text";' });
    assert.equal(await value('import { limit } from "./study.js"; limit().toUpperCase()'), "NOW TEXT");
  });

  test("an import follows its module's variable, and a module that was not edited keeps its state", async () => {
    assert.deepEqual(await valuesOf("copied-binding"), ["2", "2"]);
    write({ "base.ts": "export const base = 8;" });
    assert.equal(await value('bump(); [n, require("./count").n, (await import("./count.ts")).n].join()'), "3,3,3");
    await run("const n = 0; throw 0;");
    assert.equal(await value("bump(); n"), "4");
    assert.equal(await value("let n = 9; bump(); n"), "9");
  });

  test("a trace names the line of the .ts file", async () => {
    const { reply } = await run(cellsOf("trace-line")[0]);
    assert.equal(reply.traceback[1], '    at fail.ts:7: throw new Error("in a file");');
    assert.match(reply.traceback[2], /at line 1: import/);
  });

  test("CommonJS, folders, exports maps and ES modules load", async () => {
    assert.deepEqual(await valuesOf("second-import"), ["1", "1"]);
    assert.deepEqual(await valuesOf("module-lookup"), ["1", "2", "3", session.folder]);
    assert.match((await run('import { two } from "mapped"; two.length')).reply.evalue, /on type 'number'/);
    write({
      "node_modules/only/package.json": '{ "type": "module", "exports": { "./sub": { "import": "./a.js" } } }',
      "node_modules/only/a.js": "export default 4;",
      "lib/slow.mts":
        'import { three } from "waits"; import four from "only/sub"; export default await (three + four);',
      "lib/own.mjs": `import { createRequire } from "node:module"; import seven from "./slow.mjs";
        const require = createRequire(import.meta.url); export const all = [seven, require("../data.json").mw];`,
      "lib/old.cjs": '#!/usr/bin/env node\nmodule.exports = () => require("path").basename(__dirname);',
    });
    const code = 'import { all } from "./lib/own.mjs"; import folder from "./lib/old.cjs"; [...all, folder()].join()';
    assert.equal(await value(code), "7,60,lib");
  });

  test("a file above the notebook's folder loads, and so does a circle of imports, each file once", async () => {
    write({
      "../even.ts": 'import { odd } from "./odd"; console.log("even"); export const even = (n) => !n || odd(n - 1);',
      "../odd.ts":
        'import * as other from "./even"; console.log("odd"); export const odd = (n) => !!n && other.even(n - 1);',
    });
    assert.equal(printed(await run('import { even } from "../even"; console.log(even(4))')), "odd\neven\ntrue\n");
  });

  test("a file that failed or was interrupted runs again, and one that was deleted is missed", async () => {
    write({
      "moody.ts":
        'const { MOOD } = process.env; if (!MOOD) throw 0; console.log(1); while (MOOD === "busy"); export default MOOD;',
    });
    const code = 'import mood from "./moody"; mood';
    assert.equal((await run(code)).reply.ename, "Thrown");
    const interrupt = ({ header }) => header.msg_type === "stream" && void session.kernel.request("interrupt");
    const busy = await session.kernel.request("execute", { code: `process.env.MOOD = "busy"; ${code}` }, interrupt);
    assert.equal(busy.reply.ename, "Interrupted");
    assert.equal(await value(`process.env.MOOD = "calm"; ${code}`), "calm");
    fs.rmSync(path.join(session.folder, "moody.ts"));
    assert.match((await run(code)).reply.evalue, /Cannot find module/);
  });

  test("a cell that tslab keeps as a module can be imported, and written again", async () => {
    for (const rate of [1, 2]) {
      await value(`/** @module rates */\nexport const rate = ${rate};`);
      assert.equal(await value('import { rate } from "./rates"; rate'), String(rate));
    }
  });
});
