import assert from "node:assert/strict";
import { test } from "node:test";
import { LimitError } from "../../../kernel-lib/core";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { tables } from "../../../kernel-lib/display";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { loadPointIndices, reliability } from "../../../kernel-lib/papers/paths";
import { reached } from "../../engine/diagram/brute-force";
import { assertClose, assertRelative } from "../../support/assert";
import { dice, lattice, randomMultigraph } from "../../support/grids";

const method = "decomposition";
const values = ({ reliability, unreliability, branches, buses }) => [
  reliability,
  unreliability,
  ...[...branches, ...buses].flatMap(({ birnbaum, fussellVesely }) => [birnbaum, fussellVesely]),
];

/** A random grid with repair times, on which some buses fail, and some of its buses at random. */
function withRepairs(seed, size, failingBuses) {
  const { real, int, shuffle } = dice(seed + 1e6);
  const plain = randomMultigraph(seed, size);
  const failing = shuffle(plain.buses).slice(0, failingBuses);
  const grid = plain.with({
    buses: plain.buses.map((bus) => ({
      ...bus,
      loadMW: int(1, 9),
      ...(failing.includes(bus) && { availability: 0.5 + real() / 2, repairHours: int(1, 99) }),
    })),
    branches: plain.branches.map((branch) => ({ ...branch, repairHours: int(1, 99) })),
  });
  return { grid, some: (most) => shuffle(grid.buses.map(({ id }) => id)).slice(0, int(1, most)) };
}

test("the tree decomposition agrees with the diagram on random grids too large for brute force", () => {
  let widest = 0;
  for (let seed = 0; seed < 120; seed++) {
    const { grid, some } = withRepairs(seed, { maxBuses: 22, maxBranches: 42 }, seed % 3 ? 0 : 6);
    const question = [
      { from: some(1), to: some(1) },
      { from: some(4), to: some(5) },
      { terminals: some(6) },
      { terminals: "all" },
    ][seed % 4];
    const result = reliability(grid, { ...question, method });
    assertClose(values(result), values(reliability(grid, { ...question, method: "diagram" })), 1e-11, `seed ${seed}`);
    widest = Math.max(widest, result.decomposition.width);
  }
  assert.ok(widest >= 5, `the widest boundary had only ${widest} buses`);
});

test("a boundary of more than seven buses, on a complete graph", () => {
  const ids = [...Array(11).keys()];
  const grid = new Grid({
    branches: ids.flatMap((to) => ids.slice(0, to).map((from) => ({ from, to, availability: 0.1 + (from + to) / 50 }))),
  });
  const result = reliability(grid, { from: 0, to: 10, method });
  assert.ok(result.decomposition.width > 7);
  assertClose(values(result), values(reliability(grid, { from: 0, to: 10, method: "diagram" })), 1e-11);
});

test("blocks are solved apart, and those off the way are left out", () => {
  // Twenty 4 x 4 lattices in a chain, corner to corner, with a hopeless 30 x 30 one hanging from a cut bus.
  const shifted = (grid, by) => grid.branches.map(({ from, to }) => ({ from: from + by, to: to + by }));
  const chain = [...Array(20).keys()].flatMap((k) => shifted(lattice(4, 4), 15 * k));
  const grid = new Grid({ branches: [...chain, { from: 16, to: 1001 }, ...shifted(lattice(30, 30), 1000)] });
  const result = reliability(grid, { from: 1, to: 301, availability: 0.9 });
  assertRelative(
    result.reliability,
    reliability(lattice(4, 4), { from: 1, to: 16, availability: 0.9 }).reliability ** 20,
    1e-12,
  );
  assert.equal(result.decomposition.branches, chain.length);
  assert.ok(result.branches.slice(chain.length).every(({ birnbaum }) => birnbaum === 0));
});

