// The AC power flow equations in the form that is cheapest to evaluate many times: complex voltages and currents,
//
//   I = Ybus V        S_i = V_i conj(I_i).
//
// The unknowns at node i are δ and u, where V_i = V⁰_i (1 + u) e^jδ.
import { writeMismatches } from "../../../engine/flow/newton-kernels";
import { constant, int, type Int, lanes, type Pair, pair, range, when } from "../../../engine/numeric/simd";
import { apply, conjugate, multiply, timesJ } from "../../../engine/numeric/simd-algebra";
import type { Arrays } from "../../../engine/numeric/simd-workspace";
import type { AcKernel, LAYOUT } from "./layout";

/** Sets the voltages from V⁰ and the unknowns, and the currents that the intact grid would draw at them. */
export const evaluate: AcKernel = (
  { place, origin, unknowns, voltage, current, diagonalY, linkY, linkNodes },
  links,
) => {
  range(0, place.length(), (node) => {
    // (1 + jt) / (1 − jt) turns a voltage by 2 atan t, with no sine or cosine. A short series for t = tan(δ / 2) is enough,
    // since the iteration finds whichever δ gives the right voltage.
    const x = pair(unknowns.pair(node));
    const angle = pair(x.first());
    const t = pair(
      angle.times(
        angle
          .times(angle)
          .times(1 / 24)
          .plus(0.5),
      ),
    );
    const square = pair(t.times(t));
    const start = pair(origin.pair(node));
    const turned = start.times(constant(1).minus(square)).plus(timesJ(start).times(t.plus(t)));
    const v = pair(turned.times(x.second().plus(1).over(square.plus(1))));
    voltage.setPair(node, v);
    current.setPair(node, apply(diagonalY.block(node), v));
  });
  range(0, links, (link) => {
    const ends = [link.times(2), link.times(2).plus(1)];
    const nodes = ends.map((end) => int(linkNodes.int(end)));
    nodes.forEach((node, k) =>
      current.setPair(node, current.pair(node).plus(apply(linkY.block(ends[k]), voltage.pair(nodes[1 - k])))),
    );
  });
};

interface End {
  readonly node: Int;
  readonly v: Pair;
  /** The two terms of the current into the branch: Yff Vf and Yft Vt. */
  readonly own: Pair;
  readonly far: Pair;
}

/** With `share`, the currents are those of that share of the branch. */
function endsOf({ arcNode, arcY, voltage }: Arrays<typeof LAYOUT>, branch: Int, share?: Pair): End[] {
  const arcs = [branch.times(2), branch.times(2).plus(1)];
  const nodes = arcs.map((arc) => int(arcNode.int(arc)));
  const v = nodes.map((node) => pair(voltage.pair(node)));
  return arcs.map((arc, k) => {
    const [Yff, Yft] = arcY.block(arc).map((y) => (share ? pair(y.times(share)) : y));
    return { node: nodes[k], v: v[k], own: pair(multiply(v[k], Yff)), far: pair(multiply(v[1 - k], Yft)) };
  });
}

/** Takes a branch's currents out of `current`. */
export const removeCurrents: AcKernel = (arrays, branch) => {
  const { current } = arrays;
  for (const { node, own, far } of endsOf(arrays, branch, arrays.share.real(int(0))))
    current.setPair(node, current.pair(node).minus(own.plus(far)));
};

/** Writes the scheduled power less S to `steps` number n, with 0 for what is held. Returns the largest, or NaN. */
export const mismatch: AcKernel = ({ place, voltage, current, scheduled, free, steps }, n) => {
  const first = int(n.times(place.length()));
  const power = (node: Int): Pair => multiply(pair(voltage.pair(node)), conjugate(current.pair(node)));
  return writeMismatches(
    place.length(),
    (node) => scheduled.pair(node).minus(power(node)).times(free.pair(node)),
    (node, lacking) => steps.setPair(first.plus(node), lacking),
  );
};

/** Writes each bus's voltage magnitude, and each rated branch's flow as `ratedFlow` defines it. */
export const readFlows: AcKernel = (arrays) => {
  const { place, voltage, vm, rated, ratedVm, flowMVA } = arrays;
  const baseMVA = pair(arrays.baseMVA.real(int(0)));
  range(0, place.length(), (bus) => {
    const v = pair(voltage.pair(place.int(bus)));
    vm.setReal(bus, pair(v.times(v)).sum().sqrt());
  });
  /** |a|² and |b|². */
  const squares = (values: Pair[]): Pair => {
    const [a, b] = values.map((value) => pair(value.times(value)));
    return lanes(a, 0, b, 0).plus(lanes(a, 1, b, 1));
  };
  range(0, rated.length(), (k) => {
    const branch = int(rated.int(k));
    const ends = endsOf(arrays, branch);
    const voltages = pair(squares(ends.map(({ v }) => v)));
    const ratedVoltages = pair(ratedVm.pair(branch));
    when(ratedVoltages.isNonzero(), () => voltages.set(ratedVoltages.times(ratedVoltages)));
    const power = pair(voltages.times(squares(ends.map(({ own, far }) => pair(own.plus(far))))));
    flowMVA.setReal(branch, power.max(power.swapped()).sqrt().times(baseMVA));
  });
};

/**
 * Adds a branch's derivatives at the present voltages to the Jacobian's `change`, or subtracts them. With A = Vf conj(Yft Vt),
 * the flow S_ft = Vf conj(Yff Vf) + A has the derivatives jA by δf, −jA by δt, 2 Vf conj(Yff Vf) + A by uf, and A by ut.
 */
export const derivatives =
  (sign: "plus" | "minus"): AcKernel =>
  (arrays, branch) => {
    const { change, arcBlock, stale } = arrays;
    const add = (block: Int, columns: Pair[]): void =>
      change.setBlock(
        block,
        change.block(block).map((old, k) => old[sign](columns[k])),
      );
    endsOf(arrays, branch, arrays.share.real(int(0))).forEach(({ node, v, own, far }, k) => {
      const mutual = pair(multiply(v, conjugate(far)));
      add(node, [timesJ(mutual), multiply(v, conjugate(own)).times(2).plus(mutual)]);
      add(int(arcBlock.int(branch.times(2).plus(k))), [timesJ(mutual).times(-1), mutual]);
      stale.setInt(node, 1);
    });
  };
