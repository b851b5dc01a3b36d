import assert from "node:assert/strict";
import { test } from "node:test";
import { eigs, lusolve } from "mathjs";
import { BlockLDL } from "../../../kernel-lib/engine/numeric/block-ldl";
import { BlockLU } from "../../../kernel-lib/engine/numeric/block-lu";
import { analyse } from "../../../kernel-lib/engine/numeric/ordering";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";

/** A random graph's pattern, its pairs of joined nodes with each node's own, and an empty dense matrix of its blocks. */
function randomSystem(seed, width) {
  const { real, int } = dice(seed);
  const n = int(1, 6);
  const [from, to] = [0, 1].map(() => Int32Array.from({ length: 2 * n }, () => int(0, n - 1)));
  const joined = (a, b) =>
    a === b || from.some((each, k) => (each === a && to[k] === b) || (each === b && to[k] === a));
  const nodes = [...Array(n).keys()];
  const dense = Array.from({ length: width * n }, () => Array(width * n).fill(0));
  const pairs = nodes.flatMap((a) => nodes.filter((b) => joined(a, b)).map((b) => [a, b]));
  return {
    pattern: analyse(n, from, to),
    pairs,
    dense,
    real,
    active: new Uint8Array(n).fill(1),
    right: dense.map(real),
  };
}

test("block LU solves as mathjs does", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { pattern, pairs, dense, real, active, right } = randomSystem(seed, 2);
    const lu = new BlockLU(pattern);
    for (const [a, b] of pairs)
      for (let k = 0; k < 4; k++)
        lu.values[lu.offset(a, b) + k] = dense[2 * a + (k >> 1)][2 * b + (k & 1)] = real() - 0.5;
    const x = Float64Array.from(right);
    assert.ok(lu.factor(active));
    lu.solve(active, x);
    assertClose(x, lusolve(dense, right).flat(), 1e-7, `seed ${seed}`);
    lu.values.fill(0);
    assert.equal(lu.factor(active), false);
  }
});

test("block LDL' solves as mathjs does and counts its negative eigenvalues, with zeros on the diagonal too", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { pattern, pairs, dense, real, active, right } = randomSystem(seed, 4);
    const ldl = new BlockLDL(pattern);
    const entries = pairs.flatMap(([a, b]) =>
      [...Array(16).keys()].map((k) => [a, b, k, 4 * a + (k >> 2), 4 * b + (k & 3)]),
    );
    for (const [, , , i, j] of entries) dense[i][j] = dense[j][i] = i === j && seed % 2 ? 0 : real() - 0.5;
    for (const [a, b, k, i, j] of entries)
      if (ldl.locate(a, b).inRow) ldl.values[ldl.locate(a, b).offset + k] = dense[i][j];
    const x = Float64Array.from(right);
    assert.equal(ldl.factor(active), eigs(dense, { eigenvectors: false }).values.filter((value) => value < 0).length);
    ldl.solve(active, x);
    assertClose(x, lusolve(dense, right).flat(), 1e-7, `seed ${seed}`);
  }
});

test("the SIMD kernel gives the factors of block LDL' to the last bit, on one part of a graph too", () => {
  for (let seed = 0; seed < 20; seed++) {
    const { real, int } = dice(seed);
    const half = int(1, 30);
    // Edges join nodes of the same parity, so the graph has two parts.
    const [from, to] = [0, 1].map(() =>
      Int32Array.from({ length: 6 * half }, (_, k) => 2 * int(0, half - 1) + (k % 2)),
    );
    const pattern = analyse(2 * half, from, to);
    const active = Uint8Array.from({ length: 2 * half }, (_, node) => +(seed % 2 === 0 || node % 2 === 0));
    const [simd, plain] = [true, false].map((useSimd) => new BlockLDL(pattern, useSimd));
    assert.notEqual(simd.values.byteOffset, 0, "the values are in the kernel's memory");
    plain.values.set(plain.values.map(() => (real() < 0.2 ? 0 : real() - 0.5)));
    simd.values.set(plain.values);
    assert.equal(simd.factor(active), plain.factor(active));
    assert.deepEqual([...simd.values], [...plain.values], `seed ${seed}`);
  }
});

test("the order leaves a tree with no fill, though its hub comes first", () => {
  const { int } = dice(1);
  const to = Int32Array.from({ length: 999 }, (_, k) => k + 1);
  assert.equal(
    analyse(
      1000,
      to.map((node) => int(0, node >> 3)),
      to,
    ).other.length,
    999,
  );
});
