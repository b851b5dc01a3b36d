// Which islands live. One does if it has a grid-forming unit with power to give, storage with energy to give, or a DC line
// to an island that lives. The others lose all their load, whatever their grid-following units could make.
import { formingUnits, topology } from "../../../grid/topology";
import type { System } from "../system/system";
import type { NetworkState, PowerBalance } from "./types";

/** Returns a function that writes `balance.isEnergised`, and takes away the supply of the buses that are not. */
export function islandRule({ grid, units, links }: System): (state: NetworkState, balance: PowerBalance) => void {
  const { unitLive, unitBus } = topology(grid);
  const forming = formingUnits(grid);
  const sources = [...forming.keys()].filter((row) => forming[row] && unitLive[row]);
  // An external grid that is given no capacity supplies nothing, but holds the voltage.
  const hasCapacity = new Set(units.map(({ row }) => row));
  const lives = new Uint8Array(grid.buses.length);

  return ({ label, dcLineUp }, { unitMW, supplyMW, isEnergised, hasStorage, dischargeLimitMW }) => {
    lives.fill(0);
    for (const row of sources) if (unitMW[row] > 0 || !hasCapacity.has(row)) lives[label[unitBus[row]]] = 1;
    for (let bus = 0; hasStorage && bus < label.length; bus++) if (dischargeLimitMW[bus] > 0) lives[label[bus]] = 1;
    for (let hasSpread = true; hasSpread;) {
      hasSpread = false;
      for (const { row, from, to } of links) {
        if (!dcLineUp[row] || lives[label[from]] === lives[label[to]]) continue;
        lives[label[from]] = lives[label[to]] = 1;
        hasSpread = true;
      }
    }
    for (let bus = 0; bus < label.length; bus++) supplyMW[bus] *= isEnergised[bus] = lives[label[bus]];
  };
}
