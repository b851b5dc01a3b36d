// What the map says about an item, in its labels and its tooltip.
import type { Item, Reading } from "./protocol";

const STATES = { out: "Out of service", dead: "Cut off from supply", unsolved: "No power flow solution" };

export const megawatts = (value: number): string => {
  const size = Math.abs(value);
  return `${Number(value.toFixed(size >= 100 ? 0 : size >= 1 ? 1 : 3))} MW`;
};
const percent = (value: number): string => `${value.toFixed(Math.abs(value - 100) < 0.5 ? 1 : 0)}%`;

/** The text beside an item, where there is room. */
export function label({ kind, id }: Item, { state, mw, loading }: Reading): string {
  if (kind === "generator") return "";
  if (kind === "bus") return mw ? `${megawatts(mw)}${state === "out" || state === "dead" ? " lost" : ""}` : "";
  if (state === "out") return "out";
  if (mw === undefined) return state ? "" : id;
  return megawatts(Math.abs(mw)) + (loading === undefined ? "" : `\n${percent(loading)}`);
}

/** The lines of a tooltip, after the title. `base` is undefined for an added branch. */
export function facts(
  { kind, at, limit, directed }: Item,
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
    limit !== undefined && (kind === "branch" ? `Rating: ${limit} MVA` : `Capacity: ${limit} MW`),
    directed && "One-way for paths",
    now.island !== undefined && `In island ${now.island + 1}`,
  ].filter((line): line is string => Boolean(line));
}
