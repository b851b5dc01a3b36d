// What the map says about an item, in its labels and its tooltip.
import type { Item, Reading } from "./protocol";

const NOUNS = { bus: "Bus", generator: "Unit", dcLine: "DC line", branch: "Branch" };
const STATES = {
  out: "Out of service",
  open: "A tie that is open",
  dead: "Cut off from supply",
  unsolved: "No power flow solution",
};

export const megawatts = (value: number): string => {
  const size = Math.abs(value);
  return `${Number(value.toFixed(size >= 100 ? 0 : size >= 1 ? 1 : 3))} MW`;
};
const percent = (value: number): string => `${value.toFixed(Math.abs(value - 100) < 0.5 ? 1 : 0)}%`;

/** "Branch 9". An id in words is a name already. */
export function nameOf({ kind, id }: Item): string {
  return /^\d+$/.test(id) ? `${NOUNS[kind]} ${id}` : id;
}

/** The lines of values beside an item, where there is room. */
export function valuesOf({ kind }: Item, { state, mw, loading, vm, alarm }: Reading): string[] {
  if (kind === "bus") {
    const load = mw ? [`${megawatts(mw)}${state === "out" || state === "dead" ? " lost" : ""}`] : [];
    return alarm && vm ? [...load, `${vm.toFixed(3)} pu`] : load;
  }
  if (state === "out" || state === "open") return [state];
  if (mw === undefined) return [];
  return [megawatts(Math.abs(mw)) + (loading === undefined ? "" : ` · ${percent(loading)}`)];
}

/** The value that is beyond its limit. */
export function alarmValue({ loading, vm, mw = 0 }: Reading): string {
  return loading ? `${loading.toFixed(1)}%` : vm ? `${vm.toFixed(3)} pu` : `${mw.toFixed(1)} MW`;
}

/** The items that are beyond a limit, from the farthest beyond. */
export function worstFirst(readings: readonly Reading[]): number[] {
  const found = [...readings.keys()].filter((item) => readings[item].alarm);
  return found.sort((a, b) => (readings[b].excess ?? 0) - (readings[a].excess ?? 0));
}

/** The lines of a tooltip, after the title. `base` is undefined for an added branch. */
export function facts(
  { kind, at, limit, directed, devices = [] }: Item,
  now: Reading,
  base: Reading | undefined,
  items: readonly Item[],
): string[] {
  const fact = (name: string, field: "mw" | "loading" | "vm", format: (value: number) => string): string => {
    const [text, before] = [now, base].map((reading) => {
      const value = reading?.[field];
      return value === undefined ? undefined : format(value);
    });
    if (text === undefined) return before === undefined ? "" : `${name} in the base case: ${before}`;
    return `${name}: ${text}${before === undefined || before === text ? "" : ` (base ${before})`}`;
  };
  const flow = (mw: number): string => `${megawatts(Math.abs(mw))} to bus ${items[at[mw < 0 ? 0 : 1]].id}`;
  return [
    now.state ? STATES[now.state] : now.alarm,
    kind === "bus"
      ? fact("Load", "mw", megawatts)
      : kind === "generator"
        ? fact("Output", "mw", megawatts)
        : fact("Flow", "mw", flow),
    fact("Loading", "loading", percent),
    fact("Voltage", "vm", (vm) => `${vm.toFixed(3)} pu`),
    limit !== undefined &&
      (kind === "branch"
        ? `Rating: ${Number(limit.toPrecision(5))} MVA`
        : `Capacity: ${Number(limit.toPrecision(5))} MW`),
    ...devices.map((device, end) => device && `A ${device} at bus ${items[at[end]].id}`),
    directed && "One-way for paths",
    now.island !== undefined && `In island ${now.island + 1}`,
  ].filter((line): line is string => Boolean(line));
}
