import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { assertRelative } from "../support/assert";
import { dice, fixture } from "../support/grids";
import { loadText, scratchFile, TWO_BUSES } from "./support";

const valueOfX = (code) => loadText("two.m", `${TWO_BUSES}${code}\nmpc.x = x;`).extra.x;

// Each entry's x is what GNU Octave gave for its code, with MATPOWER 8.1 on its path.
test("statements give what Octave gives", () => {
  for (const { code, x } of JSON.parse(fs.readFileSync(fixture("formats", "octave.json"), "utf8"))) {
    const actual = valueOfX(code);
    assert.deepEqual([actual.length, actual[0].length], [x.length, x[0].length], code);
    x.flat().forEach((value, k) => assertRelative(actual.flat()[k], value, /sin/.test(code) ? 4e-16 : 0, code));
  }
});

test("the fast path reads every decimal as Number does", () => {
  const { int } = dice(1);
  const digits = (count) => Array.from({ length: count }, () => int(0, 9)).join("");
  const typed = Array.from({ length: 20000 }, () => `${int(0, 1) ? "-" : ""}${digits(int(1, 9))}.${digits(int(0, 9))}`);
  assert.deepEqual(valueOfX(`x = [${typed.join(" ")}];`), [typed.map((text) => Number(text) + 0)]);
});

test("a return ends the file's statements", () => {
  assert.equal(loadText("two.m", `${TWO_BUSES}return;\nmpc.baseMVA = 1;\nend`).baseMVA, 100);
});

test("any other statement is refused by its line", () => {
  const refusals = {
    "for k = 1:2, mpc.bus(k, PD) = 0; end": /cannot read the statement "for k/,
    "while 1, end": /cannot read the statement/,
    "disp(evalc('mpc.baseMVA = 1'))": /"evalc" in it could change the data/,
    "clear mpc": /would discard/,
    "clearvars -except x": /would discard/,
    "load other.mat": /cannot read the statement/,
    "clear all": /cannot read the statement/,
    "mpc.baseMVA += 1;": /cannot read the statement/,
    "mpc.bus_name{1} = 'a';": /cannot read the statement/,
    "function y = helper": /cannot read the statement/,
    "if 0, run_something; end": /cannot read the statement/,
    "x = scale_load(2, 3);": /"scale_load" is not a variable, nor a function/,
    "mpc = scale_load(2, mpc);": /"scale_load" is not a variable, nor a function/,
    "x = eval('1');": /"eval" is not a variable/,
    "x = constructor(1);": /"constructor" is not a variable/,
    "[a, b] = deal;": /cannot call "deal"/,
    "x = @() 1;": /expected a number/,
    "x = 3i;": /expected a real number/,
    "x = [1.2.3];": /expected a real number/,
    "x = sqrt(-1);": /not a real number/,
    "x = [1 2] * [3; 4];": /matrix algebra/,
    "x = mpc.bus(3, 1);": /subscript 3 is not a whole number from 1 to 2/,
    "mpc.bus(:, PD) = [1 2 3];": /cannot take a 1 x 3 table/,
    "x = 'open;": /no closing '/,
    "x = [1 2": /no closing "]"/,
    "if 1, x = 1;": /has no "end"/,
    "%{": /no closing "%}"/,
    "mpc = 1;": /already has fields/,
  };
  for (const [statement, message] of Object.entries(refusals)) {
    const read = () => loadText("two.m", TWO_BUSES + statement);
    assert.throws(read, { name: "GridbookError", message: /^loadGrid: .*two\.m, line 13: / }, statement);
    assert.throws(read, message, statement);
  }
});

test("harmless statements are skipped, with a note", () => {
  const before = "clc; clear all, close all\nformat long g\nwarning('off', 'all');\nmpc.version";
  const after =
    "k = 1; clear k\ndisp 'a; b'\nfprintf('%d buses; ok\\n', size(mpc.bus, 1)); format = 7; mpc.baseMVA = format;";
  const grid = loadText("two.m", TWO_BUSES.replace("mpc.version", before) + after);
  assert.deepEqual([grid.baseMVA, grid.buses], [7, loadText("two.m", TWO_BUSES).buses]);
  assert.match(grid.notes[0], /skipped: clc, clear, close, format, warning, disp, fprintf\./);
});

test("toggle_dcline turns a case's DC lines on and off", () => {
  const line = "mpc.dcline = [1 2 1 10 9 0 0 1 1 0 20 -5 5 -5 5 0 0];";
  const toggled = (state) => loadText("two.m", `${TWO_BUSES}${line}\nmpc = toggle_dcline(mpc, '${state}');`);
  assert.deepEqual([toggled("on").dcLines[0].inService, toggled("off").dcLines[0].inService], [true, false]);
});

test("a call in a case file has no effect", () => {
  const file = scratchFile("made.txt");
  assert.throws(() => loadText("two.m", `${TWO_BUSES}x = fopen('${file}', 'w');`), /"fopen" is not a variable/);
  assert.equal(fs.existsSync(file), false);
});
