import assert from "node:assert/strict";
import { test } from "node:test";
import { collapse } from "../../../kernel-lib/papers/collapse";
import { NO } from "../../../kernel-lib/engine/diagram/nodes";
import { NodeStore } from "../../../kernel-lib/engine/diagram/store";
import { LimitError } from "../../../kernel-lib/core";
import { reliability } from "../../../kernel-lib/papers/paths/reliability";
import { assertClose } from "../../support/assert";
import { dice, lattice, randomMultigraph } from "../../support/grids";
import { bruteForce } from "./brute-force";

/** Diagrams of both studies: collapse is not monotone, and reliability asks about buses. */
const diagrams = Array.from({ length: 80 }, (_, seed) => {
  const grid = randomMultigraph(seed, { maxBuses: 5, maxBranches: seed % 2 ? 9 : 6, directedShare: 0.2 });
  const weights = Object.fromEntries(grid.buses.map(({ id }) => [id, [4, -3, 2, -2, -1][id - 1]]));
  return seed % 2
    ? collapse(grid, { weights, tolerance: 1, ratio: 0.5 }).diagram
    : reliability(grid, { from: 1, to: [1, 2], busAvailability: 0.9 }).diagram;
});

const key = ({ element, id }) => `${element} ${id}`;
const keys = ({ buses, branches }) => [...buses.map((id) => `bus ${id}`), ...branches.map((id) => `branch ${id}`)];

/** The diagram's truth table, by walking its nodes. Elements are out with the probability that `down` gives. */
function walk(diagram, down = () => 0.5) {
  const nodes = [...diagram.nodes()];
  return bruteForce(
    diagram.order.map((variable) => ({ key: key(variable), down: down(variable) })),
    (out) => {
      let at = nodes.length > 0 ? 1 : diagram.count(0)[0] ? "fails" : "holds";
      while (typeof at === "number")
        at = nodes[at - 1][out.some((e) => e.key === key(nodes[at - 1])) ? "out" : "inService"];
      return at === "fails";
    },
  );
}

function assertReduced(diagram) {
  const nodes = [...diagram.nodes()];
  const level = (n) => (typeof n === "number" ? diagram.order.map(key).indexOf(key(nodes[n - 1])) : Infinity);
  assert.equal(nodes.length, diagram.size);
  assert.equal(new Set(nodes.map((node) => [key(node), node.out, node.inService].join())).size, nodes.length);
  for (const { node, out, inService } of nodes) {
    assert.ok(out !== inService && level(node) < level(out) && level(node) < level(inService));
    assert.ok(node === 1 || nodes.some((parent) => parent.out === node || parent.inService === node));
  }
}

test("a diagram is ordered and reduced", () => diagrams.forEach(assertReduced));

test("counts and lists are those of its truth table", () => {
  for (const diagram of diagrams) {
    const { counts, failing } = walk(diagram);
    assert.deepEqual(diagram.count(), counts);
    const listed = [...counts, 0n].flatMap((_, k) =>
      [...diagram.outages(k)].map((outage) => keys(outage).sort().join()),
    );
    assert.deepEqual(
      listed.sort(),
      failing
        .map((out) =>
          out
            .map((element) => element.key)
            .sort()
            .join(),
        )
        .sort(),
    );
  }
});

test("it takes a new probability for each element", () => {
  diagrams.forEach((diagram, seed) => {
    const { real } = dice(seed);
    const given = { bus: {}, branch: {} };
    for (const { element, id } of diagram.order) if (real() < 0.7) given[element][id] = real();
    const truth = walk(diagram, ({ element, id }) => given[element][id] ?? (element === "bus" ? 0.1 : 0.3));
    const result = diagram.probability({ outageProbability: 0.3, branches: given.branch, buses: given.bus });
    assertClose([result.probability, result.bounds.upper], [truth.probability, truth.probability], 1e-12);
  });
});

test("conditioning on a line splits the counts and the probability, and stays reduced", () => {
  for (const diagram of diagrams) {
    const { id } = diagram.grid.branches[0];
    const [out, up] = ["out", "inService"].map((status) => diagram.given({ [status]: { branches: [id] } }));
    [out, up].forEach(assertReduced);
    assert.deepEqual(
      diagram.count(),
      diagram.count().map((_, k) => (out.count()[k - 1] ?? 0n) + (up.count()[k] ?? 0n)),
    );
    assertClose(out.probability().probability, diagram.probability({ branches: { [id]: 1 } }).probability, 1e-12);
  }
});

test("a huge list starts at once", () => {
  const { diagram } = reliability(lattice(2, 200), { from: 1, to: 400, availability: 0.9 });
  assert.equal(diagram.outages(300).next().value.branches.length, 300);
});

test("a bounded diagram refuses to count or list what it does not know", () => {
  const { diagram } = reliability(lattice(6, 6), { from: 1, to: 36, outageProbability: 1e-3, mode: "bounded" });
  assert.equal(diagram.probability().exact, false);
  assert.throws(() => diagram.count(diagram.exactUpTo + 1), /decides every contingency of up to \d+ elements/);
  assert.throws(() => diagram.outages(diagram.exactUpTo + 1), /decides every contingency of up to \d+ elements/);
});

test("bad input is named", () => {
  const { diagram } = reliability(lattice(2, 2), { from: 1, to: 4, availability: 0.9 });
  assert.throws(() => diagram.probability({ branches: { 1: 2 } }), /outage probability of branch 1 must be/);
  assert.throws(() => diagram.probability({ branches: new Map() }), /plain object/);
  assert.throws(() => diagram.given({ out: { buses: [2] } }), /has no variable for bus 2/);
  assert.throws(
    () => diagram.given({ out: { branches: [1] }, inService: { branches: [1] } }),
    /both out and in service/,
  );
  assert.throws(() => diagram.outages(1.5), /whole number/);
});

test("the store's OR and AND agree with brute force, go deep, and keep to their budget", () => {
  const { int } = dice(1);
  const store = new NodeStore("test");
  const down = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7];
  const up = down.map((q) => 1 - q);
  for (let trial = 0; trial < 50; trial++) {
    const sums = [0, 1].map(() => Array.from({ length: 4 }, () => [int(0, 6), int(0, 6), int(0, 6)]));
    const [a, b] = sums.map((terms) => terms.reduce((root, term) => store.or(root, store.allUp(term)), NO));
    const truth = bruteForce(
      down.map((q, level) => ({ down: q, level })),
      (out) => sums.every((terms) => terms.some((term) => out.every(({ level }) => !term.includes(level)))),
    );
    const { yes, no } = store.odds(store.and(a, b), up, down);
    assertClose([yes, no], [truth.probability, 1 - truth.probability], 1e-12);
  }
  const levels = Array.from({ length: 50_000 }, (_, i) => i);
  const halves = [0, 1].map((odd) => store.allUp(levels.filter((level) => level % 2 === odd)));
  assert.equal(store.and(...halves), store.allUp(levels));
  assert.throws(() => new NodeStore("test", 100).allUp(levels), LimitError);
});
