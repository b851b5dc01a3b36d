import assert from "node:assert/strict";
import { test } from "node:test";
import { outcomeOf } from "../../../kernel-lib/papers/reproduction/outcome";
import { compare, compareAll } from "../../../kernel-lib/papers/reproduction/verdict";

const verdict = (printed, computed, more = {}) =>
  compare({ where: "Table 1", item: "x", printed, computed, ...more }).verdict;

test("a value matches only at its printed precision", () => {
  assert.equal(verdict("0.8", 0.84), "matches");
  assert.equal(verdict("0.80", 0.84), "differs");
  assert.equal(verdict("2.4e11", 244644211969n), "matches");
  assert.equal(verdict("2.4e11", 245100000000n), "differs");
  assert.equal(verdict("1, 2, 4", "1, 2, 4"), "matches");
  assert.equal(verdict("0.5", NaN), "differs");
});

test("a value that was cut off matches only where the paper does that", () => {
  assert.equal(verdict("0.94517", 0.9451768), "differs");
  assert.equal(verdict("0.94517", 0.9451768, { truncates: true }), "matches");
  assert.equal(verdict("0.94518", 0.94517, { truncates: true }), "differs");
});

test("an erratum needs our value to be the corrected one", () => {
  const erratum = { corrected: "0.441", why: "It uses F = 0.8." };
  assert.equal(verdict("0.504", 0.441, { erratum }), "erratum");
  assert.equal(verdict("0.504", 0.45, { erratum }), "differs");
});

test("a stand-in is never called a match", () => {
  assert.equal(verdict("7702", 7702, { standIn: "Ratings scaled to this total." }), "input not published");
});

const value = (more) => ({ where: "Table 1", item: "x", printed: "1", computed: 1, ...more });

test("a result that is printed several times is counted once, and not at all if it was fitted", () => {
  const roles = (...values) => compareAll(values.map(value)).map(({ role }) => role);
  assert.deepEqual(roles({ result: "a" }, { result: "b" }, { result: "a" }, {}), ["test", "test", "repeat", "test"]);
  assert.deepEqual(roles({ result: "a" }, { result: "a", fitted: "the wiring." }), ["repeat", "fitted"]);
  assert.deepEqual(roles({ result: "a", printed: "2" }, { result: "a" }), ["repeat", "test"]);
});

test("a paper's outcome rests on its tests, and any difference keeps it from being reproduced", () => {
  const outcome = (...values) => outcomeOf(1, compareAll(values.map(value))).outcome;
  assert.equal(outcome({}, { printed: "2", erratum: { corrected: "1", why: "" } }), "reproduced");
  assert.equal(outcome({}, { printed: "2", role: "fitted" }), "partly reproduced");
  assert.equal(outcome({}, { standIn: "ours." }), "partly reproduced");
  assert.equal(outcome({ printed: "2" }, { role: "input" }, { role: "repeat" }), "not reproduced");
});
