// Follows the options that refusals end in, as a user would paste them, until the grid loads.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid } from "../../kernel-lib/formats";
import { dice } from "../support/grids";
import { scratchFolder, workbook } from "./support";

function choicesIn({ message }) {
  const ending = /[gG]ive (\{ .* \})\.$/.exec(message.slice(message.indexOf("The headings are") + 1));
  assert.ok(ending, message);
  return ending[1].split(/(?<=\}) or (?=\{)/).map((text) => new Function(`return ${text}`)());
}

/** Takes the choice that `pick` gives at each refusal. */
function followed(source, pick = (choices) => choices[0], check = () => {}) {
  let options = {};
  for (let step = 0; step < 12; step++) {
    try {
      return loadGrid(source, options);
    } catch (error) {
      check(error.message);
      options = pick(choicesIn(error));
    }
  }
  return assert.fail(`the advice goes round in circles: ${JSON.stringify(options)}`);
}

function scrambled(seed) {
  const { int, real } = dice(seed);
  const word = () =>
    Array.from({ length: int(5, 8) }, () => "qzjkwüж "[int(0, 6)]).join("") + ["", ": a", ' "b"'][int(0, 2)];
  const spell = [(k) => k + 1, (k) => `N${k}`, (k) => 101 + 3 * k][int(0, 2)];
  const ids = Array.from({ length: int(4, 8) }, (_, k) => spell(k));
  const decimal = () => int(1, 99) + 0.5;
  const ends = ids.slice(1).map((id, k) => [ids[int(0, k)], id]);
  const units = [ids[0], ids[2], ids[2]];
  const tables = {
    buses: [["bus", "load"], ...ids.map((id) => [id, decimal()])],
    lines: [["id", "from", "to", "x"], ...ends.map((pair, k) => [`L${k}`, ...pair, decimal() / 100])],
    generators: [["name", "bus", "Pmax"], ...units.map((bus, k) => [`G${k}`, bus, decimal()])],
  };
  const isNamed = real() < 0.7;
  const sheets = Object.entries(tables).map(([name, [heads, ...rows]]) => {
    const headings = heads.map((heading) => (isNamed && real() < 0.3 ? heading : word()));
    return [isNamed ? name : word().slice(0, 5), [...(real() < 0.3 ? [["A survey"]] : []), headings, ...rows]];
  });
  const delimiter = ",;\t"[int(0, 2)];
  const cell = (value) => (/["]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const csv = (rows) => rows.map((row) => row.map(cell).join(delimiter)).join("\n");
  const files =
    seed % 4 === 0
      ? { "book.xlsx": workbook(Object.fromEntries(sheets)) }
      : Object.fromEntries(sheets.map(([name, rows]) => [`${name}.csv`, csv(rows)]));
  return { source: scratchFolder(files), ids, ends, units };
}

test("the first advice on scrambled headings leads to the right network", () => {
  for (let seed = 0; seed < 16 * Number(process.env.GRIDBOOK_FUZZ ?? 1); seed++) {
    const { source, ids, ends, units } = scrambled(seed);
    const grid = followed(source, undefined, (message) => {
      assert.match(message, /The headings are "/);
      assert.doesNotMatch(message, /no header row/);
    });
    const found = [
      grid.buses.map(({ id }) => id),
      grid.branches.map(({ from, to }) => [from, to]),
      grid.generators.map(({ bus }) => bus),
    ];
    assert.deepEqual(found, [ids, ends, units], `seed ${seed}: ${grid.notes.join("\n")}`);
  }
});

const LINES = { "lines.csv": "from,to,x\n1,2,0.1\n2,3,0.1" };
const LOADS = { ...LINES, "loads.csv": "bus,load\n2,50", "units.csv": "unit,bus,Pmax\nW,1,90" };
const REFUSED = [
  { "a.csv": "1,2,0.1\n2,3,0.2" },
  { "a.csv": "from,to,x,x\n1,2,0.1,0.2" },
  { "a.csv": "from,to,x (furlongs),availability,status\n1,2,3,95,maybe\n2,3,3,90,1" },
  { "a.csv": "id,from,to\nL1,A,B\nL1,B,C\nL2,C,\nL3,b,D" },
  { "a.csv": "from,to,x (ohm),lambda,r\n1,2,3,1,4" },
  { "a.csv": "from;to;rating;repair\n1;2;1,250;-4\n2;3;9;4" },
  { ...LINES, "buses.csv": "bus,type,Pdi\n1,1,0\n2,3,0.4\n3,3,0.2\n3,3,0.2" },
  { ...LINES, "buses.csv": "bus,load\n1,5\n2,5" },
  { ...LINES, "generators.csv": "name,Ort,Pmax\nA,1,5", "storage.csv": "bus,Pmax\n1,5" },
  { ...LINES, "demand.csv": "scenario,bus,MW\n1,2,4\n2,2,5", "switch.csv": "bus,element,et\n1,2,b" },
  { ...LOADS, "load.csv": "Zeit,Last\n01/02/2030 10:00,0.5\n01/02/2030 11:00,0.6" },
  { ...LOADS, "load.csv": "hour,load\n1,50\n2,60", "wind.csv": "hour,W,X\n1,5,5\n2,6,6\n3,7,7" },
  { ...LOADS, "load.csv": "hour,scenario,bus,MW\n1,a,2,5\n2,a,2,6\n1,b,2,7\n2,b,2,8" },
  { ...LOADS, "wind.csv": "hour,farm,MW\n1,W,5\n2,W,6\n1,V,7\n2,V,8" },
  { ...LOADS, "load.csv": "hour,load\n1,50\n2,60\n4,70\n5,70", "maintenance.csv": "unit,start,hours\nW,5,10\nX,1,1" },
];
test("every refusal ends in options, and the first and the last both lead to a grid", () => {
  for (const files of REFUSED) {
    const source = scratchFolder(files);
    assert.throws(() => loadGrid(source), undefined, JSON.stringify(files));
    for (const pick of [(choices) => choices[0], (choices) => choices.at(-1)])
      assert.ok(followed(source, pick).buses.length > 0, JSON.stringify(files));
  }
});

test("advice keeps the unit that an unknown heading shows", () => {
  const grid = followed(
    scratchFolder({ ...LINES, "loads.csv": "Ort,Last (kW)\n2,500", "a.csv": "hour,Netz （kW）\n1,250" }),
  );
  assert.deepEqual([grid.bus(2).loadMW, grid.series.load], [0.5, [0.5]]);
});

test("a table that was taken for all the buses can be left out in one step", () => {
  const source = scratchFolder({ ...LINES, "shares.csv": "bus,share\n2,0.4" });
  assert.equal(followed(source, (choices) => choices.at(-1)).branches.length, 2);
});

test("a header's row, rows to skip and columns by position can be given", () => {
  const source = scratchFolder({ "a.csv": "A,B,0.1\nB,C,0.2\nC,D,0.3" });
  const columns = { "column 1": "from", "a.csv: column 2": "to", "column 3": "x" };
  const reactances = (options) => loadGrid(source, { columns, ...options }).branches.map(({ x }) => x);
  assert.deepEqual(reactances({ headerRow: { a: 0 } }), [0.1, 0.2, 0.3]);
  assert.deepEqual(reactances({ headerRow: { a: 1 }, skipRows: { "a.csv": [3] } }), [0.2]);
  assert.throws(() => loadGrid(source, { skipRows: { a: 3 } }), /skipRows must be an object such as/);
});
