// Damaged files must give a grid or an error that says where, and nothing else. GRIDBOOK_FUZZ multiplies the rounds.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { examplePath, loadGrid } from "../../kernel-lib/formats";
import { GridbookError } from "../../kernel-lib/core";
import { dice, fixture } from "../support/grids";
import { editedCopy } from "./other-formats";
import { asRawx, rawCase } from "./raw-cases";
import { rewritten, scratchFile, TWO_BUSES } from "./support";

const PIECES = [
  ..."[](){}'\";,:=%#.-+*/^~\\\n\t 019eé\0",
  ..."... end if else return Inf NaN 1e999 null [] '' %{ %} (:) __proto__ mpc.bus (end+1,:)".split(" "),
];
const read = (...parts) => fs.readFileSync(fixture(...parts), "utf8");

function damaged(text, { int }) {
  for (let edits = int(1, 3); edits > 0; edits--) {
    const [at, from] = [int(0, text.length), int(0, text.length)];
    const piece = [PIECES[int(0, PIECES.length - 1)], "", text.slice(from, from + int(1, 30))][int(0, 2)];
    text = text.slice(0, at) + piece + text.slice(at + [0, 1, int(0, 20)][int(0, 2)]);
  }
  return text;
}

function fuzz(title, name, rounds, make, others = []) {
  test(`fuzzing ${title}`, () => {
    const file = scratchFile(name);
    const outcomes = new Set();
    for (let seed = 0; seed < rounds * Number(process.env.GRIDBOOK_FUZZ ?? 1); seed++) {
      fs.writeFileSync(file, make(dice(seed)));
      try {
        loadGrid([...others, file]);
        outcomes.add("read");
      } catch (error) {
        assert.ok(
          error instanceof GridbookError && error.message.startsWith(`loadGrid: ${file}`),
          `seed ${seed}: ${error.stack}`,
        );
        const located =
          /, (line|row) \d+: |there is no \w*\.?\w+\. A MATPOWER|is empty|\.(xlsx|mat|nc)[:,] |\.(json|rawx), table /;
        assert.match(error.message, located, `seed ${seed}: ${error.message}`);
        outcomes.add("refused");
      }
    }
    assert.equal(outcomes.size, 2);
  });
}

const pick = (list, random) => list[random.int(0, list.length - 1)];
const cases = [
  read("inputs", "scattered_ids.m"),
  read("inputs", "ohms_and_kilowatts.m"),
  read("formats", "saved_v1.m"),
];
const statements = JSON.parse(read("formats", "octave.json")).map(({ code }) => `${code}\nmpc.x = x;`);
const json = read("formats", "grid-v1.json");
const tables = ["branch-list.csv", "feeder"]
  .flatMap((name) =>
    name === "feeder"
      ? ["buses.csv", "generators.csv"].map((file) => `${examplePath(name)}/${file}`)
      : examplePath(name),
  )
  .map((file) => fs.readFileSync(file, "utf8"));
const rates = fs.readFileSync(examplePath("case39-reliability.csv"), "utf8");
const book = fs.readFileSync(fixture("formats", "feeder.xlsx"));

fuzz("case files", "a.m", 1000, (random) => damaged(pick(cases, random), random));
fuzz("statements", "a.m", 1500, (random) => TWO_BUSES + damaged(pick(statements, random), random));
fuzz("JSON", "a.json", 1000, (random) => damaged(json, random));
fuzz("CSV", "a.csv", 400, (random) => damaged(pick(tables, random), random));
fuzz("a table added to a case", "a.csv", 100, (random) => damaged(rates, random), [loadGrid("case39")]);
fuzz("a sheet's XML", "a.xlsx", 60, (random) => rewritten(book, "sheet2.xml", (xml) => damaged(xml, random)));
fuzz("a workbook's bytes", "a.xlsx", 100, ({ int }) => book.with(int(0, book.length - 1), int(0, 255)));

const raws = [
  rawCase({ version: 32, cw: 2, cz: 3, cm: 2 }),
  rawCase({ version: 36 }),
  read("inputs", "programs", "version-23.raw"),
];
const rawx = asRawx(rawCase({ version: 35 })).replace(/\n */g, "");
const netCdf = fs.readFileSync(fixture("formats", "pypsa.nc"));
const net = read("formats", "pandapower.json");
const mats = ["octave-v6", "octave-v7", "scipy"].map((name) =>
  fs.readFileSync(fixture("formats", "mat", `${name}.mat`)),
);

fuzz("RAW files", "a.raw", 600, (random) => damaged(pick(raws, random), random));
fuzz("RAWX files", "a.rawx", 300, (random) => damaged(rawx, random));
fuzz("netCDF files", "a.nc", 25, ({ int }) => netCdf.with(int(0, netCdf.length - 1), int(0, 255)));
fuzz("pandapower's JSON", "a.json", 100, (random) => damaged(net, random));
fuzz("pandapower's tables", "a.json", 200, (random) => {
  const copy = JSON.parse(net);
  const table = pick(
    Object.values<{ orient?: string }>(copy._object).filter((value) => value?.orient),
    random,
  );
  const frame = JSON.parse(table._object);
  const row = pick(frame.data, random);
  row[random.int(0, row.length - 1)] = pick([null, 0, -1, 1e308, "x", "", true, [], {}], random);
  table._object = JSON.stringify(frame);
  return JSON.stringify(copy);
});
fuzz("MAT-files", "a.mat", 600, (random) => {
  const bytes = pick(mats, random);
  return bytes.with(random.int(120, bytes.length - 1), pick([0, 1, 14, 127, 255, random.int(0, 255)], random));
});

for (const name of ["pypsa", "rts-gmlc"]) {
  test(`fuzzing the folder of ${name}`, () => {
    const folder = editedCopy(fixture("formats", name));
    const files = fs
      .readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".csv"))
      .sort();
    const outcomes = new Set();
    for (let seed = 0; seed < 120 * Number(process.env.GRIDBOOK_FUZZ ?? 1); seed++) {
      const random = dice(seed);
      const file = `${folder}/${pick(files, random)}`;
      const text = fs.readFileSync(file, "utf8");
      fs.writeFileSync(file, damaged(text, random));
      try {
        loadGrid(folder);
        outcomes.add("read");
      } catch (error) {
        assert.ok(
          error instanceof GridbookError && error.message.startsWith(`loadGrid: ${folder}`),
          `seed ${seed}: ${error.stack}`,
        );
        outcomes.add("refused");
      }
      fs.writeFileSync(file, text);
    }
    assert.equal(outcomes.size, 2);
  });
}
