// Whether adequacy's sampled intervals cover, over many seeds, on RTS-79's DC year and on a congested case118. Neither has
// an exact answer, so each interval is held against the rigorous bounds of an enumeration and against a long plain run.
import {
  type Adequacy,
  adequacy,
  type AdequacyIndices,
  type AdequacyOptions,
  type Grid,
  ieeeHourlyLoad,
  type Interval,
  loadGrid,
} from "gridbook";
import type { Measurement } from "./harness";
import { pglibFile } from "./pglib";

const INDICES = ["lolp", "eens", "lolf", "loleDays"] as const;
const LEAST_PERCENT = 92;
/** A long run stands for the truth where enough of its draws bear on the value, and its interval is at most this share as wide as the one on trial. */
const NARROW_SHARE = 0.4;

interface Trial {
  readonly name: string;
  readonly grid: Grid;
  readonly options: AdequacyOptions;
  readonly seeds: number;
  readonly enumerated: number;
  readonly plainSamples: number;
}

/** Typical outage rates, for a grid that has none. */
export function withTypicalRates(grid: Grid): Grid {
  return grid.with({
    branches: grid.branches.map((branch) =>
      branch.tap
        ? { ...branch, failuresPerYear: 0.02, repairHours: 768 }
        : { ...branch, failuresPerYear: 0.4, repairHours: 10 },
    ),
    generators: grid.generators.map((unit) => ({ ...unit, failuresPerYear: 8, repairHours: 50 })),
  });
}

const width = ([low, high]: Interval): number => high - low;
const overlap = (a: Interval, b: Interval): boolean => a[0] <= b[1] * (1 + 1e-9) && b[0] <= a[1] * (1 + 1e-9);

/** It must meet the bounds. It must hold the long run's value where that is precise, and elsewhere meet its interval. */
function covers(interval: Interval, bounds: Interval, long: Interval, value: number | undefined): boolean {
  const isPrecise = value !== undefined && width(long) <= NARROW_SHARE * width(interval);
  return overlap(interval, bounds) && overlap(interval, isPrecise ? [value, value] : long);
}

function calibrate({ name, grid, options, seeds, enumerated, plainSamples }: Trial): Measurement[] {
  const bounded = adequacy(grid, { ...options, method: "enumerate", maxStates: enumerated });
  const long = adequacy(grid, { ...options, method: "sample", variation: 0, maxSamples: plainSamples, seed: 0 });
  const verdicts = new Map<string, boolean[]>();
  const judge = (kind: string, verdict: boolean): unknown =>
    verdicts.get(kind)?.push(verdict) ?? verdicts.set(kind, [verdict]);
  const loadRows = (result: Adequacy): AdequacyIndices[] => result.buses.filter(({ loadMW }) => loadMW > 0);
  const byElement = ({ contributions }: Adequacy): Adequacy["contributions"] =>
    contributions.toSorted((a, b) => `${a.kind} ${a.id}`.localeCompare(`${b.kind} ${b.id}`));

  for (let seed = 1; seed <= seeds; seed++) {
    const result = adequacy(grid, { ...options, method: "importance", seed });
    const [rows, boundedRows, longRows] = [result, bounded, long].map((each) => [each, ...loadRows(each)]);
    for (const row of rows.keys()) {
      for (const index of INDICES) {
        const [own, bounds, plain] = [rows, boundedRows, longRows].map(
          (each) => each[row].intervals[index] as Interval,
        );
        judge(
          row === 0 ? "the system's" : `the buses' ${index}`,
          covers(own, bounds, plain, longRows[row].widened?.includes(index) ? undefined : longRows[row][index]),
        );
      }
    }
    const elements = [result, bounded, long].map(byElement);
    elements[2].forEach(({ eens, widened }, k) => {
      const [own, bounds, plain] = elements.map((each) => each[k].intervals.eens);
      judge("the contributions'", covers(own, bounds, plain, widened ? undefined : eens));
    });
  }
  return [...verdicts].map(([kind, all]) => ({
    name: `${name}, ${kind} intervals that cover`,
    value: (100 * all.filter(Boolean).length) / all.length,
    unit: "%",
    atLeast: LEAST_PERCENT,
    correctness: true,
    detail: `${all.length} intervals from ${seeds} seeds`,
  }));
}

export async function run(): Promise<Measurement[]> {
  const trials: Trial[] = [
    {
      name: "RTS-79's DC year to 1%",
      grid: loadGrid("rts79"),
      options: { model: "dc", profile: ieeeHourlyLoad() },
      seeds: 60,
      enumerated: 200_000,
      plainSamples: 5_000_000,
    },
    {
      name: "PGLib's case118 at its peak, DC, to 3%",
      grid: withTypicalRates(loadGrid(pglibFile("pglib_opf_case118_ieee"))),
      options: { model: "dc", variation: 0.03 },
      seeds: 30,
      enumerated: 50_000,
      plainSamples: 1_000_000,
    },
  ];
  return trials.flatMap(calibrate);
}
