// What an outage does to the wiring: which elements are left, the islands that they form, and each island's slack bus.
import type { Network } from "../../engine/flow/network";
import { formingSlackBus } from "../../grid/slack";
import { labelIslands } from "../../grid/topology";
import { type Bridges, findBridges } from "./bridges";
import { lostShare, type OutageRows } from "./outage";

/** In radians. Larger phase shifts may move a stated angle by whole turns. */
const SMALL_SHIFT = 0.5;

/** A branch that keeps some of its circuits, and the share of it that is lost. */
export interface Weakened {
  readonly row: number;
  readonly lost: number;
}

const NONE: readonly never[] = [];

/** The islands of a grid, with or without an outage. */
export class Islands {
  /** By bus: its island, or -1 if it is out of service. */
  readonly label: Int32Array;
  /** By bus: 1 if its island has a unit that can keep it alive, and 1 if it is a slack bus. */
  readonly energised: Uint8Array;
  readonly slack: Uint8Array;
  /** By island: how many buses it has, and the island of the intact grid that it is a part of. */
  sizes: number[] = [];
  parents: number[] = [];
  /** The first such unit of each slack bus, which takes up its imbalance. */
  slackUnits: number[] = [];
  /** The buses that have a supply in the intact grid, and none now. */
  darkened: number[] = [];

  constructor(buses: number) {
    this.label = new Int32Array(buses);
    this.energised = new Uint8Array(buses);
    this.slack = new Uint8Array(buses);
  }
}

/** One object is reused for every contingency. It starts with no outage. */
export class OutageState {
  readonly branchUp: Uint8Array;
  readonly unitUp: Uint8Array;
  readonly bridges: Bridges;
  /** The rows of the branches whose two ends are one bus. */
  readonly selfLoops: number[] = [];
  readonly intact: Islands;
  /** The very object `intact` if the outage takes no more than some circuits and one branch that is not a bridge. */
  islands: Islands;
  /** The rows of what was in service and is now out. A bus takes its branches and units. */
  lostBranches: number[] = [];
  lostUnits: number[] = [];
  weakened: readonly Weakened[] = NONE;
  /** The rows of the buses whose load is switched off. */
  lostLoads: readonly number[] = NONE;
  /** If the outage is of one bridge with no slack bus beyond it, the bus at its far end. Otherwise -1. */
  beyondBridge = -1;

  private readonly changed: Islands;
  private readonly isReference: Uint8Array;
  private readonly busUp: Uint8Array;
  private readonly queue: Int32Array;

  /** Whether a bridge's far side can be split off with the intact grid's slack buses left as they are. */
  private readonly canSplit: boolean;

  /** `slackWeights` are those of a distributed slack. */
  constructor(
    readonly network: Network,
    private readonly slackWeights?: Float64Array,
  ) {
    const { size, from, to, branchLive, unitLive, unitBus, busLive, grid } = network;
    [this.branchUp, this.unitUp, this.busUp] = [branchLive.slice(), unitLive.slice(), busLive.slice()];
    [this.intact, this.changed] = [new Islands(size), new Islands(size)];
    this.isReference = new Uint8Array(size);
    for (let i = 0; i < size; i++) this.isReference[i] = +(grid.buses[i].type === "reference");
    for (let l = 0; l < from.length; l++) if (from[l] === to[l]) this.selfLoops.push(l);
    this.queue = new Int32Array(size);
    this.islands = this.findIslands(this.intact);
    this.canSplit = !slackWeights || this.isReference.every((isOne, i) => !isOne || this.intact.slack[i]);
    this.bridges = findBridges(
      network,
      this.intact.slackUnits.map((g) => unitBus[g]),
    );
  }

  apply(outage: OutageRows): void {
    const { branchUp, unitUp, busUp, network } = this;
    const { generators, buses } = outage;
    for (const l of this.lostBranches) branchUp[l] = 1;
    for (const g of this.lostUnits) unitUp[g] = 1;
    let { branches } = outage;
    this.weakened = NONE;
    if (outage.circuits) {
      const shares = branches.map((row) => ({ row, lost: lostShare(network.grid, outage, row) }));
      const isLeft = (row: number): boolean =>
        branchUp[row] === 1 && !buses.includes(network.from[row]) && !buses.includes(network.to[row]);
      this.weakened = shares.filter(({ row, lost }) => lost < 1 && isLeft(row));
      branches = shares.filter(({ lost }) => lost === 1).map(({ row }) => row);
    }
    const lostBranches = takeOut(branches, branchUp);
    const lostUnits = takeOut(generators, unitUp);
    this.lostBranches = lostBranches;
    this.lostUnits = lostUnits;
    this.lostLoads = outage.loads ?? NONE;
    this.islands = this.intact;
    this.beyondBridge = -1;
    if (buses.length + lostUnits.length + this.lostLoads.length === 0 && lostBranches.length < 2) {
      if (lostBranches.length === 0 || !this.bridges.beyond[lostBranches[0]]) return;
      if (this.canSplit && this.splitAt(lostBranches[0])) return;
    }
    busUp.set(network.busLive);
    if (buses.length > 0) {
      const { from, to, unitBus } = network;
      for (const i of buses) busUp[i] = 0;
      for (let l = 0; l < from.length; l++) if (branchUp[l] && !(busUp[from[l]] && busUp[to[l]])) lostBranches.push(l);
      for (let g = 0; g < unitBus.length; g++) if (unitUp[g] && !busUp[unitBus[g]]) lostUnits.push(g);
      takeOut(lostBranches, branchUp);
      takeOut(lostUnits, unitUp);
    }
    this.islands = this.findIslands(this.changed);
  }

