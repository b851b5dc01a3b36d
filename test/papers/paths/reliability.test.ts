import assert from "node:assert/strict";
import { test } from "node:test";
import { Grid } from "../../../kernel-lib/grid";
import { LimitError } from "../../../kernel-lib/core";
import { reliability } from "../../../kernel-lib/papers/paths/reliability";
import { bruteForce, reached } from "../../engine/diagram/brute-force";
import { assertClose, assertRelative } from "../../support/assert";
import { dice, lattice, randomMultigraph, shuffled } from "../../support/grids";

/** A random grid on which some buses fail, and a random question about it. */
function randomCase(seed) {
  const { real, int, shuffle } = dice(seed + 1e6);
  const plain = randomMultigraph(seed, { maxBuses: 6, maxBranches: 8, directedShare: seed % 2 ? 0.4 : 0 });
  const failing = shuffle(plain.buses).slice(0, seed % 3 ? 0 : 3);
  const grid = plain.with({
    buses: plain.buses.map((bus) => (failing.includes(bus) ? { ...bus, availability: 0.5 + real() / 2 } : bus)),
  });
  const ids = grid.buses.map(({ id }) => id);
  const some = () => shuffle(ids).slice(0, int(1, 3));
  const question = [
    { from: ids[0], to: ids.at(-1) },
    { from: some(), to: some()[0] },
    { from: some(), to: some() },
    { terminals: some() },
    { terminals: "all" },
  ][seed % 5];
  const terminals = question.terminals === "all" ? ids : question.terminals;
  const demands = terminals
    ? terminals.map((bus) => [[bus], terminals])
    : [[[question.from].flat(), [question.to].flat()]];
  const elements = [
    ...grid.branches.map((branch) => ({ branch, down: 1 - branch.availability })),
    ...grid.buses
      .filter((bus) => bus.availability)
      .map(({ id, availability }) => ({ bus: id, down: 1 - availability })),
  ];
  const truth = bruteForce(elements, (out) => {
    const branches = grid.branches.filter((branch) => !out.some((element) => element.branch === branch));
    const down = new Set(out.map(({ bus }) => bus));
    return demands.some(([sources, targets]) => {
      const seen = reached(sources, branches, down);
      return targets.some((bus) => !seen.has(bus));
    });
  });
  return { grid, question, elements, truth };
}

test("every kind of question agrees with brute force on random multigraphs", () => {
  for (let seed = 0; seed < 450; seed++) {
    const { grid, question, elements, truth } = randomCase(seed);
    const order = seed % 7 < 3 ? dice(seed).shuffle(grid.branches.map(({ id }) => id)) : undefined;
    const result = reliability(grid, { ...question, order });
    const label = `seed ${seed}`;
    assert.ok(result.exact);
    assertClose(result.unreliability, truth.probability, 1e-12, label);
    assertClose(result.reliability, 1 - truth.probability, 1e-12, label);
    assert.deepEqual(result.diagram.count(), truth.counts, label);
    const found = [...result.branches, ...result.buses];
    assertClose(
      found.map(({ birnbaum }) => birnbaum),
      truth.birnbaum,
      1e-12,
      label,
    );
    const shares = elements.map(({ down }, i) => (down * truth.birnbaum[i]) / (truth.probability || 1));
    assertClose(
      found.map(({ fussellVesely }) => fussellVesely),
      shares,
      1e-9,
      label,
    );
  }
});

test("the tree decomposition agrees with brute force on random multigraphs", () => {
  for (let seed = 0; seed < 600; seed += 2) {
    const { grid, question, truth } = randomCase(seed);
    const result = reliability(grid, { ...question, method: "decomposition" });
    const found = [...result.branches, ...result.buses].map(({ birnbaum }) => birnbaum);
    assertClose(
      [result.unreliability, result.reliability, ...found],
      [truth.probability, 1 - truth.probability, ...truth.birnbaum],
      1e-12,
      `seed ${seed}`,
    );
  }
});

