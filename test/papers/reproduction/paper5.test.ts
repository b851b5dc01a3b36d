import assert from "node:assert/strict";
import { test } from "node:test";
import { cascadeReadings, loadGrid, loadImportance, scoreboard } from "../../../kernel-lib";
import { claim, claimAcross } from "../../../kernel-lib/papers/reproduction/paper5-claim";
import { BEST, DEFAULT, LOCAL } from "../../../kernel-lib/papers/reproduction/paper5-data";

const { readings, values } = cascadeReadings();
const board = scoreboard({ paper: 5 });
const finding = (holds) => ({ holds, evidence: "" });
const entriesIn = async (where) => (await board).entries.filter((entry) => entry.where === where);

test("of 17 distinct readings, the scoreboard's fits the bus table best, and gives the paper's top buses", () => {
  assert.equal(new Set(readings.map(({ options }) => JSON.stringify(options))).size, 17);
  assert.deepEqual([readings[0].options, readings[0].bus.top], [BEST, [6, 8, 28]]);
  assert.ok(readings.every(({ bus, branch }) => bus.k === 4 && branch.k === 3));
});

test("the readings that were run to N-5 have the errors that the manual gives", () => {
  assert.deepEqual(
    readings
      .filter(({ bus }) => bus.wholeError !== undefined)
      .map(({ options, bus, branch }) => [options, bus.wholeError.toFixed(3), branch.wholeError?.toFixed(3)]),
    [
      [BEST, "0.021", "0.042"],
      [LOCAL, "0.036", undefined],
      [DEFAULT, "0.057", "0.023"],
    ],
  );
});

test("each value's range is that of Spearman's formula over the readings' sweeps", () => {
  const grid = loadGrid("case30");
  // No buses tie at N-2 or above, so the formula for distinct ranks holds.
  const spearman = readings.map(({ bus }) => {
    const [, two, , four] = loadImportance(grid, bus.sweep).levels;
    const squares = two.ranking.map(({ id, rank }) => (rank - four.ranking.find((row) => row.id === id).rank) ** 2);
    return 1 - (6 * squares.reduce((a, b) => a + b)) / (30 * (30 ** 2 - 1));
  });
  const { best, low, high, readings: count } = values.find(({ table, k }) => table === 2 && k.join() === "2,4");
  assert.deepEqual(
    [best, low, high, count].map((value) => value.toFixed(9)),
    [spearman[0], Math.min(...spearman), Math.max(...spearman), 17].map((value) => value.toFixed(9)),
  );
  assert.equal(values.length, 26);
  assert.ok(values.every((value) => value.low <= value.best && value.best <= value.high));
});

test("every count and total of the grids matches, and only bus 37's betweenness differs in the text", async () => {
  const entries = (await board).entries.filter(({ where }) => /Table 1|Section/.test(where));
  assert.equal(entries.length, 66);
  assert.deepEqual(
    entries
      .filter(({ verdict, item }) => verdict !== "matches" && !/^case(57|118): Rating/.test(item))
      .map(({ item }) => item),
    ["case118: bus 37's betweenness"],
  );
});

test("the table that chose the reading is fitted, and the branch table tests it", async () => {
  assert.deepEqual(
    (await entriesIn("Table 2")).map(({ role }) => role),
    Array(10).fill("fitted"),
  );
  assert.deepEqual(
    (await entriesIn("Table 3")).map(({ role }) => role),
    ["fitted", ...Array(9).fill("test")],
  );
  assert.deepEqual(
    (await entriesIn("Section 3")).map(({ role }) => role),
    Array(3).fill("input"),
  );
});

test("nothing that rests on a stand-in is a match", async () => {
  const beyondCase30 = (await entriesIn("Conclusions")).filter(({ item }) => !item.startsWith("case30"));
  const entries = [...beyondCase30, ...(await entriesIn("Table 4")), ...(await entriesIn("Table 5"))];
  assert.deepEqual(
    entries.map(({ verdict }) => verdict),
    Array(19).fill("input not published"),
  );
  assert.deepEqual(
    [claim("", finding(true)), claim("", finding(false)), claim("", finding(true), "ours.")].map(
      ({ verdict }) => verdict,
    ),
    ["matches", "differs", "input not published"],
  );
});

test("a conclusion counts for or against the paper only if every reading agrees", () => {
  const verdictIf = (holds) => claimAcross("", (reading) => finding(holds(reading))).verdict;
  assert.deepEqual(
    [() => true, () => false, (reading) => reading === BEST, (reading) => reading !== BEST].map(verdictIf),
    ["matches", "differs", "input not published", "input not published"],
  );
});

test("on case30, four conclusions hold, four depend on the reading, and one fails", async () => {
  const own = (await entriesIn("Conclusions")).filter(({ item }) => item.startsWith("case30"));
  const items = (answer) => own.filter(({ computed }) => computed === answer).map(({ item }) => item.slice(8));
  assert.equal(items("yes").length, 4);
  assert.deepEqual(items("no"), ["branches rank exactly alike at N-4 and N-5"]);
  assert.deepEqual(items("depends on the reading"), [
    "for buses, topology correlates weakly with AC",
    "for branches, topology correlates weakly with AC",
    "DC misses buses 6, 13, 28",
    "DC tends to overrate buses with large loads",
  ]);
});

test("paper 5 has one match that could have come out otherwise", async () => {
  const { papers, entries } = await board;
  const matching = entries.filter(({ role, verdict }) => role === "test" && verdict === "matches");
  assert.deepEqual(
    matching.map(({ item }) => item),
    ["case30, branch ranks: N-3 with N-4"],
  );
  assert.match(papers[0].summary, /^Paper 5, AC importance, is partly reproduced: 1 of 10 tests matches\./);
});
