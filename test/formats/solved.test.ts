// From file to solution: each awkward input, as read and as saved again, against MATPOWER's own results.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { powerFlow } from "../../kernel-lib/engine/flow";
import { loadGrid, saveGrid } from "../../kernel-lib/formats";
import { assertClose } from "../support/assert";
import { fixture, shuffled } from "../support/grids";
import { loadText, scratchFile } from "./support";

/** The saved case as MATPOWER sees it. */
function savedTables(grid) {
  const file = scratchFile("saved.m");
  saveGrid(grid, file);
  return loadText("seen.m", fs.readFileSync(file, "utf8").split("mpc.gridbook.version")[0]);
}

for (const [name, expected] of Object.entries(
  JSON.parse(fs.readFileSync(fixture("inputs", "expected.json"), "utf8")),
)) {
  test(`${name} solves to MATPOWER's results`, () => {
    const read = loadGrid(fixture("inputs", name));
    for (const grid of [read, savedTables(read)]) {
      const ac = powerFlow(grid);
      const buses = expected.bus.map((id) => ac.buses.find((bus) => bus.id === id));
      const flows = ({ branches }) => branches.map(({ fromMW }) => fromMW);
      for (const field of ["vm", "va"])
        assertClose(
          buses.map((bus) => bus[field]),
          expected[field],
          1e-7,
          field,
        );
      assertClose(flows(ac), expected.acFromMW, 1e-6, "AC");
      assertClose(flows(powerFlow(grid, { model: "dc" })), expected.dcFromMW, 1e-6, "DC");
    }
  });
}

test("a saved case has the reference buses that powerFlow chooses", () => {
  for (let seed = 0; seed < 5; seed++) {
    const grid = shuffled(loadGrid("case30").without({ buses: [1], branches: [33, 36] }), seed);
    const written = savedTables(grid).buses.filter(({ type }) => type === "reference");
    assert.deepEqual(new Set(written.map(({ id }) => id)), new Set(powerFlow(grid, { model: "dc" }).references));
  }
});
