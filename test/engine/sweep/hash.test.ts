import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid } from "../../../kernel-lib/formats";
import { gridHash } from "../../../kernel-lib/engine/sweep/hash";

const grid = loadGrid("case30");

test("a grid keeps the hash that its stored sweeps carry", () => {
  assert.equal(gridHash(grid), "1e99b3123f59b04e57e7bb98125303735458edc7db891b4677759f96703f3c5c");
});

test("derated states and maintenance do not change the hash", () => {
  const maintenance = [{ startHour: 0, hours: 24 }];
  const edited = grid
    .changeGenerator(1, { states: [{ availableMW: 40, probability: 0.1 }], maintenance })
    .changeBranch(1, { maintenance });
  assert.equal(gridHash(edited), gridHash(grid));
});

test("a DC line and its limits change the hash", () => {
  const linked = (maxMW) => gridHash(grid.with({ dcLines: [{ from: 1, to: 30, maxMW }] }));
  assert.equal(new Set([gridHash(grid), linked(10), linked(20)]).size, 3);
});
