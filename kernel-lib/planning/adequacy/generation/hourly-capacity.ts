// The distribution of a fleet's capacity in one hour, jointly with the hour before. The period repeats, so the last
// hour comes before the first.
import { NEGLIGIBLE_MW } from "../capacity";
import { outputShareAt, type System } from "../system/system";
import { type CapacityTable, netFlow, type TableUnit, tryCapacityTable } from "./table";

/** The counted effort of a look-up, in table rows. */
const LOOK_UP_WORK = 10;
const MAX_OUTCOMES = 100_000;

export interface FleetUnit extends TableUnit {
  /** Its position in `grid.generators`. */
  readonly row: number;
  /** Whether it has a series or maintenance. */
  readonly varies: boolean;
}

/** One joint state of the units outside the table. */
interface Outcome {
  nowMW: number;
  beforeMW: number;
  readonly probability: number;
  readonly flow: number;
}

/** A table's sums over the rows below each row, from the least capacity up, so that small tails keep their digits. */
interface Cumulative {
  readonly mw: Float64Array;
  readonly probability: Float64Array;
  readonly meanMW: Float64Array;
  readonly flow: Float64Array;
}

function cumulative(table: CapacityTable): Cumulative {
  const rows = table.mw.length;
  const [probability, meanMW, flow] = [0, 0, 0].map(() => new Float64Array(rows + 1));
  const total = table.probability.reduce((a, b) => a + b);
  for (let row = 0; row < rows; row++) {
    probability[row + 1] = probability[row] + table.probability[row] / total;
    meanMW[row + 1] = meanMW[row] + (table.probability[row] / total) * table.mw[row];
    flow[row + 1] = Math.max(0, flow[row] + table.flow[row]);
  }
  [probability[rows], flow[rows]] = [1, 0];
  return { mw: table.mw, probability, meanMW, flow };
}

function rowsBelow(mw: Float64Array, loadMW: number): number {
  let low = 0;
  for (let high = mw.length; low < high;) {
    const middle = (low + high) >> 1;
    if (mw[middle] < loadMW - NEGLIGIBLE_MW) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class HourlyCapacity {
  /** From `compare`: P(short), the mean shortfall, the frequency of falling short, and P(short now but not before). */
  lolp = 0;
  edns = 0;
  flow = 0;
  onset = 0;

  private table: Cumulative | undefined;
  private others: FleetUnit[] = [];
  private outcomes: Outcome[] = [];
  /** The planned outages, now and an hour before, that the table was made for. */
  private plans = [-1, -1];

  constructor(
    private readonly system: System,
    private readonly fleet: readonly FleetUnit[],
    private readonly budget: { left: number },
  ) {}

  /** How many capacities the fleet can have in an hour, counting those of the units outside the table apart. */
  rowsAt(hour: number): number {
    this.setHour(hour, 0, 0);
    return (this.table?.mw.length ?? 0) * this.outcomes.length;
  }

  /** Prepares for `lookUps` comparisons in one of so many `hours`. False if the budget would not last. */
  setHour(hour: number, lookUps: number, hours: number): boolean {
    const { period } = this.system;
    const before = (hour || period.hours) - 1;
    if (period.planAt[hour] !== this.plans[0] || period.planAt[before] !== this.plans[1]) {
      this.plans = [period.planAt[hour], period.planAt[before]];
      const planned = new Set(this.plans.flatMap((plan) => period.plans[plan].generators));
      const isOther = ({ row }: FleetUnit): boolean => planned.has(row) || period.outputShare[row] !== undefined;
      this.others = this.fleet.filter(isOther);
      const table = tryCapacityTable(
        this.fleet.filter((unit) => !isOther(unit)),
        this.budget,
      );
      this.table = table && cumulative(table);
    }
    if (!this.table) return false;
    let outcomes: Outcome[] = [{ nowMW: 0, beforeMW: 0, probability: 1, flow: 0 }];
    for (const { row, states } of this.others) {
      const [now, then] = [outputShareAt(period, row, hour), outputShareAt(period, row, before)];
      if (states.available.length === 1 || now + then === 0) {
        for (const outcome of outcomes) {
          outcome.nowMW += now * states.available[0];
          outcome.beforeMW += then * states.available[0];
        }
        continue;
      }
      if (outcomes.length > MAX_OUTCOMES) return false;
      outcomes = outcomes.flatMap(({ nowMW, beforeMW, probability, flow }) =>
        states.available.map((mw, j) => ({
          nowMW: nowMW + now * mw,
          beforeMW: beforeMW + then * mw,
          probability: probability * states.probability[j],
          flow: flow * states.probability[j] + probability * netFlow(states, j),
        })),
      );
    }
    this.outcomes = outcomes;
    const work = LOOK_UP_WORK * outcomes.length * lookUps;
    const recurs = this.plans[0] === this.plans[1];
    return (this.budget.left -= work) >= (recurs ? (work * (hours - hour - 1)) / 2 : 0);
  }

  /** Compares the capacity with a load, and with the load of the hour before. Returns the mean shortfall. */
  compare(loadMW: number, loadBeforeMW: number): number {
    const { mw, probability: below, meanMW, flow } = this.table as Cumulative;
    this.lolp = this.edns = this.flow = this.onset = 0;
    for (const outcome of this.outcomes) {
      const leftMW = loadMW - outcome.nowMW;
      const row = rowsBelow(mw, leftMW);
      if (row === 0) continue;
      this.lolp += outcome.probability * below[row];
      this.edns += outcome.probability * Math.max(0, leftMW * below[row] - meanMW[row]);
      this.flow += outcome.probability * flow[row] + outcome.flow * below[row];
      if (loadBeforeMW === Infinity) continue;
      const belowBefore = below[rowsBelow(mw, loadBeforeMW - outcome.beforeMW)];
      this.onset += outcome.probability * Math.max(0, below[row] - belowBefore);
    }
    this.flow = Math.max(0, this.flow);
    return this.edns;
  }
}
