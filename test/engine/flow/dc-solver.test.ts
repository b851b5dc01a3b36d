import assert from "node:assert/strict";
import { test } from "node:test";
import { DcSolver } from "../../../kernel-lib/engine/flow/dc";
import { networkOf } from "../../../kernel-lib/engine/flow/network";
import { Grid } from "../../../kernel-lib/grid";
import { seededRandom } from "../../../kernel-lib/engine/numeric/random";
import { assertClose } from "../../support/assert";

function solverOf(size, branches) {
  const buses = Array.from({ length: size }, (_, id) => ({ id }));
  return new DcSolver(networkOf("test", new Grid({ buses, branches }), "dc"));
}

test("DC flows obey both of Kirchhoff's laws, with outages, islands, taps, shifters and several slack buses", () => {
  const random = seededRandom(1);
  const pick = (count) => Math.floor(random() * count);
  for (let trial = 0; trial < 100; trial++) {
    const size = 3 + pick(10);
    const branches = Array.from({ length: 2 * size }, (_, l) => {
      const [from, tap, shift] = [l % size, 0.9 + random() / 5, pick(3) ? 0 : 10 * random()];
      return { from, to: (from + 1 + pick(size - 1)) % size, x: 0.05 + random(), tap, shift };
    });
    const up = Uint8Array.from(branches, () => +(random() < 0.6));
    let island = [...Array(size).keys()];
    for (const [l, { from, to }] of branches.entries()) {
      if (up[l]) island = island.map((label) => (label === island[from] ? island[to] : label));
    }
    const slack = new Set([...island, pick(size)]);
    const solver = solverOf(size, branches);
    assert.ok(solver.factor(up, slack));
    const [injection, given] = [0, 1].map(() => Float64Array.from(island, () => random() - 0.5));
    const angles = given.slice();
    solver.solve(injection, angles);

    const [bus, moved] = [pick(size), given.slice()];
    solver.solve(injection.with(bus, injection[bus] + 1), moved);
    const outflow = new Float64Array(size);
    for (const [l, { from, to, x, tap, shift }] of branches.entries()) {
      const flow = up[l] ? (angles[from] - angles[to] - (shift * Math.PI) / 180) / (x * tap) : 0;
      if (up[l]) assertClose(solver.flow(l, angles), flow, 1e-10);
      assertClose(solver.ptdfRow(l)[bus], up[l] ? solver.flow(l, moved) - flow : 0, 1e-10);
      outflow[from] += flow;
      outflow[to] -= flow;
    }
    for (let i = 0; i < size; i++) {
      if (slack.has(i)) assert.equal(angles[i], given[i]);
      else assertClose(outflow[i], injection[i], 1e-10);
    }
  }
});

test("reactances that cancel make B' singular, and the solver can be factored again", () => {
  const solver = solverOf(
    2,
    [0.1, -0.1].map((x) => ({ from: 0, to: 1, x })),
  );
  assert.equal(solver.factor(Uint8Array.of(1, 1), [0]), false);
  assert.equal(solver.factor(Uint8Array.of(1, 0), [0]), true);
  assertClose([...solver.ptdfRow(0)], [0, -1], 1e-12);
});
