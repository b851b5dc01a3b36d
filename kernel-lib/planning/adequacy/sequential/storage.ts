// The energy in storage. While a store discharges d MW or charges c MW,
//
//   dE/dt = efficiency × c − d,      0 ≤ E ≤ energyMWh,   d ≤ powerMW,   c ≤ chargeMW.
//
// The dispatch works by bus. The stores at one bus share its total in proportion to their power.
import { indexOf } from "../../../grid/grid";
import { topology } from "../../../grid/topology";
import type { PowerBalance } from "../dispatch/types";
import type { Problem } from "../problem";
import type { Process } from "./history";

/** A store that would fill or empty this close to the end of a step does so at the end, and leaves no sliver of a step. */
const ROUNDING_HOURS = 1e-9;

export interface Store {
  /** Its position in `grid.storage`, and its bus's in `grid.buses`. */
  readonly row: number;
  readonly bus: number;
  readonly powerMW: number;
  readonly chargeMW: number;
  readonly energyMWh: number;
  readonly efficiency: number;
  readonly initialMWh: number;
  /** The processes that can stop it: its own and its bus's. */
  readonly causes: readonly number[];
  storedMWh: number;
  /** What it offers and asks for in the present step, and what it then gives and takes. */
  offeredMW: number;
  wantedMW: number;
  outMW: number;
  inMW: number;
  /** Once it has filled or emptied, it rests until the hour or the state changes. */
  restsUntil: number;
}

export const hasStorage = ({ grid }: Problem): boolean => grid.storage.some(({ inService }) => inService);

export class Storage {
  readonly stores: Store[];

  constructor(
    { caller, grid }: Problem,
    private readonly processes: readonly Process[],
  ) {
    const { busLive } = topology(grid);
    this.stores = grid.storage.flatMap((store, row): Store[] => {
      const bus = indexOf(caller, grid, "bus", store.bus);
      if (!store.inService || !busLive[bus]) return [];
      const { powerMW, energyMWh, efficiency = 1, initialMWh = energyMWh } = store;
      const chargeMW = efficiency > 0 ? (store.chargeMW ?? powerMW) : 0;
      const causes = processes.flatMap((each, k) =>
        (each.kind === "storage" && each.row === row) || (each.kind === "bus" && each.row === bus) ? k : [],
      );
      const now = { storedMWh: initialMWh, offeredMW: 0, wantedMW: 0, outMW: 0, inMW: 0, restsUntil: 0 };
      return [{ row, bus, powerMW, chargeMW, energyMWh, efficiency, initialMWh, causes, ...now }];
    });
  }

  startYear(): void {
    for (const store of this.stores) {
      store.storedMWh = store.initialMWh;
      store.restsUntil = 0;
    }
  }

  /** Whether any store would charge if it could. If none would, an hour with enough supply changes nothing. */
  wantsCharge(): boolean {
    for (const store of this.stores) if (store.storedMWh < store.energyMWh && store.chargeMW > 0) return true;
    return false;
  }

  /** Writes what each bus's storage could give and take. */
  offer(time: number, states: Uint16Array, { dischargeLimitMW, chargeLimitMW }: PowerBalance): void {
    for (const { bus } of this.stores) dischargeLimitMW[bus] = chargeLimitMW[bus] = 0;
    for (const store of this.stores) {
      let works = time >= store.restsUntil;
      for (const k of store.causes) works &&= this.processes[k].available[states[k]] > 0;
      dischargeLimitMW[store.bus] += store.offeredMW = works && store.storedMWh > 0 ? store.powerMW : 0;
      chargeLimitMW[store.bus] += store.wantedMW = works && store.storedMWh < store.energyMWh ? store.chargeMW : 0;
    }
  }

  /** Follows a dispatch from `time` until `end`, or until a store fills or empties. Returns the time reached. */
  advance(time: number, end: number, { dischargeMW, dischargeLimitMW, chargeMW, chargeLimitMW }: PowerBalance): number {
    let reached = end;
    for (const store of this.stores) {
      const { bus, offeredMW, wantedMW } = store;
      store.outMW = offeredMW && (dischargeMW[bus] * offeredMW) / dischargeLimitMW[bus];
      store.inMW = wantedMW && (chargeMW[bus] * wantedMW) / chargeLimitMW[bus];
      const limit = time + hoursToLimit(store);
      if (limit < reached - ROUNDING_HOURS) reached = limit;
    }
    for (const store of this.stores) {
      const gainMW = store.efficiency * store.inMW - store.outMW;
      if (time + hoursToLimit(store) > reached + ROUNDING_HOURS) store.storedMWh += gainMW * (reached - time);
      else [store.storedMWh, store.restsUntil] = [gainMW > 0 ? store.energyMWh : 0, end];
    }
    return reached;
  }
}

function hoursToLimit({ storedMWh, energyMWh, efficiency, inMW, outMW }: Store): number {
  const gainMW = efficiency * inMW - outMW;
  return gainMW > 0 ? (energyMWh - storedMWh) / gainMW : gainMW < 0 ? storedMWh / -gainMW : Infinity;
}
