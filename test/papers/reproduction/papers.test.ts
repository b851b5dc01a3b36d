import assert from "node:assert/strict";
import { test } from "node:test";
import { published, scoreboard } from "../../../kernel-lib";

const boards = [1, 2, 3].map((paper) => scoreboard({ paper }));
const testsOf = async (paper) => (await boards[paper - 1]).entries.filter(({ role }) => role === "test");

async function exceptions(paper, figures) {
  const { entries } = await boards[paper - 1];
  assert.equal(entries.length, figures);
  return entries
    .filter(({ verdict }) => verdict !== "matches")
    .map(({ verdict, where, item }) => `${verdict}: ${where}, ${item}`);
}

test("every figure of paper 1 matches, but for its errata", async () => {
  assert.deepEqual(await exceptions(1, 174), [
    "erratum: Matrix P, P(3,4)",
    "erratum: Equation 21, P(2,t)",
    "erratum: Table I, Buses along 2>4>3",
    "erratum: Table II, Paths, 2 to 5",
    "erratum: Table III, Smallest cuts, 1 to 4",
    "erratum: Table III, Heading of the fourth block",
    "erratum: Table III, Smallest cuts, 2 to 3",
    "erratum: Table III, Paths, 2 to 4",
    "erratum: Table IV, Smallest cuts, 1 to 5",
  ]);
});

test("every figure of paper 2 matches, but for its errata", async () => {
  assert.deepEqual(await exceptions(2, 197), [
    "erratum: Reliability matrix, R(1,5)",
    "erratum: Reliability matrix, R(2,4)",
    "erratum: Reliability matrix, R(3,2)",
    "erratum: Reliability matrix, R(3,4)",
    "erratum: Reliability matrix, R(4,1)",
    "erratum: Reliability matrix, R(4,2)",
    "erratum: Table 1, Row 2, path",
    "erratum: Table 1, Row 6, path",
    "erratum: Table 1, Row 7, path",
    "erratum: Cases (i) to (vii), text, Case (iii), reliability",
    "erratum: Cases (i) to (vi), tables, Row 7, path",
    "erratum: Case (vii), table, Row 2, buses",
    "erratum: Case (vii), table, Row 3, buses",
    "erratum: Case (vii), table, Row 5, buses",
    "erratum: Case (vii), table, Row 6, buses",
    "erratum: Case (vii), table, Row 7, buses",
    "erratum: Case (vii), table, Row 8, buses",
    "erratum: Case (vii), table, Row 13, buses",
    "erratum: Case (vii), table, Row 13, path",
    "erratum: Case (vii), table, Row 14, buses",
    "erratum: Case (vii), table, Row 15, buses",
    "erratum: Case (vii), table, Row 16, buses",
    "erratum: Case (vii), table, Row 21, buses",
    "erratum: Case (vii), table, Row 21, path",
    "erratum: Case (vii), table, Row 22, buses",
    "erratum: Case (vii), table, Row 23, buses",
  ]);
});

test("every figure of paper 3 matches", async () => {
  assert.deepEqual(await exceptions(3, 84), []);
});

test("papers 1 to 3 are reproduced, and no test rests on a fit", async () => {
  const outcomes = (await Promise.all(boards)).map(({ papers: [{ outcome, matches, tests }] }) => [
    outcome,
    matches,
    tests,
  ]);
  assert.deepEqual(outcomes, [
    ["reproduced", 39, 42],
    ["reproduced", 32, 35],
    ["reproduced", 19, 19],
  ]);
  for (const paper of [1, 2, 3]) for (const { note } of await testsOf(paper)) assert.doesNotMatch(note, /Fitted/);
});

test("paper 2's running reliabilities count once each, and the first, which was fitted, not at all", async () => {
  const values = (await testsOf(2))
    .filter(({ where }) => /Case|Table 2/.test(where))
    .map(({ computed }) => Number(computed).toFixed(6));
  assert.equal(new Set(values).size, 23);
  assert.equal(values.length, 23);
  assert.ok(!values.includes("0.573750"));
});

test("paper 3's weights, its counts of all contingencies and its probability are no tests", async () => {
  const tests = await testsOf(3);
  const ks = tests.filter(({ where }) => where === "Table 2").map(({ item }) => Number(/\d+/.exec(item)));
  assert.deepEqual(ks, [1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]);
  assert.ok(tests.every(({ where }) => where !== "Table 1" && where !== "Equation 5"));
  // The printed counts alone give the printed probability.
  const { table2, outageProbability: p, probability } = published(3);
  const fromTable = table2.reduce((sum, count, i) => sum + count * p ** (i + 1) * (1 - p) ** (40 - i), 0);
  assert.equal(fromTable.toExponential(4), probability);
});
