// For each attribute that pandapower or PyPSA declares: where changing it moves the peer's power flow or optimum, ours moves
// to the same result, or a note of that study names the attribute.
import assert from "node:assert/strict";
import { test } from "node:test";
import { optimalPowerFlow, powerFlow } from "../../kernel-lib";
import { loadGrid, parseGrid } from "../../kernel-lib/formats";
import { voltageError } from "./other-formats";
import { solve } from "./peers/solve";
import { scratchFolder } from "./support";

const names = (notes, attribute) => new RegExp(`ignores the file's.*\\b${attribute}\\b`).test(notes.join("\n"));

/** The network with new values in the first row of a table. */
function changed(base, table, values, without = []) {
  const net = JSON.parse(base);
  if (table === "user_pf_options") net._object.user_pf_options = values;
  else {
    const frame = JSON.parse(net._object[table]._object);
    for (const [column, value] of Object.entries(values)) {
      if (!frame.columns.includes(column)) {
        frame.columns.push(column);
        for (const row of frame.data) row.push(null);
      }
      frame.data[0][frame.columns.indexOf(column)] = value;
    }
    net._object[table]._object = JSON.stringify(frame);
  }
  for (const name of without) delete net._object[name];
  return parseGrid(JSON.stringify(net), { format: "pandapower" });
}

/** How our results differ from pandapower's, in the studies whose notes do not name the change. */
function differences(grid, balanced, { values, flow, dc, ac }) {
  const found = [];
  const isNamed = ({ notes }) => Object.keys(values).some((column) => names(notes, column));
  const ours = powerFlow(grid);
  if (flow && !isNamed(ours)) {
    const error = voltageError(grid, flow.voltages);
    if (error > 1e-6) found.push(`a voltage by ${error}`);
    for (const [id, loading] of Object.entries<number>(flow.loadings)) {
      const most = Math.max(
        ...ours.branches.filter((branch) => branch.id.startsWith(id)).map((branch) => branch.loading),
      );
      // pandapower does not look at the star point's end of a winding, whose power differs by the winding's losses.
      const tolerance = values.trafo_loading ? 2e-4 : 1e-5;
      if (loading > 0 && !(Math.abs(most - loading) < tolerance)) found.push(`${id} loaded ${most}, not ${loading}`);
    }
  }
  for (const [model, cost] of Object.entries({ dc, ac }).filter(([, each]) => typeof each === "number")) {
    const optimum = optimalPowerFlow(balanced, { model });
    if (!isNamed(optimum) && !(Math.abs(optimum.cost - cost) < 1e-4 * Math.abs(cost)))
      found.push(`${model} cost ${optimum.cost}, not ${cost}`);
  }
  return found;
}

/** pandapower's AC optimum is up to 0.2% dearer than ours after these changes. Both move the same way. */
const LOOSE_OPTIMA = ["gen.min_vm_pu", "ext_grid.controllable", "poly_cost.cq1_eur_per_mvar"];
/** These leave an island that has no external grid. pandapower drops its load, where a generator or a DC line supplies ours. */
const UNSUPPLIED = ["line.in_service", "trafo3w.in_service"];

test("every column and option of pandapower is modelled, harmless or named", () => {
  const { base, cases: all } = solve("vary_pandapower.py");
  // pandapower itself refuses a few of the changes.
  const cases = all.filter(({ flow }) => flow);
  const found = cases.flatMap(({ table, values, ...results }) => {
    const label = `${table}.${Object.keys(values)}`;
    // pandapower's optimum leaves out asymmetric elements.
    const [grid, balanced] = [[], ["asymmetric_load", "asymmetric_sgen"]].map((without) =>
      changed(base, table, values, without),
    );
    if (LOOSE_OPTIMA.includes(label)) {
      const { cost } = optimalPowerFlow(balanced);
      assert.ok(
        cost < results.ac && cost > 0.998 * results.ac && (cost - all[0].ac) * (results.ac - all[0].ac) > 0,
        label,
      );
      results.ac = undefined;
    }
    if (UNSUPPLIED.includes(label)) results.dc = undefined;
    return differences(grid, balanced, { values, ...results }).map((what) => `${label}: ${what}`);
  });
  assert.deepEqual(found, []);
  // The check can fail: with the unchanged network in place of each changed one, most differ.
  const original = changed(base, "bus", {});
  const moved = cases.filter(
    (each) => differences(original, original, { ...each, dc: undefined, ac: undefined }).length > 0,
  );
  assert.ok(moved.length > 80, `only ${moved.length} changes moved pandapower`);
});

/**
 * Here PyPSA 1.2 departs from the physics, and we do not. Its optimum leaves out phase shifts and shunts, and keeps an inactive
 * branch in its loops. Its power flow keeps an inactive shunt.
 */
const NOT_PHYSICAL = [
  "transformers.phase_shift",
  "shunt_impedances.g",
  "shunt_impedances.active",
  "lines.active",
  "transformers.active",
];

test("every attribute of PyPSA is modelled, harmless or named", () => {
  const cases = solve("vary_pypsa.py", scratchFolder());
  const unchanged = new Map(cases.filter(({ attribute }) => !attribute).map((each) => [each.list, each]));
  // Our DC model has the reactance of a transformer's equivalent pi section, which is worth 0.007 MW here.
  const differs = (a, b) => Object.keys(a).some((unit) => Math.abs(a[unit] - b[unit]) > 0.01);
  const found = [];
  let moved = 0;
  for (const { folder, list, attribute, voltages, dispatch } of cases) {
    const grid = loadGrid(folder);
    const base = unchanged.get(list);
    const label = `${list}.${attribute}`;
    if (NOT_PHYSICAL.includes(label)) continue;
    if (voltages && !names(powerFlow(grid).notes, attribute) && voltageError(grid, voltages) > 1e-6)
      found.push(`${label}: voltages`);
    const hasMoved = differs(dispatch, base.dispatch);
    moved += Number(hasMoved);
    const optimum = optimalPowerFlow(grid, { model: "dc" });
    if (names(optimum.notes, attribute)) continue;
    if (list === "storage_units" || list === "stores") {
      // The optimum says that it ignores storage, so it is the storage that the studies over time get which must change.
      if (hasMoved && JSON.stringify(grid.storage) === JSON.stringify(loadGrid(base.folder).storage))
        found.push(`${label}: storage`);
      continue;
    }
    const ours = Object.fromEntries(optimum.generators.map(({ id, mw }) => [id, mw]));
    if (differs(dispatch, ours)) found.push(`${label}: ${JSON.stringify(ours)}, not ${JSON.stringify(dispatch)}`);
  }
  assert.deepEqual(found, []);
  assert.ok(moved > 40, `only ${moved} changes moved PyPSA`);
});
