// Load profiles: the IEEE RTS year, and the load duration curve of any profile.
import { GridbookError, quote } from "../core/errors";
import { readData } from "../core/files";
import { inRange } from "../core/options";

/** A larger factor is taken for a profile in MW or percent, given by mistake. */
const MAX_FACTOR = 10;

interface LoadModel {
  readonly weeks: number[];
  readonly days: number[];
  readonly seasons: { weeks: [first: number, last: number][]; weekday: number[]; weekend: number[] }[];
}

/**
 * The year of the IEEE Reliability Test System (1979): 8,736 hourly loads as shares of the peak, from a Monday.
 *
 * @example adequacy(loadGrid("rts79"), { model: "generation", profile: ieeeHourlyLoad() }).lole // 9.394
 */
export function ieeeHourlyLoad(): number[] {
  const { weeks, days, seasons } = readData<LoadModel>("profiles", "ieee-rts.json");
  return weeks.flatMap((week, w) => {
    const [season] = seasons.filter((some) => some.weeks.some(([first, last]) => first <= w + 1 && w + 1 <= last));
    return days.flatMap((day, d) =>
      (d < 5 ? season.weekday : season.weekend).map((hour) => (Math.round(week * 10) * day * hour) / 1e7),
    );
  });
}

/** A load duration curve: a profile's distinct load factors, highest first. */
export interface LoadLevels {
  readonly factor: Float64Array;
  /** hours[i] is the number of hours at the levels before i, and the last entry counts them all. */
  readonly hours: Float64Array;
  /** The same running sum, of hours × factor. */
  readonly energy: Float64Array;
}

export function loadLevels(profile: ArrayLike<number>): LoadLevels {
  if (!(Array.isArray(profile) || ArrayBuffer.isView(profile)) || !(profile.length > 0)) {
    throw new GridbookError(
      `adequacy: profile must list at least one hour's load factor, as ieeeHourlyLoad() does, not ${quote(profile)}.`,
    );
  }
  const counts = new Map<number, number>();
  Array.from(profile).forEach((value, hour) => {
    if (!inRange(value, { min: 0, max: MAX_FACTOR })) {
      throw new GridbookError(
        `adequacy: hour ${hour + 1} of the profile is ${quote(value)}. Give each hour a factor from 0 to ${MAX_FACTOR} on the grid's loads (1 is the load as it stands), not MW or percent.`,
      );
    }
    counts.set(value, (counts.get(value) ?? 0) + 1);
  });
  const factor = Float64Array.from(counts.keys()).sort().reverse();
  const hours = new Float64Array(factor.length + 1);
  const energy = new Float64Array(factor.length + 1);
  factor.forEach((value, level) => {
    const count = counts.get(value) ?? 0;
    hours[level + 1] = hours[level] + count;
    energy[level + 1] = energy[level] + count * value;
  });
  return { factor, hours, energy };
}
