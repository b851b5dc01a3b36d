// The exact and the bounded method, which hold the fatal contingencies in an OBDD. In the bounded method a convolution may
// give the probability, the frequency and the importances instead. The diagram then only counts the lowest orders.
import { checkNumber } from "../../core/options";
import { withJson } from "../../core/result";
import { type Bounds, boundsOf, intervalsOf } from "../../engine/diagram/bounds";
import { buildNodes } from "../../engine/diagram/build";
import { countByOrder } from "../../engine/diagram/count";
import { Diagram } from "../../engine/diagram/diagram";
import { arrivalProbabilities, birnbaumImportances } from "../../engine/diagram/evaluate";
import { frequency } from "../../engine/diagram/frequency";
import { planFrontier, variablesAlong } from "../../engine/diagram/frontier";
import { levelOdds, YES } from "../../engine/diagram/nodes";
import { occurrences } from "../../engine/diagram/occurrences";
import { budgetOf, gapOf, orderOf, solve } from "../../engine/diagram/solve";
import { HOURS_PER_YEAR, type Odds } from "../../grid/outages";
import type { Branch } from "../../grid/types";
import { convolve } from "./convolution/convolve";
import { countingDiagram, methodOf } from "./convolution/method";
import { CALLER, type CollapseProblem } from "./criterion";
import { BalanceMachine } from "./machine";
import { collapseNotes, convolutionNotes } from "./notes";
import { collapseRatios } from "./ratios";
import type { Collapse, CollapseBranch, CollapseFrequency, CollapseOptions } from "./types";

const DEFAULTS = { occurrencesUpTo: 3 } as const;
export const EXACT_OPTIONS = ["repairHours", "countUpTo", "order", "maxNodes"];
export const BOUNDED_OPTIONS = [...EXACT_OPTIONS, "gap"];

export function collapseByDiagram(problem: CollapseProblem, options: CollapseOptions): Collapse {
  const { grid, balance, criterion, notes } = problem;
  const { countUpTo, repairHours } = options;
  if (countUpTo !== undefined) checkNumber(CALLER, "countUpTo", countUpTo, { min: 0, integer: true });
  if (repairHours !== undefined) checkNumber(CALLER, "repairHours", repairHours, { min: 1e-9 });
  const variables = variablesAlong(grid, orderOf(CALLER, grid, options));
  const each = variables.map(({ row }) => problem.odds[row]);
  const odds = levelOdds(each);
  const levels = variables.length;
  const machine = new BalanceMachine(
    planFrontier(grid, variables, { caller: CALLER, maxWidth: BalanceMachine.maxWidth }),
    balance,
  );
  const cycles = grid.branches.map((branch, row) =>
    problem.odds[row] ? outagesPerYear(branch, problem.odds[row], repairHours) : 0,
  );
  const known = cycles.map((rate) => rate ?? 0);
  const convolves = options.mode === "bounded" && methodOf(problem, options.method) === "convolution";
  const budget = budgetOf(
    CALLER,
    options,
    convolves ? "lower the bounded method's countUpTo" : 'use method: "bounded"',
  );
  const nodes = convolves
    ? countingDiagram(machine, odds, budget, countUpTo)
    : solve(CALLER, options, {
        odds,
        build: (limits, pruning) => buildNodes(machine, limits, pruning),
        outages: { wanted: countUpTo ?? DEFAULTS.occurrencesUpTo, needed: countUpTo ?? 0 },
      });

  const diagram = new Diagram({ grid, variables, odds, nodes });
  const { exact } = diagram;
  const convolution = convolves && !exact ? convolve(problem, known, gapOf(CALLER, options), budget) : undefined;
  const arrival = arrivalProbabilities(nodes, odds);
  const bounds = convolution?.probability ?? boundsOf(arrival);
  const fatal = countByOrder(CALLER, nodes, levels, Math.min(countUpTo ?? levels, diagram.exactUpTo));
  const occurrencesUpTo = Math.min(DEFAULTS.occurrencesUpTo, diagram.exactUpTo);
  const occurring = occurrences(nodes, levels, occurrencesUpTo);
  const birnbaum = birnbaumImportances(nodes, odds, YES, arrival);
  const branches: CollapseBranch[] = [];
  variables.forEach(({ row }, level) => {
    const { id, from, to } = grid.branches[row];
    branches[row] = {
      id,
      from,
      to,
      occurrences: occurring[level],
      birnbaum: convolution?.birnbaum[row] ?? birnbaum[level],
    };
  });
  const perYear = cycles.includes(undefined)
    ? undefined
    : (convolution?.frequency ??
      frequency(
        nodes,
        odds,
        variables.map(({ row }) => known[row]),
        budget,
      ));
  const rate = perYear && frequencyOf(exact, perYear, bounds.lower);
  return {
    study: "collapse",
    exact,
    probability: bounds.lower,
    ...intervalsOf(exact, { probability: bounds }),
    bounds,
    fatal,
    collapseRatio: collapseRatios(fatal, levels),
    ...(rate && { frequency: rate }),
    branches: branches.filter(Boolean),
    occurrencesUpTo,
    ...criterion,
    diagram,
    notes: [
      ...collapseNotes(grid, exact, rate?.meanHours),
      ...(convolution ? convolutionNotes(convolution) : []),
      ...notes,
    ],
  };
}

/** The frequency and mean duration of collapse. JSON has no infinite number, so an endless collapse is text there. */
function frequencyOf(exact: boolean, bounds: Bounds, probability: number): CollapseFrequency {
  const meanHours = probability && (probability * HOURS_PER_YEAR) / bounds.lower;
  const rate = { perYear: bounds.lower, ...intervalsOf(exact, { perYear: bounds }), bounds, meanHours };
  return withJson(rate, () => ({ ...rate, meanHours: Number.isFinite(meanHours) ? meanHours : String(meanHours) }));
}

/** A branch's outage frequency, or undefined if its data does not give one. */
function outagesPerYear(branch: Branch, { up, down }: Odds, repairHours = branch.repairHours): number | undefined {
  if (repairHours) return (down * HOURS_PER_YEAR) / repairHours;
  if (branch.failuresPerYear !== undefined) return up * branch.failuresPerYear;
  return undefined;
}
