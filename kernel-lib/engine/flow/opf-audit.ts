// Checks an operating point against every constraint of the optimal power flow. It is an independent audit: it works
// from the grid's own data and the reported values, in complex arithmetic, and so keeps its own AC and DC branch equations.
import { describe } from "../../grid/elements";
import type { Grid } from "../../grid/grid";
import { islands } from "../../grid/topology";
import type { Branch, DcLine, Generator, Id } from "../../grid/types";
import type { BusFlow, DcLineFlow, FlowSolution, GeneratorFlow } from "./flow-results";

type Complex = readonly [re: number, im: number];

const polar = (size: number, degrees: number): Complex => [
  size * Math.cos((degrees * Math.PI) / 180),
  size * Math.sin((degrees * Math.PI) / 180),
];
const timesConjugate = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c + b * d, b * c - a * d];

const radians = (degrees: number): number => (degrees * Math.PI) / 180;
const wholeTurns = (degrees: number): number => 360 * Math.round(degrees / 360);

/** The power into each end of a branch in the AC model, in per unit. */
function acPowers(branch: Branch, from: BusFlow, to: BusFlow): Complex[] {
  const { r = 0, x = 0, b = 0, tap, shift = 0, gFrom = 0, bFrom = 0, gTo = 0, bTo = 0 } = branch;
  const ends = [polar(from.vm / (tap || 1), from.va - shift), polar(to.vm, to.va)];
  return ends.map((voltage, side) => {
    const [re, im] = timesConjugate([voltage[0] - ends[1 - side][0], voltage[1] - ends[1 - side][1]], [r, x]);
    const square = r * r + x * x;
    const [p, q] = timesConjugate(voltage, [re / square - (voltage[1] * b) / 2, im / square + (voltage[0] * b) / 2]);
    return side ? [p + gTo * to.vm ** 2, q - bTo * to.vm ** 2] : [p + gFrom * from.vm ** 2, q - bFrom * from.vm ** 2];
  });
}

/** Likewise in the DC model. A phase shift is known only up to whole turns, which the reported flow settles. */
function dcPowers({ x = 0, tap, shift = 0 }: Branch, from: BusFlow, to: BusFlow, reported: number): Complex[] {
  const reactance = x * (tap || 1);
  const angle = from.va - to.va - shift;
  const flow = radians(angle - wholeTurns(angle - (reported * reactance * 180) / Math.PI)) / reactance;
  return [flow, -flow].map((p) => [p, 0]);
}

/** Keeps the worst violation, and each energised bus's balance in per unit. */
class Audit {
  worst = { size: 0, where: "nothing" };
  readonly live = new Map<Id, { flow: BusFlow; balance: [number, number] }>();

  constructor(
    private readonly base: number,
    private readonly ac: boolean,
    private readonly checksRatings: boolean,
  ) {}

  within(value: number, low: number, high: number, where: () => string): void {
    const size = Math.max(low - value, value - high);
    if (!(size <= this.worst.size) && !Number.isNaN(this.worst.size)) this.worst = { size, where: where() };
  }

  /** Counts power, in MW and MVAr, that leaves a bus. */
  draw(bus: Id, mw: number, mvar: number): void {
    const { balance } = this.live.get(bus)!;
    balance[0] += mw / this.base;
    balance[1] += mvar / this.base;
  }

  unit(unit: Generator, { mw, mvar }: GeneratorFlow): void {
    const { minMW = 0, maxMW = Infinity, minMVAr = -Infinity, maxMVAr = Infinity, capability } = unit;
    const its = (what: string) => (): string => `the ${what} of ${describe("generator", unit)}`;
    this.draw(unit.bus, -mw, -mvar);
    this.power(mw, minMW, maxMW, its("output"));
    if (!this.ac) return;
    this.power(mvar, minMVAr, maxMVAr, its("output"));
    if (capability) {
      const share = (mw - capability.mw[0]) / (capability.mw[1] - capability.mw[0]);
      const [low, high] = [capability.minMVAr, capability.maxMVAr].map(([a, b]) => a + share * (b - a));
      this.power(mvar, low, high, its("capability curve"));
    }
    const fullLoadMVAr = minMVAr === 0 ? maxMVAr : maxMVAr === 0 ? minMVAr : NaN;
    if (minMW < 0 && maxMW === 0 && Number.isFinite(minMW + fullLoadMVAr))
      this.power(mvar - (mw / minMW) * fullLoadMVAr, 0, 0, its("power factor"));
  }

