import assert from "node:assert/strict";
import { test } from "node:test";
import { optimalPowerFlow } from "../../../kernel-lib";
import { DEGREE, networkOf } from "../../../kernel-lib/engine/flow/network";
import { Island } from "../../../kernel-lib/engine/flow/island";
import { CONSTRAINTS, OpfProblem } from "../../../kernel-lib/engine/flow/opf/problem";
import { flatStart, levelledStart } from "../../../kernel-lib/engine/flow/opf/start";
import { InteriorPoint } from "../../../kernel-lib/engine/numeric/interior-point";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";
import { twoBuses } from "./equipped";
import { randomElectrical } from "./support";

const STEP = 1e-6;
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** A further constraint, to show that one needs no change elsewhere: P + Q <= 1 and P - 2 Q <= 1 for every unit. */
class LinearPqLimits {
  static maxInequalities = ({ unitBus }) => 2 * unitBus.length;
  rows = [];
  constructor(readonly model) {}
  build() {
    const { model } = this;
    this.rows = [];
    for (let j = model.firstInjection; j < model.variables; j += 2)
      for (const slope of [1, -2])
        this.rows.push([
          model.inequalities++,
          new Map([
            [j, 1],
            [j + 1, slope],
          ]),
        ]);
  }
  evaluate(x) {
    this.slope(x, this.model.h);
    for (const [k] of this.rows) this.model.h[k] -= 1;
  }
  slope(dx, out) {
    for (const [k, row] of this.rows) out[k] = [...row].reduce((sum, [j, a]) => sum + a * dx[j], 0);
  }
  gradient(_, w, out) {
    for (const [k, row] of this.rows) for (const [j, a] of row) out[j] += a * w[k];
  }
  barrier(weight, kkt) {
    for (const [k, row] of this.rows) kkt.addInjectionBarrier(row, weight[k]);
  }
}

test("the gradient and the KKT system agree with finite differences, with and without a further constraint", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { real } = dice(seed);
    const network = networkOf("test", randomElectrical(seed), "ac");
    const island = new Island(network).select(new Int32Array(network.size), 0, network.branchLive);
    const problem = new OpfProblem(island, undefined, seed % 2 ? [...CONSTRAINTS, LinearPqLimits] : CONSTRAINTS);
    const all = problem.lower.map((_, j) => (j % 2) + 0.1 * real());
    problem.build(all, { state: all.slice(0, 2 * network.size), output: network.schedule }, false);
    problem.sheddable.set(network.load);
    problem.upper[problem.shedIndex] = problem.shedPrice = 1;
    all[problem.shedIndex] = 0.1;
    // Injections of P alone, of Q alone, and at a constant power factor.
    for (const [bus, p, q] of [
      [0, 1, 0],
      [1, 0, 1],
      [1, -1, -0.4],
    ])
      problem.inject(bus, p, q, 0, 2, [1, 2, 3, 0]);
    const x = all.slice(0, problem.variables);
    const free = x.map((_, j) => +(problem.lower[j] < problem.upper[j]));
    const lambda = problem.g.map(() => real() - 0.5);
    const [w, weight] = [0, 1].map(() => problem.h.slice(0, problem.inequalities).map(real));
    /** The derivative along a direction of the cost, g, h and the Lagrangian's gradient. */
    const along = (direction) => {
      const [ahead, behind] = [STEP, -STEP].map((step) => {
        const cost = problem.evaluate(x.map((value, j) => value + step * direction[j]));
        const gradient = x.slice();
        problem.gradient(lambda, w, gradient);
        return [[cost], problem.g.slice(), problem.h.slice(0, w.length), gradient];
      });
      return ahead.map((values, k) => values.map((value, i) => (value - behind[k][i]) / (2 * STEP)));
    };

    const dx = free.map((is) => is * (real() - 0.5));
    const dLambda = lambda.map(() => real() - 0.5);
    const [[dCost], dg, dh, curvature] = along(dx);
    const [gradient, pulled, plain] = [x.slice(), x.slice(), x.slice()];
    problem.evaluate(x);
    problem.gradient(lambda, w, gradient);
    assertClose(dot(gradient, dx), dCost + dot(lambda, dg) + dot(w, dh), 1e-5);

    // Multiply a known step by the system, and the solver must find that step again.
    const diagonal = x.map(() => 50 + real());
    problem.gradient(
      dLambda,
      dh.map((value, k) => value * weight[k]),
      pulled,
    );
    problem.gradient(
      lambda.map(() => 0),
      w.map(() => 0),
      plain,
    );
    const right = x.map((_, j) => curvature[j] + diagonal[j] * dx[j] + pulled[j] - plain[j]);
    problem.factor(lambda, w, diagonal, weight, 0);
    problem.solve(right, dg);
    assertClose(right, dx, 1e-4, `seed ${seed}`);
    assertClose(dg, dLambda, 1e-3, `seed ${seed}`);
    assert.ok(w.length > 0);
  }
});

test("a start that overloads a very short line is levelled, and then solved at the first attempt", (t) => {
  const grid = twoBuses({ x: 5e-5, shift: 5, tap: 1.02, ratingMVA: 100 }, { loadMW: 30, minVm: 0.95, maxVm: 1.15 });
  const network = networkOf("test", grid, "ac");
  const island = new Island(network).select(new Int32Array(network.size), 0, network.branchLive);
  const { state } = levelledStart(island, flatStart(network));
  assertClose([state[0] - state[2], state[1] / state[3]], [5 * DEGREE, 1.02], 1e-4);
  const solve = t.mock.method(InteriorPoint.prototype, "solve");
  for (const model of ["ac", "dc"] as const) {
    solve.mock.resetCalls();
    assertClose(optimalPowerFlow(grid, { model }).cost, 300, 1e-3);
    assert.deepEqual(
      solve.mock.calls.map(({ result }) => result),
      ["stopped", "optimal"],
    );
  }
});
