import fs from "node:fs";
import zlib from "node:zlib";
import { Grid, loadGrid } from "../../../kernel-lib";
import { readJson } from "../../../kernel-lib/formats/json";
import { dice, fixture } from "../../support/grids";

export const reference = (name) => JSON.parse(fs.readFileSync(fixture("reference", `${name}.json`), "utf8"));
export const input = (name) => loadGrid(fixture("inputs", `${name}.m`));
export const pglib = (name) =>
  readJson({ path: name, text: zlib.gunzipSync(fs.readFileSync(fixture("pglib", `${name}.json.gz`))).toString() });

/** A connected grid with taps, shifts, shunts, parallel circuits, a self-loop now and then, and every kind of limit. */
export function randomElectrical(seed) {
  const { real, int } = dice(seed);
  const n = int(3, 9);
  const line = (from, to) => ({
    from,
    to,
    r: 0.03 * real(),
    x: 0.05 + 0.15 * real(),
    b: 0.05 * real(),
    tap: real() < 0.3 ? 0.97 + 0.06 * real() : 0,
    shift: real() < 0.2 ? 4 * real() - 2 : 0,
    ratingMVA: real() < 0.2 ? 0 : int(30, 120),
    minAngle: -int(5, 30),
    maxAngle: int(5, 30),
  });
  return new Grid({
    name: `random ${seed}`,
    buses: Array.from({ length: n }, (_, i) => ({
      id: i + 1,
      loadMW: int(0, 30),
      loadMVAr: int(0, 10),
      shuntMW: int(0, 1),
      shuntMVAr: int(-3, 5),
      minVm: 0.93,
      maxVm: 1.07,
    })),
    branches: [
      ...Array.from({ length: n - 1 }, (_, i) => line(i + 2, int(1, i + 1))),
      ...Array.from({ length: int(1, n) }, () => line(int(1, n), int(1, n))),
    ],
    generators: Array.from({ length: int(2, 4) }, () => ({
      bus: int(1, n),
      mw: int(5, 30),
      vm: 1.02,
      maxMW: int(40, 150),
      minMVAr: -50,
      maxMVAr: 60,
      cost: { model: "polynomial", coefficients: [0.05 * real(), int(10, 40), 5] },
    })),
  });
}

export const column = (rows, key) => rows.map((row) => row[key]);

/** The largest imbalance of real or reactive power at an energised bus, from a power flow's own lists. */
export function worstImbalanceMVA(grid, { model, buses, branches, dcLines, generators }) {
  const ac = +(model === "ac");
  const net = new Map(
    grid.buses.map(({ id, loadMW, loadMVAr, shuntMW = 0, shuntMVAr = 0 }, i) => {
      const { vm } = buses[i];
      return [id, vm === 0 ? [0, 0] : [loadMW + shuntMW * vm ** 2, ac * (loadMVAr - shuntMVAr * vm ** 2)]];
    }),
  );
  const draw = (bus, mw, mvar) => net.set(bus, [net.get(bus)[0] + mw, net.get(bus)[1] + mvar]);
  for (const { from, to, fromMW, fromMVAr, toMW, toMVAr } of [...branches, ...dcLines]) {
    draw(from, fromMW, fromMVAr);
    draw(to, toMW, toMVAr);
  }
  for (const { bus, mw, mvar } of generators) draw(bus, -mw, -mvar);
  return Math.max(...[...net.values()].flat().map(Math.abs));
}
