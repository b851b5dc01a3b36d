import assert from "node:assert/strict";
import { test } from "node:test";
import { networkOf } from "../../kernel-lib/flow/network";
import { Part } from "../../kernel-lib/flow/part";
import { FlowProgramme } from "../../kernel-lib/flow/programme";
import { assertClose } from "../support/assert";
import { dice } from "../support/grids";
import { randomElectrical } from "./support";

const STEP = 1e-6;
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

test("the gradient and the Newton system agree with finite differences", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { real } = dice(seed);
    const network = networkOf("test", randomElectrical(seed), "ac");
    const programme = new FlowProgramme(
      new Part(network).select(new Int32Array(network.size), 0, network.branchLive),
      2,
    );
    const x = programme.lower.map((_, j) => (j % 2) + 0.1 * real());
    programme.reset(x);
    programme.shed.set(network.load);
    programme.upper[programme.share] = programme.sharePrice = 1;
    for (const row of [0, 3]) programme.inject(row, 1, 0, 2, [1, 2, 3, 0]);
    const free = x.map((_, j) => +(programme.lower[j] < programme.upper[j]));
    const lambda = programme.g.map(() => real() - 0.5);
    const [w, weight] = [0, 1].map(() => programme.h.slice(0, programme.inequalities).map(real));
    /** The derivative along a direction of the cost, g, h and the Lagrangian's gradient. */
    const along = (direction) => {
      const [ahead, behind] = [STEP, -STEP].map((step) => {
        const cost = programme.evaluate(x.map((value, j) => value + step * direction[j]));
        const gradient = x.slice();
        programme.gradient(lambda, w, gradient);
        return [[cost], programme.g.slice(), programme.h.slice(0, w.length), gradient];
      });
      return ahead.map((values, k) => values.map((value, i) => (value - behind[k][i]) / (2 * STEP)));
    };

    const dx = free.map((is) => is * (real() - 0.5));
    const dLambda = lambda.map(() => real() - 0.5);
    const [[dCost], dg, dh, curvature] = along(dx);
    const [gradient, pulled, plain] = [x.slice(), x.slice(), x.slice()];
    programme.evaluate(x);
    programme.gradient(lambda, w, gradient);
    assertClose(dot(gradient, dx), dCost + dot(lambda, dg) + dot(w, dh), 1e-5);

    // Multiply a known step by the system, and the solver must find that step again.
    const diagonal = x.map(() => 50 + real());
    programme.gradient(
      dLambda,
      dh.map((value, k) => value * weight[k]),
      pulled,
    );
    programme.gradient(
      lambda.map(() => 0),
      w.map(() => 0),
      plain,
    );
    const right = x.map(
      (_, j) => curvature[j] + diagonal[j] * (j < programme.share && j % 2 === 0 ? 0 : dx[j]) + pulled[j] - plain[j],
    );
    programme.factor(lambda, w, diagonal, weight, 0);
    programme.solve(right, dg);
    assertClose(right, dx, 1e-4, `seed ${seed}`);
    assertClose(dg, dLambda, 1e-3, `seed ${seed}`);
    assert.ok(w.length > 0);
  }
});
