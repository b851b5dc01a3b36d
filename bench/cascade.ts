// The fast cascade: its rate against the same cascade on MATPOWER, and its agreement with the literal one.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { cascade, type CascadeModelOptions, type Grid, loadGrid, outageEvaluator, withRatings } from "gridbook";
import { seededRandom } from "../kernel-lib/engine/numeric/random";
import { type Measurement, runOctave } from "./harness";

/** Outages for MATPOWER, for the fast path's rate, and for the literal cascade of each sweep. */
const SAMPLE = { peer: 40, fast: 4000, literal: 400 };
/** The deepest level of each stored sweep. */
const SWEEPS = [
  { name: "case30", model: "ac", k: 5 },
  { name: "case30", model: "dc", k: 3 },
  { name: "case57", model: "ac", k: 3 },
  { name: "case57", model: "dc", k: 3 },
  { name: "case118", model: "ac", k: 3 },
  { name: "case118", model: "dc", k: 3 },
] as const;
/** The default reading and the scoreboard's take turns. */
const AREAS = ["island", "neighbours"] as const;
const ELEMENTS = ["buses", "branches"] as const;
type Element = (typeof ELEMENTS)[number];

function ratedGrid(name: string): Grid {
  return name === "case30" ? loadGrid(name) : withRatings(loadGrid(name), "stand-in");
}

/** Seeded outages of k elements. These grids number their buses and branches from 1. */
function sample(grid: Grid, element: Element, k: number, length: number): number[][] {
  const random = seededRandom(1);
  return Array.from({ length }, () => {
    const ids = new Set<number>();
    while (ids.size < k) ids.add(1 + Math.floor(random() * grid[element].length));
    return [...ids];
  });
}

/** The MW served after each outage by a new evaluator, and the CPU seconds that took, with its preparation. */
function fast(grid: Grid, element: Element, outages: number[][], options: CascadeModelOptions = {}): Run {
  const before = process.cpuUsage();
  const evaluate = outageEvaluator(grid, options);
  const served = outages.map((ids) => evaluate({ [element]: ids }).servedMW);
  const { user, system } = process.cpuUsage(before);
  return { served, seconds: (user + system) / 1e6 };
}

interface Run {
  readonly served: number[];
  readonly seconds: number;
}

function matpower(grid: Grid, element: Element, outages: number[][]): Run {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-"));
  try {
    const file = path.join(folder, "job.json");
    const ratings = grid.branches.map(({ ratingMVA }) => ratingMVA);
    fs.writeFileSync(file, JSON.stringify({ grid: grid.name, model: "ac", ratings, element, outages }));
    return runOctave<Run>(`matpower_cascade('${file.replaceAll("'", "''")}')`);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const agreeing = (few: number[], many: number[]): number => few.filter((mw, i) => Math.abs(mw - many[i]) < 0.01).length;

function againstMatpower(name: string, element: Element): Measurement[] {
  const grid = ratedGrid(name);
  const outages = sample(grid, element, 3, SAMPLE.fast);
  const ours = fast(grid, element, outages);
  const theirs = matpower(grid, element, outages.slice(0, SAMPLE.peer));
  const [each, peerEach] = [ours, theirs].map(({ served, seconds }) => (1000 * seconds) / served.length);
  const same = agreeing(theirs.served, ours.served);
  return [
    {
      name: `${name}, triple outages of ${element}: rate over MATPOWER's`,
      value: peerEach / each,
      unit: "x",
      atLeast: name === "case118" ? 600 : 100,
      detail: `${each.toFixed(2)} ms against ${peerEach.toFixed(0)} ms`,
    },
    {
      name: `${name}, triple outages of ${element}: of ${SAMPLE.peer}, those that serve the same load as MATPOWER`,
      value: same,
      unit: "",
      atLeast: SAMPLE.peer,
      correctness: true,
    },
  ];
}

function againstLiteral({ name, model, k }: (typeof SWEEPS)[number], element: Element): Measurement {
  const grid = ratedGrid(name);
  const outages = sample(grid, element, k, SAMPLE.literal);
  let same = 0;
  AREAS.forEach((area, turn) => {
    const own = outages.filter((_, i) => i % AREAS.length === turn);
    const literal = own.map((ids) => cascade(grid, { [element]: ids, model, area }).servedMW);
    same += agreeing(literal, fast(grid, element, own, { model, area }).served);
  });
  return {
    name: `${name}, ${model.toUpperCase()}, N-${k} of ${element}: same load as the literal cascade`,
    value: (100 * same) / outages.length,
    unit: "%",
    atLeast: 99.5,
    correctness: true,
    detail: `${same} of ${outages.length}`,
  };
}

export async function run(): Promise<Measurement[]> {
  return [
    ...["case30", "case118"].flatMap((name) => ELEMENTS.flatMap((element) => againstMatpower(name, element))),
    ...SWEEPS.flatMap((sweep) => ELEMENTS.map((element) => againstLiteral(sweep, element))),
  ];
}
