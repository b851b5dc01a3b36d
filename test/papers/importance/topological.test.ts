import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { rankCorrelations } from "../../../kernel-lib/papers/importance/ranking";
import { topologicalImportance } from "../../../kernel-lib/papers/importance/topological";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid, islands, loadBuses } from "../../../kernel-lib/grid";
import { assertClose } from "../../support/assert";
import { dice, fixture, lattice, randomMultigraph, shuffled } from "../../support/grids";

const STRUCTURAL = ["degree", "pageRank", "betweenness", "nwRank"];

function scores(grid, options, order = grid) {
  const { ranking } = topologicalImportance(grid, options);
  const elements = options.element === "branch" ? order.branches : order.buses;
  return elements.map(({ id }) => ranking.find((each) => each.id === id).score);
}

test("case57 agrees with NetworkX and a dense eigenvector, in any row order", () => {
  const peer = JSON.parse(fs.readFileSync(fixture("measures", "case57.json"), "utf8"));
  const grid = loadGrid("case57");
  for (const element of ["bus", "branch"]) {
    for (const [measure, expected] of Object.entries(peer[element])) {
      assertClose(scores(shuffled(grid, 1), { element, measure }, grid), expected, 1e-11, `${element} ${measure}`);
    }
  }
});

test("connectivity reliability equals brute force", () => {
  const meanReach = (grid, loads) => {
    let mean = 0;
    for (let state = 0; state < 2 ** grid.branches.length; state++) {
      const out = grid.branches.filter((_, l) => (state >> l) & 1);
      const odds = grid.branches.reduce((p, b) => p * (out.includes(b) ? 1 - b.availability : b.availability), 1);
      const fed = islands(grid.without({ branches: out.map(({ id }) => id) })).filter((i) => i.generators.length > 0);
      mean += (odds * fed.flatMap(({ buses }) => buses).filter((id) => loads.includes(id)).length) / loads.length;
    }
    return mean;
  };
  for (let seed = 1; seed <= 25; seed++) {
    const { real } = dice(seed);
    const wiring = randomMultigraph(seed, { maxBuses: 5, maxBranches: 6 });
    const grid = wiring.with({
      buses: wiring.buses.map(({ id }) => ({ id, loadMW: +(id === 2 || real() < 0.5) })),
      generators: wiring.buses.filter(({ id }) => id === 1 || real() < 0.25).map(({ id }) => ({ bus: id })),
    });
    const loads = loadBuses(grid);
    const intact = meanReach(grid, loads);
    for (const [element, list] of Object.entries({ bus: "buses", branch: "branches" })) {
      const drops = grid[list].map(({ id }) => intact - meanReach(grid.without({ [list]: [id] }), loads));
      assertClose(scores(grid, { element, measure: "connectivityReliability" }), drops, 1e-12, `${seed} ${element}`);
    }
  }
});

test("like elements tie, and share the best rank", () => {
  for (const measure of STRUCTURAL) {
    const { ranking } = topologicalImportance(lattice(3, 3), { measure });
    assert.deepEqual(
      ranking.map(({ id, rank }) => `${id}:${rank}`).join(" "),
      "5:1 2:2 4:2 6:2 8:2 1:6 3:6 7:6 9:6",
      measure,
    );
  }
});

test("islands, lone buses, loops and elements out of service are no trouble", () => {
  const grid = new Grid({
    buses: [1, 2, 3, 4, 5, "__proto__"].map((id) => ({ id })),
    branches: [
      { from: 1, to: 2 },
      { from: 2, to: 3 },
      { from: 4, to: 5 },
      { from: 5, to: 5 },
      { from: 3, to: 4, inService: false },
    ],
  });
  assertClose(scores(grid, { measure: "nwRank" }), [0.15, 0.3, 0.15, 0.2, 0.2, 0], 1e-12);
  const { ranking } = topologicalImportance(grid, { measure: "betweenness", element: "branch" });
  assert.deepEqual(ranking.at(-1), { id: 4, from: 5, to: 5, score: 0, rank: 4 });
  for (const measure of STRUCTURAL) {
    assert.deepEqual(topologicalImportance(new Grid({}), { measure }).ranking, []);
    assert.ok(Number.isFinite(topologicalImportance(new Grid({ buses: [{ id: 1 }] }), { measure }).ranking[0].score));
  }
});

test("NWRank is symmetric along a long feeder, where iteration would not settle", () => {
  const along = scores(lattice(1, 400), { measure: "nwRank" });
  assertClose(along, along.toReversed(), 1e-13);
});

test("a measure that cannot be taken says why", () => {
  const grid = loadGrid("case30");
  const refused = (options, message, on = grid) => assert.throws(() => topologicalImportance(on, options), message);
  refused({ measure: "closeness" }, /topologicalImportance: measure must be one of/);
  refused({ measure: "degree", element: "branch" }, /the measure of a branch must be one of/);
  refused({ measure: "connectivityReliability" }, /topologicalImportance: branch 1 \(1-2\) has no reliability data/);
  refused({ measure: "connectivityReliability", availability: 0.9 }, /needs a load and a generator/, lattice(2, 2));
  refused({ measure: "nwRank" }, /at most 20000 buses/, lattice(1, 20_001));
});

test("rank correlations pair elements by id, and pool grids", () => {
  const ranked = (...ranks) => ({ ranking: ranks.map((rank, id) => ({ id, rank })).sort((a, b) => a.rank - b.rank) });
  const { matrix, names } = rankCorrelations({ a: ranked(1, 2, 3), b: ranked(1, 3, 2), tied: ranked(1, 1, 1) });
  assert.deepEqual(names, ["a", "b", "tied"]);
  assert.deepEqual(matrix[0], [1, 0.5, NaN]);
  const pooled = rankCorrelations({ a: [ranked(1, 2), ranked(1, 2)], b: [ranked(1, 2), ranked(2, 1)] });
  assert.deepEqual([pooled.elements, pooled.matrix[0][1]], [4, 0]);
  assert.throws(() => rankCorrelations({ a: ranked(1, 2), b: ranked(1, 2, 3) }), /do not rank the same elements/);
  assert.throws(() => rankCorrelations({ a: ranked(1, 2), b: ranked(1, 2).ranking }), /"b" has no ranking/);
});
