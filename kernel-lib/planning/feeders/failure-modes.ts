// The failure modes and effects analysis of Billinton and Allan (1996, chapter 7). A fault of rate λ and repair time r in zone z
//
//   1. trips the nearest breaker or fuse upstream, which interrupts all the load behind it;
//   2. is isolated by the devices around z, so the load that is not downstream of z is back after the switching time;
//   3. leaves the load in z off for r, and so too the load downstream of z that no tie restores.
//
// Each effect falls on a whole subtree, so it is noted at the subtree's head, and one pass down the tree adds them all up.
import type { Ties } from "./ties";
import type { FeederTree } from "./tree";

/** A chain of devices that all fail to clear is followed until it is this unlikely. */
const NEGLIGIBLE = 1e-15;

export interface Fault {
  readonly node: number;
  readonly failuresPerYear: number;
  readonly repairHours: number;
  /** What it causes in a year: interruptions of customers, hours that customers are off, and MWh not supplied. */
  interruptions: number;
  customerHours: number;
  energyMWh: number;
}

/** By bus. */
export interface Weights {
  readonly customers: Float64Array;
  readonly averageMW: Float64Array;
}

/** Load that is interrupted with some probability, for some hours or until the repair if that comes sooner. */
interface Effect {
  readonly node: number;
  readonly whole: boolean;
  /** Negative where it takes a part out of an earlier effect. */
  readonly probability: number;
  readonly hours: number;
}

/** By node: the failure rate λ and the annual outage time U. It fills in what each fault causes. */
export function analyseFaults(
  tree: FeederTree,
  ties: Ties,
  faults: readonly Fault[],
  weights: Weights,
  report: (node: number) => void,
): { rate: Float64Array; hours: Float64Array } {
  const { size, parent, zone, bus } = tree;
  const [customersBelow, mwBelow] = [tree.downstreamSums(weights.customers), tree.downstreamSums(weights.averageMW)];
  const faultsIn = groupBy(faults, ({ node }) => zone[node]);
  const heads = Array.from({ length: size }, (_, v) => v).filter((v) => zone[v] === v && parent[v] >= 0);
  const childrenOf = groupBy(heads, (head) => zone[parent[head]]);
  const [rate, hours, ownRate, ownHours] = [0, 1, 2, 3].map(() => new Float64Array(size));

  for (const [head, own] of faultsIn) {
    report(head);
    const effects = effectsOf(tree, ties, head, childrenOf.get(head) ?? []);
    const zoneRate = own.reduce((sum, { failuresPerYear }) => sum + failuresPerYear, 0);
    for (const [duration, group] of groupBy(effects, (effect) => effect.hours)) {
      let zoneHours = 0;
      for (const { failuresPerYear, repairHours } of own)
        zoneHours += failuresPerYear * Math.min(duration, repairHours);
      let [customers, mw] = [0, 0];
      for (const { node, whole, probability } of group) {
        (whole ? rate : ownRate)[node] += probability * zoneRate;
        (whole ? hours : ownHours)[node] += probability * zoneHours;
        customers += probability * (whole ? customersBelow[node] : weights.customers[bus[node]]);
        mw += probability * (whole ? mwBelow[node] : weights.averageMW[bus[node]]);
      }
      for (const fault of own) {
        const hoursOff = fault.failuresPerYear * Math.min(duration, fault.repairHours);
        fault.interruptions += fault.failuresPerYear * customers;
        fault.customerHours += hoursOff * customers;
        fault.energyMWh += hoursOff * mw;
      }
    }
  }

  for (let v = 0; v < size; v++) {
    if (parent[v] < 0) continue;
    rate[v] += rate[parent[v]];
    hours[v] += hours[parent[v]];
  }
  return {
    rate: rate.map((value, v) => value + ownRate[v]),
    hours: hours.map((value, v) => Math.max(0, value + ownHours[v])),
  };
}

function effectsOf(tree: FeederTree, ties: Ties, zone: number, children: readonly number[]): Effect[] {
  const { parent, protectedHead, failureToClear, switchingHours } = tree;
  const effects: Effect[] = [{ node: zone, whole: true, probability: 1, hours: Infinity }];
  for (const { node, whole, hours } of ties.restore(zone, children)) {
    effects.push({ node, whole, probability: -1, hours: Infinity }, { node, whole, probability: 1, hours });
  }
  const hours = switchingHours[zone];
  let [inner, outer, probability] = [zone, protectedHead[zone], 1];
  while (probability > NEGLIGIBLE) {
    if (inner !== outer) {
      effects.push(
        { node: outer, whole: true, probability, hours },
        { node: inner, whole: true, probability: -probability, hours },
      );
    }
    if (parent[outer] < 0) break;
    probability *= failureToClear[outer];
    [inner, outer] = [outer, protectedHead[parent[outer]]];
  }
  return effects;
}

export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
