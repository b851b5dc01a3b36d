// Partial refactorisation (Chan and Brandwajn 1986) of the Jacobian J = (I + L) D (I + U). A change to a few entries alters
// the factors only on the paths from those entries to the root of the elimination tree, which hold a few dozen nodes even in
// a large grid. An unknown that is held, as at a slack or PV bus, has its row and column struck out when it is the pivot.
import {
  type Block,
  constant,
  int,
  type Int,
  type Memory,
  type Pair,
  pair,
  range,
  when,
} from "../../../engine/numeric/simd";
import { apply, invertFree } from "../../../engine/numeric/simd-algebra";
import type { Arrays } from "../../../engine/numeric/simd-workspace";
import type { AcKernel, LAYOUT } from "./layout";

type AcArrays = Arrays<typeof LAYOUT>;

/** Where an entry's two blocks are. */
const above = ({ place }: AcArrays, entry: Int): Int => place.length().plus(entry);
const below = ({ place, other }: AcArrays, entry: Int): Int => place.length().plus(other.length()).plus(entry);

function forEachEntry({ start }: AcArrays, node: Int, body: (entry: Int) => void): void {
  range(start.int(node), start.int(node.plus(1)), body);
}

/** Visits the blocks of a node's row and column. */
function forEachBlock(arrays: AcArrays, node: Int, body: (block: Int) => void): void {
  body(node);
  forEachEntry(arrays, node, (entry) => [above, below].forEach((side) => body(int(side(arrays, entry)))));
}

const product = (left: Block, right: Block): Pair[] => right.map((column) => apply(left, column));

/** Subtracts from the later nodes what eliminating this one takes from them, or gives it back. */
function passOn(arrays: AcArrays, node: Int, sign: "plus" | "minus"): void {
  const { start, other, target, firstPair, reduced, factors } = arrays;
  const update = (block: Int, row: Int, column: Int): void => {
    const taken = product(factors.block(below(arrays, row)), reduced.block(above(arrays, column)));
    reduced.setBlock(
      block,
      reduced.block(block).map((old, k) => old[sign](taken[k])),
    );
  };
  const next = int(firstPair.int(node));
  forEachEntry(arrays, node, (i) => {
    update(int(other.int(i)), i, i);
    range(i.plus(1), start.int(node.plus(1)), (j) => {
      const joined = int(target.int(next));
      update(above(arrays, joined), i, j);
      update(below(arrays, joined), j, i);
      next.set(next.plus(1));
    });
  });
}

/** Inverts the free part of a node's diagonal block, and scales its row and column into U and L. */
function pivot(arrays: AcArrays, node: Int): void {
  const { reduced, factors } = arrays;
  const { inverse } = invertFree(reduced.block(node), pair(arrays.free.pair(node)));
  factors.setBlock(node, inverse);
  forEachEntry(arrays, node, (entry) => {
    factors.setBlock(above(arrays, entry), product(inverse, reduced.block(above(arrays, entry))));
    factors.setBlock(below(arrays, entry), product(reduced.block(below(arrays, entry)), inverse));
  });
}

/** Lists the stale nodes and their ancestors in `path`, which ends with its own length. */
function findPath({ place, start, other, stale, path }: AcArrays): Int {
  const length = int(0);
  range(0, place.length(), (node) =>
    when(stale.int(node), () => {
      stale.setInt(node, 0);
      path.setInt(length, node);
      length.set(length.plus(1));
      when(start.int(node).isLess(start.int(node.plus(1))), () => stale.setInt(other.int(start.int(node)), 1));
    }),
  );
  path.setInt(place.length(), length);
  return length;
}

/** Adds `change` to the Jacobian and brings the factors up to date. A singular matrix leaves values that are not finite. */
export const update: AcKernel = (arrays) => {
  const { path, reduced, change } = arrays;
  const length = findPath(arrays);
  range(0, length, (k) => passOn(arrays, int(path.int(k)), "plus"), true);
  range(0, length, (k) => {
    const node = int(path.int(k));
    forEachBlock(arrays, node, (block) => {
      reduced.setBlock(
        block,
        reduced.block(block).map((old, column) => old.plus(change.block(block)[column])),
      );
      change.setBlock(block, [constant(0), constant(0)]);
    });
    pivot(arrays, node);
    passOn(arrays, node, "minus");
  });
};

/** Goes back, bit for bit, to the intact grid's factors. The last update must have covered the nodes of any before it. */
export const restore: AcKernel = (arrays) => {
  const { place, path, reduced, keptReduced, factors, keptFactors } = arrays;
  const copy = (from: Memory, to: Memory, block: Int): void => to.setBlock(block, from.block(block));
  range(0, path.int(place.length()), (k) =>
    forEachBlock(arrays, int(path.int(k)), (block) => {
      copy(keptReduced, reduced, block);
      copy(keptFactors, factors, block);
    }),
  );
};

/** Replaces the mismatches in `steps` number n with the solution, by forward and back substitution. */
export const solve: AcKernel = (arrays, n) => {
  const { place, other, factors, steps } = arrays;
  const first = int(n.times(place.length()));
  const [upper, lower] = [above, below].map((side) => int(side(arrays, int(0))));
  range(0, place.length(), (node) => {
    const x = pair(steps.pair(first.plus(node)));
    const [x0, x1] = [pair(x.first()), pair(x.second())];
    forEachEntry(arrays, node, (entry) => {
      const [left, right] = factors.block(lower.plus(entry));
      const later = int(first.plus(other.int(entry)));
      steps.setPair(later, steps.pair(later).minus(left.times(x0).plus(right.times(x1))));
    });
  });
  const substituteBack = (node: Int): void => {
    const x = pair(apply(factors.block(node), steps.pair(first.plus(node))));
    forEachEntry(arrays, node, (entry) =>
      x.set(x.minus(apply(factors.block(upper.plus(entry)), steps.pair(first.plus(other.int(entry)))))),
    );
    steps.setPair(first.plus(node), x);
  };
  range(0, place.length(), substituteBack, true);
};
