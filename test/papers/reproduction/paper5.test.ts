import assert from "node:assert/strict";
import { test } from "node:test";
import { cascadeReadings, loadGrid, loadImportance, scoreboard } from "../../../kernel-lib";
import { claim } from "../../../kernel-lib/papers/reproduction/paper5-claim";
import { BEST, DEFAULT } from "../../../kernel-lib/papers/reproduction/paper5-data";

const { readings, values } = cascadeReadings();
const board = scoreboard({ paper: 5 });
const entriesIn = async (where) => (await board).entries.filter((entry) => entry.where === where);

test("of 15 distinct readings, the scoreboard's fits the bus table best, and gives the paper's top buses", () => {
  assert.equal(new Set(readings.map(({ options }) => JSON.stringify(options))).size, 15);
  assert.deepEqual([readings[0].options, readings[0].bus.top], [BEST, [6, 8, 28]]);
  assert.ok(readings.every(({ bus, branch }) => bus.k === 4 && branch.k === 3));
});

test("the best reading and the default have the errors that the manual gives", () => {
  assert.deepEqual(
    readings
      .filter(({ bus }) => bus.wholeError !== undefined)
      .map(({ options, bus, branch }) => [options, bus.wholeError.toFixed(3), branch.wholeError.toFixed(3)]),
    [
      [BEST, "0.021", "0.042"],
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
    [spearman[0], Math.min(...spearman), Math.max(...spearman), 15].map((value) => value.toFixed(9)),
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
    Array(3).fill("arithmetic"),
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
    [claim("", true, ""), claim("", false, ""), claim("", true, "", "ours.")].map(({ verdict }) => verdict),
    ["matches", "differs", "input not published"],
  );
});

test("on case30, five of the paper's nine conclusions hold", async () => {
  const own = (await entriesIn("Conclusions")).filter(({ item }) => item.startsWith("case30"));
  assert.equal(own.length, 9);
  assert.deepEqual(
    own.filter(({ verdict }) => verdict !== "matches").map(({ item }) => item),
    [
      "case30: branches rank exactly alike at N-4 and N-5",
      "case30: for buses, topology correlates weakly with AC",
      "case30: DC misses buses 6, 13, 28",
      "case30: DC tends to overrate buses with large loads",
    ],
  );
});
