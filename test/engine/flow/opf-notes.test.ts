import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid, optimalPowerFlow } from "../../../kernel-lib";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { linear, twoBuses } from "./equipped";

const plain = twoBuses({ r: 0.02, x: 0.1 }, { loadMW: 50, loadMVAr: 20 });
const curve = { mw: [0, 100], minMVAr: [0, 0], maxMVAr: [30, 0] } as const;
const twoReferences = twoBuses({ x: 0.1, ratingMVA: 50 }, { type: "reference", va: -20 }, [
  { bus: 2, minMW: -Infinity, cost: linear(1) },
]);
const island = plain.without({ branches: [1] }).with({ dcLines: [{ from: 1, to: 2, maxMW: 30 }] });

const CAUSES = [
  ["ac dc", plain.changeGenerator(1, { maxMW: 40 }), /lack of supply: its units can make 40 MW, and its load is 50 MW/],
  ["ac", plain.changeGenerator(1, { maxMW: 50.1 }), /lack of supply: .* the losses/],
  [
    "ac dc",
    plain.changeGenerator(1, { minMW: 70 }),
    /minimum outputs: its units must make 70 MW, and its load is 50 MW/,
  ],
  ["ac dc", plain.changeBus(2, { loadMW: -5 }), /surplus: its load is -5 MW, and its units can take in 0 MW/],
  ["ac dc", plain.changeBranch(1, { ratingMVA: 30 }), /in the network.* the rating of branch 1 .*too little at bus 2/],
  ["ac dc", plain.changeBranch(1, { maxAngle: 1 }), /in the network.* the angle limit of branch 1 /],
  ["ac", plain.changeBranch(1, { x: 1.2 }), /the lower voltage limit of bus 2/],
  ["ac", plain.changeGenerator(1, { maxMVAr: 5 }), /the reactive limit of generator 1 .*MVAr too little/],
  ["ac", plain.changeGenerator(1, { capability: curve }), /bind are .*the capability curve of generator 1 /],
  ["ac", plain.changeGenerator(1, { capability: curve, minMW: 101 }), /capability curve of generator 1 .* no output/],
  ["ac", plain.changeBus(2, { minVm: 1.2 }), /above its upper one, on the voltage of bus 2/],
  ["ac dc", twoReferences, /stored angles of its reference buses.*the rating of branch 1 /],
  ["ac dc", island, /DC lines join.* the flow limit of DC line 1 /],
] as const;

test("an infeasible result says why", () => {
  for (const [models, grid, cause] of CAUSES) {
    for (const model of models.split(" ") as ("ac" | "dc")[]) {
      const { status, notes } = optimalPowerFlow(grid, { model });
      assert.equal(status, "infeasible", `${model} ${cause}`);
      assert.match(notes.join(" "), cause);
    }
  }
});

test("data that the model leaves out is named, and no other", () => {
  const grid = loadGrid("case9");
  const ignored = (changed) => optimalPowerFlow(changed).notes.filter((note) => note.includes("ignores"));
  assert.deepEqual(ignored(grid), []);
  assert.match(ignored(grid.changeBranch(3, { directed: true }))[0], /AC optimal power flow ignores one-way direction/);
  assert.match(ignored(grid.with({ storage: [{ bus: 5, powerMW: 9, energyMWh: 9 }] }))[0], /ignores storage/);
});

test("a solve reports progress, stops at its time limit, and hears an interrupt", (t) => {
  const grid = loadGrid("case118");
  const seen = [];
  t.after(onProgress((progress) => seen.push(progress)));
  optimalPowerFlow(grid);
  assert.ok(seen.length > 10 && seen.at(-1).finished);
  assert.ok(seen.every(({ done, total }, k) => done <= total && done >= (seen[k - 1]?.done ?? 0)));
  assert.throws(() => optimalPowerFlow(grid, { maxSeconds: 0 }), { name: "LimitError", message: /Raise maxSeconds/ });
  assert.ok(seen.at(-1).finished);
  assert.throws(() => optimalPowerFlow(grid, { maxSeconds: -1 }), /maxSeconds must be a number of at least 0/);
  t.after(onProgress(interruptTasks));
  assert.throws(() => optimalPowerFlow(grid), { name: "AbortError" });
});
