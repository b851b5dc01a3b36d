import assert from "node:assert/strict";
import { test } from "node:test";
import { powerFlow } from "../../kernel-lib/engine/flow";
import { loadGrid } from "../../kernel-lib/formats";
import { fixture } from "../support/grids";
import { assertClose, assertSurvivesSaving, assertVoltages, editedCopy, recorded } from "./other-formats";

const FOLDER = fixture("formats", "pypsa");
const grid = loadGrid(FOLDER);
const edited = (edits) => loadGrid(editedCopy(FOLDER, edits));

test("a network with every component has PyPSA's voltages at its highest load, and survives saving", () => {
  assertVoltages(grid, recorded.pypsa, 1e-8);
  assert.match(grid.notes[0], /2030-01-01 02:00/);
  assertSurvivesSaving(grid);
});

test("a snapshot lasts as many hours as its weighting, even at a bus with no load at the peak", () => {
  const hourly = (id) => grid.series.buses[id].map((share) => +(share * grid.bus(id).loadMW).toFixed(6));
  assert.equal(grid.series.start, "2030-01-01T00:00");
  assert.deepEqual(hourly("town"), [30, 30, 50, 50, 40, 40]);
  assert.deepEqual(hourly("farm"), [3, 3, 0, 0, 2, 2]);
  assert.deepEqual([grid.generator("wind").maxMW, grid.series.generators.wind], [30, [0.5, 0.5, 0.25, 0.25, 1, 1]]);
});

test("links, storage and ratings are in our terms", () => {
  assert.deepEqual([grid.dcLines[0].minMW, grid.dcLines[0].maxMW], [-25, 25]);
  assert.deepEqual([grid.storage[0].energyMWh, grid.storage[0].initialMWh], [16, 8]);
  assertClose(grid.storage[0].efficiency, 0.72);
  assertClose(grid.branch(1).ratingMVA, 63);
  assert.equal(grid.branch("transformer 1").to, "town");
});

test("series that the grid cannot hold are named by a study", () => {
  const notes = (edits) => powerFlow(edited(edits)).notes.join();
  assert.match(notes({ "storage_units-inflow.csv": () => ",battery\n0,1\n1,2\n2,0\n" }), /changes of inflow/);
  assert.match(notes({ "snapshots.csv": (text) => text.replaceAll("2.0", "0.25") }), /not whole hours/);
});

test("a folder that a spreadsheet saved with semicolons and decimal commas is the same grid", () => {
  const respell = (text) =>
    `\ufeff${text
      .replaceAll(",", ";")
      .replace(/(?<=(?:^|;)-?\d+)\.(?=\d)/gm, ",")
      .replaceAll("\n", "\r\n")}`;
  assert.deepEqual({ ...edited({ "lines.csv": respell, "loads-p_set.csv": respell }) }, { ...grid });
});

test("a title, headings in capitals and whole numbers with a point change nothing, and lost dates are noted", () => {
  const respelled = edited({
    "snapshots.csv": (text) => `Exported,,\n${text.toUpperCase()}`,
    "loads-p_set.csv": (text) => `sep=,\n${text.replace(/^\d/gm, "$&.0")}`,
    "lines.csv": (text) => text.replace(/^\d/gm, "$&.0"),
  });
  assert.deepEqual({ ...respelled }, { ...grid });
  const undated = edited({ "snapshots.csv": (text) => text.replaceAll("2030-01-01", "01/01/2030") });
  assert.match(undated.notes.join(), /The series have no dates/);
});

test("bad input is refused by its file and line", () => {
  const refused = (name, from, to, message) =>
    assert.throws(() => edited({ [name]: (text) => text.replace(from, to) }), message);
  refused("lines.csv", "243-AL1", "999-AL1", /lines.csv, line 3: the type .* is neither a standard one/);
  refused("loads.csv", "town", "city", /loads.csv, line 2: bus is "city"/);
  refused("loads-p_set.csv", "homes", "houses", /line 1: "houses" is not among the loads/);
  refused("loads-p_set.csv", /^2,.*\n/m, "", /2 rows, for 3 snapshots/);
  refused("loads-p_set.csv", /^1,/m, "2,", /line 3: the rows must be in the order/);
});
