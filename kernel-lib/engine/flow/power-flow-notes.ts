// What a reader of a power flow should know. A power flow does not enforce limits, so its notes name those that are violated.
import { someOf } from "../../core/errors";
import type { Id } from "../../grid/types";
import type { Island } from "./island";
import type { Network } from "./network";
import { rounded } from "./flow-results";
import { LIMIT_TOLERANCE_PU, type Sources } from "./unit-injections";

const isBeyond = (value: number, least: number, most: number): boolean =>
  value > most + LIMIT_TOLERANCE_PU || value < least - LIMIT_TOLERANCE_PU;

/** Adds a sentence that ends in a list, unless the list is empty. */
function list(notes: string[], opening: string, items: Id[], most?: number): void {
  if (items.length > 0) notes.push(`${opening} ${someOf(items, most)}.`);
}

/** The changes that were made to an island's schedule. */
export function noteControls(notes: string[], { grid }: Network, { switched, disputed, clamped }: Sources): void {
  const busId = (i: number): Id => grid.buses[i].id;
  const name = (source: number): string =>
    source < grid.generators.length
      ? `generator ${grid.generators[source].id}`
      : `DC line ${grid.dcLines[(source - grid.generators.length) >> 1].id}`;
  list(
    notes,
    "Switched from PV to PQ at a reactive limit, and so no longer holding their voltage: bus",
    switched.map(busId),
  );
  list(notes, "Scheduled beyond a reactive limit, and so held at it:", clamped.map(name));
  list(
    notes,
    "Where the voltage set points at a bus differ, a converter's is used, or else the last unit's: bus",
    disputed.map(busId),
  );
}

export function noteUnitLimits(
  notes: string[],
  { units, unitCount, network }: Island,
  output: Float64Array,
  limited: boolean,
): void {
  const { grid, minOutput, maxOutput } = network;
  const real: string[] = [];
  const reactive: Id[] = [];
  for (let k = 0; k < unitCount; k++) {
    const at = 2 * units[k];
    if (isBeyond(output[at + 1], minOutput[at + 1], maxOutput[at + 1])) reactive.push(grid.generators[units[k]].id);
    if (!isBeyond(output[at], minOutput[at], maxOutput[at])) continue;
    const { id, bus, minMW = 0, maxMW } = grid.generators[units[k]];
    const limit = output[at] > maxOutput[at] ? `above its limit of ${maxMW}` : `below its minimum of ${minMW}`;
    real.push(`generator ${id} at bus ${bus} makes ${rounded(output[at] * grid.baseMVA)} MW, ${limit} MW`);
  }
  list(notes, "Beyond its real power limits:", real, 3);
  list(notes, `Beyond its reactive limits${limited ? "" : " (see reactiveLimits)"}: generator`, reactive);
}

export function noteDcLines(
  notes: string[],
  { grid, dcLines }: Network,
  carrying: Uint8Array,
  idle: number[],
  converters: Float64Array,
): void {
  const { minFlow, maxFlow, minQ, maxQ } = dcLines;
  const id = (k: number): Id => grid.dcLines[k].id;
  const where = (holds: (k: number) => boolean): Id[] =>
    [...carrying.keys()].filter((k) => carrying[k] && holds(k)).map(id);
  const reactive = (c: number): boolean => isBeyond(converters[2 * c + 1], minQ[c], maxQ[c]);
  list(notes, "With a dead bus at one end or both, and so carrying nothing: DC line", idle.map(id));
  list(
    notes,
    "Beyond its real power limits: DC line",
    where((k) => isBeyond(-converters[4 * k], minFlow[k], maxFlow[k])),
  );
  list(
    notes,
    "Beyond its reactive limits: DC line",
    where((k) => reactive(2 * k) || reactive(2 * k + 1)),
  );
  list(
    notes,
    "The loss, lossMW + lossFactor × mw, is negative, so more power arrives than was sent. If the flow runs backwards, swap the line's ends: DC line",
    where((k) => converters[4 * k] + converters[4 * k + 2] > LIMIT_TOLERANCE_PU),
  );
}
