import assert from "node:assert/strict";
import { test } from "node:test";
import v8 from "node:v8";
import vm from "node:vm";
import { Grid, loadGrid, powerFlow } from "../../../kernel-lib";
import { onProgress } from "../../../kernel-lib/core/progress";
import { networkOf } from "../../../kernel-lib/engine/flow/network";
import { analyse } from "../../../kernel-lib/engine/numeric/ordering";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";

/** The same grid, sharing no list or element with any other. */
const stranger = (grid) => new Grid(structuredClone({ ...grid }));
const numbers = ({ buses, branches, generators, dcLines }) =>
  [buses, branches, generators, dcLines]
    .flat()
    .flatMap((row) => Object.values(row).map((value) => (Number.isFinite(value) ? value : -1)));

test("after any run of edits, the network and the power flow are those of a grid that was never edited", () => {
  for (let seed = 0; seed < 6; seed++) {
    const { real, int } = dice(seed);
    const any = (list) => list[int(0, list.length - 1)].id;
    const edits = [
      (g) => g.changeBranch(any(g.branches), { x: 0.1 + 0.2 * real(), ratingMVA: int(0, 99) }),
      (g) => g.changeBranch(any(g.branches), { inService: real() < 0.5 }),
      (g) => g.changeBranch(any(g.branches), { to: any(g.buses) }),
      (g) => g.changeBranch(any(g.branches), { shift: 360 + int(-3, 3) }),
      (g) => g.without({ branches: [any(g.branches), any(g.branches)] }),
      (g) => g.addBranch({ from: any(g.buses), to: any(g.buses), x: 0.2 }),
      (g) => g.with({ branches: g.branches.toReversed() }),
      (g) => g.scaleLoad(0.8 + 0.3 * real()),
      (g) => g.changeBus(any(g.buses), { type: ["isolated", "pq", "pv"][int(0, 2)] }),
      (g) => g.changeGenerator(any(g.generators), { mw: int(0, 40), vm: 1.01, inService: real() < 0.7 }),
      (g) => g.addGenerator({ bus: any(g.buses), mw: 5 }),
      (g) => g.without({ generators: [any(g.generators)] }),
      (g) => g.addDcLine({ from: any(g.buses), to: any(g.buses), mw: 5 }),
      (g) => g.with({ baseMVA: int(90, 110) }),
    ];
    const family = [loadGrid("case30")];
    for (let step = 0; step < 40; step++) {
      const grid = edits[int(0, edits.length - 1)](family[int(0, step)]);
      family.push(grid);
      const fresh = stranger(grid);
      for (const model of ["ac", "dc"]) {
        const [result, expected] = [grid, fresh].map((each) => powerFlow(each, { model }));
        assertClose(numbers(result), numbers(expected), 1e-6, `seed ${seed}, step ${step}`);
        assert.deepEqual(result.notes, expected.notes);
        assert.deepEqual(...[grid, fresh].map((each) => ({ ...networkOf("test", each, model), grid: undefined })));
      }
    }
  }
});

test("a chain of edits does not keep its old grids alive", async () => {
  v8.setFlagsFromString("--expose-gc");
  let grid = loadGrid("case30");
  const old = Array.from({ length: 20 }, (_, k) => {
    grid = k % 2 ? grid.scaleLoad(1.001) : grid.changeBranch(k + 1, { x: 0.2 });
    powerFlow(grid);
    return new WeakRef(grid);
  });
  await new Promise(setImmediate);
  vm.runInNewContext("gc")();
  assert.deepEqual(
    old.flatMap((ref) => ref.deref() ?? []),
    [grid],
  );
});

test("a large grid reports its progress, and one that is too densely meshed is refused", () => {
  const side = 60;
  const lattice = Array.from({ length: side * side }, (_, i) =>
    [i + 1, i + side].map((to) => ({ from: i, to, x: 0.01 })),
  );
  const labels = new Set();
  const stop = onProgress(({ label, done }) => done > 0 && labels.add(label));
  const grid = new Grid({ branches: lattice.flat(), generators: [{ bus: 0 }, { bus: 999, mw: 10 }] });
  assert.ok(powerFlow(grid).converged);
  stop();
  assert.deepEqual([...labels], ["Ordering the buses", "Power flow"]);

  const size = 1100;
  const from = Int32Array.from({ length: size * size }, (_, k) => k / size);
  assert.throws(
    () =>
      analyse(
        size,
        from,
        from.map((_, k) => k % size),
      ),
    /too densely meshed/,
  );
});
