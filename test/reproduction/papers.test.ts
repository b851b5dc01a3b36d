import assert from "node:assert/strict";
import { test } from "node:test";
import { scoreboard } from "../../kernel-lib";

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

test("paper 4 matches, but for bus 5, one slip and the columns that it quotes", async () => {
  assert.deepEqual(await exceptions(4, 44), [
    "input not published: Table 1, Bus 2, reference",
    "input not published: Table 1, Bus 3, reference",
    "input not published: Table 1, Bus 4, reference",
    "differs: Table 1, Bus 5, tearing",
    "input not published: Table 1, Bus 5, reference",
    "differs: Table 1, Bus 5, difference",
    "input not published: Table 1, Bus 6, reference",
    "input not published: Table 2, Bus 2, reference",
    "input not published: Table 2, Bus 3, reference",
    "input not published: Table 2, Bus 4, reference",
    "differs: Table 2, Bus 5, tearing",
    "input not published: Table 2, Bus 5, reference",
    "differs: Table 2, Bus 5, difference",
    "differs: Table 2, Bus 5, error (%)",
    "input not published: Table 2, Bus 6, reference",
    "erratum: Table 2, Bus 6, difference",
  ]);
});

test("paper 5's verdicts, on its conclusions too, stay as they are", async () => {
  assert.deepEqual(await exceptions(5, 102), [
    "input not published: Table 1, case57: Rating, total (MVA)",
    "input not published: Table 1, case57: Rating, least (MVA)",
    "input not published: Table 1, case57: Rating, most (MVA)",
    "input not published: Table 1, case118: Rating, total (MVA)",
    "input not published: Table 1, case118: Rating, least (MVA)",
    "input not published: Table 1, case118: Rating, most (MVA)",
    "differs: Table 2, case30, bus ranks: N-1 with N-3",
    "differs: Table 2, case30, bus ranks: N-1 with N-4",
    "differs: Table 2, case30, bus ranks: N-1 with N-5",
    "differs: Table 2, case30, bus ranks: N-2 with N-3",
    "differs: Table 2, case30, bus ranks: N-2 with N-4",
    "differs: Table 2, case30, bus ranks: N-2 with N-5",
    "differs: Table 2, case30, bus ranks: N-3 with N-4",
    "differs: Table 2, case30, bus ranks: N-3 with N-5",
    "differs: Table 2, case30, bus ranks: N-4 with N-5",
    "differs: Table 3, case30, branch ranks: N-1 with N-2",
    "differs: Table 3, case30, branch ranks: N-1 with N-3",
    "differs: Table 3, case30, branch ranks: N-1 with N-4",
    "differs: Table 3, case30, branch ranks: N-1 with N-5",
    "differs: Table 3, case30, branch ranks: N-2 with N-3",
    "differs: Table 3, case30, branch ranks: N-2 with N-4",
    "differs: Table 3, case30, branch ranks: N-2 with N-5",
    "differs: Table 3, case30, branch ranks: N-3 with N-4",
    "differs: Table 3, case30, branch ranks: N-3 with N-5",
    "differs: Table 3, case30, branch ranks: N-4 with N-5",
    "input not published: Table 4, case118, bus ranks: N-1 with N-2",
    "input not published: Table 4, case118, bus ranks: N-1 with N-3",
    "input not published: Table 4, case118, bus ranks: N-2 with N-3",
    "input not published: Table 5, case118, branch ranks: N-1 with N-2",
    "input not published: Table 5, case118, branch ranks: N-1 with N-3",
    "input not published: Table 5, case118, branch ranks: N-2 with N-3",
    "differs: Section 4, case118: bus 37's betweenness",
    "differs: Conclusions, Branches rank exactly alike at N-4 and N-5",
  ]);
});