  dcLine(line: DcLine, { fromMW, fromMVAr, toMW, toMVAr }: DcLineFlow): void {
    const its = (what: string) => (): string => `the ${what} of ${describe("dcLine", line)}`;
    this.draw(line.from, fromMW, fromMVAr);
    this.draw(line.to, toMW, toMVAr);
    const { minMW = -Infinity, maxMW = Infinity } = line;
    this.power(minMW < 0 ? -toMW : fromMW, minMW, Infinity, its("flow limits"));
    this.power(maxMW < 0 ? -toMW : fromMW, -Infinity, maxMW, its("flow limits"));
    this.power(fromMW + toMW - (line.lossMW ?? 0) - (line.lossFactor ?? 0) * fromMW, 0, 0, its("loss"));
    if (!this.ac) return;
    this.power(-fromMVAr, line.minFromMVAr, line.maxFromMVAr, its("reactive limits"));
    this.power(-toMVAr, line.minToMVAr, line.maxToMVAr, its("reactive limits"));
  }

  branch(branch: Branch, reportedMW: number): void {
    const { base, ac } = this;
    const [from, to] = [this.live.get(branch.from)!.flow, this.live.get(branch.to)!.flow];
    (ac ? acPowers(branch, from, to) : dcPowers(branch, from, to, reportedMW / base)).forEach(([p, q], side) => {
      this.draw(side ? branch.to : branch.from, p * base, q * base);
      if (!branch.ratingMVA || !this.checksRatings) return;
      const overVoltage = side ? to.vm / (branch.toRatedVm ?? 1) : from.vm / (branch.fromRatedVm ?? 1);
      this.within(
        (Math.hypot(p, q) * base) / (branch.ratingMVA * (ac && branch.currentRating ? overVoltage : 1)),
        0,
        1,
        () => `the rating of ${describe("branch", branch)}`,
      );
    });
    const { minAngle = -360, maxAngle = 360 } = branch;
    if (minAngle === 0 && maxAngle === 0) return;
    const [low, high] = [minAngle > -360 ? minAngle : -Infinity, maxAngle < 360 ? maxAngle : Infinity];
    const angle = from.va - to.va;
    // Whole turns do not count, so an angle outside its limits is tried again in the turn that is nearest to them.
    const centre = Number.isFinite(low + high) ? (low + high) / 2 : Math.min(Math.max(0, low), high);
    const turned = angle >= low && angle <= high ? angle : angle - wholeTurns(angle - centre);
    this.within(radians(turned), radians(low), radians(high), () => `the angle across ${describe("branch", branch)}`);
  }

  private power(value: number, low = -Infinity, high = Infinity, where: () => string): void {
    this.within(value / this.base, low / this.base, high / this.base, where);
  }
}

/** The worst violation of a constraint among the buses that have a voltage: in per unit, radians, or a share of a rating. */
export function worstViolation(
  grid: Grid,
  solution: FlowSolution,
  checksRatings = true,
): { size: number; where: string } {
  const { model, buses, branches, generators, dcLines } = solution;
  const ac = model === "ac";
  const audit = new Audit(grid.baseMVA, ac, checksRatings);
  const { live } = audit;
  const supplied = new Set<Id>();
  grid.buses.forEach((bus, i) => {
    const { vm } = buses[i];
    if (!(vm > 0)) return;
    live.set(bus.id, { flow: buses[i], balance: [0, 0] });
    audit.draw(bus.id, bus.loadMW + (bus.shuntMW ?? 0) * vm * vm, bus.loadMVAr - (bus.shuntMVAr ?? 0) * vm * vm);
    if (ac) audit.within(vm, bus.minVm ?? 0, bus.maxVm ?? Infinity, () => `the voltage of bus ${bus.id}`);
  });
  grid.generators.forEach((unit, g) => {
    if (!unit.inService || !live.has(unit.bus)) return;
    supplied.add(unit.bus);
    audit.unit(unit, generators[g]);
  });
  const joins = ({ inService, from, to }: Branch | DcLine): boolean => inService && live.has(from) && live.has(to);
  grid.branches.forEach((branch, l) => joins(branch) && audit.branch(branch, ac ? NaN : branches[l].fromMW));
  grid.dcLines.forEach((line, k) => joins(line) && audit.dcLine(line, dcLines[k]));
  const references = grid.buses.filter(
    ({ id, type, va }) => type === "reference" && va !== undefined && supplied.has(id),
  );
  for (const island of references.length > 1 ? islands(grid) : []) {
    const held = references.filter(({ id }) => island.buses.includes(id));
    const errors = held.map(({ id, va = 0 }) => live.get(id)!.flow.va - va);
    held.forEach(({ id }, k) => {
      const error = errors[k] - errors[0];
      audit.within(radians(error - wholeTurns(error)), 0, 0, () => `the angle of reference bus ${id}`);
    });
  }
  for (const [id, { balance }] of live)
    audit.within(Math.hypot(balance[0], ac ? balance[1] : 0), 0, 0, () => `the power balance of bus ${id}`);
  return audit.worst;
}
