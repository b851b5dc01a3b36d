// Load profiles: the IEEE RTS year, and the check of any profile.
import { GridbookError, quote } from "../../core/errors";
import { readData } from "../../core/files";
import { inRange } from "../../core/options";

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

/** The profile as a list, if each hour has a factor. */
export function checkProfile(caller: string, profile: ArrayLike<number>): number[] {
  if (!(Array.isArray(profile) || ArrayBuffer.isView(profile)) || !(profile.length > 0)) {
    throw new GridbookError(
      `${caller}: profile must list at least one hour's load factor, as ieeeHourlyLoad() does, not ${quote(profile)}.`,
    );
  }
  return Array.from(profile, (value, hour) => {
    if (inRange(value, { min: 0, max: MAX_FACTOR })) return value;
    throw new GridbookError(
      `${caller}: hour ${hour + 1} of the profile is ${quote(value)}. Give each hour a factor from 0 to ${MAX_FACTOR} on the grid's loads (1 is the load as it stands), not MW or percent.`,
    );
  });
}
