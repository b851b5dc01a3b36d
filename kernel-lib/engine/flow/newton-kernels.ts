// The inner loops of Newton's method as SIMD kernels (numeric/simd.ts). In complex numbers, bus f's branches and shunt draw
//
//   S_f = O_f + Σ A_ft        O_f = |Vf|² conj(Ysh + Σ Yff)        A_ft = Vf conj(Yft Vt)
//
// With the unknowns Δθ and ΔV / V, the columns of the Jacobian's blocks are made of those same terms:
//
//   J_ff = [ j (S_f − O_f)   S_f + O_f ]        J_ft = [ −j A_ft   A_ft ]
//
// The factorisation is that of numeric/block-lu.ts, but blocks are stored by columns.
import { type Block, constant, int, type Int, lanes, type Pair, pair, range, when } from "../numeric/simd";
import { apply, conjugate, invertFree, multiply, phasor, timesJ } from "../numeric/simd-algebra";
import type { Arrays, Kernel } from "../numeric/simd-workspace";

export const LAYOUT = {
  /** As in `Pattern`. */
  ...{ order: Int32Array, place: Int32Array, start: Int32Array, other: Int32Array, target: Int32Array },
  /** As in `Network`; the island's branches; each branch's entry in the pattern, or -1; and each arc's block. */
  ...{ arcBus: Int32Array, admittance: Float64Array, branches: Int32Array, entry: Int32Array, arcBlock: Int32Array },
  /** A pair a bus: θ and |V|; the power that it is to inject; 1 for an unknown that is free; the mismatch, and then the step. */
  ...{ state: Float64Array, scheduled: Float64Array, free: Float64Array, step: Float64Array },
  /** A pair a bus: O at 1 per unit, V and S. A pair an arc: A. */
  ...{ own: Float64Array, voltage: Float64Array, power: Float64Array, mutual: Float64Array },
  /** A pair a bus: 1, and its |V| in the Jacobian that was last filled. These turn the unknowns into Δθ and ΔV. */
  scale: Float64Array,
  /** The Jacobian, and then its factors: a block for each bus, and for each entry one above the diagonal and one below. */
  blocks: Float64Array,
};

/** Its arguments are the numbers of the network's buses and of the island's branches. */
type NewtonKernel = Kernel<typeof LAYOUT>;
type NewtonArrays = Arrays<typeof LAYOUT>;

/** Visits the island's branches, each as its two arcs and their buses. */
function forEachBranch(
  { branches, arcBus }: NewtonArrays,
  count: Int,
  body: (arcs: Int[], buses: Int[], branch: Int) => void,
): void {
  range(0, count, (k) => {
    const branch = int(branches.int(k));
    const arcs = [int(branch.times(2)), int(branch.times(2).plus(1))];
    const buses = arcs.map((arc) => int(arcBus.int(arc)));
    body(arcs, buses, branch);
  });
}

/** Adds the branches to `own`, which holds the shunts, and finds their blocks. */
const prepare: NewtonKernel = (arrays, size, count) => {
  const { own, admittance, entry, place, arcBlock } = arrays;
  forEachBranch(arrays, count, (arcs, buses, branch) =>
    buses.forEach((bus, end) => {
      own.setPair(bus, own.pair(bus).plus(conjugate(admittance.block(arcs[end])[0])));
      const isBelow = place.int(buses[1 - end]).isLess(place.int(bus));
      arcBlock.setInt(arcs[end], size.plus(entry.int(branch).times(2)).plus(isBelow));
      when(entry.int(branch).isLess(0), () => arcBlock.setInt(arcs[end], bus));
    }),
  );
};

/** Takes the step, and replaces it with the mismatches that are left. Returns the largest, or NaN. */
const advance: NewtonKernel = (arrays, size, count) => {
  const { state, step, scale, own, voltage, power, mutual, admittance, scheduled, free } = arrays;
  range(0, size, (bus) => {
    const x = pair(state.pair(bus).plus(step.pair(bus).times(scale.pair(bus))));
    const vm = pair(x.second());
    state.setPair(bus, x);
    voltage.setPair(bus, phasor(pair(x.first())).times(vm));
    power.setPair(bus, own.pair(bus).times(vm.times(vm)));
  });
  forEachBranch(arrays, count, (arcs, buses) => {
    // Vf conj(Vt), of which A_ft is conj(Yft) times, and conj(A_tf) is Ytf times.
    const w = pair(multiply(pair(voltage.pair(buses[0])), conjugate(voltage.pair(buses[1]))));
    const jw = pair(timesJ(w));
    arcs.forEach((arc, end) => {
      const [g, b] = admittance.elements(arc)[1];
      const a = pair(end === 0 ? w.times(g).minus(jw.times(b)) : conjugate(w.times(g).plus(jw.times(b))));
      mutual.setPair(arc, a);
      power.setPair(buses[end], power.pair(buses[end]).plus(a));
    });
  });
  return writeMismatches(size, (bus) => scheduled.pair(bus).minus(power.pair(bus)).times(free.pair(bus)), step.setPair);
};

