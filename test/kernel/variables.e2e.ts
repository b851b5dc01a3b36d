import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { printed, useKernel } from "./session";

describe("variables are shared between cells, as in a Python notebook", { timeout: 180_000 }, () => {
  const session = useKernel();
  const { run, value } = session;
  async function last(...cells) {
    let result;
    for (const cell of cells) result = await value(cell);
    return result;
  }

  for (const [name, expected, ...cells] of [
    ["an assignment", "0.9", "let p = 0.99; function risk() { return p; }", "p = 0.9", "risk()"],
    ["a constant declared again", "2", "const c = 1; const f = () => ({ c }).c;", "const c = 2", "f()"],
    ["a var in a block", "5", "if (true) { var v = 1; } const f = () => v;", "var v = 5", "f()"],
    ["a loop's var", "2 9", "for (var w of [1, 2]); const f = () => w, a = f();", "w = 9", "`${a} ${f()}`"],
    ["a function", "2", "function g() { return 1; } const f = () => g();", "function g() { return 2; }", "f()"],
    ["a class", "2", "class K { n = 1 } const f = () => new K().n;", "class K { n = 2 }", "f()"],
    ["a pattern", "7", "const { a, b: [d = a] } = { a: 1, b: [] }, f = () => a + d;", "const [a] = [6]", "f()"],
    ["an import", "x", 'import { sep } from "path"; const f = () => sep;', 'const sep = "x"', "f()"],
    ["a new import", ":", "const s = 1, f = () => s;", 'import { delimiter as s } from "path/posix"', "f()"],
    ["an enum", "0,B", "enum E { A } const f = () => Object.keys(E).join();", "enum E { B }", "f()"],
    ["a closure's assignment", "12", "let n = 0; const up = () => { [n] = [n + 1]; n++ };", "n = 10; up()", "n"],
    ["a let with no value", "undefined", "let u = 1; const f = () => `${u}`", "let u: number;", "f()"],
  ]) {
    test(`a function sees ${name}`, async () => assert.equal(await last(...cells), expected));
  }

  test("within one cell, code means what it means in JavaScript", async () => {
    for (const [setup, result] of [
      ["let x = 1; const f = (x) => x + 1; { let x = 5; x++; }", "[x, f(7)]"],
      ["const fs = []; let i = 9; for (let i = 0; i < 2; i++) fs.push(() => i);", "[i, fs.map((f) => f())]"],
      ["const r = even(4); function even(n) { return n ? !even(n - 1) : true; }", "r"],
      ["class A { static one = A.make(); static make() { return new A(); } }", "[A.one instanceof A, A.name]"],
      ["const f = () => 1, g = function f() { return typeof f; };", "[f.name, g()]"],
      ["let e = 1; try { throw 2; } catch (e) { e = 3; } e: for (;;) break e;", "({ e, k: { e: 4 }.e })"],
      ["var s = 0; for (var k in { a: 1 }) for (var [m] of [[2]]) s += m; for (var j = 0; j < 3; j++);", "[s, k, j]"],
      [
        "let t = 1; function h(exports) { var t = 2; return t + exports; } var z = 1; z++; var z: number;",
        "[h(t), t, z]",
      ],
    ]) {
      const expected = new Function(`${setup.replace(": number", "")} return JSON.stringify(${result});`)();
      assert.equal(await value(`${setup} JSON.stringify(${result})`), expected, setup);
      assert.equal(await value(`JSON.stringify(${result})`), expected, setup);
    }
  });

  test("types are still checked, and a variable cannot be read before it has a value", async () => {
    assert.equal((await run('p = "high"')).reply.ename, "CompileError");
    assert.equal((await run('w = "text"')).reply.ename, "CompileError");
    assert.equal((await run("c = 3")).reply.ename, "CompileError");
    assert.equal((await run("const peek = () => late; peek(); const late = 1;")).reply.ename, "ReferenceError");
  });

  test("an error names a variable as it was written, on its own line", async () => {
    const { reply } = await run("const none: any = 3, o = { p, c };\nMath.max(p, p, p,\n  none(),\n  p);");
    assert.deepEqual([reply.evalue, reply.traceback[1]], ["none is not a function", "    at line 3: none(),"]);
  });

  test("a cell that fails or is interrupted leaves the values that it declared again as they were", async () => {
    await run('const p = "text"; throw new Error("stop");');
    assert.equal(await value("risk()"), "0.9");
    const code = 'const p = "text"; console.log(); for (;;);';
    await session.kernel.request("execute", { code }, ({ content }) => {
      if (content.text) void session.kernel.request("interrupt");
    });
    assert.equal(await value("risk()"), "0.9");
  });

  test("papermill's cell sets constants, and keeps their declared types where the values fit", async () => {
    await value('const pairs: [number, number][] = [[1, 2]], on = false, source = ["a"], label = "";');
    await value('# Parameters\npairs = [[3, 4]]\non = True\nsource = "b"\nlabel = "True \\U0001f600"\n');
    const use = "const pair: [number, number] = pairs[0]; [pair, on, source.toUpperCase(), label].join(' ')";
    assert.equal(await value(use), "3,4 true B True 😀");
  });

  test("danfojs-node is the library behind toDataFrame, and prints no warning", async () => {
    const exchange = await run(`import * as dfd from "danfojs-node"; import { table } from "gridbook";
      const own = new dfd.DataFrame([[1]]), frame: dfd.DataFrame = table([{ mw: 5 }]).toDataFrame();
      console.log(own.tensor.size, frame instanceof dfd.DataFrame);`);
    assert.deepEqual([printed(exchange), printed(exchange, "stderr")], ["1 true\n", ""]);
    assert.equal((await run("const size: string = own.shape")).reply.ename, "CompileError");
  });
});
