import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { host } from "../../kernel-lib/core/host";
import { loadGrid } from "../../kernel-lib/formats";
import { LIMITS } from "../../kernel-lib/formats/limits";
import { fixture } from "../support/grids";
import { editedCopy } from "./other-formats";
import { loadText, rewritten, scratchFile, TWO_BUSES, workbook } from "./support";

const pastLimit = (read, message) => assert.throws(read, { name: "LimitError", message });
const ROWS = [
  ["from", "to"],
  ["A", "B"],
];

test("a file past the limit on size is refused unread", () => {
  const file = scratchFile("huge.m", "");
  fs.truncateSync(file, LIMITS.bytes + 1);
  pastLimit(() => loadGrid(file), /201 MB, and the limit is 200 MB/);
});

test("deep nesting is refused, and a long chain is not nesting", () => {
  for (const opening of ["(", "[", "{", "-", "abs(", "2^(", "1+("]) {
    pastLimit(() => loadText("a.m", `${TWO_BUSES}x = ${opening.repeat(1e5)}`), /line 13: it nests more than 32 deep/);
  }
  pastLimit(() => loadText("a.m", "if 1\n".repeat(1e5)), /nests/);
  pastLimit(() => loadText("a.m", `a${".a".repeat(1e5)} = 1`), /nests/);
  pastLimit(() => loadText("a.json", "[".repeat(1e5)), /line 1: it nests/);
  assert.deepEqual(loadText("a.m", `${TWO_BUSES}mpc.x = 0${"+1".repeat(50000)};`).extra.x, [[50000]]);
});

test("a short case file cannot compute without bound", () => {
  const statements = [
    "x = 1:1e12;",
    "x = zeros(1e9, 1e9);",
    "x = zeros(1e12, 0);",
    "mpc.bus(1e9, 1) = 1;",
    "x = (1:1e5)' + (1:1e5);",
    `x = 1; ${"x = [x x]; ".repeat(60)}`,
    `x = 1:1e5; ${"x = x + 1; ".repeat(1000)}`,
    `x = 1:1e5; ${Array.from({ length: 1000 }, (_, k) => `mpc.x${k} = x;`).join(" ")}`,
    "x = 1; k = ones(1, 1e5); x(k, k) = 2;",
  ];
  for (const code of statements) pastLimit(() => loadText("a.m", TWO_BUSES + code), /line 13: .* too many numbers/);
});

test("a case file with too many terms is refused", () => {
  pastLimit(() => loadText("a.m", `x = [${"1+1 ".repeat(LIMITS.terms)}];`), /line 1: .* 1,000,000 terms/);
});

test("a table with too many lines, cells or columns is refused", () => {
  pastLimit(() => loadText("a.csv", `from,to\n${"1,2\n".repeat(LIMITS.rows + 1)}`), /1,048,576 lines/);
  pastLimit(() => loadText("a.csv", `from,to\n1,2\n${",".repeat(LIMITS.values)}`), /20,000,000 cells/);
  pastLimit(() => loadText("a.csv", `from,to${",c".repeat(300)}\n1,2`), /256 columns/);
  pastLimit(() => loadText("a.m", `${TWO_BUSES}mpc.gen(1, 300) = 1;`), /line 8: .*256 columns/);
  const sheets = Object.fromEntries(Array.from({ length: 101 }, (_, k) => [`Lines ${k}`, ROWS]));
  pastLimit(() => loadText("a.xlsx", workbook(sheets)), /100 tables/);
  pastLimit(() => loadText("a.xlsx", workbook({ Lines: [...ROWS, Array(300).fill(1)] })), /row 3: .*256 columns/);
});

test("a workbook that unpacks past the limit, or to more than it claims, is refused", () => {
  const claiming = (size) => {
    const bytes = workbook({ Lines: ROWS });
    bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02", 0, "latin1") + 24);
    bytes.writeUInt32LE(size, 22);
    return () => loadText("a.xlsx", bytes);
  };
  pastLimit(claiming(LIMITS.bytes + 1), /unpacks to more than 200 MB/);
  assert.throws(claiming(10), /damaged/);
});

test("a link over a whole sheet is refused", () => {
  const linked = workbook({ Lines: ROWS }, (book) => {
    book.Sheets.Lines.A1.l = { Target: "#A2" };
  });
  assert.equal(loadText("a.xlsx", linked).branches.length, 1);
  const wide = rewritten(linked, "sheet1.xml", (xml) =>
    xml.replace('hyperlink ref="A1"', 'hyperlink ref="A1:XFD1048576"'),
  );
  pastLimit(() => loadText("a.xlsx", wide), /links cover/);
});

test("a RAW file with too many lines or values is refused", () => {
  const heading = "0, 100, 33\n\n\n";
  pastLimit(() => loadText("a.raw", `${heading}1${",".repeat(1e5)}`), /line 4: .*256 values/);
  pastLimit(() => loadText("a.raw", heading + "@!\n".repeat(2 * LIMITS.rows)), /2,097,152 lines/);
});

test("the JSON within pandapower's JSON has the same limits", () => {
  const net = { _class: "pandapowerNet", _object: { bus: { _class: "DataFrame", _object: "[".repeat(1e5) } } };
  pastLimit(() => loadText("a.json", JSON.stringify(net)), /table bus, line 1: it nests/);
});

test("a snapshot's weighting cannot make a series without bound", () => {
  const folder = editedCopy(fixture("formats", "pypsa"), { "snapshots.csv": (text) => text.replaceAll("2.0", "1e9") });
  pastLimit(() => loadGrid(folder), /20,000,000 values/);
});

test("a RAWX file has the limits of JSON and of tables", () => {
  pastLimit(() => loadText("a.rawx", "[".repeat(1e5)), /line 1: it nests/);
  const wide = { network: { bus: { fields: Array.from({ length: 257 }, (_, k) => `f${k}`), data: [] } } };
  pastLimit(() => loadText("a.rawx", JSON.stringify(wide)), /table bus: .*256 fields/);
});

test("a small netCDF file that states a huge variable is refused before that is read", () => {
  const { File, FS } = host().library("h5wasm")();
  const stating = (shape) => {
    const file = new File("made.nc", "w");
    const empty = { shape: shape.map(() => 0), maxshape: shape.map(() => null), chunks: shape.map(() => 8) };
    file.create_dataset({ name: "buses_i", data: new Float64Array(0), ...empty }).resize(shape);
    file.close();
    return () => loadText("a.nc", FS.readFile("made.nc"));
  };
  pastLimit(stating([LIMITS.rows + 1]), /buses_i has more than 1,048,576 rows/);
  pastLimit(stating([1e5, 1e5]), /20,000,000 values/);
});

test("a MAT-file that unpacks past the limit, or nests too deep, is refused", () => {
  const header = fs.readFileSync(fixture("formats", "mat", "octave-v7.mat")).subarray(0, 128);
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const element = (type, data) => Buffer.concat([words(type, data.length), data]);
  const load = (content) => () => loadText("a.mat", Buffer.concat([header, content]));
  pastLimit(
    load(element(15, deflateSync(Buffer.alloc(LIMITS.bytes + 1), { level: 1 }))),
    /unpacks to more than 200 MB/,
  );
  let cell = element(14, words());
  for (let depth = 0; depth < 40; depth++)
    cell = element(14, Buffer.concat([words(6, 8, 1, 0, 5, 8, 1, 1, 1, 0), cell]));
  pastLimit(load(cell), /nests more than 32 deep/);
});
