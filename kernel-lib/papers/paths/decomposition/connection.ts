// The probability that every target is supplied, with each element's Birnbaum importance, from one pass up a tree
// decomposition and one pass down. With G(a) the probability of failure given that a part is in state a,
//
//   G(a) = Σ P(b) G(a ⊔ b)                     over the states b of the part that it is joined to
//   B(i) = G(i out) − G(i in service)
import type { Bounds } from "../../../engine/diagram/bounds";
import type { Grid } from "../../../grid/grid";
import type { ElementOdds } from "../element-odds";
import type { Solution } from "../reliability-diagram";
import type { Requirement } from "../reliability-machines";
import { networkOf } from "./elements";
import { type DecompositionSize, type Row, type Step, type Study, Tables } from "./tables";

type Connection = Solution & { readonly size: DecompositionSize };

const exactly = (value: number): Bounds => ({ lower: value, upper: value });

/** Solves one requirement on a grid whose branches are all two-way. */
export function connection(grid: Grid, requirement: Requirement, odds: ElementOdds, study: Study): Connection {
  const network = networkOf(grid, requirement, odds, true);
  const birnbaum = { bus: new Float64Array(grid.buses.length), branch: new Float64Array(grid.branches.length) };
  if (network.unreachable.size > 0)
    return { reliability: exactly(0), unreliability: exactly(1), birnbaum, size: { branches: 0, width: 0, states: 0 } };
  const tables = new Tables(network, study);
  const { states, probability } = tables.whole;
  const total = (failed: boolean): number =>
    probability.reduce((sum, p, state) => (states.failed(state) === failed ? sum + p : sum), 0);
  const [holds, fails] = [total(false), total(true)];

  // Take the differences on the less likely outcome, where they lose the least precision.
  const rareIsFailure = fails <= holds;
  const top = probability.map((_, state) => +(states.failed(state) === rareIsFailure));
  const outside = tables.downwards(
    "Finding each element's importance",
    top,
    (table) => table.states.size,
    conditionalRow,
  );
  network.elements.forEach(({ kind, row, up }, k) => {
    const change = outside[k].reduce(
      (sum, given, state) => (up[state] === rareIsFailure ? sum - given : sum + given),
      0,
    );
    birnbaum[kind][row] = Math.max(0, change);
  });
  return {
    reliability: exactly(rareIsFailure ? 1 - fails : holds),
    unreliability: exactly(rareIsFailure ? fails : 1 - holds),
    birnbaum,
    size: tables.size,
  };
}

function conditionalRow({ join, left, right, union, results }: Step): Row {
  let pair = 0;
  return (a, partners) => {
    for (let k = 0; k < partners.length; k++) {
      const b = partners[k];
      const given = union.outside[results ? results[pair++] : join.combine(a, b)];
      left.outside[a] += right.probability[b] * given;
      right.outside[b] += left.probability[a] * given;
    }
  };
}
