import assert from "node:assert/strict";
import { test } from "node:test";
import { examplePath, loadGrid } from "../../kernel-lib/formats";
import { Grid } from "../../kernel-lib/grid";
import { scratchFolder, workbook } from "./support";

const GRID = new Grid({
  buses: [1, 2, 3].map((id) => ({ id, loadMW: [20, 30, 50][id - 1], area: id < 3 ? 1 : 2 })),
  generators: [
    { id: 1, bus: 1, maxMW: 200 },
    { id: "W1", bus: 2, maxMW: 40 },
  ],
});
const read = (files, options) => loadGrid([GRID, scratchFolder(files)], options).series;
const load = (text, options) => read({ "load.csv": text }, options);
/** Hourly rows of 50 MW, from a time in UTC. */
const rows = (start, count, spell) =>
  Array.from({ length: count }, (_, k) => `${spell(new Date(Date.parse(start) + k * 3_600_000))},50`).join("\n");
const iso = (date) => date.toISOString().slice(0, 16);

test("every way to write the time gives the same hours", () => {
  const forms = [
    "timestamp,load\n2030-03-15 00:00,50\n2030-03-15 01:00,100",
    "Load of 2030\n;Demand (kW)\n15.03.2030 00:00;50000,0\n15.03.2030 01:00;100000,0\nTotal;150000",
    "Year,Month,Day,Period,MW\n2030,3,15,1,50\n2030,3,15,2,100",
    "Date,Hour Ending,System Load\n3/15/2030,01:00,50\n3/15/2030,02:00,100",
    "time,load (%)\n15-Mar-30 1:00 AM,100\n15-Mar-30 12:00 AM,50",
    "time,load\n,MW\n2030-03-15T00:00Z,40\n2030-03-15T00:30Z,60\n2030-03-15T01:00Z,100\n2030-03-15T01:30Z,100",
  ];
  for (const text of forms) assert.deepEqual(load(text), { start: "2030-03-15T00:00", load: [0.5, 1] }, text);
  const cell = (v) => ({ t: "n", v, z: "m/d/yy h:mm" });
  const book = workbook({
    Load: [
      ["time", "load"],
      [cell(47557), 50],
      [cell(47557.041666), 100],
    ],
  });
  assert.deepEqual(read({ "a.xlsx": book }), { start: "2030-03-15T00:00", load: [0.5, 1] });
  const hours = Array.from({ length: 24 }, (_, k) => k + 1);
  assert.deepEqual(
    load(`day,${hours}\n1,${hours}\n2,${hours}`).load,
    [...hours, ...hours].map((mw) => mw / 100),
  );
});

test("columns find their buses, areas and units, wide or long", () => {
  assert.deepEqual(load("hour,1,2,3\n1,10,15,50\n2,20,30,25").buses[3], [1, 0.5]);
  assert.deepEqual(load("hour,bus,MW\n0,1,10\n0,3,50\n1,1,20\n1,3,25").buses, { 1: [0.5, 1], 3: [1, 0.5] });
  assert.deepEqual(read({ "regional load.csv": "hour,1,2\n1,25,50" }).areas, { 1: [0.5], 2: [1] });
  assert.deepEqual(load("hour,1,2\n1,10,15", { tables: { load: "bus series" } }).buses[2], [0.5]);
  assert.deepEqual(read({ "wind.csv": "hour,1,W1\n1,100,10" }).generators, { 1: [0.5], W1: [0.25] });
  assert.deepEqual(read({ "a.csv": "hour,W1\n1,0.25" }, { seriesUnit: "share" }).generators.W1, [0.25]);
  assert.deepEqual(load("hour,total,Bus3\n1,75,50"), { load: [0.5], buses: { 3: [1] } });
  assert.equal(loadGrid(["rbts", examplePath("rbts-day.csv")]).series.load.length, 24);
  const ids = Array.from({ length: 300 }, (_, k) => k + 1);
  const wide = scratchFolder({ "load.csv": `hour,${ids}\n1,${ids}` });
  assert.deepEqual(
    loadGrid([new Grid({ buses: ids.map((id) => ({ id, loadMW: 600 })) }), wide]).series.buses[300],
    [0.5],
  );
});

test("clock changes, leap days and the order of dates are handled", () => {
  const isSummer = (date) => date >= new Date("2030-03-31T01:00Z") && date < new Date("2030-10-27T01:00Z");
  const local = (date) => iso(new Date(+date + (isSummer(date) ? 3_600_000 : 0)));
  assert.equal(load(`time,load\n${rows("2030-03-30T00:00Z", 5200, local)}`).load.length, 5200);
  assert.throws(
    () => load(`time,load\n${rows("2030-10-26T22:00Z", 6, local)}`),
    /line 5: .* repeats .* offset from UTC/,
  );
  const zoned = (date) => `${local(date)}+0${+isSummer(date)}:00`;
  assert.equal(load(`time,load\n${rows("2030-10-26T22:00Z", 6, zoned)}`).load.length, 6);
  assert.equal(
    load(`time,load\n${rows("2028-02-28T22:00Z", 2, iso)}\n${rows("2028-03-01T00:00Z", 2, iso)}`).load.length,
    4,
  );
  assert.equal(load("time,load\n01/02/2030 23:00,50\n02/02/2030 00:00,50").start, "2030-02-01T23:00");
  assert.equal(load("time,load\n01/02/2030 23:00,50", { dates: "month-first" }).start, "2030-01-02T23:00");
});

test("hours that could be misread are refused at their row", () => {
  const refusals = {
    "hour,load\n1,50\n2,50\n4,50": /line 4: 1 hour is missing/,
    "hour,load\n1,50\n2,50\n2,50": /line 4: this row repeats/,
    "hour,load\n1,50\n2,\n3,50": /line 3: .* no number for this hour/,
    "date,load\n2030-01-01,50\n2030-01-02,50": /line 3: the rows are 24 hours apart/,
    "time,load\n01/02/2030 22:00,50": /line 2: .* dates: "day-first"/,
    "year,month,day,hour,load\n2030,2,29,1,50": /line 2: the calendar has no day 29/,
    "hour,bus,load\n1,1,9\n2,1,9\n1,2,9": /line 4: the 1 hours of "2" are not the 2 hours/,
    "hour,1,2\n1,10,15": /an area or of a bus.*"area series"/,
    "hour,load\n1,0.5": /seriesUnit/,
    "hour,load,price\n1,50,9": /"price": "extra"/,
  };
  for (const [text, message] of Object.entries(refusals)) assert.throws(() => load(text), message, text);
  assert.throws(
    () => read({ "a.csv": "hour,load\n1,50", "b.csv": "hour,W1\n1,9\n2,9" }),
    /b.csv, line 3: this table has 2 hours/,
  );
  assert.throws(() => loadGrid(scratchFolder({ "a.csv": "hour,load\n1,50" })), /Load it with its grid/);
});
