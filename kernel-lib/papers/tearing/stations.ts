// The generation reliability module of Moussa et al. (1999), equations 1 to 4.
import { describe } from "../../grid/elements";
import { checkGrid, type Grid } from "../../grid/grid";
import type { Id } from "../../grid/types";
import { sum } from "../../engine/numeric/statistics";
import { readUnits, requireCapacityTable, unitsByBus, NEGLIGIBLE_MW } from "../../planning/adequacy/capacity";

/** A bus with generation, and the virtual line that stands for it. */
export interface StationShare {
  readonly bus: Id;
  /** The capacity of all its units in service, including any that cannot form a grid. */
  readonly installedMW: number;
  /** Its part of the whole load, in proportion to installed capacity. */
  readonly shareMW: number;
  /** Probability that its units can supply the share: the availability of its virtual line. */
  readonly availability: number;
  /** Probability that they cannot, summed directly so that a tiny value keeps its digits. */
  readonly outageProbability: number;
}

export function readStations(caller: string, grid: Grid): StationShare[] {
  const units = readUnits(caller, grid);
  const loadMW = sum(grid.buses.map((bus) => Math.max(bus.loadMW, 0)));
  const systemMW = sum(units.map(({ mw }) => mw));
  return [...unitsByBus(units)].map(([row, own]) => {
    const installedMW = sum(own.map(({ mw }) => mw));
    const shareMW = (installedMW / systemMW) * loadMW;
    const { mw, probability } = requireCapacityTable(caller, describe("bus", grid.buses[row]), own);
    const short = sum(probability.filter((_, level) => mw[level] < shareMW - NEGLIGIBLE_MW));
    const enough = sum(probability.filter((_, level) => mw[level] >= shareMW - NEGLIGIBLE_MW));
    const whole = short + enough;
    const bus = grid.buses[row].id;
    return { bus, installedMW, shareMW, availability: enough / whole, outageProbability: short / whole };
  });
}

/**
 * Each station's share of the peak load and its probability of meeting it, from the station's capacity table.
 *
 * @example stationShares(loadGrid("rbts"))[0].availability // 0.94042955
 */
export function stationShares(grid: Grid): StationShare[] {
  checkGrid("stationShares", grid);
  return readStations("stationShares", grid);
}
