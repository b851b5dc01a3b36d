import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { builtInGrids, examplePath, loadGrid, saveGrid } from "../../kernel-lib/formats";
import { Grid } from "../../kernel-lib/grid";
import { dice, fixture, randomMultigraph } from "../support/grids";
import { elements, loadText, scratchFile, workbook } from "./support";

function saved(grid, name) {
  const file = scratchFile(name);
  const notes = saveGrid(grid, file).join("\n");
  const text = fs.readFileSync(file, "utf8");
  return { notes, text, back: loadGrid(file) };
}
/** The case as MATPOWER sees it. */
const tablesOnly = (text) => loadText("seen.m", text.slice(0, text.indexOf("mpc.gridbook.version")));
const EVERY_FIELD = loadGrid(fixture("formats", "grid-v1.json")).changeBranch("1b", { x: 0.2 });

test("every built-in grid comes back from either format", () => {
  for (const grid of builtInGrids().map((name) => loadGrid(name))) {
    assert.deepEqual(saved(grid, "a.json").back, grid);
    if (grid.branches.every(({ x }) => x !== undefined)) assert.deepEqual(saved(grid, "a.m").back, grid);
  }
});

test("version 1 of mpc.gridbook opens, with every field", () => {
  const grid = loadGrid(fixture("formats", "saved_v1.m"));
  assert.deepEqual(grid.with({ notes: EVERY_FIELD.notes }), EVERY_FIELD);
  assert.deepEqual(saved(EVERY_FIELD, "a.m").back, grid);
  const newer = fs.readFileSync(fixture("formats", "saved_v1.m"), "utf8").replace("version = 1", "version = 99");
  assert.throws(() => loadText("a.m", newer), /has version 99, .* Update gridbook/);
});

test("an edited case keeps its ids, and saving says what MATPOWER will not see", () => {
  const grid = loadGrid("case9")
    .without({ buses: [1], branches: [3] })
    .addBus({ id: "New", loadMW: 5 })
    .addBus({ id: 50, loadMW: 1 })
    .addBranch({ id: "9b", from: 9, to: "New", x: 0.1, availability: 0.9 })
    .addGenerator({ bus: 5, mw: 10 });
  const { back, notes, text } = saved(grid, "edited.m");
  assert.deepEqual(back, grid);
  for (const said of [/"New" is 51/, /references: 2\./, /isolated: 50\./, /free: 4\./, /branches' id, availability/]) {
    assert.match(notes, said);
  }
  const seen = tablesOnly(text);
  assert.deepEqual([seen.bus(51).name, seen.branch(8).to], ["New", 51]);
  assert.deepEqual(
    [2, 5, 50].map((id) => seen.bus(id).type),
    ["reference", "pq", "isolated"],
  );
});

test("a later edit of MATPOWER's tables wins, unless it moves a row", () => {
  const { text } = saved(loadGrid(examplePath("feeder")), "feeder.m");
  const after = (code) => loadText("a.m", `${text}define_constants; ${code}`);
  const { b, id, failuresPerYear } = after("mpc.branch(1, BR_B) = 0.5;").branches[0];
  assert.deepEqual([b, id, failuresPerYear], [0.5, "M1", 0.2]);
  assert.throws(() => after("mpc.branch(1, :) = [];"), /line \d+: the row of mpc.branch .* has moved or gone/);
});

test("random grids come back from either format", () => {
  for (let seed = 0; seed < 100; seed++) {
    const { real, int } = dice(seed);
    const some = (fields) => Object.fromEntries(Object.entries(fields).filter(() => real() < 0.5));
    const shape = randomMultigraph(seed, { directedShare: 0.2 });
    const ids = shape.buses.map(({ id }) => [id, `${id}`, `B${id}`, -id, id + 0.5, 7 * id + 100][int(0, 5)]);
    const grid = new Grid({
      buses: ids.map((id) => ({
        id,
        ...some({ name: ["", "a\nb"][int(0, 1)], type: "pv", loadMW: real(), extra: { LAM_P: "x", VM: 1 } }),
      })),
      branches: shape.branches.map((l) => ({
        ...l,
        from: ids[l.from - 1],
        to: ids[l.to - 1],
        x: real() * 1e-7,
        ...some({ ratingMVA: Infinity, inService: false }),
      })),
      generators: ids
        .filter(() => real() < 0.4)
        .map((bus) => ({
          bus,
          ...some({ maxMW: 5, cost: { model: "polynomial", coefficients: [real()] }, extra: { APF: 2, gentype: 3 } }),
        })),
      extra: { "a b": [[1]], a: [[1, "x"]], "a.b": [[2]], bus: [[3]], ragged: [[1], []], none: [] },
    });
    for (const name of ["a.json", "a.m"])
      assert.deepEqual(saved(grid, name).back.with({ notes: [] }), grid, `seed ${seed}`);
  }
});

test("names that look like code stay text in every format", () => {
  const names = ["<script>", "=1+1", "$x_1$", "__proto__", "constructor", "'; x = 1; %", '"', "\\n", "...", "%{"];
  const rows = [
    ["id", "name", "from", "to", "x", "__proto__"],
    ...names.map((name) => [name, name, name, "Hub", 0.1, name]),
  ];
  const grid = loadText(
    "a.csv",
    rows.map((row) => row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`)).join("\n"),
  );
  for (const name of names) {
    const branch = grid.branch(name);
    assert.deepEqual([branch.name, branch.from, Object.entries(branch.extra)], [name, name, [["__proto__", name]]]);
  }
  assert.deepEqual(elements(loadText("a.xlsx", workbook({ Lines: rows }))), elements(grid));
  const named = grid.with({ name: "a\n'; x", extra: JSON.parse('{ "__proto__": [[1]] }') });
  for (const name of ["a.json", "a.m"]) assert.deepEqual(saved(named, name).back, named);
});

test("saving refuses what it cannot do", () => {
  const bare = loadGrid(examplePath("branch-list.csv"));
  assert.throws(
    () => saveGrid(bare, scratchFile("a.m")),
    /saveGrid: branch L1 \(Plant-North\) has no reactance x.*\.json/,
  );
  assert.throws(() => saveGrid(bare, scratchFile("a.csv")), /ends in \.json or \.m/);
  assert.throws(() => saveGrid(bare, `${scratchFile("file", "")}/a.json`), /cannot be written/);
  assert.match(saved(loadGrid("case9"), "9-bus.m").notes, /rename it case_9_bus\.m/);
});
