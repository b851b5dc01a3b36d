import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, chooseUpgrades, Grid, LimitError, reliability, tables } from "../../../kernel-lib";
import { render } from "../../../kernel-lib/display/render";
import { seededRandom } from "../../../kernel-lib/engine/numeric/random";
import { assertClose } from "../../support/assert";

const ring = new Grid({ branches: [1, 2, 3, 4, 5].map((from) => ({ from, to: from + 1, availability: 0.9 })) });
const measure = (grid) => reliability(grid, { from: 1, to: 6 });
const line = (from, to, cost, availability = 0.9) => ({
  cost,
  change: (grid) => grid.addBranch({ from, to, availability }),
});

function randomCandidates(seed, count) {
  const random = seededRandom(seed);
  const whole = (most) => 1 + Math.floor(most * random());
  const entries = Array.from({ length: count }, (_, k) => {
    const from = whole(5);
    return [`c${k}`, line(from, Math.min(6, from + whole(2)), whole(4), 0.5 + 0.45 * random())];
  });
  return Object.fromEntries(entries);
}

/** Every subset within the budget, by counting in binary. */
function bruteForce(candidates, budget) {
  const list = Object.values(candidates);
  return Array.from({ length: 2 ** list.length }, (_, bits) => list.filter((_, k) => (bits >> k) & 1))
    .map((set) => ({ set, cost: set.reduce((total, { cost }) => total + cost, 0) }))
    .filter(({ cost }) => cost <= budget)
    .map(({ set, cost }) => ({ cost, value: measure(set.reduce((g, each) => each.change(g), ring)).reliability }));
}

test("the exhaustive choice and its frontier, and the search's choice, are those of brute force", async () => {
  let [searched, possible] = [0, 0];
  for (let seed = 1; seed <= 6; seed++) {
    const [candidates, budget] = [randomCandidates(seed, 9), 8];
    const all = bruteForce(candidates, budget);
    const bestWithin = (most) => Math.max(...all.filter(({ cost }) => cost <= most).map(({ value }) => value));
    const choice = await chooseUpgrades(ring, { candidates, budget, measure });
    assert.deepEqual([choice.exhaustive, choice.sets, choice.higherIsBetter], [true, all.length, true]);
    for (let most = 0; most <= budget; most++)
      assertClose(choice.frontier.findLast(({ cost }) => cost <= most).value, bestWithin(most), 1e-12);
    const search = await chooseUpgrades(ring, { candidates, budget, measure, method: "search" });
    assertClose(search.value, bestWithin(budget), 1e-12);
    assert.equal(/^A search measured \d+ of the \d+ sets/.test(search.notes[0] ?? ""), !search.exhaustive);
    searched += search.sets;
    possible += all.length;
  }
  assert.ok(searched < 0.8 * possible);
});

test("a search finds two candidates that are useless apart, and leaves out one that adds nothing", async () => {
  const spare = ring.addBus({ id: 7 }).addBus({ id: 8 });
  const candidates = { out: line(1, 7, 0.1), twin: line(1, 2, 0.2), back: line(7, 6, 0.2), idle: line(3, 8, 0) };
  const choice = await chooseUpgrades(spare, { candidates, budget: 0.3, measure, method: "search" });
  assert.deepEqual(choice.chosen, ["out", "back"]);
  assertClose(choice.value, 1 - (1 - 0.81) * (1 - 0.9 ** 5), 1e-12);
  assert.deepEqual(choice.ties, []);
});

test("equal sets tie, candidates that clash are kept apart, and the result shows its frontier", async () => {
  const named = (from) => ({ cost: 1, change: (grid) => grid.addBranch({ ...ring.branch(from), id: "new" }) });
  const candidates = { first: named(1), second: named(2), dear: line(1, 6, 9) };
  const choice = await chooseUpgrades(ring, { candidates, budget: 2, measure: (grid) => measure(grid).unreliability });
  assert.deepEqual([choice.chosen, choice.ties[0].chosen, choice.exhaustive], [["first"], ["second"], true]);
  assert.match(choice.notes.join("\n"), /ties with one other: "second".*\n.*cannot be made together.*\n.*"dear"/);
  assert.match(tables(choice)[1].toString(), /first +1 /);
  const plot = render(choice).find((bundle) => bundle["application/vnd.plotly.v1+json"]);
  assert.deepEqual(plot["application/vnd.plotly.v1+json"].data[0].x, [0, 1]);
});

test("sampled sets that are truly equal tie, and the benefit's interval holds the exact one", async () => {
  const unit = (id, maxMW) => ({ id, bus: 1, maxMW, outageProbability: 0.1, repairHours: 20 });
  const grid = new Grid({ buses: [{ id: 1, loadMW: 100 }], generators: [unit(1, 60), unit(2, 60)] });
  const add = (id, mw) => ({ cost: 1, change: (each) => each.addGenerator(unit(id, mw)) });
  const candidates = { a: add("a", 40), b: add("b", 40), small: add("small", 5) };
  const eens = (each, options) => adequacy(each, { model: "generation", ...options }).eens;
  const sampled = (each) => eens(each, { method: "sequential", years: 200 });
  const choice = await chooseUpgrades(grid, { candidates, budget: 1, measure: sampled });
  assert.deepEqual([...choice.chosen, ...choice.ties.flatMap(({ chosen }) => chosen)].sort(), ["a", "b"]);
  const [low, high] = choice.intervals.benefit;
  const exact = eens(grid) - eens(candidates.a.change(grid));
  assert.ok(low < exact && exact < high);
});

test("hopeless work is refused at once, and bad input is named", async () => {
  let calls = 0;
  const counted = (grid) => ++calls && measure(grid);
  const many = { candidates: randomCandidates(1, 40), budget: 1000, measure: counted };
  await assert.rejects(chooseUpgrades(ring, { ...many, method: "exhaustive" }), LimitError);
  assert.equal(calls, 0);
  await assert.rejects(chooseUpgrades(ring, { ...many, maxSeconds: 0 }), /41 sets that must be measured/);
  assert.equal(calls, 1);
  await assert.rejects(chooseUpgrades(ring, { ...many, candidates: { a: { cost: -1 } } }), /candidate "a": cost must/);
  await assert.rejects(chooseUpgrades(ring, { ...many, by: "seed" }), /by must be one of "reliability"/);
  const broken = { a: { cost: 1, change: () => undefined } };
  await assert.rejects(chooseUpgrades(ring, { ...many, candidates: broken }), /chooseUpgrades: "a": change/);
});
