// Which angles an optimal power flow holds, and the order of elimination that keeps its pivots sound when it does.
import { labelIslands } from "../../../grid/topology";
import { analyse, type Pattern } from "../../numeric/ordering";
import type { Island } from "../island";
import type { Network } from "../network";

export interface Layout {
  /** The sparsity of the KKT system: that of Ybus, with the ends of each DC line joined. */
  readonly pattern: Pattern;
  /** The reference buses that have a unit in service and share an AC island with another such bus. */
  readonly heldBuses: readonly number[];
}

const cache = new WeakMap<Network, Layout>();

/** The network's layout, worked out once. Held buses are eliminated last, since a fixed angle is no pivot. */
export function layoutOf(network: Network): Layout {
  let layout = cache.get(network);
  if (layout) return layout;
  const heldBuses = sharedReferences(network);
  const isPlain = heldBuses.length === 0 && !network.dcLines.live.includes(1);
  layout = { pattern: isPlain ? network.pattern : patternWith(network, heldBuses, []), heldBuses };
  cache.set(network, layout);
  return layout;
}

/** The layout's pattern, with every two buses of each group joined. */
export function coupledPattern(network: Network, groups: readonly (readonly number[])[]): Pattern {
  const { pattern, heldBuses } = layoutOf(network);
  return groups.length === 0 ? pattern : patternWith(network, heldBuses, groups);
}

function patternWith(network: Network, heldBuses: readonly number[], groups: readonly (readonly number[])[]): Pattern {
  const { size, from, to, branchLive, dcLines } = network;
  const pairs = groups.flatMap((buses) => buses.flatMap((bus, k) => buses.slice(0, k).map((other) => [bus, other])));
  const ends = (ofBranches: Int32Array, side: number): Int32Array =>
    Int32Array.from([
      ...ofBranches.filter((_, l) => branchLive[l]),
      ...dcLines.bus.filter((_, converter) => converter % 2 === side && dcLines.live[converter >> 1]),
      ...pairs.map((pair) => pair[side]),
    ]);
  return analyse(size, ends(from, 0), ends(to, 1), heldBuses);
}

function sharedReferences(network: Network): number[] {
  const { grid, size, unitBus, unitLive, busLive, branchLive } = network;
  const references = [...new Set(unitBus.filter((bus, g) => unitLive[g] && grid.buses[bus].type === "reference"))];
  if (references.length < 2) return [];
  const label = new Int32Array(size);
  const counts = new Int32Array(labelIslands(network, busLive, branchLive, label, new Int32Array(size)));
  for (const bus of references) counts[label[bus]]++;
  return references.filter((bus) => counts[label[bus]] > 1).sort((a, b) => a - b);
}

/** The buses of each AC island in a selection, which has several if DC lines join them. */
export function acIslands({ network, has, buses, busCount, branches, branchCount }: Island): number[][] {
  const branchUp = new Uint8Array(network.from.length);
  for (let k = 0; k < branchCount; k++) branchUp[branches[k]] = 1;
  const label = new Int32Array(network.size);
  const length = labelIslands(network, has, branchUp, label, new Int32Array(network.size));
  const parts = Array.from({ length }, (): number[] => []);
  for (let k = 0; k < busCount; k++) parts[label[buses[k]]].push(buses[k]);
  return parts;
}

/** Those of an AC island's buses whose angles are held: none, or two or more. */
export function heldAmong({ network, units, unitCount }: Island, part: readonly number[]): number[] {
  const supplied = new Set(units.subarray(0, unitCount).map((g) => network.unitBus[g]));
  const held = layoutOf(network).heldBuses.filter((bus) => supplied.has(bus) && part.includes(bus));
  return held.length > 1 ? held : [];
}
