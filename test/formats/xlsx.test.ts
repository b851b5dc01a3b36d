import assert from "node:assert/strict";
import { test } from "node:test";
import { examplePath, loadGrid } from "../../kernel-lib/formats";
import { fixture } from "../support/grids";
import { elements, loadText, workbook } from "./support";

const xlsx = (sheets, edit) => loadText("book.xlsx", workbook(sheets, edit));
const withCell = (heading, cell) =>
  xlsx({
    Lines: [
      ["from", "to", heading],
      ["A", "B", cell],
    ],
  });

test("a workbook written by openpyxl reads as its CSV files do", () => {
  assert.deepEqual(loadGrid(fixture("formats", "feeder.xlsx")), loadGrid(examplePath("feeder")));
});

test("a table may sit anywhere, among sheets that hold none", () => {
  const rows = [
    ["from", "to", "x"],
    ["A", "B", 0.1],
  ];
  const moved = [["Survey"], [], ...rows.map((row) => [null, ...row])];
  const grid = xlsx({ About: [["Drawn in 2024"]], Sheet2: moved, Old: rows }, (book) => {
    book.Workbook = { Sheets: [{}, {}, { Hidden: 1 }] };
  });
  assert.deepEqual(elements(grid), elements(xlsx({ Lines: rows })));
  assert.match(grid.notes.join("\n"), /"Old" is hidden[^]*"About" has no header/);
  assert.throws(() => xlsx({ Lines: rows, Buses: [["Knoten"], ["A"]] }), /sheet "Buses", row 1: .*"Knoten": "bus"/);
});

test("a percentage counts once, whatever the heading says", () => {
  for (const heading of ["availability", "availability (%)"]) {
    assert.equal(withCell(heading, { t: "n", v: 0.999, z: "0.0%" }).branch(1).availability, 0.999);
  }
  assert.equal(withCell("availability (%)", { t: "n", v: 99.9, z: '0.0"%"' }).branch(1).availability, 0.999);
});

test("a formula gives its stored result, and booleans and merged cells their values", () => {
  assert.equal(withCell("x", { t: "n", v: 0.25, f: "1/4" }).branch(1).x, 0.25);
  assert.equal(withCell("in service", false).branch(1).inService, false);
  const merged = xlsx(
    {
      Lines: [
        ["from", "to", "x"],
        ["A", "B", 0.1],
        [null, "C"],
      ],
    },
    (book) => {
      book.Sheets.Lines["!merges"] = [0, 2].map((c) => ({ s: { r: 1, c }, e: { r: 2, c } }));
    },
  );
  assert.deepEqual([merged.branch(2).from, merged.branch(2).x], ["A", 0.1]);
});

test("dates, errors and formulas with no result are refused at their row", () => {
  assert.throws(
    () => withCell("x", { t: "n", v: 45413, z: "d-mmm" }),
    /sheet "Lines", row 2: "2024-05-01" .* is a date/,
  );
  assert.throws(() => withCell("x", { t: "e", v: 7 }), /row 2: "#DIV\/0!" .* error/);
  assert.throws(() => withCell("x", { t: "n", f: "1/4" }), /row 2: "=1\/4" .* no stored result/);
  assert.throws(() => loadText("book.xlsx", "from,to\nA,B"), /not an \.xlsx workbook/);
});