/** Stores each bus's mismatches, and returns the largest, or NaN. */
export function writeMismatches(size: Int, of: (bus: Int) => Pair, store: (bus: Int, value: Pair) => void): Pair {
  const [worst, sum] = [pair(constant(0)), pair(constant(0))];
  range(0, size, (bus) => {
    const lacking = pair(of(bus));
    store(bus, lacking);
    worst.set(worst.max(lacking.abs()));
    sum.set(sum.plus(lacking));
  });
  // The maximum passes over NaN, and the sum does not.
  return worst.max(worst.swapped()).plus(sum.sum().times(0));
}

/** The blocks off the diagonal must be 0. */
const fillJacobian: NewtonKernel = (arrays, size, count) => {
  const { state, scale, own, power, mutual, arcBlock, blocks } = arrays;
  range(0, size, (bus) => {
    const vm = pair(state.pair(bus).second());
    scale.setPair(bus, lanes(constant(1), 0, vm, 1));
    const [s, o] = [pair(power.pair(bus)), pair(own.pair(bus).times(vm.times(vm)))];
    blocks.setBlock(bus, [timesJ(pair(s.minus(o))), s.plus(o)]);
  });
  forEachBranch(arrays, count, (arcs) =>
    arcs.forEach((arc) => {
      const [a, block] = [pair(mutual.pair(arc)), int(arcBlock.int(arc))];
      const [left, right] = blocks.block(block);
      blocks.setBlock(block, [left.minus(timesJ(a)), right.plus(a)]);
    }),
  );
};

const above = (size: Int, entry: Int): Int => int(size.plus(entry.times(2)));
const combine = ([left, right]: Block, [x, y]: readonly Pair[]): Pair => left.times(x).plus(right.times(y));
const inVariables = (columns: readonly Pair[]): Block => [pair(columns[0]), pair(columns[1])];

/** Leaves D⁻¹ on the diagonal and L below it. Returns how many pivots have a negative determinant, or NaN if one is singular. */
const factor: NewtonKernel = ({ order, start, other, target, free, blocks }, size) => {
  const subtractProduct = (block: Int, left: Block, right: readonly (readonly Pair[])[]): void =>
    blocks.setBlock(block, inVariables(blocks.block(block).map((old, k) => old.minus(combine(left, right[k])))));
  const [next, signs] = [int(0), pair(constant(0))];
  range(0, size, (p) => {
    const bus = int(order.int(p));
    const { inverse, determinant } = invertFree(blocks.block(bus), pair(free.pair(bus)));
    blocks.setBlock(bus, inverse);
    signs.set(signs.plus(determinant.over(determinant.abs())));
    const [first, end] = [int(start.int(p)), int(start.int(p.plus(1)))];
    const pivot = inverse.map((column) => [pair(column.first()), pair(column.second())]);
    range(first, end, (i) => {
      const lower = above(size, i).plus(1);
      blocks.setBlock(lower, inVariables(pivot.map((column) => combine(blocks.block(lower), column))));
    });
    range(first, end, (i) => {
      const upper = above(size, i);
      const [l, u] = [inVariables(blocks.block(upper.plus(1))), blocks.elements(upper).map(inVariables)];
      subtractProduct(int(other.int(i)), l, u);
      range(i.plus(1), end, (j) => {
        const [later, joined] = [above(size, j), above(size, target.int(next))];
        subtractProduct(joined, l, blocks.elements(later).map(inVariables));
        subtractProduct(joined.plus(1), inVariables(blocks.block(later.plus(1))), u);
        next.set(next.plus(1));
      });
    });
  });
  return size.toPair().minus(signs).over(2);
};

/** Replaces the mismatches with the step, by forward and back substitution. */
const solve: NewtonKernel = ({ order, start, other, blocks, step }, size) => {
  const forEachEntry = (p: Int, body: (upper: Int, later: Int) => void): void =>
    range(start.int(p), start.int(p.plus(1)), (i) => body(above(size, i), int(other.int(i))));
  range(0, size, (p) => {
    const x = pair(step.pair(order.int(p)));
    const parts = [pair(x.first()), pair(x.second())];
    forEachEntry(p, (upper, later) =>
      step.setPair(later, step.pair(later).minus(combine(blocks.block(upper.plus(1)), parts))),
    );
  });
  const substituteBack = (p: Int): void => {
    const bus = int(order.int(p));
    const x = pair(step.pair(bus));
    forEachEntry(p, (upper, later) => x.set(x.minus(apply(blocks.block(upper), step.pair(later)))));
    step.setPair(bus, apply(blocks.block(bus), x));
  };
  range(0, size, substituteBack, true);
};

export const KERNELS = { prepare, advance, fillJacobian, factor, solve };
