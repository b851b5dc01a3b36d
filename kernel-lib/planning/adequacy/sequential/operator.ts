// The dispatch of one moment. The rule for storage looks no further ahead than that moment: it discharges only to avoid
// curtailment, as much as that takes, and it charges as fast as the units' spare supply and the network allow.
import { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import type { Storage } from "./storage";

/** The AC model finds a bus's discharge or charge by so many bisections: to 1/256 of its power, on the safe side. */
const BISECTIONS = 8;
/** Two of the AC model's curtailments are the same if they differ by less than this share. */
const SAME_SHARE = 1e-4;

/** A fixed demand at a bus, which is supply where it is negative. */
interface Injection {
  readonly row: number;
  readonly bus: number;
  mw: number;
}

export class Operator {
  /** It holds the last moment's curtailment and use of storage. */
  readonly dispatch: Dispatch;
  /** The AC model has no variables for storage, so each bus with storage has a demand that is set from here. */
  private readonly injections: Injection[];

  constructor(
    { system, rule }: Problem,
    private readonly storage: Storage,
  ) {
    const buses = new Set(storage.stores.map(({ bus }) => bus));
    this.injections = rule.model === "ac" ? [...buses].map((bus) => ({ row: -1, bus, mw: 0 })) : [];
    this.dispatch = new Dispatch({ ...system, exports: [...system.exports, ...this.injections] }, rule);
    this.dispatch.balance.hasStorage = buses.size > 0 && rule.model !== "ac";
  }

  /** The total curtailment in MW at a time, in the state that the dispatch was last given. */
  solve(time: number, scale: number): number {
    const { dispatch, storage } = this;
    if (storage.stores.length > 0) storage.offer(time, dispatch.balance.states, dispatch.balance);
    const hour = Math.floor(time);
    return this.injections.length > 0 ? this.solveAc(hour, scale) : dispatch.solve(hour, scale);
  }

  private solveAc(hour: number, scale: number): number {
    const { dispatch, injections } = this;
    const { dischargeLimitMW, dischargeMW, chargeLimitMW, chargeMW } = dispatch.balance;
    for (const each of injections) each.mw = 0;
    let leastMW = dispatch.solve(hour, scale);
    const isShort = leastMW > 0;
    const limitMW = isShort ? dischargeLimitMW : chargeLimitMW;
    const active = dispatch.status === "failed" ? [] : injections.filter(({ bus }) => limitMW[bus] > 0);
    if (isShort && active.length > 0) {
      for (const each of active) each.mw = -limitMW[each.bus];
      const withStorageMW = dispatch.solve(hour, scale);
      if (dispatch.status !== "failed" && withStorageMW < leastMW) leastMW = withStorageMW;
      else for (const each of active) each.mw = 0;
    }
    // Each bus in turn now discharges as little, or charges as much, as leaves the curtailment at its least.
    const allows = (each: Injection, mw: number): boolean => {
      each.mw = mw;
      return dispatch.solve(hour, scale) <= leastMW * (1 + SAME_SHARE) && dispatch.status !== "failed";
    };
    for (const each of active) {
      let [low, high] = [each.mw, isShort ? 0 : limitMW[each.bus]];
      if (low === high || allows(each, high)) continue;
      for (let step = 0; step < BISECTIONS; step++) {
        const middle = (low + high) / 2;
        if (allows(each, middle)) low = middle;
        else high = middle;
      }
      each.mw = low;
    }
    for (const { bus, mw } of injections) [dischargeMW[bus], chargeMW[bus]] = [Math.max(0, -mw), Math.max(0, mw)];
    return active.length > 0 ? dispatch.solve(hour, scale) : leastMW;
  }
}
