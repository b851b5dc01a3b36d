// Seeded grids with the equipment that the optimal power flow models beyond buses, branches and plain units.
import { Grid, loadGrid } from "../../../kernel-lib";
import { dice } from "../../support/grids";
import { randomElectrical } from "./support";

export const linear = (rate) => ({ model: "polynomial" as const, coefficients: [rate, 0] });
const piecewise = (...points) => ({ model: "piecewise", points });

/** A random grid with bus types, so that MATPOWER can run it too. Its ids start after `offset`. */
function typed(seed, offset = 0) {
  const { buses, branches, generators } = randomElectrical(seed);
  const typeOf = (id) => (id === generators[0].bus ? "reference" : "pv");
  return {
    buses: buses.map((bus) => ({ ...bus, id: Number(bus.id) + offset, type: typeOf(bus.id), baseKV: 100 })),
    branches: branches
      .filter(({ from, to }) => from !== to)
      .map(({ from, to, ...branch }) => ({
        ...branch,
        id: Number(branch.id) + offset,
        from: from + offset,
        to: to + offset,
      })),
    generators: generators.map(({ bus, ...unit }) => ({ ...unit, id: Number(unit.id) + offset, bus: bus + offset })),
  };
}

function dcLine({ real, int }, from, to) {
  const costs = [undefined, linear(2 * real()), piecewise([-50, 100], [0, 0], [10, 10], [50, 300])];
  const [minFromMVAr, maxFromMVAr, minToMVAr, maxToMVAr] = [-1, 1, -1, 1].map((sign) => sign * int(0, 6));
  const [minMW, maxMW, lossMW, lossFactor] = [-int(0, 30), int(5, 40), real(), 0.04 * real()];
  const reactive = { minFromMVAr, maxFromMVAr, minToMVAr, maxToMVAr, fromVm: 1, toVm: 1 };
  return { from, to, minMW, maxMW, lossMW, lossFactor, ...reactive, cost: costs[int(0, 2)] };
}

/** Each adds one kind of equipment to a grid's plain data. */
const EQUIP = {
  loads({ real, int }, { buses, generators }) {
    for (const sign of [1, -1]) {
      const [minMW, mvar] = [-int(20, 120), sign * int(5, 60)];
      const cost = real() < 0.5 ? linear(int(20, 60)) : piecewise([-120, -4000], [-15, -900], [0, 0]);
      const limits = { minMW, maxMW: 0, minMVAr: Math.min(mvar, 0), maxMVAr: Math.max(mvar, 0) };
      generators.push({ bus: int(1, buses.length), ...limits, cost });
    }
  },
  curves({ real, int }, { generators }) {
    for (const unit of generators) {
      unit.capability = {
        mw: [0, unit.maxMW],
        minMVAr: [-int(5, 30), int(0, 20)],
        maxMVAr: [int(20, 40), -int(0, 20)],
      };
      if (real() < 0.5) unit.cost = piecewise([0, 0], [20, 20 * int(10, 20)], [150, 150 * int(25, 40)]);
    }
  },
  reactiveCosts({ real }, { generators }) {
    const square = () => ({ model: "polynomial", coefficients: [0.1 * real(), real(), 0] });
    for (const unit of generators)
      unit.reactiveCost = real() < 0.5 ? square() : piecewise([-60, 90], [3, 0], [60, 150]);
  },
  references({ real }, { buses, generators }) {
    for (const { bus } of generators.slice(0, 3)) Object.assign(buses[bus - 1], { type: "reference", va: 3 * real() });
  },
  dcLines(random, data) {
    const from = random.int(2, data.buses.length);
    data.dcLines.push(dcLine(random, from, random.int(1, from - 1)));
  },
  joined(random, data) {
    const other = typed(random.int(1000, 2000), 100);
    for (let k = 0; k < 2; k++)
      data.dcLines.push(dcLine(random, random.int(1, data.buses.length), 100 + random.int(1, other.buses.length)));
    for (const list of ["buses", "branches", "generators"]) data[list].push(...other[list]);
  },
};

export const KINDS = [
  "loads",
  "loads reactiveCosts",
  "curves",
  "references",
  "dcLines",
  "joined",
  "curves loads references dcLines joined",
];

export function equipped(kinds, seed) {
  const data = { ...typed(seed), dcLines: [] };
  const random = dice(seed + 500);
  for (const kind of kinds.split(" ")) EQUIP[kind](random, data);
  return new Grid({ ...data, name: `${kinds} ${seed}` });
}

/** The grids whose costs in MATPOWER are recorded in fixtures/reference/opf-equipment.json. */
export function comparedGrids() {
  const twoReferences = loadGrid("case9").changeBus(2, { type: "reference" }).with({ name: "case9, two references" });
  return [twoReferences, ...KINDS.flatMap((kinds) => [1, 2, 3, 4, 5, 7].map((seed) => equipped(kinds, seed)))];
}

/** An unlimited unit at bus 1, at 10 $/MWh, with a branch to bus 2 and any further units. */
export const twoBuses = (branch, second, units = []) =>
  new Grid({
    buses: [
      { id: 1, type: "reference" },
      { id: 2, ...second },
    ],
    branches: [{ from: 1, to: 2, ...branch }],
    generators: [{ bus: 1, cost: linear(10) }, ...units],
  });
