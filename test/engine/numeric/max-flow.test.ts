import assert from "node:assert/strict";
import { test } from "node:test";
import { MaxFlow } from "../../../kernel-lib/engine/numeric/max-flow";

test("the maximum flow and its cut equal the least of all cuts, on a network that is reused", () => {
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let trial = 0; trial < 40; trial++) {
    const [tails, heads] = [0, 1].map(() => Array.from({ length: 16 }, () => Math.floor(6 * random())));
    const network = new MaxFlow(6, tails, heads, 1e-12);
    for (let reuse = 0; reuse < 3; reuse++) {
      const capacity = network.residual.map((_, r) => (r & 1 && random() < 0.5 ? 0 : 5 * random()));
      const sinks = [0, 0, 0, 0, 4 * random(), 20 * random()];
      const reset = () => (network.residual.set(capacity), network.sinkCapacity.set(sinks));
      const across = (inside) =>
        capacity.reduce((sum, c, r) => sum + (inside(network.head[r ^ 1]) && !inside(network.head[r]) ? c : 0), 0) +
        sinks.reduce((sum, c, node) => sum + (inside(node) ? c : 0), 0);
      const least = Math.min(...Array.from({ length: 32 }, (_, set) => across((node) => ((2 * set + 1) >> node) & 1)));
      reset();
      assert.ok(Math.abs(network.maximise([0]) - least) < 1e-9);
      assert.ok(Math.abs(across((node) => network.reached(node)) - least) < 1e-9);
      reset();
      assert.ok(Math.abs(network.send(0, 3) - Math.max(0, 3 - least)) < 1e-9);
    }
  }
});

test("a flow that no finite cut limits is infinite", () => {
  const network = new MaxFlow(2, [0], [1]);
  network.residual[0] = network.sinkCapacity[1] = Infinity;
  assert.equal(network.maximise([0]), Infinity);
});
