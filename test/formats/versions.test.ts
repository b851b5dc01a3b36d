import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { loadGrid, saveGrid } from "../../kernel-lib/formats";
import { writeJson } from "../../kernel-lib/formats/json";
import { ALL_KINDS, LISTS } from "../../kernel-lib/grid/elements";
import { ALL_FIELDS } from "../../kernel-lib/grid/fields";
import { fixture } from "../support/grids";
import { loadText, scratchFile } from "./support";

const stored = (name) => loadGrid(fixture("formats", name));
function savedAndRead(grid, name) {
  const file = scratchFile(name);
  saveGrid(grid, file);
  return loadGrid(file);
}

test("the version 2 fixtures open, and are written again as they were", () => {
  const grid = stored("grid-v2.json");
  assert.equal(writeJson(grid), fs.readFileSync(fixture("formats", "grid-v2.json"), "utf8"));
  assert.deepEqual(stored("saved_v2.m").with({ notes: [] }), grid);
});

test("the version 3 fixtures open, and hold every field of every kind of element", () => {
  const grid = stored("grid-v3.json");
  for (const kind of ALL_KINDS) {
    assert.deepEqual(new Set(grid[LISTS[kind]].flatMap(Object.keys)), new Set(Object.keys(ALL_FIELDS[kind])), kind);
  }
  assert.deepEqual(Object.keys(grid.series), ["start", "load", "areas", "buses", "generators"]);
  assert.equal(writeJson(grid), fs.readFileSync(fixture("formats", "grid-v3.json"), "utf8"));
  for (const back of [stored("saved_v3.m"), savedAndRead(grid, "a.m")])
    assert.deepEqual(back.with({ notes: [] }), grid);
});

test("a grid that version 1 can hold is written as version 1", () => {
  assert.match(writeJson(loadGrid("rts79")), /"version": 1,/);
  assert.match(writeJson(loadGrid("rts79").changeGenerator(1, { maintenance: [] })), /"version": 2,/);
});

test("DC lines and capability curves that version 1 kept unread are read now", () => {
  for (const grid of [stored("dc-link-v1.json"), stored("dc_link_v1.m")]) {
    assert.deepEqual(grid.dcLines, [
      {
        id: 1,
        from: 1,
        to: 2,
        inService: true,
        mw: 10,
        minMW: 1,
        maxMW: 20,
        lossMW: 1,
        lossFactor: 0.01,
        fromVm: 1.01,
        toVm: 1,
        fromMVAr: 0,
        toMVAr: 0,
        minFromMVAr: -10,
        maxFromMVAr: 10,
        minToMVAr: -11,
        maxToMVAr: 11,
        cost: { model: "polynomial", coefficients: [7, 0] },
      },
    ]);
    assert.deepEqual(grid.generator(1).capability, { mw: [0, 100], minMVAr: [-60, -20], maxMVAr: [60, 20] });
    assert.deepEqual([grid.notes, grid.extra.dcline.length, grid.generator(1).extra.PC2], [[], 1, 100]);
    for (const name of ["a.json", "a.m"]) {
      assert.deepEqual(savedAndRead(grid, name), grid);
      const plain = savedAndRead(grid.without({ dcLines: [1] }).changeGenerator(1, { capability: undefined }), name);
      assert.deepEqual([plain.dcLines, plain.generator(1).capability], [[], undefined]);
    }
  }
});

test("an edit to a saved case's DC line wins, and tables added to a grid keep its equipment", () => {
  const text = fs.readFileSync(fixture("formats", "saved_v2.m"), "utf8");
  const { id, mw } = loadText("a.m", `${text}mpc.dcline(1, 4) = 15;`).dcLines[0];
  assert.deepEqual([id, mw], ["Link", 15]);
  const grid = stored("grid-v2.json");
  const table = scratchFile("branches.csv");
  fs.writeFileSync(table, "id,rating (MVA)\n1,75\n");
  assert.deepEqual(loadGrid([grid, table]).with({ notes: [] }), grid.changeBranch(1, { ratingMVA: 75 }));
});
