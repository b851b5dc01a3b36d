import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import { JSDOM } from "jsdom";
import { Grid, latexText, loadGrid, matrixTable, table, tables } from "../../kernel-lib";
import { render } from "../../kernel-lib/display/render";

const NAMES = ["<script>alert(1)</script>", "=1+1", "$x_1$", "__proto__", 'a,"b"', "\\(x\\) & 50%"];
const named = table(NAMES.map((name, i) => ({ name, value: -i - 0.5 })));
const cells = (html) => [...JSDOM.fragment(html).querySelectorAll("td")];
const shown = (rows, options?) =>
  cells(table(rows, options).toMimeBundle()["text/html"]).map((cell) => cell.textContent);

test("names stay text in HTML, and no text node holds a formula for Jupyter to typeset", () => {
  const html = named.toMimeBundle()["text/html"];
  assert.deepEqual(
    cells(html)
      .filter((_, i) => i % 2 === 0)
      .map((cell) => cell.textContent),
    NAMES,
  );
  assert.equal(JSDOM.fragment(html).querySelector("script"), null);
  assert.doesNotMatch(html, /\$[^<]*\$|\\\(/);
});

test("CSV quotes, disarms formulas, and rounds nothing", () => {
  assert.deepEqual(
    parse(named.toCSV()).slice(1),
    NAMES.map((name, i) => [name === "=1+1" ? "'=1+1" : name, `${-i - 0.5}`]),
  );
  assert.equal(
    table([
      { p: 0.1 + 0.2, n: 2n ** 70n },
      { n: 1n, p: 1e-15 },
    ]).toCSV(),
    "p,n\n0.30000000000000004,1180591620717411303424\n1e-15,1\n",
  );
});

test("LaTeX escapes text and typesets numbers", () => {
  const latex = named.toLatex();
  assert.match(latex, /\\\$x\\_1\\\$ & \$-2\.5\$ \\\\/);
  assert.match(latex, /\\textbackslash\{\}\(x\\textbackslash\{\}\) \\& 50\\%/);
  assert.match(table([{ p: 5.1863e-5 }]).toLatex(), /\$5\.1863 \\times 10\^\{-5\}\$/);
  assert.equal(latexText("$x_1$"), String.raw`{\$\text{x}\_\text{1}\$}`);
});

test("numbers line up, and neither a tiny probability nor a tiny shortfall is rounded away", () => {
  assert.deepEqual(shown([{ a: 1.5 }, { a: 20.25 }, { a: -1e-14 }]), ["1.50", "20.25", "0.00"]);
  assert.deepEqual(shown([{ a: 0.5 }, { a: 1e-15 }]), ["0.5", "1e-15"]);
  assert.deepEqual(shown([{ a: 115633 }, { a: 0.57 }, { a: 0.06586 }]), ["115,633", "0.57", "0.066"]);
  assert.deepEqual(shown([{ a: 0.999999912 }]), ["0.999999912"]);
  assert.deepEqual(shown([{ id: 70000, count: 70000n, list: [1, 2] }]), ["70000", "70,000", "1, 2"]);
  assert.deepEqual(shown([{ a: 1, b: 2 }], { columns: { b: { digits: 2 } } }), ["2.00"]);
});

test("a long table says that it is cut, and saves whole", () => {
  const long = table(loadGrid("case118").buses);
  assert.match(long.toString(), /The first 60 of 118 rows/);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-"));
  long.save(path.join(folder, "buses.csv"));
  assert.equal(parse(fs.readFileSync(path.join(folder, "buses.csv"))).length, 119);
  assert.throws(() => long.save(path.join(folder, "buses.doc")), /\.csv or \.tex/);
  fs.rmSync(folder, { recursive: true });
});

test("a DataFrame keeps doubles and their order, and shows as a table again", () => {
  const frame = table([
    { id: "a", p: 1e-7, r: 0.999999123456 },
    { r: 0.5, p: 2e-9, id: "b" },
  ]).toDataFrame();
  assert.deepEqual(frame.values, [
    ["a", 1e-7, 0.999999123456],
    ["b", 2e-9, 0.5],
  ]);
  assert.equal(frame.column("p").argMin(), 1);
  assert.deepEqual(
    tables(frame.sortValues("p"))[0].rows.map(({ id }) => id),
    ["b", "a"],
  );
});

test("a matrix keeps its labels' order, whatever they are", () => {
  assert.equal(
    matrixTable([[1, 2, 3]], { rowLabels: ["r"], columnLabels: [10, "__proto__", 7] }).toCSV(),
    ",10,__proto__,7\nr,1,2,3\n",
  );
});

test("looking at a lazy list does not use it up", () => {
  const lazy = (function* () {
    for (let n = 1; n <= 15; n++) yield { n };
  })();
  assert.match(render(lazy)[0]["text/plain"], /These are the first 10 items/);
  render(lazy);
  assert.deepEqual(
    [...lazy].map(({ n }) => n),
    Array.from({ length: 15 }, (_, i) => i + 1),
  );
});

test("values that are not data are left to Node", () => {
  const cyclic = {};
  cyclic.self = cyclic;
  for (const value of [1, "text", [1, 2], [], new Map(), () => {}, cyclic, new Date(0), null])
    assert.equal(render(value), undefined);
  assert.match(render(new Grid({ name: "empty" }))[0]["text/plain"], /empty/);
});
