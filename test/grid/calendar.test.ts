import assert from "node:assert/strict";
import { test } from "node:test";
import { calendarOf } from "../../kernel-lib/grid/series";

test("a period's days are those of the calendar", () => {
  for (const first of [0, 1, 12, 23]) {
    for (const hours of [1, 12, 13, 24, 25, 72]) {
      const start = `2028-02-28T${String(first).padStart(2, "0")}:00`;
      const dates = Array.from({ length: hours }, (_, h) => new Date(Date.parse(`${start}Z`) + h * 3.6e6).getUTCDate());
      const distinct = [...new Set(dates)];
      const { days, dayOf, firstHourOf } = calendarOf(start, hours);
      assert.equal(days, distinct.length);
      dates.forEach((date, hour) => assert.equal(dayOf(hour + 0.99), distinct.indexOf(date)));
      distinct.forEach((date, day) => assert.equal(firstHourOf(day), dates.indexOf(date)));
      assert.equal(firstHourOf(days), hours);
    }
  }
  assert.equal(calendarOf(undefined, 8760).days, 365);
});
