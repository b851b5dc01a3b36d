import assert from "node:assert/strict";
import { test } from "node:test";
import * as XLSX from "@e965/xlsx";
import { sheetNames, writeWorkbook } from "../../kernel-lib/formats/workbook/write";

test("text stays text, and numbers keep every digit", () => {
  const texts = ["=1+1", "@SUM(A1)", "007", " padded ", "<b>&amp;</b>", "_x0041_", "a\nb", "bell\x07", "Zürich 😀"];
  const numbers = [0.1 + 0.2, 1e-300, -1.2345678901234567e20, 0];
  const rows = [texts, numbers, [true, undefined, Infinity]];
  const book = XLSX.read(writeWorkbook([{ name: "constructor", rows }]), { dense: true });
  const cells = book.Sheets[book.SheetNames[0]]["!data"];
  assert.deepEqual(
    cells.map((row) => Array.from(row, (cell) => cell?.v)),
    [texts, numbers, [true, undefined, "Infinity"]],
  );
  assert.ok(cells[0].every((cell) => cell.t === "s" && !cell.f));
});

test("sheets get names that a spreadsheet accepts", () => {
  const long = "x".repeat(40);
  assert.deepEqual(sheetNames(["a/b: [c]", "", "'Lines'", "lines", "History", long, long]), [
    "a b c",
    "Sheet",
    "Lines",
    "lines (2)",
    "History (2)",
    "x".repeat(31),
    `${"x".repeat(27)} (2)`,
  ]);
});

test("what no spreadsheet holds is refused", () => {
  writeWorkbook([{ name: "a", rows: [["x".repeat(32_767)]] }]);
  assert.throws(() => writeWorkbook([{ name: "a", rows: [["x".repeat(32_768)]] }]), /32,767 characters .* row 1/);
  assert.throws(() => writeWorkbook([{ name: "a", rows: [Array(16_385).fill(1)] }]), /16,384 columns/);
});
