// Reading is linear in size: each format's cost per element on 70,000 buses against 10,000, and against loadcase.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import * as XLSX from "@e965/xlsx";
import { stringify } from "csv-stringify/sync";
import { type Grid, loadGrid, saveGrid } from "gridbook";
import { inFreshProcess, type Measurement, peerPackage, runOctave } from "./harness";

const [SMALL, LARGE] = ["case_ACTIVSg10k", "case_ACTIVSg70k"];

interface Copies {
  readonly elements: number;
  /** The fingerprint of the original case. */
  readonly fingerprint: string;
  readonly paths: Record<string, string>;
}

/** The counts and totals that every copy of a case must share. Its source is also run in the child process. */
function fingerprint({ buses, branches, generators }: Grid): string {
  const columns = [
    buses.map(({ loadMW }) => loadMW),
    branches.map(({ x }) => x ?? NaN),
    generators.map(({ maxMW }) => maxMW ?? NaN),
  ];
  return columns.map((values) => `${values.length}: ${values.reduce((sum, value) => sum + value, 0)}`).join(", ");
}

/** A MATPOWER case in every format that loadGrid reads. */
function copies(name: string, folder: string): Copies {
  const original = path.join(peerPackage("matpower"), "data", `${name}.m`);
  const grid = loadGrid(original);
  const stem = path.join(folder, name);
  saveGrid(grid, `${stem}.json`);
  fs.mkdirSync(stem);
  const book = XLSX.utils.book_new();
  for (const list of ["buses", "branches", "generators"] as const) {
    const columns = Object.entries(grid[list][0]).flatMap(([field, value]) => (typeof value === "object" ? [] : field));
    const records = grid[list] as readonly object[] as Record<string, unknown>[];
    const rows = [columns, ...records.map((record) => columns.map((field) => record[field]))];
    fs.writeFileSync(path.join(stem, `${list}.csv`), stringify(rows, { cast: { boolean: String } }));
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows, { dense: true }), list);
  }
  fs.writeFileSync(`${stem}.xlsx`, XLSX.write(book, { type: "buffer" }) as Buffer);
  const paths = { MATPOWER: original, JSON: `${stem}.json`, CSV: stem, xlsx: `${stem}.xlsx` };
  return {
    elements: grid.buses.length + grid.branches.length + grid.generators.length,
    fingerprint: fingerprint(grid),
    paths,
  };
}

/** The CPU seconds of one reading in a new process, and that process's peak memory. It throws if the grid is wrong. */
function reading(file: string, expected: string): { value: number; peakMB: number } {
  const { value, peakMB } = inFreshProcess<{ seconds: number; found: string }>(`
    const before = process.cpuUsage();
    const grid = gridbook.loadGrid(${JSON.stringify(file)});
    const { user, system } = process.cpuUsage(before);
    return { seconds: (user + system) / 1e6, found: (${fingerprint})(grid) };`);
  if (value.found !== expected) throw new Error(`${file} has the totals ${value.found}, and its original ${expected}.`);
  return { value: value.seconds, peakMB };
}

export async function run(): Promise<Measurement[]> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-"));
  try {
    const [small, large] = [SMALL, LARGE].map((name) => copies(name, folder));
    const peer = runOctave<number>(`t = cputime; loadcase('${LARGE}'); disp(cputime - t)`);
    return Object.keys(large.paths).flatMap((format) => {
      const [few, many] = [small, large].map((each) => reading(each.paths[format], each.fingerprint));
      const growth = {
        name: `${format}: time per element, 70,000 buses over 10,000`,
        value: many.value / large.elements / (few.value / small.elements),
        unit: "x",
        atMost: 1.5,
        detail: `${many.value.toFixed(2)} s and ${many.peakMB.toFixed(0)} MB; ${few.value.toFixed(2)} s`,
      };
      const detail = `${many.value.toFixed(2)} s; ${peer.toFixed(2)} s`;
      const againstPeer = {
        name: "70,000 buses, over loadcase in Octave",
        value: many.value / peer,
        unit: "x",
        detail,
      };
      return format === "MATPOWER" ? [againstPeer, growth] : [growth];
    });
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
