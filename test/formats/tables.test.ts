import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid } from "../../kernel-lib/formats";
import { fixture } from "../support/grids";
import { elements, loadText } from "./support";

const CLEAN = "id,from,to,availability,ratingMVA\nL1,Plant,Köln,0.999,1250.5\nL2,Köln,7,0.8,90\n";
const csv = (text, options) => loadText("table.csv", text, options);
const utf16 = (text) => Buffer.from(text, "utf16le");

test("a branch list keeps its ids and its parallel lines", () => {
  const grid = loadGrid(fixture("inputs", "parallel_lines.csv"));
  assert.deepEqual(
    grid.branches.map(({ id, from, to, availability }) => [id, from, to, availability]),
    [
      ["L1", "Plant", "Hub", 0.9],
      ["L2", "Plant", "Hub", 0.8],
      ["L3", "Hub", "Town", 0.95],
    ],
  );
  assert.deepEqual(grid.notes, []);
});

const SAME = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": utf16(`\ufeff${CLEAN}`),
  "UTF-16 with no mark": utf16(CLEAN),
  "big-endian UTF-16 and tabs": utf16(`\ufeff${CLEAN.replaceAll(",", "\t")}`).swap16(),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  "decomposed accents": CLEAN.replace("ö", "o\u0308"),
  "CR LF": CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ",").replace("1250", "1.250"),
  "Excel's sep line": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
  "quoted decimal commas": CLEAN.replace("0.999,1250.5", '"0,999","1 250,5"').replace("0.8", '"0,8"'),
  percentages: CLEAN.replace("0.999", "99.9%").replace("0.8", "80 %"),
  "a heading in percent": CLEAN.replace("availability", "availability (%)")
    .replace("0.999", "99.9")
    .replace("0.8", "80"),
  "other headings": CLEAN.replace(/.*/, 'Line No., FROM BUS ,to_bus,Reliability,"Rating\n[MVA]"'),
  "a row of units": CLEAN.replace("ratingMVA\n", "rating\n,,,-,kVA\n")
    .replace("1250.5", "1250500")
    .replace(",90", ",9e4"),
  "units in cells": CLEAN.replace(",90", ",90000 kVA"),
  "titles and empty rows": `Lines\n"Survey, 2024",,\n\n${CLEAN.replace("\nL2", "\n,,,,\n\n# checked, twice\nL2")}\n  \n`,
  "a total": `${CLEAN}Total,,,,1340.5\n`,
  "a whole number with a point": CLEAN.replace(",7,", ",7.0,"),
};
for (const [name, content] of Object.entries(SAME)) {
  test(`a table with ${name} reads as the clean one`, () =>
    assert.deepEqual(elements(csv(content)), elements(csv(CLEAN))));
}

