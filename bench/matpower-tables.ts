// A grid as MATPOWER's tables, with its buses numbered from 1, so that every program solves the same data.
import type { Grid } from "gridbook";

const TYPES = { pq: 1, pv: 2, reference: 3, isolated: 4 };
const UNLIMITED = 1e6;

export function matpowerTables(grid: Grid): {
  baseMVA: number;
  bus: unknown[][];
  gen: unknown[][];
  branch: unknown[][];
} {
  const number = new Map(grid.buses.map(({ id }, row) => [id, row + 1]));
  const finite = (limit: number): number => Math.max(-UNLIMITED, Math.min(UNLIMITED, limit));
  return {
    baseMVA: grid.baseMVA,
    bus: grid.buses.map((bus, row) => [
      ...[row + 1, TYPES[bus.type ?? "pq"], bus.loadMW, bus.loadMVAr, bus.shuntMW ?? 0, bus.shuntMVAr ?? 0, 1],
      ...[bus.vm ?? 1, bus.va ?? 0, bus.baseKV || 100, 1, bus.maxVm, bus.minVm],
    ]),
    gen: grid.generators.map(({ bus, mw = 0, mvar = 0, vm, inService, ...limits }) => [
      ...[number.get(bus), mw, mvar, finite(limits.maxMVAr ?? Infinity), finite(limits.minMVAr ?? -Infinity), vm],
      ...[grid.baseMVA, +inService, finite(limits.maxMW ?? Infinity), finite(limits.minMW ?? 0)],
    ]),
    branch: grid.branches.map(({ from, to, r = 0, x, b = 0, ratingMVA = 0, tap = 0, shift = 0, inService }) => [
      ...[number.get(from), number.get(to), r, x, b, ratingMVA, 0, 0, tap, shift, +inService, -360, 360],
    ]),
  };
}
