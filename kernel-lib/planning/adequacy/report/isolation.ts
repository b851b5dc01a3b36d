// A certain lower bound on a bus's indices: it loses all its load whenever every line and unit at it is out.
import { topology } from "../../../grid/topology";
import { NEGLIGIBLE_MW } from "../capacity";
import type { Index } from "../estimate";
import type { Problem } from "../problem";

type Bound = Record<Index, number>;

/** By bus, and last for the system. A bus with any other supply, such as storage, has a bound of 0. */
export function isolationBounds({ grid, system, rule, isDailyPeak }: Problem): Bound[] {
  const { components, units, links, period, loadMW, shuntMW } = system;
  const { from, to, branchLive } = topology(grid);
  const outProbability = { branch: new Map<number, number>(), generator: new Map<number, number>() };
  for (const { kind, row, available, probability } of components)
    if (kind === "branch" || kind === "generator")
      outProbability[kind].set(row, probability[available.indexOf(0)] ?? 0);
  const [linesAt, unitsAt] = [0, 0].map(() => grid.buses.map((): number[] => []));
  branchLive.forEach((isLive, row) => isLive && [from[row], to[row]].forEach((bus) => linesAt[bus].push(row)));
  for (const { row, bus } of units) unitsAt[bus].push(row);
  const linked = new Set(links.flatMap((link) => [link.from, link.to]));
  const stored = new Set(grid.storage.map(({ bus }) => String(bus)));

  const buses = grid.buses.map(({ id }, bus): Bound => {
    const bound = { lolp: 0, edns: 0, days: 0, events: 0 };
    const hasOtherSupply = shuntMW[bus] < 0 || linked.has(bus) || stored.has(String(id));
    if (rule.model === "generation" || loadMW[bus] <= 0 || hasOtherSupply) return bound;
    const allOut = (kind: "branch" | "generator", rows: readonly number[], planned: readonly number[]): number =>
      rows.reduce((product, row) => product * (planned.includes(row) ? 1 : (outProbability[kind].get(row) ?? 0)), 1);
    const byPlan = period.plans.map(
      (plan) => allOut("branch", linesAt[bus], plan.branches) * allOut("generator", unitsAt[bus], plan.generators),
    );
    for (let hour = 0; hour < period.hours; hour++) {
      const mw = loadMW[bus] * period.loadShare[bus][hour];
      const probability = mw * system.loadSteps[0].scale > NEGLIGIBLE_MW ? byPlan[period.planAt[hour]] : 0;
      bound.lolp += probability / period.hours;
      bound.edns += (probability * mw) / period.hours;
      bound.days += probability * isDailyPeak[hour];
    }
    return bound;
  });
  const whole = buses.reduce(
    (all, { lolp, edns, days }) => ({
      lolp: Math.max(all.lolp, lolp),
      edns: all.edns + edns,
      days: Math.max(all.days, days),
      events: 0,
    }),
    { lolp: 0, edns: 0, days: 0, events: 0 },
  );
  return [...buses, whole];
}
