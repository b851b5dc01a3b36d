import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { caretWarning, expandHabits } from "../../kernel-lib/kernel/shared/habits";
import { printed, useKernel } from "./session";

test("a ! line is a command, unless TypeScript has a use for it", () => {
  const isCommand = (code) => expandHabits(code, (name) => ["ok", "cat"].includes(name)).code !== code;
  for (const code of ["!ls", "! ls -l", "!./run.sh", "!cat a.m", "1\n!pwd", "for (;;) {\n  !date\n}", "!echo `a\n!ls"])
    assert.ok(isCommand(code), code);
  const plain = [
    "!ok",
    "!ok && cat",
    "!(1)",
    "!!ok",
    "!true",
    "!isNaN(1)",
    "!Math.PI",
    "const b = 1\n;\n!b",
    "!typo(1)",
  ];
  for (const code of [...plain, "`\n!ls\n`", "/*\n!ls\n*/", "const a =\n  !typo", "f(\n!typo)", "!ok in cat"])
    assert.ok(!isCommand(code), code);
});

test("braces at the end of a cell are a record, unless they can only be a block", () => {
  const expand = (code) => expandHabits(code, () => false).code;
  assert.equal(expand("{ a }; // note"), ";({ a }); // note");
  assert.equal(expand('f()\n{ a: 1, "b c": { d }, ...e }'), 'f()\n;({ a: 1, "b c": { d }, ...e })');
  for (const code of ["{ f(a) }", "{ a = 1 }", "{ if (a) { b } }", "{ const a = 1; }", "{ a }\nb", "if (a) { b }"])
    assert.equal(expand(code), code);
});

test("a lone ^ gets a warning", () => {
  assert.match(caretWarning("1;\nq ^ n"), /line 2.*\*\*/);
  for (const code of ["a ^ (a >>> 1)", '"x^2"', "/^a/"]) assert.equal(caretWarning(code), undefined);
});

describe("Jupyter's habits", { timeout: 300_000 }, () => {
  const session = useKernel();
  const { run, value } = session;

  test("a record and null are shown, and an error in a record is marked where it was written", async () => {
    await value("const lole = 1.5;");
    assert.match(await value("{ lole }"), /1\.5/);
    assert.match(await value("{ lole: lole, twice: 2 * lole }"), /1\.5[^]*3/);
    assert.equal(await value('"abc".match(/z/)'), "null");
    assert.equal(await value("undefined"), undefined);
    assert.deepEqual((await run("{ a: nope }")).reply.traceback.slice(1, 3), ["    { a: nope }", "         ~~~~"]);
  });

  test("a child's inherited output reaches the cell in order, however it is started", async () => {
    fs.writeFileSync(path.join(session.folder, "child.js"), "console.log(process.argv[2]); console.error('e');");
    const exchange = await run(`import * as cp from "node:child_process"; import { once } from "node:events";
      console.log(cp.execSync("echo 1", { stdio: "inherit" }));
      cp.execFileSync(process.execPath, ["child.js", "2"], { stdio: [0, 1, 2] });
      cp.spawnSync("echo", ["3"], { stdio: ["ignore", process.stdout, "pipe"] });
      await once(cp.spawn("echo", ["4"], { stdio: "inherit" }), "close");
      await once(cp.fork("child.js", ["5"]), "close");
      console.log(cp.execSync("echo 6", { stdio: "pipe", encoding: "utf8" }).trim());`);
    assert.deepEqual([printed(exchange), printed(exchange, "stderr")], ["1\nnull\n2\n3\n4\n5\n6\n", "e\ne\n"]);
    const failed = await run('cp.execSync("echo why; exit 3", { stdio: "inherit" })');
    assert.deepEqual([printed(failed), failed.reply.evalue], ["why\n", "Command failed: echo why; exit 3"]);
  });

  test("process.exit ends only the cell, even from a callback", async () => {
    const exchange = await run('process.exit(0); console.log("after")');
    assert.deepEqual([exchange.reply.ename, printed(exchange)], ["Exit", ""]);
    assert.match(
      printed(await run("await new Promise(() => setTimeout(() => process.exit(1)))"), "stderr"),
      /exit\(1\)/,
    );
    assert.equal(await value("lole"), "1.5");
  });

  test("a ! line installs a package that the next cell imports", async () => {
    const folder = path.join(session.folder, "source");
    fs.mkdirSync(folder);
    fs.writeFileSync(path.join(folder, "package.json"), '{ "name": "tariff", "version": "1.0.0", "main": "t.js" }');
    fs.writeFileSync(path.join(folder, "t.js"), "exports.price = 42;");
    fs.writeFileSync(path.join(session.folder, "package.json"), "{}");
    const use = 'import { price } from "tariff"; price';
    assert.match((await run(use)).reply.traceback.at(-1), /!npm install tariff/);
    assert.match(printed(await run("!npm install --offline --no-audit --install-links ./source")), /added 1 package/);
    assert.equal(await value(use), "42");
  });

  test("a ! line takes variables, reports a failure and goes on, and can be interrupted", async () => {
    const exchange = await run("for (const k of [1, 2]) {\n  !echo {k} {lole} {other}\n}\n!exit 3\nconsole.log(0)");
    assert.equal(printed(exchange), "1 1.5 {other}\n2 1.5 {other}\n0\n");
    assert.match(printed(exchange, "stderr"), /status 3/);
    const interrupt = ({ header }) => header.msg_type === "stream" && void session.kernel.request("interrupt");
    const stopped = await session.kernel.request("execute", { code: "!echo $$; exec sleep 100" }, interrupt);
    assert.equal(stopped.reply.ename, "Interrupted");
    await value("0");
    assert.throws(() => process.kill(Number(printed(stopped)), 0), /ESRCH/);
  });

  test("%%time times the cell, whose variables are kept", async () => {
    const text = printed(await run("%%time\nconst timed = 7; new Promise((done) => setTimeout(done, 1050))"));
    assert.ok(Number(/^CPU time: .*s\nWall time: (.*) s\n$/.exec(text)[1]) >= 1, text);
    assert.equal(await value("timed"), "7");
  });

  test("prompt and readline ask the front end, and say so if no one can type", async () => {
    const { kernel } = session;
    const typed = (code) => kernel.request("execute", { code, allow_stdin: true });
    kernel.onPrompt = (prompt) => (prompt === "Wait" ? void kernel.request("interrupt") : prompt.replace("?", ""));
    assert.equal((await typed('prompt("Wait")')).reply.ename, "Interrupted");
    const exchange = await typed(`import { createInterface } from "node:readline/promises";
      const lines = createInterface({ input: process.stdin });
      console.log(prompt("Bus?"), prompt("?", "default"), await lines.question("Line?")); lines.close();`);
    assert.equal(printed(exchange), "Bus default Line\n");
    assert.match((await run('prompt("Bus?")')).reply.evalue, /no one can type/);
  });
});
