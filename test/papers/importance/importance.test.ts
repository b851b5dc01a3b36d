import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { cascade } from "../../../kernel-lib/papers/cascade";
import { importance, loadImportance } from "../../../kernel-lib/papers/importance";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { LimitError } from "../../../kernel-lib/core";
import { readTally } from "../../../kernel-lib/papers/importance/file";
import { assertClose } from "../../support/assert";
import { fixture } from "../../support/grids";
import { scratch } from "../../engine/sweep/support";
import { subsets } from "../../engine/sweep/toy";

const case30 = loadGrid("case30");
const case14 = loadGrid("case14");
const inOrder = (ranking, elements, field = "score") =>
  elements.map(({ id }) => ranking.find((row) => row.id === id)[field]);

test("equations 1 to 5 follow from the literal cascade of every outage", async () => {
  const grid = loadGrid("case9").scaleLoad(1.3).addBranch({ from: 4, to: 7, x: 0.1, inService: false });
  for (const [element, list, model, reactive] of [
    ["bus", "buses", "ac", true],
    ["bus", "buses", "ac", false],
    ["branch", "branches", "dc", false],
  ]) {
    const elements = grid[list].filter(({ inService }) => inService !== false);
    const served = (out) => {
      const { servedMW, servedMVAr } = cascade(grid, { [list]: out.map((i) => elements[i].id), model });
      return servedMW + (reactive ? servedMVAr : 0);
    };
    const result = await importance(grid, { element, k: 2, model, reactive, workers: 1 });
    const total = elements.map(() => 0);
    for (const { k, ranking } of result.levels) {
      const outages = subsets(elements.length, k).map((out) => ({ out, loss: 1 - served(out) / served([]) }));
      const scores = elements.map((_, i) => {
        const own = outages.filter(({ out }) => out.includes(i));
        return own.reduce((sum, { loss }) => sum + loss, 0) / own.length;
      });
      assertClose(inOrder(ranking, elements), scores, 1e-8, `${element} N-${k}`);
      scores.forEach((score, i) => (total[i] += Math.max(...scores) > 0 ? score / Math.max(...scores) : 0));
    }
    assertClose(inOrder(result.ranking, elements), total, 1e-7, `${element} sum`);
    assert.deepEqual([result.outages, result.exact, result.ranking.length], [45, true, 9]);
  }
});

test("case30's double outages rank as MATPOWER's cascades do", async () => {
  const reference = JSON.parse(fs.readFileSync(fixture("reference", "cascade-case30.json"), "utf8"));
  const { out, servedMW, servedMVAr } = reference["ac island bus N-2"];
  const loss = ({ id }) =>
    out.reduce((sum, buses, j) => sum + (buses.includes(id) ? 1 - (servedMW[j] + servedMVAr[j]) / 296.4 : 0), 0) / 29;
  const { levels, ranking } = await importance(case30, { k: 2 });
  assertClose(inOrder(levels[1].ranking, case30.buses), case30.buses.map(loss), 0.002);
  assert.equal(ranking[0].id, 6);
});

test("elements that cost nothing tie, and share the best rank", async () => {
  const { ranking } = await importance(case30, { outages: "branches", k: 1, workers: 1 });
  assert.deepEqual(
    ranking.slice(6).map(({ score, rank }) => [score, rank]),
    Array(35).fill([0, 7]),
  );
});

