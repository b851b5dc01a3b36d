// Capacity outage probability tables (COPT) with frequencies: R. Billinton and R. N. Allan, Reliability Evaluation of
// Power Systems, chapters 2 and 3. Ours are indexed by available capacity X. Adding a unit whose state j has capacity
// C_j, probability p_j and a net flow g_j = p_j (rate up − rate down) to other states gives
//
//   p'(X) = Σ_j p_j p(X − C_j)        g'(X) = Σ_j p_j g(X − C_j) + g_j p(X − C_j)
//
// Flows between two states of a set cancel, so Σ g(X) over X < L is the frequency of crossing L.
import type { Component } from "../system/components";

/** The most rows that a capacity table may have. */
export const MAX_TABLE_ROWS = 500_000;
/** Capacities that differ by less than this share a row. */
const SAME_MW = 1e-8;

/** The distinct capacities that some units can have available, ascending, and each one's probability and net flow. */
export interface CapacityTable {
  readonly mw: Float64Array;
  readonly probability: Float64Array;
  readonly flow: Float64Array;
}

export type States = Pick<Component, "available" | "probability" | "repairRate">;

/** A unit's states, and the common modes that take it out. */
export interface TableUnit {
  readonly states: States;
  readonly modes: readonly States[];
}

/** A table shifted up by `mw`, on an event that has this probability and net flow. */
interface Term {
  readonly table: CapacityTable;
  readonly mw: number;
  readonly probability: number;
  readonly flow: number;
}

const NO_UNITS: CapacityTable = { mw: Float64Array.of(0), probability: Float64Array.of(1), flow: Float64Array.of(0) };

/** The one state of something that never fails. */
export const certain = (available: number): States => ({ available: [available], probability: [1], repairRate: 0 });

/** g_j, an hour. Every state but the best is repaired, and the best fails as often as all of those together. */
export function netFlow({ probability, repairRate = 0 }: States, state: number): number {
  return repairRate * (state > 0 ? probability[state] : -probability.reduce((down, p, j) => down + (j > 0 ? p : 0), 0));
}

function merge(a: Term, b: Term): Term {
  const [rowsA, rowsB] = [a.table.mw.length, b.table.mw.length];
  const [mw, probability, flow] = [0, 0, 0].map(() => new Float64Array(rowsA + rowsB));
  let size = 0;
  for (let i = 0, j = 0; i < rowsA || j < rowsB;) {
    const fromA = j === rowsB || (i < rowsA && a.table.mw[i] + a.mw <= b.table.mw[j] + b.mw);
    const term = fromA ? a : b;
    const row = fromA ? i++ : j++;
    const { table } = term;
    const share = table.probability[row] * term.probability;
    if (share === 0) continue;
    const level = table.mw[row] + term.mw;
    if (size === 0 || level - mw[size - 1] > SAME_MW) mw[size++] = level;
    probability[size - 1] += share;
    flow[size - 1] += table.flow[row] * term.probability + table.probability[row] * term.flow;
  }
  const table = { mw: mw.subarray(0, size), probability: probability.subarray(0, size), flow: flow.subarray(0, size) };
  return { table, mw: 0, probability: 1, flow: 0 };
}

/** The table that is `termOf(j)` in each state j. */
function mixture(states: States, termOf: (state: number) => Pick<Term, "table" | "mw">): CapacityTable {
  const terms = states.probability.map((probability, j) => ({ ...termOf(j), probability, flow: netFlow(states, j) }));
  if (terms.length === 1) terms.push({ ...terms[0], probability: 0, flow: 0 });
  return terms.reduce(merge).table;
}

/** The units in groups that share no common mode with one another. */
function clustersOf(units: readonly TableUnit[]): TableUnit[][] {
  const byMode = new Map<States, TableUnit[]>();
  const clusters = new Set<TableUnit[]>();
  for (const unit of units) {
    const joined = new Set(unit.modes.map((mode) => byMode.get(mode) ?? []));
    const cluster = [...[...joined].flat(), unit];
    for (const each of joined) clusters.delete(each);
    for (const { modes } of cluster) for (const mode of modes) byMode.set(mode, cluster);
    clusters.add(cluster);
  }
  return [...clusters];
}

/** The units that are left in one state of a common mode, which then no longer bears on them. */
export function givenMode<T extends TableUnit>(units: readonly T[], mode: States, state: number): T[] {
  return units.flatMap((unit) => {
    if (!unit.modes.includes(mode)) return [unit];
    return mode.available[state] ? [{ ...unit, modes: unit.modes.filter((other) => other !== mode) }] : [];
  });
}

class TooLarge extends Error {}

/**
 * The units' table, or undefined if it has more than MAX_TABLE_ROWS or takes more than is left of `budget`, from which
 * the rows handled are taken.
 */
export function tryCapacityTable(units: readonly TableUnit[], budget = { left: 1e9 }): CapacityTable | undefined {
  const add = (start: CapacityTable, some: readonly TableUnit[]): CapacityTable =>
    clustersOf(some).reduce((table, cluster) => {
      const [{ states, modes }] = cluster;
      const next =
        modes.length === 0
          ? mixture(states, (j) => ({ table, mw: states.available[j] }))
          : mixture(modes[0], (j) => ({ table: add(table, givenMode(cluster, modes[0], j)), mw: 0 }));
      if (next.mw.length > MAX_TABLE_ROWS || (budget.left -= next.mw.length + 100) < 0) throw new TooLarge();
      return next;
    }, start);
  try {
    return add(NO_UNITS, units);
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}