  /** The share of a branch that is still in service. */
  shareLeft(l: number): number {
    return this.branchUp[l] ? 1 - (this.weakened.find(({ row }) => row === l)?.lost ?? 0) : 0;
  }

  /** Where an island has several slack buses, the power flow works out any angle that is not stated, and an outage may move it. */
  keepsSlackAngles(): boolean {
    const { unitBus, grid, largestShift } = this.network;
    const { label, slackUnits } = this.intact;
    const buses = slackUnits.map((g) => unitBus[g]);
    if (new Set(buses.map((i) => label[i])).size === buses.length) return true;
    return largestShift < SMALL_SHIFT && buses.every((i) => grid.buses[i].va !== undefined);
  }

  /** Makes an island of what lies beyond a bridge, with no search. Returns false if a slack bus lies there. */
  private splitAt(bridge: number): boolean {
    const { intact, changed, unitUp } = this;
    const { unitBus, grid, forming } = this.network;
    const { order, first, beyond } = this.bridges;
    const buses: number[] = [];
    for (let k = 0; k < beyond[bridge]; k++) buses.push(order[first[bridge] + k]);
    if (buses.some((i) => intact.slack[i])) return false;

    const [island, parent] = [intact.sizes.length, intact.label[buses[0]]];
    changed.label.set(intact.label);
    changed.energised.set(intact.energised);
    changed.slack.set(intact.slack);
    changed.sizes = [...intact.sizes, buses.length];
    changed.sizes[parent] -= buses.length;
    changed.parents = [...intact.parents, parent];
    for (const i of buses) changed.label[i] = island;
    const units: number[] = [];
    for (let g = 0; g < unitBus.length; g++)
      if (changed.label[unitBus[g]] === island && unitUp[g] && forming[g]) units.push(g);
    const slack = formingSlackBus(grid, units);
    if (slack >= 0) changed.slack[slack] = 1;
    changed.slackUnits = intact.slackUnits.concat(units.find((g) => unitBus[g] === slack) ?? []);
    changed.darkened = slack < 0 && intact.energised[buses[0]] ? buses : [];
    for (const i of changed.darkened) changed.energised[i] = 0;
    this.islands = changed;
    this.beyondBridge = buses[0];
    return true;
  }

  /**
   * As in a power flow, every reference bus with a unit is a slack bus, and an island that has none gets one. So does an
   * island whose slack is distributed.
   */
  private findIslands(islands: Islands): Islands {
    const { network, unitUp, isReference, intact } = this;
    const { unitBus, size, forming } = network;
    const { label, energised, slack } = islands;
    const count = labelIslands(network, this.busUp, this.branchUp, label, this.queue);
    const [hasSlack, isShared, sizes, parents] = [0, 1, 2, 3].map(() => new Array<number>(count).fill(0));
    const [slackUnits, darkened]: number[][] = [[], []];
    const makeSlack = (g: number): void => {
      slack[unitBus[g]] = 1;
      hasSlack[label[unitBus[g]]] = 1;
      slackUnits.push(g);
    };
    slack.fill(0);
    this.slackWeights?.forEach((weight, g) => {
      if (weight > 0 && unitUp[g]) isShared[label[unitBus[g]]] = 1;
    });
    for (let g = 0; g < unitBus.length; g++) {
      const i = unitBus[g];
      if (unitUp[g] && forming[g] && isReference[i] && !slack[i] && !isShared[label[i]]) makeSlack(g);
    }
    const candidates = new Map<number, number[]>();
    for (let g = 0; g < unitBus.length; g++) {
      const island = label[unitBus[g]];
      if (!unitUp[g] || !forming[g] || hasSlack[island]) continue;
      if (!candidates.has(island)) candidates.set(island, []);
      candidates.get(island)?.push(g);
    }
    for (const units of candidates.values()) {
      const bus = formingSlackBus(network.grid, units);
      makeSlack(units.find((g) => unitBus[g] === bus) as number);
    }
    for (let i = 0; i < size; i++) {
      const island = label[i];
      energised[i] = island < 0 ? 0 : hasSlack[island];
      if (energised[i] < intact.energised[i]) darkened.push(i);
      if (island < 0) continue;
      sizes[island]++;
      parents[island] = intact.label[i];
    }
    return Object.assign(islands, { sizes, parents, slackUnits, darkened });
  }
}

/** Marks the rows as out, and returns those that were not out already. */
function takeOut(rows: readonly number[], up: Uint8Array): number[] {
  const lost: number[] = [];
  for (const row of rows) {
    if (up[row]) lost.push(row);
    up[row] = 0;
  }
  return lost;
}
