// What a sweep's thread runs for each outage.
import { Grid } from "../grid/grid";
import { topology } from "../grid/topology";
import type { GridInput } from "../grid/types";
import type { Evaluate } from "../sweep/evaluator";
import { compileCascade } from "../cascade/evaluator";
import type { RankedElement } from "./ranking";
import { MEGA } from "./scores";
import { type CascadeModelOptions, settleCascade } from "../cascade/model";

export interface Setup {
  readonly grid: GridInput;
  readonly options: CascadeModelOptions & { readonly element?: RankedElement };
  readonly sampled: boolean;
}

/** An outage names elements by their places among those in service. */
export function createEvaluator({ grid: input, options, sampled }: Setup): Evaluate {
  const grid = new Grid(input);
  const cascade = compileCascade("importance", grid, settleCascade("importance", grid, options).settings);
  const live = topology(grid)[options.element === "bus" ? "busLive" : "branchLive"];
  const rows = Int32Array.from(live.keys()).filter((row) => live[row]);
  return (outage, measures) => {
    const out = Array.from(outage, (place) => rows[place]);
    const { servedMW, servedMVAr, solverFailures } =
      options.element === "bus" ? cascade.run(out, []) : cascade.run([], out);
    const [watts, vars] = [Math.round(servedMW * MEGA), Math.round(servedMVAr * MEGA)];
    measures[0] = watts;
    measures[1] = vars;
    measures[2] = +(solverFailures > 0);
    if (sampled) measures.set([1, watts ** 2, (watts + vars) ** 2], 3);
  };
}
