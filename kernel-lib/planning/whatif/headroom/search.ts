// The headroom of one bus, in any model and against any outages, by bisection on the contingency analysis. Only the outages
// that have been seen to break a limit are solved at each step, and the whole list then checks the answer.
import {
  type Contingency,
  type ContingencyAnalysis,
  contingencyAnalysis,
  type ContingencyOptions,
  type Violation,
} from "../../contingency";
import { named } from "../../dispatch/outages";
import type { Transfer } from "./transfer";
import type { BusHeadroom, HeadroomLimit } from "./types";

/** With units that have no limit, a bus that can take this many times the base power is taken to have none either. */
const BOUNDLESS = 1e5;
/** How many of the outages that break a limit join the bisection after each check of the whole list. */
const ADDED_AT_ONCE = 3;
/** A violation that is there already has not grown unless it moves by this much: a share of its limit, or per unit. */
const ROUNDING = 1e-6;

export interface Criteria {
  /** The options of the contingency analysis, apart from its outages. */
  readonly flow: ContingencyOptions;
  readonly worsenedByPercent: number;
  readonly worsenedByPU: number;
  readonly toleranceMW: number;
}

type Found = Omit<BusHeadroom, "id">;

/** A limit that is broken, with the outage that breaks it and a measure of how badly. */
interface Breach {
  readonly limit: HeadroomLimit;
  readonly outage?: Contingency;
  readonly size: number;
}

export const afterOutage = (limit: HeadroomLimit, outage: Contingency | undefined): HeadroomLimit =>
  outage ? { ...limit, contingency: outage.name, outage: named(outage) } : limit;

export class HeadroomSearch {
  /** `before` is the analysis with nothing added. `onStep` may throw, to stop the search. */
  constructor(
    private readonly transfer: Transfer,
    private readonly before: ContingencyAnalysis,
    private readonly criteria: Criteria,
    private readonly onStep: () => void,
  ) {}

  /** The headroom against some outages. `bound` is a headroom that is known to hold in the intact grid. */
  at(bus: number, outages: readonly Contingency[], bound = this.inIntactGrid(bus)): Found {
    const watched: Contingency[] = [];
    let found = bound;
    while (outages.length > 0 && found.mw > 0) {
      const mw = Math.min(found.mw, BOUNDLESS * this.transfer.grid.baseMVA);
      const breaches = this.breaches(bus, mw, outages);
      if (breaches.length === 0) break;
      const worst = new Set(breaches.sort((a, b) => b.size - a.size).flatMap(({ outage }) => outage ?? []));
      watched.push(...[...worst].slice(0, ADDED_AT_ONCE));
      found = this.bisect(bus, mw, breaches[0].limit, watched);
    }
    return found;
  }

  private inIntactGrid(bus: number): Found {
    const { limit, isSlackAlone, ...takers } = this.transfer.takersOf(bus);
    // The losses change too, so in the AC model only the power flow shows when the slack units have no room left.
    const roomMW = isSlackAlone && this.criteria.flow.model === "ac" ? Infinity : takers.roomMW;
    const { baseMVA } = this.transfer.grid;
    for (let mw = Math.min(roomMW, baseMVA); mw > 0; mw = Math.min(roomMW, 4 * mw)) {
      const [breach] = this.breaches(bus, mw, []);
      if (breach) return this.bisect(bus, mw, breach.limit, []);
      if (mw === roomMW) break;
      if (mw > BOUNDLESS * baseMVA) return { mw: Infinity };
    }
    return { mw: roomMW, limit };
  }

  /** The most that breaks no limit, given that `high` breaks this one. */
  private bisect(bus: number, high: number, broken: HeadroomLimit, outages: readonly Contingency[]): Found {
    let [low, limit] = [0, broken];
    while (high - low > this.criteria.toleranceMW) {
      const mw = (low + high) / 2;
      const [breach] = this.breaches(bus, mw, outages).sort((a, b) => b.size - a.size);
      if (breach) [high, limit] = [mw, breach.limit];
      else low = mw;
    }
    // A violation that grows from the very first MW has been allowed only its rounding, which is no headroom.
    const growsAtOnce =
      low > 0 && this.breaches(bus, low / 2, outages, ROUNDING / 8).some((breach) => breach.limit.id === limit.id);
    return { mw: growsAtOnce ? 0 : low, limit };
  }

  private breaches(bus: number, mw: number, outages: readonly Contingency[], rounding = ROUNDING): Breach[] {
    this.onStep();
    const { transfer, before, criteria } = this;
    const { base, contingencies } = contingencyAnalysis(transfer.gridAt(bus, mw), { ...criteria.flow, outages });
    const diverged: HeadroomLimit = { kind: "diverged", id: transfer.grid.buses[bus].id };
    if (!base.converged) return [{ limit: diverged, size: Infinity }];
    const overrun = transfer.overrunSlack(bus, base);
    const found: Breach[] = overrun ? [{ limit: overrun, size: 0 }] : [];
    const collect = (now: readonly Violation[], earlier: readonly Violation[], outage?: Contingency): void => {
      for (const violation of now) {
        const { kind, id } = violation;
        if (kind === "unserved") continue;
        const size = this.growth(
          violation,
          earlier.find((each) => each.kind === kind && each.id === id),
          rounding,
        );
        if (size > 0) found.push({ limit: afterOutage({ kind, id }, outage), outage, size });
      }
    };
    collect(base.violations, before.base.violations);
    contingencies.forEach(({ status, violations }, c) => {
      if (status === "diverged") found.push({ limit: afterOutage(diverged, outages[c]), outage: outages[c], size: 1 });
      else collect(violations, outages[c].violations, outages[c]);
    });
    return found;
  }

  /** How far a violation is beyond what is allowed: its limit, or a little more than it was with nothing added. */
  private growth({ kind, value, limit }: Violation, earlier: Violation | undefined, rounding: number): number {
    const { worsenedByPercent, worsenedByPU } = this.criteria;
    const isVoltage = kind === "undervoltage" || kind === "overvoltage";
    const scale = isVoltage ? 1 : limit || this.transfer.grid.baseMVA;
    const excess = Math.abs(value - limit) / scale;
    if (!earlier) return excess;
    const allowance = isVoltage ? worsenedByPU : kind === "overload" ? worsenedByPercent / 100 : 0;
    return (
      excess - Math.abs(earlier.value - earlier.limit) / (isVoltage ? 1 : earlier.limit || scale) - allowance - rounding
    );
  }
}
