// What a worker thread runs for each contingency of an importance sweep: the cascade.
import { Grid } from "../../grid/grid";
import type { GridInput } from "../../grid/types";
import type { Evaluator } from "../../engine/sweep/types";
import { compileCascade } from "../cascade/evaluator";
import { type CascadeModelOptions, settleCascade } from "../cascade/model";
import { answerRequests, type Evaluate, OutOfTime, type Request } from "./chunks";
import { FAILURES, MEGA, SAMPLE_COUNT, SERVED_VAR, SERVED_W } from "./measures";
import type { Plan } from "./plan";
import { liveRows, type RankedElement } from "./ranking";

interface Setup {
  readonly grid: GridInput;
  readonly plan: Plan;
}

export const importanceEvaluator: Evaluator<Setup, Request> = {
  name: "importance",
  prepare: (setup) => answerRequests(setup.plan, cascadeMeasures(setup)),
};

export function setupOf(grid: Grid, plan: Plan): Setup {
  return { grid: { ...grid }, plan };
}

/** A contingency lists elements by their positions among those in service. */
function cascadeMeasures({ grid: input, plan }: Setup): Evaluate {
  const options: CascadeModelOptions & { readonly element?: RankedElement } = plan.options;
  const grid = new Grid(input);
  let deadline = Infinity;
  const cascade = compileCascade("importance", grid, settleCascade("importance", grid, options), () => {
    if (performance.now() > deadline) throw new OutOfTime();
  });
  const rows = liveRows(grid, options.element ?? "bus");
  return (contingency, measures, until = Infinity) => {
    deadline = until;
    const out = Array.from(contingency, (place) => rows[place]);
    const { servedMW, servedMVAr, solverFailures } =
      options.element === "bus" ? cascade.run(out, []) : cascade.run([], out);
    const [watts, vars] = [Math.round(servedMW * MEGA), Math.round(servedMVAr * MEGA)];
    measures[SERVED_W] = watts;
    measures[SERVED_VAR] = vars;
    measures[FAILURES] = +(solverFailures > 0);
    if (plan.sample) measures.set([1, watts ** 2, (watts + vars) ** 2], SAMPLE_COUNT);
  };
}
