// Which islands are energised, and by what. An island with a unit that can keep it alive has its own slack bus. One without is
// energised if a DC line reaches it from an energised island, and that line then carries whatever the island needs.
import { BUS_TYPE } from "./per-unit-data";
import type { Network } from "./network";

/** The elements in service, by row. */
export interface InService {
  readonly busLive: Uint8Array;
  readonly branchLive: Uint8Array;
  readonly unitLive: Uint8Array;
  readonly dcLineLive: Uint8Array;
}

export interface SupplyPlan {
  /**
   * The energised islands by label, each before any that it feeds. `feeder` is the converter that acts as the island's
   * slack, or -1 if a unit does.
   */
  readonly islands: { readonly index: number; readonly feeder: number }[];
  /** By island: its converters on lines that have both ends energised. */
  readonly converters: Map<number, number[]>;
  /** The lines in service that have a dead end, and so carry nothing. */
  readonly idle: number[];
}

export function planSupply(network: Network, { unitLive, dcLineLive }: InService, label: Int32Array): SupplyPlan {
  const { unitBus, forming, busType, dcLines, grid } = network;
  const feeders = new Map<number, number>();
  const converters = new Map<number, number[]>();
  const islandOf = (converter: number): number => label[dcLines.bus[converter]];
  const rank = (c: number): number => 2 * +(busType[dcLines.bus[c]] === BUS_TYPE.reference) + +(dcLines.vm[c] > 0);
  const usable = [...dcLines.bus.keys()]
    .filter((c) => dcLineLive[c >> 1] && islandOf(c) >= 0 && islandOf(c ^ 1) >= 0)
    .sort((a, b) => rank(b) - rank(a));

  for (let g = 0; g < unitBus.length; g++) {
    const index = label[unitBus[g]];
    if (unitLive[g] && forming[g] && index >= 0) feeders.set(index, -1);
  }
  for (;;) {
    const next = usable.find((c) => !feeders.has(islandOf(c)) && feeders.has(islandOf(c ^ 1)));
    if (next === undefined) break;
    feeders.set(islandOf(next), next);
  }
  const carrying = new Set(usable.filter((c) => feeders.has(islandOf(c))).sort((a, b) => a - b));
  for (const c of carrying) converters.set(islandOf(c), [...(converters.get(islandOf(c)) ?? []), c]);
  const inService = (k: number): unknown => dcLineLive[k] || (!dcLines.live[k] && grid.dcLines[k].inService);
  return {
    islands: [...feeders].map(([index, feeder]) => ({ index, feeder })),
    converters,
    idle: [...dcLineLive.keys()].filter((k) => inService(k) && !carrying.has(2 * k)),
  };
}
