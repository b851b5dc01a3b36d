// The values by which each study judges a grid, and whether more of each is better.
import type { Interval, IntervalKind } from "./result";

export interface StudyResult {
  readonly study: string;
  readonly intervalKind?: IntervalKind;
  readonly intervals?: Readonly<Record<string, unknown>>;
  readonly [field: string]: unknown;
}

export interface Headline {
  readonly name: string;
  /** Undefined if the study found none, as when a power flow does not converge. */
  readonly value: number | undefined;
  readonly higherIsBetter: boolean;
  readonly interval?: Interval;
}

interface Headlines {
  readonly lower?: readonly string[];
  readonly higher?: readonly string[];
  /** The values that are not fields of the result. */
  readonly derive?: (result: never) => Record<string, number | undefined>;
}

interface Flow {
  readonly converged?: boolean;
  readonly status?: string;
  readonly branches: readonly { readonly loading?: number }[];
}

interface Contingencies {
  readonly contingencies: readonly { status: string; severity: number; maxLoading?: number; unservedMW: number }[];
}

/** The largest of the values that are numbers. */
function largest(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value): value is number => value !== undefined && !Number.isNaN(value));
  return known.length > 0 ? known.reduce((a, b) => Math.max(a, b)) : undefined;
}

/** A flow with no solution has no values: its losses of 0 must not win a comparison. */
function flowValues({ converged, status, branches }: Flow): Record<string, number | undefined> {
  if (converged === false || status === "infeasible" || status === "failed") {
    return { cost: undefined, lossesMW: undefined, unservedMW: undefined };
  }
  // Nor must the cost of a dispatch that fails to be secure. Its overload is compared instead.
  if (status === "insecure") return { cost: undefined };
  return { maxLoading: largest(branches.map(({ loading }) => loading)) };
}

const HEADLINES: Readonly<Record<string, Headlines>> = {
  adequacy: { lower: ["eens", "lole", "lolp", "edns", "loleDays", "lolf", "meanDurationHours"] },
  elcc: { higher: ["mw", "capacityCredit"] },
  powerFlow: { lower: ["lossesMW", "unservedMW", "maxLoading"], derive: flowValues },
  optimalPowerFlow: { lower: ["cost", "overloadMVA", "lossesMW", "unservedMW"], derive: flowValues },
  contingencyAnalysis: {
    lower: ["insecureContingencies", "maxLoading", "maxUnservedMW"],
    derive: ({ contingencies }: Contingencies) => ({
      insecureContingencies: contingencies.filter(({ status }) => status !== "secure").length,
      maxLoading: largest(contingencies.map(({ maxLoading }) => maxLoading)),
      maxUnservedMW: largest(contingencies.map(({ unservedMW }) => unservedMW)),
    }),
  },
  headroom: { higher: ["mw"] },
  feederReliability: { lower: ["saifi", "saidi", "caidi", "eens"], higher: ["asai"] },
  reliability: { higher: ["reliability"], lower: ["unreliability"] },
  loadPointIndices: { lower: ["eens", "asifi", "asidi"] },
  connectivity: { higher: ["node", "branch", "mixed"] },
  pairConnectivity: { higher: ["node", "branch", "mixed"] },
  collapse: { lower: ["probability"] },
  collapseSpectrum: { lower: ["probability"] },
  sampledCollapse: { lower: ["probability"] },
  tearing: {
    lower: ["maxUnreliability"],
    derive: ({ buses }: { buses: { unreliability: number }[] }) => ({
      maxUnreliability: largest(buses.map(({ unreliability }) => unreliability)),
    }),
  },
  cascade: { higher: ["servedMW", "servedMVAr"] },
  importance: {
    lower: ["maxScore"],
    derive: ({ ranking }: { ranking: { score: number }[] }) => ({ maxScore: ranking[0]?.score }),
  },
  pathTable: {
    higher: ["reliability"],
    derive: (rows: { reliability: number }[]) => ({ reliability: rows[rows.length - 1]?.reliability }),
  },
  checkHealth: {
    lower: ["problems"],
    derive: ({ findings }: { findings: { level: string }[] }) => ({
      problems: findings.filter(({ level }) => level === "problem").length,
    }),
  },
};

export const isStudyResult = (value: unknown): value is StudyResult =>
  typeof (value as StudyResult | undefined)?.study === "string" && Array.isArray((value as StudyResult).notes);

/** The interval that a result, or one of its rows, gives for one of its numbers. */
export function intervalIn(values: object, name: string): Interval | undefined {
  const interval = (values as StudyResult).intervals?.[name];
  return Array.isArray(interval) && typeof interval[0] === "number" ? (interval as unknown as Interval) : undefined;
}

/** A result's headline values, the most telling first. A study that gives no verdict on the grid, such as `ptdf`, has none. */
export function headlinesOf(result: StudyResult): Headline[] {
  if (!Object.hasOwn(HEADLINES, result.study)) return [];
  const { derive, ...directions } = HEADLINES[result.study];
  const values = { ...result, ...derive?.(result as never) };
  return Object.entries(directions).flatMap(([direction, names]) =>
    names.flatMap((name): Headline[] => {
      if (!(name in values)) return [];
      const value = values[name];
      const known = typeof value === "number" && !Number.isNaN(value) ? value : undefined;
      return [{ name, value: known, higherIsBetter: direction === "higher", interval: intervalIn(result, name) }];
    }),
  );
}
