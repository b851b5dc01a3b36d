import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import vm from "node:vm";
import { Grid, GridbookError, LimitError, loadGrid, parseGrid, saveGrid } from "../../kernel-lib";
import { LIMITS } from "../../kernel-lib/formats/limits";
import { fileReaders, READERS } from "../../kernel-lib/formats/readers";
import { fixture } from "../support/grids";
import { asRawx, rawCase } from "./raw-cases";
import { elements, loadText, scratchFile, scratchFolder, TWO_BUSES, workbook } from "./support";

const CSV = "from,to,availability,owner\nZürich,Bern,0.9,A\nBern,Genève,95%,B\n";
const BOOK = workbook({
  Buses: [
    ["bus", "load (kW)"],
    [1, 0],
    [2, 500],
  ],
  Lines: [
    ["from", "to", "x"],
    [1, 2, 0.1],
  ],
});

function saved(name) {
  const file = scratchFile(name);
  saveGrid(loadGrid("rbts"), file);
  return fs.readFileSync(file);
}

test("parseGrid equals loadGrid on every format, from bytes and from text", () => {
  const samples = [
    ["csv", "lines.csv", Buffer.from(CSV)],
    ["matpower", "two.m", Buffer.from(TWO_BUSES)],
    ["matpower", "rbts.m", saved("rbts.m")],
    ["json", "rbts.json", saved("rbts.json")],
    ["xlsx", "book.XLSX", BOOK],
    ["rawx", "case.rawx", Buffer.from(asRawx(rawCase({ version: 35 })))],
    ["pypsa", "net.nc", fs.readFileSync(fixture("formats", "pypsa.nc"))],
    ["psse", "case.RAW", Buffer.from(rawCase({ version: 33 }))],
    ["pandapower", "net.json", fs.readFileSync(fixture("formats", "pandapower.json"))],
    ["mat", "two.mat", fs.readFileSync(fixture("formats", "mat", "scipy.mat"))],
  ];
  assert.deepEqual(new Set(samples.map(([format]) => format)), new Set(fileReaders().map(({ format }) => format)));
  for (const [format, fileName, bytes] of samples) {
    const expected = loadText(fileName, bytes);
    const padded = Uint8Array.from([7, ...bytes, 7]);
    const foreign = vm.runInNewContext("Uint8Array.from(bytes)", { bytes });
    const contents = [bytes, padded.subarray(1, -1), foreign, foreign.buffer];
    for (const content of ["xlsx", "mat", "pypsa"].includes(format) ? contents : [...contents, bytes.toString()]) {
      assert.deepEqual(parseGrid(content, { fileName }), expected);
      assert.deepEqual(elements(parseGrid(content, { format })), elements(expected));
    }
    assert.deepEqual(foreign, vm.runInNewContext("foreign.slice()", { foreign }), "the caller's bytes are unchanged");
  }
});

test("bytes are decoded as a file's are, and text is not decoded again", () => {
  for (const bytes of [Buffer.from(CSV, "latin1"), Buffer.from(`\ufeff${CSV}`, "utf16le")]) {
    const grid = parseGrid(bytes, { fileName: "a.csv" });
    assert.deepEqual(grid, loadText("a.csv", bytes));
    assert.equal(grid.buses[0].id, "Zürich");
  }
  const options = { format: "csv", encoding: "windows-1250" };
  assert.equal(parseGrid(Buffer.from("from,to\nPlze\xf2,Brno", "latin1"), options).buses[0].id, "Plzeň");
  assert.equal(parseGrid("\ufefffrom,to\r\nPlzeň,Brno", options).buses[0].id, "Plzeň");
});

test("loadGrid's options apply, the format overrides the ending, and the file name is evidence", () => {
  const options = { name: "Netz", baseMVA: 10, decimal: ",", columns: { Von: "from", Nach: "to" } };
  const grid = parseGrid("Von;Nach;x\n1;2;1,250", { ...options, format: "csv", fileName: "netz.json" });
  assert.deepEqual([grid.name, grid.baseMVA, grid.branches[0].x], ["Netz", 10, 1.25]);
  const ambiguous = "id,availability\n1,0.9";
  assert.throws(() => parseGrid(ambiguous, { format: "csv" }), /could list/);
  assert.equal(parseGrid(ambiguous, { fileName: "buses.csv" }).bus(1).availability, 0.9);
});

test("bad input gets an error that names parseGrid, the place and the remedy", () => {
  const cases = [
    [CSV, undefined, /format is not known.*"json", "matpower", "csv", "xlsx"/],
    [CSV, { format: "cvs" }, /format.*"cvs"/],
    [CSV, { fileName: "lines.dat" }, /lines\.dat: .*Give the option format/],
    [CSV, { fileName: "lines.xls" }, /Save it as \.xlsx/],
    [CSV, { fileName: 3 }, /fileName must be/],
    [CSV, { format: "csv", colums: {} }, /colums/],
    [CSV, { format: "csv", encoding: "elvish" }, /no encoding "elvish"/],
    [CSV, { format: "xlsx" }, /binary format/],
    [Buffer.from(CSV), { format: "xlsx" }, /not an \.xlsx workbook/],
    [new Uint8Array(), { format: "xlsx" }, /not an \.xlsx workbook/],
    [CSV, { format: "json" }, /input, line 1: this is not valid JSON/],
    ["", { format: "csv" }, /empty/],
    [null, { format: "csv" }, /expected text/],
    [[1, 2], { format: "csv" }, /expected text/],
    ["from,to,x\n1,2,abc", { fileName: "lines.csv" }, /lines\.csv, line 2: "abc"/],
    [`${TWO_BUSES}system('ls');`, { format: "matpower" }, /input, line 13/],
  ];
  for (const [content, options, message] of cases) {
    assert.throws(() => parseGrid(content, options), GridbookError);
    assert.throws(() => parseGrid(content, options), { message: /^parseGrid: (?!\w+Grid)/ });
    assert.throws(() => parseGrid(content, options), { message });
  }
});

test("the limits on files apply", () => {
  assert.throws(() => parseGrid(new Uint8Array(LIMITS.bytes + 1), { format: "csv" }), LimitError);
  assert.throws(() => parseGrid("[".repeat(LIMITS.nesting + 1), { format: "json" }), LimitError);
});

test("one more row adds a format that shares an ending, or a folder format", (t) => {
  const count = READERS.length;
  t.after(() => (READERS.length = count));
  READERS.push(
    {
      format: "other",
      endings: [".json"],
      recognises: (source) => source.text().text.startsWith("OTHER"),
      readGrid: () => new Grid({ name: "other" }),
    },
    {
      recognisesFolder: (names) => names.includes("network.csv"),
      readGrid: (folder) => new Grid({ name: folder.open("network.csv").text().text }),
    },
  );
  assert.equal(loadText("a.json", "OTHER").name, "other");
  assert.equal(parseGrid("OTHER", { fileName: "a.json" }).name, "other");
  assert.equal(loadGrid("rbts").buses.length, 6);
  assert.equal(loadGrid(scratchFolder({ "network.csv": "whole" })).name, "whole");
  assert.equal(loadGrid(scratchFolder({ "lines.csv": CSV })).branches.length, 2);
});
