// Why an island's optimal power flow is infeasible, in words. Totals of load and output prove the plainest causes. The rest
// are read from the feasibility problem's solution: where a mismatch remains, and which limits have a multiplier.
import { someOf } from "../../../core/errors";
import { describe } from "../../../grid/elements";
import type { Island } from "../island";
import { rounded } from "../flow-results";
import { conflictIn } from "./conflicts";
import { acIslands, heldAmong } from "./references";
import type { OpfSolver } from "./solver";

/** A mismatch below this, in per unit, or a multiplier below this share of a mismatch's own, is not worth naming. */
const NEGLIGIBLE = { mismatch: 1e-6, multiplier: 1e-3 };
const MOST_NAMED = 4;

/** Sentences on the island that `opf` has just found infeasible. `name` is what they call it. */
export function explainInfeasibility(opf: OpfSolver, island: Island, name: string): string[] {
  const conflict = conflictIn(island);
  if (conflict) return [`${name} cannot run within its limits: ${conflict}.`];
  const { ac, grid } = island.network;
  const mismatch = `${rounded(opf.leastMismatch * grid.baseMVA)} ${ac ? "MW and MVAr" : "MW"}`;
  const remains = opf.problem.softAngles
    ? "no dispatch keeps the stored angles of its reference buses"
    : `at best, ${mismatch} of power mismatch remains`;
  return [`${name} cannot run within its limits: ${remains}.`, causeInTotals(island) ?? causeInSolution(opf, island)];
}

/** Lack of supply or a surplus, where the island's totals show one. */
function causeInTotals(island: Island): string | undefined {
  const { grid, minOutput, maxOutput, shunt, minVm, maxVm } = island.network;
  const units = [...island.units.subarray(0, island.unitCount)];
  const buses = [...island.buses.subarray(0, island.busCount)];
  const mw = (perUnit: number): string => `${Number((perUnit * grid.baseMVA).toFixed(3))} MW`;
  const [least, most] = [minOutput, maxOutput].map((limit) => units.reduce((sum, g) => sum + limit[2 * g], 0));
  const [lowest, highest] = [Math.min, Math.max].map((pick) =>
    buses.reduce(
      (sum, i) => sum + (shunt[2 * i] && pick(shunt[2 * i] * minVm[i] ** 2, shunt[2 * i] * maxVm[i] ** 2)),
      island.total(island.load, 0),
    ),
  );
  if (most < lowest - NEGLIGIBLE.mismatch)
    return `The cause is lack of supply: its units can make ${mw(most)}, and its load is ${mw(lowest)}.`;
  if (least <= highest + NEGLIGIBLE.mismatch) return undefined;
  return least > 0
    ? `The cause is minimum outputs: its units must make ${mw(least)}, and its load is ${mw(highest)}. Take a unit out of service, or lower its minMW.`
    : `The cause is a surplus: its load is ${mw(highest)}, and its units can take in ${mw(0 - least)}.`;
}

function causeInSolution(opf: OpfSolver, island: Island): string {
  const { problem, interiorPoint, firstFictitious } = opf;
  const { grid, minOutput } = island.network;
  const { lambda, multipliers } = interiorPoint;
  const reducedCost = new Float64Array(problem.variables);
  problem.gradient(lambda, multipliers, reducedCost);
  const left = opf.mismatches().filter(({ shortage }) => Math.abs(shortage) > NEGLIGIBLE.mismatch);
  const units = [...island.units.subarray(0, island.unitCount)];
  const atCapacity = (g: number): boolean => opf.point.output[2 * g] > island.network.maxOutput[2 * g] - 1e-5;
  if (left.some(({ reactive, shortage }) => !reactive && shortage > 0) && units.every(atCapacity))
    return "The cause is lack of supply: with every unit at its capacity, the load and the losses are not both met.";

  const binding = new Map<string, number>();
  const add = (multiplier: number, words: () => string): void => {
    if (Math.abs(multiplier) > NEGLIGIBLE.multiplier) binding.set(words(), Math.abs(multiplier));
  };
  multipliers.forEach((multiplier, row) => add(multiplier, () => problem.describeRow(row)));
  for (const i of island.network.ac ? island.buses.subarray(0, island.busCount) : []) {
    const side = reducedCost[2 * i + 1] > 0 ? "lower" : "upper";
    add(reducedCost[2 * i + 1], () => `the ${side} voltage limit of bus ${grid.buses[i].id}`);
  }
  for (let j = problem.firstInjection; j < firstFictitious; j++) {
    const g = problem.unit[j];
    const unit = (): string => describe("generator", grid.generators[g]);
    if (g < 0) continue;
    if (problem.p[j] === 0) add(reducedCost[j], () => `the reactive limit of ${unit()}`);
    else if (reducedCost[j] > 0 && minOutput[2 * g] > 0) add(reducedCost[j], () => `the minimum output of ${unit()}`);
  }
  for (const { multiplier, words } of dcLineLimits(opf, island)) add(multiplier, () => words);
  const limits = [...binding].sort((a, b) => b[1] - a[1]).map(([words]) => words);
  for (const held of acIslands(island).map((part) => heldAmong(island, part)))
    if (held.length > 0)
      limits.unshift(`the held angles of reference buses ${someOf(held.map((i) => grid.buses[i].id))}`);

  const places = left.map(({ bus, reactive, shortage }) => {
    const power = `${rounded(Math.abs(shortage) * grid.baseMVA)} ${reactive ? "MVAr" : "MW"}`;
    return `${power} ${shortage > 0 ? "too little" : "too much"} at bus ${grid.buses[bus].id}`;
  });
  return [
    "Its units' total limits allow its load, so the cause is in the network.",
    ...(limits.length > 0 ? [`The limits that bind are ${someOf(limits, MOST_NAMED)}.`] : []),
    ...(places.length > 0 ? [`The nearest operating point has ${someOf(places, MOST_NAMED)}.`] : []),
  ].join(" ");
}

/** The multipliers of the DC lines' limits, from those of the balances at their ends. */
function dcLineLimits({ interiorPoint }: OpfSolver, island: Island): { multiplier: number; words: string }[] {
  const { lambda } = interiorPoint;
  const { grid, ac, dcLines } = island.network;
  return [...island.dcLines.subarray(0, island.dcLineCount)].flatMap((k) => {
    const [from, to] = [2 * dcLines.bus[2 * k], 2 * dcLines.bus[2 * k + 1]];
    const line = describe("dcLine", grid.dcLines[k]);
    const reactive = ac ? Math.hypot(lambda[from + 1], lambda[to + 1]) : 0;
    return [
      { multiplier: lambda[from] - (1 - dcLines.loss1[k]) * lambda[to], words: `the flow limit of ${line}` },
      { multiplier: reactive, words: `a converter's reactive limit on ${line}` },
    ];
  });
}
