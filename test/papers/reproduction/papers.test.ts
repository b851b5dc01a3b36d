import assert from "node:assert/strict";
import { test } from "node:test";
import { scoreboard } from "../../../kernel-lib";

async function exceptions(paper, figures) {
  const { entries } = await scoreboard({ paper });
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