test("a sample is seeded, and its intervals cover the exact scores", async () => {
  const options = { k: 4, model: "dc" };
  const exact = await importance(case14, options);
  const covered = { level: 0, sum: 0 };
  const covers = (rows, truth) =>
    rows.filter(({ id, low, high }) => truth.some((row) => row.id === id && low <= row.score && row.score <= high));
  for (let seed = 1; seed <= 5; seed++) {
    const sampled = await importance(case14, { ...options, sample: 420, seed, workers: 1 });
    assert.deepEqual(
      [sampled.exact, sampled.outages, sampled.levels[1]],
      [false, 14 + 91 + 364 + 420, exact.levels[1]],
    );
    covered.level += covers(sampled.levels[3].ranking, exact.levels[3].ranking).length;
    covered.sum += covers(sampled.ranking, exact.ranking).length;
    assert.ok(sampled.levels[3].ranking.every(({ score, low }) => score - low < 0.06));
    assert.deepEqual([sampled.intervalKind, exact.intervalKind], ["confidence", "exact"]);
    for (const { low, high, intervals } of sampled.ranking) assert.deepEqual(intervals.score, [low, high]);
    for (const { score, intervals } of exact.ranking) assert.deepEqual(intervals.score, [score, score]);
    assert.deepEqual(JSON.parse(JSON.stringify(sampled)), sampled);
    if (seed === 1) assert.deepEqual(await importance(case14, { ...options, sample: 420, workers: 2 }), sampled);
  }
  assert.ok(covered.level >= 63 && covered.sum >= 63, `${JSON.stringify(covered)} of 70`);
});

test("a hopeless size is refused, with the alternatives", async () => {
  const grid = loadGrid("case118");
  const refusal = (pattern) => (error) => error instanceof LimitError && pattern.test(error.message);
  await assert.rejects(
    importance(grid, { k: 9 }),
    refusal(/contingencies, about .* years.*Try k: \d.*sample: 11800.*--shard/),
  );
  await assert.rejects(importance(grid, { k: 50 }), refusal(/more than 2\^53 contingencies.*seeded sample/));
});

test("bad input is named, and a grid without ratings says so", async () => {
  const refused = (options, message, grid = case30) => assert.rejects(importance(grid, options), message);
  await refused({ k: 31 }, /importance: k must be a whole number from 1 to 30/);
  await refused({ element: "line" }, /element must be one of/);
  await refused({ outages: "units" }, /outages must be one of "buses", "branches"/);
  await refused({ outages: "buses", element: "bus" }, /Give only outages/);
  await refused({ elements: "bus" }, /Use outages, k,(?!.*(element|maxHours))/);
  await refused({ k: 5, maxSeconds: 0 }, /the limit is 0 s.*raise maxSeconds/);
  await refused({ k: 5, maxHours: 1 / 3600 }, /the limit is 1 s/);
  await refused({ sample: 100 }, /30 contingencies for each of the 30 elements/);
  await refused({ seed: 2 }, /seed only picks a sample/);
  await refused({ workers: 0 }, /workers must be/);
  await refused({}, /has no bus in service/, new Grid({}));
  await refused({ k: 1, model: "dc" }, /serves no load even with nothing out/, case30.scaleLoad(0));
  assert.match((await importance(case14, { k: 1, model: "dc" })).notes.join(), /rating/);
});

test("a checkpoint loads as a result, for its own grid only", async (t) => {
  const checkpoint = scratch(t)("sweep.json");
  const result = await importance(case30, { k: 2, model: "dc", checkpoint });
  assert.deepEqual(loadImportance(case30.changeBus(1, { name: "Renamed" }), checkpoint), result);
  const other = case30.changeBranch(1, { ratingMVA: 129 });
  assert.throws(() => loadImportance(other, checkpoint), /made for another grid/);
  await assert.rejects(importance(other, { k: 2, model: "dc", checkpoint }), /made for another grid/);
  assert.throws(() => loadImportance(case30, checkpoint, { k: 3 }), /from 1 to 2/);
  assert.throws(() => loadImportance(case30, "case31"), /"case31" is not a file or a stored sweep/);
});

test("a version 1 file still opens", () => {
  const { plan, levels } = readTally("test", fixture("sweep", "version-1.json"));
  assert.deepEqual([plan.elements.length, levels[0].totals, levels[2].done], [9, [315_000_000n, 0n, 0n], [[0, 1]]]);
  assert.equal(
    levels[2].sums[0].reduce((a, b) => a + b),
    2n * levels[2].totals[0],
  );
});
