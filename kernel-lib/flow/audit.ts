// Checks an operating point against every constraint of the optimal power flow. It is an independent audit: it works
// from the grid's own data and the reported values, in complex arithmetic, and so keeps its own AC and DC branch equations.
import { describe } from "../grid/elements";
import type { Grid } from "../grid/grid";
import type { Branch, Id } from "../grid/types";
import type { BusFlow, FlowSolution } from "./solution";

type Complex = readonly [re: number, im: number];

const polar = (size: number, degrees: number): Complex => [
  size * Math.cos((degrees * Math.PI) / 180),
  size * Math.sin((degrees * Math.PI) / 180),
];
const timesConjugate = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c + b * d, b * c - a * d];

/** The power into each end of a branch, in per unit. */
function endPowers(
  { r = 0, x = 0, b = 0, tap, shift = 0 }: Branch,
  from: BusFlow,
  to: BusFlow,
  ac: boolean,
): Complex[] {
  if (!ac) return [1, -1].map((sign) => [(sign * (from.va - to.va - shift) * Math.PI) / 180 / (x * (tap || 1)), 0]);
  const ends = [polar(from.vm / (tap || 1), from.va - shift), polar(to.vm, to.va)];
  return ends.map((voltage, side) => {
    const [re, im] = timesConjugate([voltage[0] - ends[1 - side][0], voltage[1] - ends[1 - side][1]], [r, x]);
    const square = r * r + x * x;
    return timesConjugate(voltage, [re / square - (voltage[1] * b) / 2, im / square + (voltage[0] * b) / 2]);
  });
}

/** The worst violation of a constraint among the buses that have a voltage: in per unit, radians, or a share of a rating. */
export function worstViolation(
  grid: Grid,
  { model, buses, generators }: FlowSolution,
): { size: number; where: string } {
  const ac = model === "ac";
  const base = grid.baseMVA;
  let worst = { size: 0, where: "nothing" };
  const within = (value: number, low: number, high: number, where: () => string): void => {
    const size = Math.max(low - value, value - high);
    if (!(size <= worst.size) && !Number.isNaN(worst.size)) worst = { size, where: where() };
  };
  const live = new Map<Id, { flow: BusFlow; balance: [number, number] }>();
  grid.buses.forEach((bus, i) => {
    const { vm } = buses[i];
    if (!(vm > 0)) return;
    const [mw, mvar] = [bus.loadMW + (bus.shuntMW ?? 0) * vm * vm, bus.loadMVAr - (bus.shuntMVAr ?? 0) * vm * vm];
    live.set(bus.id, { flow: buses[i], balance: [mw / base, mvar / base] });
    if (ac) within(vm, bus.minVm ?? 0, bus.maxVm ?? Infinity, () => `the voltage of bus ${bus.id}`);
  });
  grid.generators.forEach((unit, g) => {
    const at = unit.inService && live.get(unit.bus);
    if (!at) return;
    const where = (): string => `the output of ${describe("generator", unit)}`;
    at.balance[0] -= generators[g].mw / base;
    at.balance[1] -= generators[g].mvar / base;
    within(generators[g].mw / base, (unit.minMW ?? 0) / base, (unit.maxMW ?? Infinity) / base, where);
    if (ac)
      within(generators[g].mvar / base, (unit.minMVAr ?? -Infinity) / base, (unit.maxMVAr ?? Infinity) / base, where);
  });
  for (const branch of grid.branches) {
    const [from, to] = [live.get(branch.from), live.get(branch.to)];
    if (!branch.inService || !from || !to) continue;
    endPowers(branch, from.flow, to.flow, ac).forEach(([p, q], side) => {
      const { balance } = side ? to : from;
      balance[0] += p;
      balance[1] += q;
      if (branch.ratingMVA)
        within((Math.hypot(p, q) * base) / branch.ratingMVA, 0, 1, () => `the rating of ${describe("branch", branch)}`);
    });
    const { minAngle = -360, maxAngle = 360 } = branch;
    if (minAngle === 0 && maxAngle === 0) continue;
    const [angle, low, high] = [
      from.flow.va - to.flow.va,
      minAngle > -360 ? minAngle : -Infinity,
      maxAngle < 360 ? maxAngle : Infinity,
    ].map((degrees) => (degrees * Math.PI) / 180);
    within(angle, low, high, () => `the angle across ${describe("branch", branch)}`);
  }
  for (const [id, { balance }] of live)
    within(Math.hypot(balance[0], ac ? balance[1] : 0), 0, 0, () => `the power balance of bus ${id}`);
  return worst;
}
