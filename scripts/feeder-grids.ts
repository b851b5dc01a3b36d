// Rewrites the built-in distribution grid, RBTS Bus 2.
import "../kernel-lib/host/node";
import { dataPath } from "../kernel-lib/core/files";
import { saveGrid } from "../kernel-lib/formats";
import { type BranchInput, type BusInput, Grid } from "../kernel-lib/grid";

const BUSBAR = 2;
/** For each feeder, how many laterals leave the downstream end of each main section. Sections are numbered in this order. */
const FEEDERS = [
  [2, 2, 2, 1],
  [1, 1],
  [1, 2, 2, 1],
  [2, 2, 1, 2],
];
const SHORT_SECTIONS = [2, 6, 10, 14, 17, 21, 25, 28, 30, 34];
const LONG_SECTIONS = [3, 5, 8, 11, 13, 15, 18, 20, 23, 26, 31, 33, 36];
/** The load points, their average MW, and the customers at each. */
const LOADS: [number[], number, number][] = [
  [[1, 2, 3, 10, 11], 0.535, 210],
  [[12, 17, 18, 19], 0.45, 200],
  [[4, 5, 13, 14, 20, 21], 0.566, 1],
  [[6, 7, 15, 16, 22], 0.454, 10],
  [[8], 1, 1],
  [[9], 1.15, 1],
];
/** These two are supplied at 11 kV, with no transformer. */
const SMALL_USERS = [8, 9];
const FEEDER_HEIGHTS = [7.5, 3.5, -1.5, -6.5];

const buses: BusInput[] = [{ id: BUSBAR, name: "11 kV busbar", type: "reference", baseKV: 11, position: [0, 0.5] }];
const sections: BranchInput[] = [];
const transformers: BranchInput[] = [];

function addSection(from: number | string, to: string, fromDevice: BranchInput["fromDevice"]): void {
  const id = sections.length + 1;
  const km = SHORT_SECTIONS.includes(id) ? 0.6 : LONG_SECTIONS.includes(id) ? 0.8 : 0.75;
  sections.push({
    id,
    from,
    to,
    fromDevice,
    failuresPerYear: Number((0.065 * km).toFixed(6)),
    repairHours: 5,
    extra: { km },
  });
}

let loadPoint = 0;
FEEDERS.forEach((laterals, f) => {
  const y = FEEDER_HEIGHTS[f];
  laterals.forEach((count, k) => {
    const [junction, x] = [`F${f + 1}.${k + 1}`, 4 * (k + 1)];
    buses.push({ id: junction, baseKV: 11, position: [x, y] });
    addSection(k === 0 ? BUSBAR : `F${f + 1}.${k}`, junction, k === 0 ? "breaker" : "switch");
    for (let side = 0; side < count; side++) {
      const number = ++loadPoint;
      const [, loadMW, customers] = LOADS.find(([points]) => points.includes(number))!;
      // A lateral that is alone leaves on the side away from the feeder's tie.
      const upwards = (side === 0) === (f % 2 === 0) ? 1 : -1;
      const isDirect = SMALL_USERS.includes(number);
      const [end, load] = [isDirect ? `LP${number}` : `H${number}`, `LP${number}`];
      const slant = side === 0 ? 0 : 1;
      if (!isDirect) buses.push({ id: end, baseKV: 11, position: [x + slant, y + 1.25 * upwards] });
      buses.push({
        id: load,
        loadMW,
        customers,
        baseKV: isDirect ? 11 : 0.415,
        position: [x + 1.75 * slant, y + 2 * upwards],
      });
      addSection(junction, end, "fuse");
      if (!isDirect)
        transformers.push({ id: `T${number}`, from: end, to: load, failuresPerYear: 0.015, repairHours: 200 });
    }
  });
});

const tie = (id: string, from: string, to: string): BranchInput => ({ id, from, to, inService: false, tie: true });
const grid = new Grid({
  name: "rbts-bus2",
  source:
    "The distribution system at bus 2 of the RBTS: R. N. Allan, R. Billinton, I. Sjarief, L. Goel and K. S. So, A Reliability " +
    "Test System for Educational Purposes - Basic Distribution System Data and Results, IEEE Trans. Power Systems 6(2), 1991, " +
    "by way of secondary sources. Loads are averages. It has no impedances or ratings. The junctions' names and the positions are gridbook's.",
  buses,
  branches: [...sections, ...transformers, tie("tie 1-2", "F1.4", "F2.2"), tie("tie 3-4", "F3.4", "F4.4")],
  generators: [{ id: "supply", bus: BUSBAR }],
});
saveGrid(grid, dataPath("grids", "rbts-bus2.json"));
