import assert from "node:assert/strict";
import { test } from "node:test";
import { paper4 } from "../../../kernel-lib/papers/reproduction/paper4";
import { assertClose } from "../../support/assert";

const entries = paper4();
const names = (keep) => entries.filter(keep).map(({ where, item }) => `${where}, ${item}`);
const column = (table) =>
  entries.filter(({ where, item }) => where === table && item.endsWith("reference")).map((e) => Number(e.computed));

test("paper 4 matches, but for bus 5, two quoted values, one slip and the AC column", () => {
  const withVerdict = (wanted) => names(({ verdict }) => verdict === wanted);
  assert.equal(entries.length, 44);
  assert.deepEqual(withVerdict("erratum"), ["Table 2, Bus 6, difference"]);
  assert.deepEqual(withVerdict("differs"), [
    "Table 1, Bus 2, reference",
    "Table 1, Bus 3, reference",
    "Table 1, Bus 5, tearing",
    "Table 1, Bus 5, difference",
    "Table 2, Bus 5, tearing",
    "Table 2, Bus 5, difference",
    "Table 2, Bus 5, error (%)",
  ]);
  assert.deepEqual(
    withVerdict("input not published"),
    [2, 3, 4, 5, 6].map((bus) => `Table 2, Bus ${bus}, reference`),
  );
});

test("only the matches that played no part in setting up the calculation count as tests", () => {
  const matching = (wanted) => names(({ verdict, role }) => verdict === "matches" && role === wanted);
  assert.deepEqual(matching("test"), ["Table 1, Bus 1, tearing", "Text, Bus 6 with no overload"]);
  assert.equal(matching("fitted").length, 8);
  assert.equal(matching("arithmetic").length, 16);
  // Table 2's copy of the tearing column.
  assert.equal(matching("repeat").length, 5);
});

test("proportional shedding gives the network-flow column that shedding each bus first gives", () => {
  assertClose(column("Table 1"), [0.9916657, 0.9916175, 0.9916174, 0.9916161, 0.9904784], 5e-7);
});

test("the AC column has the radial bus 6 least reliable, and below its network-flow value", () => {
  const ac = column("Table 2");
  assert.equal(Math.min(...ac), ac[4]);
  assert.ok(ac[4] < column("Table 1")[4]);
});