test("an unreliability of 1e-15 and below keeps its digits, and so does a tiny reliability", () => {
  const three = new Grid({ branches: [1, 2, 3].map(() => ({ from: "a", to: "b" })) });
  const result = reliability(three, { from: "a", to: "b", outageProbability: 1e-5 });
  assertRelative(result.unreliability, 1e-15, 1e-14);
  assertRelative(result.branches[0].birnbaum, 1e-10, 1e-14);
  assertRelative(reliability(lattice(1, 4), { from: 1, to: 4, outageProbability: 1e-20 }).unreliability, 3e-20, 1e-14);
  const hopeless = reliability(lattice(1, 4), { from: 1, to: 4, availability: 1e-10 });
  assertRelative(hopeless.reliability, 1e-30, 1e-14);
  assertRelative(hopeless.branches[1].birnbaum, 1e-20, 1e-14);
});

test("without from, any source will do", () => {
  const grid = lattice(1, 3).with({ generators: [{ bus: 1 }, { bus: 3 }, { bus: 2, inService: false }] });
  assertClose(reliability(grid, { to: 2, availability: 0.9 }).reliability, 0.99, 1e-15);
  assertClose(reliability(grid, { to: 2, availability: 1, busAvailability: 0.9 }).reliability, 0.9 * 0.99, 1e-15);
  assert.equal(reliability(grid, { to: 1, availability: 0.9 }).reliability, 1);
});

test("elements out of service carry nothing and need no data", () => {
  const grid = new Grid({
    branches: [
      { from: 1, to: 2, availability: 0.9 },
      { from: 1, to: 2, inService: false },
      { from: 3, to: 4, availability: 0.9 },
    ],
  });
  const result = reliability(grid, { from: 1, to: 2 });
  assertClose(result.reliability, 0.9, 1e-15);
  assert.deepEqual(
    result.branches.map(({ id }) => id),
    [1, 3],
  );
  assert.equal(reliability(grid, { from: 1, to: 4 }).reliability, 0);
  assert.equal(reliability(grid.changeBus(2, { type: "isolated" }), { from: 1, to: 2 }).reliability, 0);
});

test("a shuffled 2 x 200 ladder gives the same answer from a diagram as small", () => {
  const question = { from: 1, to: 400, availability: 0.99 };
  const plain = reliability(lattice(2, 200), question);
  for (const seed of [1, 2, 3]) {
    const result = reliability(shuffled(lattice(2, 200), seed), { ...question, maxNodes: 4000 });
    assertRelative(result.unreliability, plain.unreliability, 1e-12);
  }
});

test("the bounded mode encloses the exact answer where the exact diagram does not fit", () => {
  const question = { from: 1, to: 64, outageProbability: 0.001 };
  const { unreliability } = reliability(lattice(8, 8), question);
  assert.throws(
    () => reliability(lattice(8, 8), { ...question, maxNodes: 100_000 }),
    (error) => error instanceof LimitError && /100,000 nodes.*method: "bounded"/.test(error.message),
  );
  const { exact, bounds } = reliability(lattice(8, 8), { ...question, maxNodes: 100_000, mode: "bounded" });
  assert.equal(exact, false);
  assert.ok(bounds.lower <= unreliability && unreliability <= bounds.upper && bounds.upper <= 1.01 * bounds.lower);
});

test("bad input is named", () => {
  const grid = lattice(2, 2);
  const refuses = (options, message) =>
    assert.throws(() => reliability(grid, { availability: 0.9, ...options }), message);
  refuses({ from: 1, to: 9 }, /reliability: .* has no bus 9/);
  refuses({ from: 1 }, /give either to/);
  refuses({ to: 1, terminals: "all" }, /give either to/);
  refuses({ terminals: "every" }, /terminals must be a list/);
  refuses({ from: [], to: 1 }, /sources is an empty list/);
  refuses({ to: 1 }, /no unit in service/);
  refuses({ from: 1, to: 4, availability: undefined }, /branch 1 \(1-2\) has no reliability data/);
  refuses({ from: 1, to: 4, busAvailability: 2 }, /busAvailability must be a number from 0 to 1/);
  refuses({ from: 1, to: 4, order: [1, 2, 2, 3] }, /misses or repeats 2, 4/);
  refuses({ from: 1, to: 4, gap: 0.1 }, /gap needs method/);
});
