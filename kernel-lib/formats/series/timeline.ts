// When each hour of a series begins.
import { HOUR } from "./dates";

export interface Timeline {
  /** On the clock of the first hour, which never changes. Only a missing 29 February leaves a gap. */
  readonly moments: readonly number[];
  /** On the local clock, as the table has them. */
  readonly written: readonly number[];
  /** How many minutes the first hour's clock is ahead of UTC, if that is known. */
  readonly offset?: number;
}

/** The hours from the start of a series to a time, which is on its local clock unless both have offsets from UTC. */
export function hourAt(timeline: Timeline, written: number, offset: number | undefined): number {
  const isInstant = offset !== undefined && timeline.offset !== undefined;
  const [starts, time] = isInstant
    ? [timeline.moments, written - offset + timeline.offset]
    : [timeline.written, written];
  const found = starts.findIndex((start) => time < start + HOUR);
  const hour = found < 0 ? starts.length - 1 : found;
  // A time that the series skips falls on its next hour.
  return hour + (hour > 0 ? Math.max(0, time - starts[hour]) : time - starts[0]) / HOUR;
}
