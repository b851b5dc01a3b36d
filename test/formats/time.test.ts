import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid } from "../../kernel-lib/formats";
import { dice, fixture } from "../support/grids";
import { scratchFolder } from "./support";

const sample = (name, options) => loadGrid(fixture("series", name), options);
const UNITS = { "buses.csv": "bus,load\n1,100", "units.csv": "unit,bus,Pmax\nW,1,100" };
const folder = (files, options) => loadGrid(scratchFolder({ ...UNITS, ...files }), options);

test("series in different zones are paired by instant", () => {
  assert.throws(
    () => sample("two-zones"),
    /starts at 2030-05-31T16:00, and load.csv at 2030-06-01T00:00.* overlap: true/,
  );
  const { start, load, generators } = sample("two-zones", { overlap: true }).series;
  assert.deepEqual([start, load.length], ["2030-06-01T00:00", 16]);
  assert.deepEqual(
    generators.sun,
    load.map((share) => +(share === 1)),
  );
});

test("on any clock, a load, an output and an outage at one instant fall in one hour", () => {
  const zones = ["Europe/Oslo", "America/Los_Angeles", "Australia/Sydney", "UTC"];
  const changes = ["2030-03-31", "2030-10-27", "2030-03-10", "2030-11-03", "2030-04-06", "2030-10-05"];
  const formats = zones.map(
    (timeZone) => new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" }),
  );
  const local = (zone, instant) => formats[zone].format(instant);
  const zoned = (zone, instant) => {
    const hours = (Date.parse(`${local(zone, instant)}Z`) - instant) / 3.6e6;
    return `${local(zone, instant)}${hours < 0 ? "-" : "+"}${String(Math.abs(hours)).padStart(2, "0")}:00`;
  };
  for (let seed = 0; seed < 24; seed++) {
    const { int } = dice(seed);
    const [own, other, hour] = [Math.floor((seed % 6) / 2), int(0, 3), int(36, 44)];
    const at = (k) => Date.parse(changes[seed % 6]) + (k - 12) * 3.6e6;
    const isNaive = seed % 4 > 1;
    const table = (heading, spell, zone) =>
      `time,${heading}\n${Array.from({ length: 48 }, (_, k) => `${spell(zone, at(k))},${k === hour ? 100 : 50}`).join("\n")}`;
    const [spell, zone] = int(0, 1) ? [local, own] : [zoned, other];
    const grid = folder(
      {
        "load.csv": table("load", isNaive ? local : zoned, own),
        "a wind.csv": table("W", zoned, other),
        "maintenance.csv": `unit,start,end\nW,${spell(zone, at(hour))},${spell(zone, at(hour + 2))}`,
      },
      isNaive ? { timeZone: zones[own] } : {},
    );
    const { start, load, generators } = grid.series;
    assert.deepEqual(
      [start, load.indexOf(1), generators.W.indexOf(1), grid.generator("W").maintenance],
      [local(own, at(0)).replace(" ", "T"), hour, hour, [{ startHour: hour, hours: 2 }]],
      `seed ${seed}`,
    );
  }
});

test("maintenance follows the series' clock and calendar, in whole hours", () => {
  assert.deepEqual(sample("leap-day").generator("B").maintenance, [{ startHour: 24, hours: 24 }]);
  assert.deepEqual(sample("summer-time").generator("B").maintenance, [{ startHour: 17, hours: 1 }]);
  const half = sample("half-hour");
  assert.deepEqual(half.generator("A").maintenance, [{ startHour: 8, hours: 2 }]);
  assert.match(half.notes.join("\n"), /whole hours/);
  const utc = {
    "load.csv": "time,load\n2030-07-01 12:00Z,50",
    "maintenance.csv": "unit,start,end\nW,2030-07-02,2030-07-02",
  };
  assert.deepEqual(folder(utc, { timeZone: "Europe/Oslo" }).generator("W").maintenance, [{ startHour: 10, hours: 24 }]);
  const noon = { "load.csv": "time,load\n2030-01-01 12:00,50", "maintenance.csv": "unit,start day,end day\nW,2,2" };
  assert.deepEqual(folder(noon).generator("W").maintenance, [{ startHour: 12, hours: 24 }]);
});

test("a table that lacks 29 February is not paired with one that has it", () => {
  const files = {
    "load.csv": "time,load\n2028-02-28 22:00,50\n2028-02-28 23:00,50\n2028-03-01 00:00,50",
    "wind.csv": "time,W\n2028-02-28 22:00,50\n2028-02-28 23:00,50\n2028-02-29 00:00,50",
  };
  assert.throws(() => folder(files), /wind.csv, line 4: this table goes on at 2028-02-29T00:00/);
});

test("remarks are left out, and a spreadsheet's serial dates are read", () => {
  const grid = loadGrid(["rbts", fixture("series", "remarks")]);
  assert.equal(grid.series.load.length, 2);
  assert.match(grid.notes.join("\n"), /hold text, and were left out: "Remarks"/);
  for (const second of ["47498.041666667", "47498.04"]) {
    const files = {
      "load.csv": `timestamp,load\n47498,50\n${second},100`,
      "maintenance.csv": "unit,start,end\nW,47499,47499",
    };
    assert.deepEqual(folder(files).series, { start: "2030-01-15T00:00", load: [0.5, 1] });
    assert.deepEqual(folder(files).generator("W").maintenance, [{ startHour: 24, hours: 24 }]);
  }
});
