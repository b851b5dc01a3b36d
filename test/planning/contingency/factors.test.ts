import assert from "node:assert/strict";
import { test } from "node:test";
import { Grid, islands, loadGrid, lodf, powerFlow, ptdf, tables } from "../../../kernel-lib";
import { assertClose } from "../../support/assert";
import { lattice } from "../../support/grids";
import { awkwardGrid } from "./support";

const flows = (grid) => powerFlow(grid, { model: "dc" }).branches.map(({ fromMW }) => fromMW);

test("a triangle with no units divides a transfer two to one", () => {
  const grid = new Grid({
    branches: [
      [1, 2],
      [2, 3],
      [1, 3],
      [3, 4],
    ].map(([from, to]) => ({ from, to, x: 0.1 })),
  });
  assertClose(ptdf(grid).column(2), [-2 / 3, 1 / 3, -1 / 3, 0], 1e-12);
  assertClose(ptdf(grid, { slack: 2 }).column(1), [2 / 3, -1 / 3, 1 / 3, 0], 1e-12);
  assertClose(lodf(grid).column(1), [-1, -1, 1, 0], 1e-12);
  assert.deepEqual(lodf(grid).bridges, [4]);
  assert.equal(lodf(grid).get(1, 4), undefined);
  assert.equal(JSON.parse(JSON.stringify(lodf(grid))).matrix[0][3], null);
  assert.deepEqual(JSON.parse(JSON.stringify(ptdf(grid))).matrix, ptdf(grid).matrix());
  assert.match(String(tables(lodf(grid))[0]), /\n3 +1\.000 +1\.000 +-1\.000\n/);
  assert.throws(() => ptdf(grid).get(9, 1), /ptdf: grid has no branch 9/);
});

test("the factors predict the DC power flows of awkward grids, and bridges are the outages that add an island", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const given = awkwardGrid(seed);
    const grid = given.with({ dcLines: [], buses: given.buses.map((bus) => ({ ...bus, va: bus.va ?? 0 })) });
    const [transfer, outage, before] = [ptdf(grid), lodf(grid), flows(grid)];
    const supplied = powerFlow(grid, { model: "dc" }).buses.map(({ vm }) => vm > 0);
    grid.buses.forEach(({ id, loadMW }, i) => {
      assertClose(
        transfer.column(id),
        transfer.matrix().map((row) => row[i]),
        1e-12,
      );
      if (!supplied[i]) return;
      const after = flows(grid.changeBus(id, { loadMW: loadMW - 1 }));
      assertClose(
        transfer.column(id),
        after.map((mw, l) => mw - before[l]),
        1e-7,
        `seed ${seed}, bus ${id}`,
      );
    });
    grid.branches.forEach(({ id }, k) => {
      const left = grid.changeBranch(id, { inService: false });
      const splits = islands(left).length > islands(grid).length;
      assert.equal(outage.bridges.includes(id), splits);
      const [column, fromRows] = [outage.column(id), outage.matrix().map((row) => row[k])];
      if (splits) return assert.ok([...column, ...fromRows].every((factor) => factor === undefined));
      assertClose(fromRows, column, 1e-9);
      assertClose(
        before.map((mw, l) => mw + column[l] * before[k]),
        flows(left),
        1e-6,
        `seed ${seed}, branch ${id}`,
      );
    });
  }
  assert.equal(lodf(loadGrid("case118")).bridges.length, 9);
});

test("10,000 buses give rows and columns, and refuse the whole matrix", () => {
  const wiring = lattice(4, 2500);
  const grid = wiring.with({ branches: wiring.branches.map((branch) => ({ ...branch, x: 0.1 })) });
  const factors = ptdf(grid);
  assertClose(factors.get(1, 9999) + factors.get(2, 9999), -1, 1e-8);
  assertClose(lodf(grid).get(2, 1), 1, 1e-8);
  assert.throws(() => factors.matrix(), { name: "LimitError", message: /Use row, column or get/ });
  assert.match(String(tables(factors)[0]), /corner of the 17496 × 10000 matrix/);
});
