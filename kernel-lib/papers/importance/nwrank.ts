// NWRank: Wang, Dueñas-Osorio and Padgett (2015), A new mutually reinforcing network node and link ranking algorithm,
// Scientific Reports 5, 15141. The paper ranks with W Z; a link's score, Z x, is our reading.
import type { AbstractGraph } from "graphology-types";
import { sum } from "../../engine/numeric/statistics";

type Scores = Record<string, number>;
/** For each node, the share of its score that goes to each neighbour. */
type Shares = Map<string, Map<string, number>>;

/**
 * A node shares its score among its links, half by the far ends' degrees and half by the links' betweenness (Z), and
 * each link credits both its ends (W). The principal eigenvector of W Z is thus the stationary distribution of a
 * random walk with those shares. Each island is weighted by its share of the nodes that have links.
 */
export function nwRank(graph: AbstractGraph, linkBetweenness: Scores): { nodes: Scores; links: Scores } {
  const shares: Shares = new Map(graph.mapNodes((node) => [node, sharesOf(graph, node, linkBetweenness)]));
  const linked = graph.filterNodes((node) => graph.degree(node) > 0).length;
  const nodes: Scores = {};
  for (const island of stationaryDistribution(structuredClone(shares))) {
    const scale = island.size > 1 ? island.size / linked / sum([...island.values()]) : 0;
    for (const [node, weight] of island) nodes[node] = weight * scale;
  }
  const given = (from: string, to: string): number => nodes[from] * (shares.get(from)?.get(to) ?? 0);
  return { nodes, links: Object.fromEntries(graph.mapEdges((link, _, a, b) => [link, given(a, b) + given(b, a)])) };
}

function sharesOf(graph: AbstractGraph, node: string, linkBetweenness: Scores): Map<string, number> {
  const links = graph.edges(node);
  const ends = links.map((link) => graph.opposite(node, link));
  const degrees = ends.map((end) => graph.degree(end));
  const loads = links.map((link) => linkBetweenness[link]);
  const [allDegrees, allLoads] = [sum(degrees), sum(loads)];
  return new Map(ends.map((end, i) => [end, (degrees[i] / allDegrees + loads[i] / allLoads) / 2]));
}

/**
 * The walk's steady state on each island, unscaled, by eliminating nodes one at a time, fewest neighbours first, and
 * substituting back in reverse (Grassmann, Taksar and Heyman 1985). Unlike iteration, it is exact and quick on a long
 * feeder too. It empties `walk`.
 */
function stationaryDistribution(walk: Shares): Map<string, number>[] {
  const removed: { node: string; inflows: [string, number][] }[] = [];
  for (let most = 1; walk.size > 0; most++) {
    for (const [node, out] of walk) {
      if (out.size > most) continue;
      const leaving = sum([...out.values()]);
      const inflows = [...out.keys()].map((from): [string, number] => {
        const row = walk.get(from) as Map<string, number>;
        const inflow = (row.get(node) ?? 0) / leaving;
        row.delete(node);
        for (const [to, share] of out) if (to !== from) row.set(to, (row.get(to) ?? 0) + inflow * share);
        return [from, inflow];
      });
      walk.delete(node);
      removed.push({ node, inflows });
    }
  }
  const islandOf = new Map<string, Map<string, number>>();
  for (const { node, inflows } of removed.reverse()) {
    const island = islandOf.get(inflows[0]?.[0]) ?? new Map<string, number>();
    island.set(node, island.size === 0 ? 1 : sum(inflows.map(([from, inflow]) => (island.get(from) ?? 0) * inflow)));
    islandOf.set(node, island);
  }
  return [...new Set(islandOf.values())];
}