test("tiny probabilities keep their digits", () => {
  const question = { from: 1, to: 16, outageProbability: 1e-20 };
  const result = reliability(lattice(4, 4), { ...question, method });
  assertRelative(result.unreliability, 2e-40, 1e-13);
  assertRelative(result.branches[0].birnbaum, 1e-20, 1e-13);
  const [corner] = loadPointIndices(lattice(4, 4), { ...question, repairHours: 10 }).buses;
  assertRelative(corner.unreliability, 2e-40, 1e-13);
  assertRelative(corner.meanDurationHours, 5, 1e-12);

  const hopeless = { from: 1, to: 4, availability: 1e-10 };
  assertRelative(reliability(lattice(1, 4), { ...hopeless, method }).reliability, 1e-30, 1e-13);
  assertRelative(reliability(lattice(1, 4), { ...hopeless, method }).branches[1].birnbaum, 1e-20, 1e-13);
  const [end] = loadPointIndices(lattice(1, 4), { ...hopeless, repairHours: 8760 }).buses;
  assertRelative(end.reliability, 1e-30, 1e-13);
  assertRelative(end.failuresPerYear, 3e-20, 1e-9);
});

test("load-point indices agree with the Markov chain of every state, one-way branches and failing buses included", () => {
  for (let seed = 0; seed < 150; seed++) {
    const size = { maxBuses: 6, maxBranches: 7, directedShare: seed % 4 ? 0 : 0.4 };
    const { grid, some } = withRepairs(seed, size, seed % 3 ? 0 : 2);
    const from = some(3);
    const elements = [...grid.branches, ...grid.buses.filter(({ availability }) => availability)];
    const states = Array.from({ length: 2 ** elements.length }, (_, out) => {
      const down = elements.filter((_, i) => out & (1 << i));
      const lost = new Set(grid.buses.filter((bus) => down.includes(bus)).map(({ id }) => id));
      return {
        probability: elements.reduce(
          (p, { availability }, i) => p * (out & (1 << i) ? 1 - availability : availability),
          1,
        ),
        supplied: reached(
          from,
          grid.branches.filter((branch) => !down.includes(branch)),
          lost,
        ),
      };
    });
    for (const { id, unreliability, failuresPerYear } of loadPointIndices(grid, { from }).buses) {
      // In the steady state, supply is lost as often as a repair restores it.
      let [probability, restorations] = [0, 0];
      states.forEach((state, out) => {
        if (state.supplied.has(id)) return;
        probability += state.probability;
        elements.forEach(({ repairHours }, i) => {
          if (states[out & ~(1 << i)].supplied.has(id)) restorations += (state.probability * 8760) / repairHours;
        });
      });
      assertClose(unreliability, probability, 1e-12, `seed ${seed}, bus ${id}`);
      assertClose(failuresPerYear, restorations, 1e-9, `seed ${seed}, bus ${id}`);
    }
  }
});

test("load-point indices agree with a diagram for each bus on larger random grids", () => {
  for (let seed = 0; seed < 25; seed++) {
    const { grid, some } = withRepairs(seed, { maxBuses: 18, maxBranches: 32 }, seed % 2 ? 0 : 5);
    const from = some(3);
    for (const { id, unreliability, failuresPerYear } of loadPointIndices(grid, { from, to: some(6) }).buses) {
      const one = reliability(grid, { from, to: id, method: "diagram" });
      const rate = ({ availability, repairHours }) => ((1 - availability) * 8760) / repairHours;
      const terms = [
        ...one.branches.map(({ id, birnbaum }) => birnbaum * rate(grid.branch(id))),
        ...one.buses.map(({ id, birnbaum }) => birnbaum * rate(grid.bus(id))),
      ];
      assertClose(unreliability, one.unreliability, 1e-12, `seed ${seed}, bus ${id}`);
      assertClose(
        failuresPerYear,
        terms.reduce((a, b) => a + b),
        1e-9,
        `seed ${seed}, bus ${id}`,
      );
    }
  }
});

