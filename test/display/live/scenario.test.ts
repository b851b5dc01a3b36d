import assert from "node:assert/strict";
import { test } from "node:test";
import { Grid, loadGrid } from "../../../kernel-lib";
import { entriesOf, isInService } from "../../../kernel-lib/display/live/explorer/items";
import { scenarioOf } from "../../../kernel-lib/display/live/explorer/scenario";
import { seededRandom } from "../../../kernel-lib/engine/numeric/random";

const IDS = ['"); throw 1; ("', "`${x}`", "a\\\nb", "__proto__", "</script>", "7"];
const odd = new Grid({
  buses: IDS.map((id, i) => ({ id, loadMW: 10 / (i + 1), loadMVAr: i, type: i === 4 ? "isolated" : undefined })),
  branches: IDS.slice(1).map((to, i) => ({ id: to, from: IDS[i], to, x: 0.1, directed: i === 0, inService: i !== 2 })),
  generators: [{ id: IDS[1], bus: IDS[0], mw: 20 }],
  dcLines: [{ id: IDS[0], from: IDS[0], to: IDS[3] }],
});

for (const base of [loadGrid("rbts"), odd]) {
  test(`${base.name}: random edits agree with a step-by-step tally, and the code makes the grid`, () => {
    const random = seededRandom(5);
    const below = (count: number) => Math.floor(random() * count);
    const start = () => ({
      service: entriesOf(base).map(isInService),
      loads: base.buses.map(({ loadMW }) => loadMW),
      factor: 1,
    });
    for (let round = 0; round < 40; round++) {
      let tally = start();
      const edits = Array.from({ length: below(20) }, () => {
        const [kind, item] = [below(20), below(tally.service.length)];
        const [from, to] = [below(6), below(6)];
        if (kind === 0) return ((tally = start()), { type: "reset" });
        if (kind < 3) return { type: "scale", factor: (tally.factor = (20 + below(180)) / 100) };
        if (kind < 6) return (tally.service.push(true), { type: "add", from, to });
        if (kind >= 10) return ((tally.service[item] = !tally.service[item]), { type: "switch", item });
        const moved = tally.loads[from] / 4;
        tally.loads[from] -= moved;
        tally.loads[to] += moved;
        return { type: "move", from, to, share: 0.25 };
      });
      const { grid, code } = scenarioOf(base, edits, "mine");
      assert.deepEqual(Function("mine", `return (${code})`)(base), grid);
      assert.deepEqual(entriesOf(grid).map(isInService), tally.service);
      grid.buses.forEach(({ loadMW }, i) => assert.ok(Math.abs(loadMW - tally.factor * tally.loads[i]) < 1e-7));
    }
  });
}

test("edits that cancel leave the base grid itself", () => {
  const base = loadGrid("rbts");
  const flip = { type: "switch", item: 20 };
  const moves = [
    [2, 0],
    [0, 2],
  ].map(([from, to]) => ({ type: "move", from, to, share: 1 }));
  const lateClick = { type: "switch", item: entriesOf(base).length };
  assert.deepEqual(scenarioOf(base, [flip, ...moves, lateClick, flip]), {
    grid: base,
    code: "grid",
    changes: [],
    notes: [],
    error: undefined,
  });
});

test("a new branch copies its twin, or else a typical neighbour at its voltage levels", () => {
  const added = (grid, a, b) => {
    const [from, to] = [a, b].map((id) => grid.buses.indexOf(grid.bus(id)));
    const scenario = scenarioOf(grid, [{ type: "add", from, to }]);
    return [scenario.grid.branches.at(-1), scenario.changes[0].text];
  };
  const [rbts, rts] = [loadGrid("rbts"), loadGrid("rts79")];
  assert.deepEqual(added(rbts, 6, 5), [
    { ...rbts.branch(9), id: 10 },
    "Branch 10 (5-6) is new, with the data of branch 9",
  ]);
  const [line] = added(rts, 11, 12);
  const [transformer] = added(rts, 3, 11);
  assert.deepEqual([line.ratingMVA, transformer.ratingMVA, transformer.tap], [500, 400, undefined]);
});

test("a click on one branch of a trip group switches them all, either way", () => {
  const base = loadGrid("rbts").changeBranch(1, { tripGroup: "tower" }).changeBranch(6, { tripGroup: "tower" });
  const click = (id) => ({
    type: "switch",
    item: entriesOf(base).findIndex(({ element }) => element === base.branch(id)),
  });
  const out = (...ids) =>
    scenarioOf(base, ids.map(click)).grid.branches.flatMap(({ id, inService }) => (inService ? [] : id));
  assert.deepEqual([out(1), out(1, 6), out(2)], [[1, 6], [], [2]]);
});