test("an ambiguity is named, and an option settles it", () => {
  const thousand = "from;to;ratingMVA\n1;2;1,250\n";
  assert.throws(() => csv(thousand), /line 2: "1,250" in the column "ratingMVA" could be 1250 or 1.25/);
  assert.equal(csv(thousand, { decimal: "," }).branch(1).ratingMVA, 1.25);
  assert.equal(csv(thousand, { decimal: "." }).branch(1).ratingMVA, 1250);
  assert.match(csv(`${thousand}2;3;0.5`).notes[0], /"1,250" .* was read as 1250/);
  assert.equal(csv("from,to,ratingMVA\n1,2,1.250").branch(1).ratingMVA, 1.25);

  const cyrillic = Buffer.from("from,to\n\xcc\xe8\xf0,B\n", "latin1");
  assert.throws(() => csv(cyrillic), /line 2: .*name its encoding/);
  assert.equal(csv(cyrillic, { encoding: "windows-1251" }).branch(1).from, "Мир");
  assert.equal(csv(Buffer.from("from,to\nAnne\x92s,B", "latin1")).branch(1).from, "Anne’s");

  const german = "Von;Nach;Länge;Leistung\nA;B;1,5;2500,0\n";
  assert.throws(() => csv(german), /headings are "Von", "Nach".*columns: \{ "Von": "from", "Nach": "to"/);
  const [branch] = csv(german, { columns: { Von: "from", nach: "to", Leistung: "rating (kVA)" } }).branches;
  assert.deepEqual([branch.to, branch.ratingMVA, branch.extra], ["B", 2.5, { Länge: 1.5 }]);
});

test("what could be misread is refused at its line", () => {
  const refusals = {
    "from,to,availability\nA,B,0,9": /line 2: the row has more cells than the header/,
    "from,to,availability\nA,B,95": /line 2: "95" .* write 95%/,
    "from,to,availability (%)\nA,B,0.95": /line 2: .* could be a share or a percentage/,
    "from,to,availability\n\nA,B,high": /line 3: "high" in the column "availability" is not a number/,
    "from,to,x\nA,B,#REF!": /line 2: .* a spreadsheet's error/,
    "from,to,x\nA,B,1 2": /line 2: .* is not a number/,
    "from,to,rating\nA,B,400 A": /line 2: .* not a number in a unit of ratingMVA/,
    "from,to,rating (A)\nA,B,400": /line 1: the column "rating \(A\)" has the unit "A"/,
    "from,to,r (ohm/km)\nA,B,1": /line 1: .* has the unit "ohm\/km"/,
    "from,to,x (ohm)\nA,B,1": /line 2: .* baseKV is needed/,
    "from,to,lambda,r\nA,B,1,4": /line 1: .* a repair time or a resistance/,
    "from,to,rateA,capacity\nA,B,1,2": /line 1: .* both mean ratingMVA/,
    "from,to,status\nA,B,maybe": /line 2: .* neither true nor false/,
    "from,to\nA,Hub\nhub,C": /line 3: "Hub" and "hub" could be one bus or two/,
    'name,from,to\n"two\nlines",A,B\nx,A,': /line 4: this branch has no "to"/,
    'from,to\nA,B\n"C,D\nE,F': /line 3: a quote is not closed/,
    "id,from,to\nL1,A,B\nL1,B,C": /line 3: branch "L1" is already at .*line 2/,
    "id,availability\n1,0.9": /line 1: this table could list buses or branches or generators/,
    "branch,availability\n1,0.9": /line 1: .* needs the column "from". To add data to a grid/,
    "from,to\n": /line 1: there are no rows/,
    "1,2\n2,3": /there is no header row/,
    " \n": /the file is empty/,
  };
  for (const [text, message] of Object.entries(refusals)) assert.throws(() => csv(text), message, text);
});

test("ids keep their spelling, and names serve where there are no ids", () => {
  assert.deepEqual(
    csv("from,to\n007,1.10\n1.1,12").buses.map(({ id }) => id),
    ["007", "1.10", "1.1", 12],
  );
  assert.equal(csv("name,from,to\nNorth,1,2").branch("North").to, 2);
});

test("reliability data in other terms", () => {
  const [unit] = csv("unit,bus,size,MTTF (h),repair rate,FOR\nU1,1,20,2190,365,2%").generators;
  assert.deepEqual([unit.maxMW, unit.failuresPerYear, unit.repairHours, unit.outageProbability], [20, 4, 24, 0.02]);
  assert.equal(csv("from,to,λ,r (days)\n1,2,1,2").branch(1).repairHours, 48);
});

test("unknown columns, missing values and short rows are reported", () => {
  const grid = csv("from,to,x,availabilty\nA,B,n/a,0.9\nB,C,0.1");
  assert.deepEqual([grid.branch(1).x, grid.branch(1).extra], [undefined, { availabilty: 0.9 }]);
  for (const said of [/"availabilty"/, /fewer cells .*: 3/, /"n\/a" .* an empty cell/])
    assert.match(grid.notes.join("\n"), said);
});