test("a radial feeder's indices are the textbook's, and missing data is named", () => {
  const data = { failuresPerYear: 2, repairHours: 10 };
  const grid = new Grid({
    buses: [{ id: 1, loadMW: 1 }, { id: 2, loadMW: 3 }, { id: 3 }, { id: 4 }],
    branches: [
      { from: 1, to: 2, ...data },
      { from: 2, to: 3, ...data },
    ],
    generators: [{ bus: 1 }],
  });
  const up = 8760 / 8780;
  const result = loadPointIndices(grid);
  assertClose([result.buses[1].failuresPerYear, result.buses[1].meanDurationHours], [2 * up, 10], 1e-12);
  assertClose([result.asifi, result.asidi, result.eens], [1.5 * up, 15 * up, 60 * up], 1e-12);
  assert.equal(result.buses[0].meanDurationHours, undefined);
  assert.deepEqual(JSON.parse(JSON.stringify(result)), result);
  assert.deepEqual(
    tables(result)[1].rows.map(({ id }) => id),
    [2, 1],
  );

  const far = loadPointIndices(grid, { to: [3, 4] });
  assertClose(
    far.buses.map(({ failuresPerYear }) => failuresPerYear),
    [4 * up * up, 0],
    1e-12,
  );
  assert.match(far.notes.join(), /never supplied.*: 4\./);
  const untimed = loadPointIndices(grid, { busAvailability: 0.99 });
  assert.equal(untimed.buses[1].failuresPerYear, undefined);
  assert.match(untimed.notes.join(), /buses have no repair time.*busRepairHours/);
  assertClose(
    loadPointIndices(grid, { busAvailability: 0.99, busRepairHours: 4 }).buses[0].meanDurationHours,
    4,
    1e-10,
  );

  assert.throws(() => loadPointIndices(lattice(2, 2), { from: 1 }), /no bus of .* has load/);
  assert.throws(() => loadPointIndices(grid, { repairHours: 0 }), /repairHours must be/);
  assert.throws(() => loadPointIndices(grid, { to: 9 }), /has no bus 9/);
});

test("on PEGASE 1354, reliability chooses the decomposition and agrees with the load-point indices", () => {
  const grid = loadGrid("case1354pegase");
  const odds = { outageProbability: 0.0018 };
  const { buses } = loadPointIndices(grid, { ...odds, repairHours: 8 });
  const meshed = buses
    .filter(({ unreliability }) => unreliability > 0)
    .sort((a, b) => a.unreliability - b.unreliability)[0];
  const one = reliability(grid, { ...odds, to: meshed.id });
  assert.equal(one.method, method);
  assertRelative(one.unreliability, meshed.unreliability, 1e-12);
  const frequency = one.branches.reduce((sum, { birnbaum }) => sum + (birnbaum * 0.0018 * 8760) / 8, 0);
  assertRelative(meshed.failuresPerYear, frequency, 1e-10);
  assert.equal(JSON.parse(JSON.stringify(one)).unreliability, one.unreliability);
});

test("the diagram is still there after a decomposition, and takes what only it can", () => {
  const grid = lattice(3, 3);
  const question = { from: 1, to: 9, availability: 0.9 };
  assert.equal(reliability(grid, question).method, "diagram");
  assert.deepEqual(
    reliability(grid, { ...question, method }).diagram.count(),
    reliability(grid, question).diagram.count(),
  );
  assert.throws(
    () => reliability(grid.changeBranch(1, { directed: true }), { ...question, method }),
    /one-way branches/,
  );
  assert.throws(() => reliability(grid, { ...question, method, mode: "bounded" }), /mode needs the method "diagram"/);
});

test("work stops at the stated limits, and at an interrupt", () => {
  const limited = (pattern) => (error) => error instanceof LimitError && pattern.test(error.message);
  const question = { from: 1, to: 64, availability: 0.9, method };
  assert.throws(
    () => reliability(lattice(8, 8), { ...question, maxStates: 1000 }),
    limited(/1000 states \(maxStates\)/),
  );
  assert.throws(() => reliability(lattice(40, 40), question), limited(/too densely meshed.*"bounded"/));
  const stop = onProgress(({ label, finished }) => label.startsWith("Joining") && !finished && interruptTasks());
  try {
    assert.throws(() => reliability(lattice(9, 9), question), { name: "AbortError" });
  } finally {
    stop();
  }
});
