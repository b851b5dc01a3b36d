// A distributed slack after an outage, for the solvers that start from the intact grid's solution: which units share each
// island's imbalance, and what they make. engine/flow/distributed-slack.ts has the rule.
import type { PowerFlow } from "../../engine/flow";
import { Allocation, type Sharers, sharersAmong } from "../../engine/flow/distributed-slack";
import type { Network } from "../../engine/flow/network";
import type { OutageState } from "./post-outage-topology";

export interface SharedIsland extends Sharers {
  readonly label: number;
  /** λ: what its units add to their schedule in all, in per unit. */
  imbalance: number;
}

export class SharedSlack {
  readonly allocation: Allocation;
  /** By unit: its real output in the intact grid, in per unit. */
  readonly intactOutput: Float64Array;
  private readonly intactIslands: readonly SharedIsland[];

  /** `state` has no outage yet. */
  constructor(
    private readonly network: Network,
    private readonly base: PowerFlow,
    private readonly weights: Float64Array,
    state: OutageState,
  ) {
    this.allocation = new Allocation(weights.length);
    this.intactOutput = Float64Array.from(base.generators, ({ mw }) => mw / network.grid.baseMVA);
    this.intactIslands = this.atIntactOutputs(state);
  }

  /**
   * The islands in which some unit has a share, each with the imbalance that it has if its losses stay as they were. That is
   * exact in the DC model.
   */
  islandsAfter(state: OutageState): SharedIsland[] {
    if (state.islands === state.intact) return this.intactIslands.map((island) => ({ ...island }));
    const { from, to, unitBus, load, grid } = this.network;
    const islands = this.atIntactOutputs(state);
    const need = (bus: number, power: number): void => {
      const island = islands.find(({ label }) => label === state.islands.label[bus]);
      if (island) island.imbalance += power;
    };
    for (const g of state.lostUnits) need(unitBus[g], this.intactOutput[g]);
    for (const i of state.lostLoads) need(i, -load[2 * i]);
    for (const l of state.lostBranches) {
      need(from[l], -this.base.branches[l].fromMW / grid.baseMVA);
      need(to[l], -this.base.branches[l].toMW / grid.baseMVA);
    }
    return islands;
  }

  /** Fills `allocation` for the island's units. */
  allocate(island: SharedIsland): void {
    this.allocation.allocate(this.network, this.weights, island, island.imbalance);
  }

  /** A unit's real output in per unit, after `allocate`. */
  outputOf(g: number): number {
    return this.network.schedule[2 * g] + this.allocation.change[g];
  }

  private atIntactOutputs({ islands, unitUp }: OutageState): SharedIsland[] {
    const { unitBus, schedule } = this.network;
    const members = islands.sizes.map((): number[] => []);
    for (let g = 0; g < unitBus.length; g++) if (unitUp[g]) members[islands.label[unitBus[g]]].push(g);
    return islands.slackUnits.flatMap((slackUnit) => {
      const label = islands.label[unitBus[slackUnit]];
      const sharers = sharersAmong(members[label], this.weights, slackUnit);
      if (!sharers) return [];
      const imbalance = sharers.units.reduce((sum, g) => sum + this.intactOutput[g] - schedule[2 * g], 0);
      return { units: sharers.units, slackUnit, label, imbalance };
    });
  }
}
