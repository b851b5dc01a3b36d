// Every target's own probability and frequency of losing supply, from one pass up a tree decomposition and one pass down.
// With G(a, g) the probability that group g of a part in state a is connected to no source through the rest of the grid,
//
//   G(a, g) = Σ P(b) G(a ⊔ b, what g becomes)      over the states b of the part that it is joined to
//   Q(t)    = Σ P(a) G(a, the group of t)          over the states a of bus t itself
//   f(t)    = Σ ν(i) B(i, t) = Q′(t)               the derivative along the outage frequencies ν
//
// So the frequencies need no Birnbaum importance B(i, t) of each element for each target.
import type { Grid } from "../../../grid/grid";
import type { ElementOdds } from "../element-odds";
import type { Requirement } from "../reliability-machines";
import { networkOf } from "./elements";
import { GROUP, LOST, SUPPLIED } from "./states";
import { type DecompositionSize, type Row, type Step, type Study, type Table, Tables } from "./tables";

export interface Supply {
  readonly reliability: number;
  readonly unreliability: number;
  /** In the unit of the elements' outage frequencies. */
  readonly frequency: number;
}

/** Each state of a part has G and G′ for each of its labels. */
const strideOf = ({ states }: Table): number => 2 * (GROUP + Math.max(2, states.buses.length));

/** Each target's supply, in order, on a grid whose branches are all two-way. */
export function supplyOfEach(
  grid: Grid,
  requirement: Requirement,
  odds: ElementOdds,
  study: Required<Pick<Study, "frequency">> & Study,
): { supply: Supply[]; size: DecompositionSize } {
  const network = networkOf(grid, requirement, odds, false);
  const tables = new Tables(network, study);
  /** For each bus, the probability that it ends with this label, and the derivative of that. */
  const chances = (outcome: number): Map<number, [number, number]> => {
    const top = new Float64Array(strideOf(tables.whole));
    top[2 * outcome] = 1;
    const outside = tables.downwards(
      "Finding each load point's indices",
      top,
      (table) => table.states.size * strideOf(table),
      groupRow,
    );
    const byBus = new Map<number, [number, number]>();
    network.elements.forEach(({ kind, row, states }, k) => {
      if (kind !== "bus") return;
      const { probability, derivative } = tables.parts[k];
      let [value, slope] = [0, 0];
      probability.forEach((p, state) => {
        const at = state * strideOf(tables.parts[k]) + 2 * states.label(state, 0);
        value += p * outside[k][at];
        slope += p * outside[k][at + 1] + derivative[state] * outside[k][at];
      });
      byBus.set(row, [value, slope]);
    });
    return byBus;
  };
  const lost = chances(LOST);
  let supplied: typeof lost | undefined;
  const supply = [...requirement.targets].map((bus): Supply => {
    if (network.unreachable.has(bus)) return { reliability: 0, unreliability: 1, frequency: 0 };
    const [unreliability, rise] = lost.get(bus) ?? [0, 0];
    if (unreliability <= 0.5) return { reliability: 1 - unreliability, unreliability, frequency: Math.max(0, rise) };
    // Supply is the less likely outcome here, so a second pass finds it to full precision.
    const [reliability, fall] = (supplied ??= chances(SUPPLIED)).get(bus) as [number, number];
    return { reliability, unreliability: 1 - reliability, frequency: Math.max(0, -fall) };
  });
  return { supply, size: tables.size };
}

function groupRow({ join, left, right, union }: Step): Row {
  const [leftStride, rightStride, unionStride] = [left, right, union].map(strideOf);
  const above = union.outside;
  const add = (outside: Float64Array, at: number, from: number, p: number, slope: number): void => {
    outside[at] += p * above[from];
    outside[at + 1] += p * above[from + 1] + slope * above[from];
  };
  return (a, partners) => {
    for (let k = 0; k < partners.length; k++) {
      const b = partners[k];
      const start = join.combine(a, b) * unionStride;
      for (let label = 0, end = join.left.labelCount[a]; label < end; label++)
        add(
          left.outside,
          a * leftStride + 2 * label,
          start + 2 * join.image(join.left, a, label),
          right.probability[b],
          right.derivative[b],
        );
      for (let label = 0, end = join.right.labelCount[b]; label < end; label++)
        add(
          right.outside,
          b * rightStride + 2 * label,
          start + 2 * join.image(join.right, b, label),
          left.probability[a],
          left.derivative[a],
        );
    }
  };
}
