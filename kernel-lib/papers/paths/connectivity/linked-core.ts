// A large set of buses in which every pair has a mixed connectivity of at least k, grown by the fan lemma (Even 1975): a bus
// may join if k paths, with no other element in common, lead from it to k different members. Fewer than k outages leave one
// of those paths whole, and its member still reaches all the others. Each test is a flow that stays near its bus.
import { MaxFlow } from "../../../engine/numeric/max-flow";
import { adjacencyLists, type Edge } from "../blocks";

/** How many of the best-connected buses are tried as the first member. */
const MOST_SEEDS = 5;

/** 1 for each member, in an undirected graph. The set need not be the largest, so it proves nothing of the other buses. */
export function linkedCore(size: number, edges: readonly Edge[], k: number, report: () => void): Uint8Array {
  const near = adjacencyLists(size, edges);
  // Bus v enters at node v, and leaves from node size + v.
  const buses = [...near.keys()];
  const hops = buses.flatMap((bus) => near[bus].map((far) => [bus, far]));
  const network = new MaxFlow(
    2 * size,
    [...buses, ...hops.map(([bus]) => size + bus)],
    [...buses.map((bus) => size + bus), ...hops.map(([, far]) => far)],
  );
  const capacity = network.residual.map((_, r) => 1 - (r & 1));
  const sendsAll = (bus: number, ends: readonly number[], each: number): boolean => {
    report();
    network.residual.set(capacity);
    network.sinkCapacity.fill(0);
    for (const node of ends) network.sinkCapacity[node] = each;
    return network.send(size + bus, k) === 0;
  };

  let best: number[] = [];
  for (const seed of [...buses].sort((a, b) => near[b].length - near[a].length).slice(0, MOST_SEEDS)) {
    if (best.includes(seed)) continue;
    const [members, exits] = [[seed], [size + seed]];
    const queue = new Set([seed]);
    for (const bus of queue) {
      for (const far of near[bus]) queue.add(far);
      if (bus === seed || near[bus].length < k) continue;
      const joins =
        members.length < k ? members.every((member) => sendsAll(bus, [member], k)) : sendsAll(bus, exits, 1);
      if (!joins) continue;
      members.push(bus);
      exits.push(size + bus);
    }
    if (members.length > best.length) best = members;
    if (2 * best.length > size) break;
  }
  const isMember = new Uint8Array(size);
  for (const bus of best) isMember[bus] = 1;
  return isMember;
}
