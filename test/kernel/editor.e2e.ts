import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { isComplete } from "../../kernel-lib/kernel/shared/editor";
import { useKernel } from "./session";

describe("help while typing", { timeout: 180_000 }, () => {
  const session = useKernel();
  const ask = async (kind, marked) =>
    (await session.kernel.request(kind, { code: marked.replace("|", ""), cursor_pos: marked.indexOf("|") })).reply;
  const hints = async (code) => (await session.run(code)).reply.traceback.filter((line) => line.startsWith("Hint: "));

  test("Tab offers gridbook's names before they are imported, but not as members", async () => {
    for (const code of ["loadG|", "const g = loadG|", "console.log(loadg|)", "[1].map(() => loadG|"])
      assert.equal((await ask("complete", code)).matches[0], "loadGrid", code);
    for (const code of ["Math.loadG|", "globalThis.loadG|", '"loadG|"'])
      assert.ok(!(await ask("complete", code)).matches.includes("loadGrid"), code);
  });

  test("each common slip gets one hint", async () => {
    await session.value("const later = async () => ({ mw: 1 }), count = async () => 1, items = [1];");
    await session.run("const broken = 1; throw 0;");
    for (const [code, hint] of [
      ['powerFlow(loadGrid("case9"))', /import \{ loadGrid, powerFlow \} from "gridbook"/],
      ["let id: Id", /import \{ Id \}/],
      ["later().mw", /await/],
      ["const n = count(); n * 2", /await/],
      ["count() > 1", /await/],
      ["Math.abs(count())", /await/],
      ["function f() { await later(); }", /async/],
      ["rbts.buses", /declares rbts, run that cell first/],
      ["broken + 1", /did not finish/],
      ["const items = items.slice()", /another name/],
      ["print(1)", /console\.log/],
      ["# for x in items and more\n1", /starts with \/\//],
      ["#note", /starts with \/\//],
      ["const a = 1 # one", /starts with \/\//],
      ["const a = True", /Write true/],
      ["const a = None", /null/],
      ["len(items)", /\.length/],
      ["def f(x):\n    return x", /function name/],
      ["import numpy as np", /import \{/],
      ["for x in items:\n    x", /for \(const/],
      ['f"{items}"', /backticks/],
      ["items.append(2)", /push/],
      ['input("Bus?")', /prompt/],
      ["%timeit items", /%%time alone/],
      ["%matplotlib inline", /only %%time/],
      ["items?", /Shift\+Tab/],
      ["npm install x", /!npm install x/],
      ['fs.existsSync("a")', /import fs from/],
      ["document.title", /do not run on the notebook's page/],
      ["fresh = 2", /let fresh/],
      ["Math.abs(digits=2)", /\{ digits: value \}/],
    ]) {
      const found = await hints(code);
      assert.equal(found.length, 1, `${code}: ${found}`);
      assert.match(found[0], hint);
    }
    assert.deepEqual(await hints('const a: number = "this and # that"; // not so'), []);
    assert.deepEqual(await hints("early; const early = 1;"), []);
  });

  test("Shift+Tab describes the call around the cursor, open or closed, imported or not", async () => {
    const calls = ["loadGrid(|", "loadGrid( |", 'loadGrid("ca|se9")', 'loadGrid("a", { |', "loadGrid(items|)"];
    for (const imported of [false, true]) {
      if (imported) await session.value('import { loadGrid } from "gridbook"');
      for (const code of [...calls, "console.log(load|Grid())", "loadGrid(String(1), |)", "loadGrid(String(1)|"])
        assert.match((await ask("inspect", code)).data["text/plain"] ?? "", /^\(alias\) .*loadGrid\(/, code);
    }
    assert.match((await ask("inspect", "loadGrid(ite|ms)")).data["text/plain"], /const items: number\[\]/);
  });

  test("Shift+Tab lists a function's options with their comments, but not those kept for older programs", async () => {
    const help = async (code) => (await ask("inspect", code)).data["text/plain"];
    assert.match(await help("checkAnswer(|"), /Options:\n {2}tolerance\?: number\n +How far[^]*anyOrder\?: boolean/);
    assert.match(await help("powerFlow(grid, { |"), /model\?: "ac" \| "dc"/);
    await session.value("function study(options: {\n/** @deprecated */ old?: 1;\n/** Said. */ fresh: 2 }) {}");
    assert.match(await help("study(|)"), /Options:\n {2}fresh: 2\n +Said\.$/);
    assert.doesNotMatch(await help("items.concat(|"), /Options/);
  });
});

test("is_complete tells finished, unfinished and invalid code apart", () => {
  for (const [status, samples] of Object.entries({
    complete: ["", "x", "await [1]", "`a\nb`", "const f = <T>(x: T) => x", "1 // {"],
    incomplete: ["if (x) {", "`a", "`a ${b", "`a\n\n", "/* a", "f(1,", "1 + // more", "const a =", "[1, 2\n"],
    invalid: ["1 +* 2", "}", "f(1))", '"open', "const = 3", "1 1 {"],
  }))
    for (const code of samples) assert.equal(isComplete(code).status, status, code);
  assert.equal(isComplete("  if (x) {").indent, "    ");
});
