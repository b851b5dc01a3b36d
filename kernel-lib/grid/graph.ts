// The graphology view of a grid.
import { type AbstractGraph, type Attributes } from "graphology-types";
import { MultiGraph } from "graphology";
import { FIELDS } from "./fields";
import { checkGrid, Grid, PARTS } from "./grid";
import type { BranchInput, BusInput, Id } from "./types";

/**
 * The grid as a graphology multigraph. Nodes and edges are keyed by id and carry their element's fields, those out of
 * service included; the units and the rest are attributes of the graph. `fromGraph` undoes it.
 *
 * @example toGraph(loadGrid("case30")).degree(6)
 */
export function toGraph(grid: Grid): AbstractGraph {
  checkGrid("toGraph", grid);
  const { buses, branches, ...rest } = grid;
  const directed = branches.filter((branch) => branch.directed).length;
  const graph = new MultiGraph({
    type: directed === 0 ? "undirected" : directed === branches.length ? "directed" : "mixed",
  });
  graph.replaceAttributes(rest);
  for (const bus of buses) graph.addNode(bus.id, { ...bus });
  for (const branch of branches) {
    if (branch.directed) graph.addDirectedEdgeWithKey(branch.id, branch.from, branch.to, { ...branch });
    else graph.addUndirectedEdgeWithKey(branch.id, branch.from, branch.to, { ...branch });
  }
  return graph;
}

/**
 * A grid from any graphology graph. Attributes named like a bus's or a branch's fields become those fields, other
 * numbers and text go to `extra`, and a node's `x` and `y` become its position. An edge without a key of its own gets
 * the next free number.
 *
 * @example fromGraph(toGraph(grid))
 */
export function fromGraph(graph: AbstractGraph): Grid {
  const buses = graph.mapNodes((key, { x, y, ...attributes }) => ({
    ...fieldsOf("bus", attributes),
    ...(x !== undefined && y !== undefined && { position: [x, y] }),
    id: idOf(key, attributes),
  })) as BusInput[];
  const branches = graph.mapEdges((key, attributes, source, target, _a, _b, undirected) => {
    // graphology may hold an undirected edge either way round, and a transformer's tap is at its from end.
    const flipped = undirected && String(attributes.from) === target && String(attributes.to) === source;
    const [from, to] = flipped ? [target, source] : [source, target];
    const id = key.startsWith("geid_") ? (attributes.id as Id | undefined) : idOf(key, attributes);
    return { ...fieldsOf("branch", attributes), id, from, to, directed: !undirected };
  }) as BranchInput[];
  const parts = Object.entries(graph.getAttributes()).filter(([key]) => PARTS.includes(key));
  return new Grid({ ...Object.fromEntries(parts), buses, branches });
}

/** graphology keys are text; one that spells a whole number stands for that number, unless an `id` says otherwise. */
function idOf(key: string, { id }: Attributes): Id {
  if (id !== undefined && String(id) === key) return id as Id;
  return /^(0|[1-9]\d{0,14})$/.test(key) ? Number(key) : key;
}

function fieldsOf(kind: "bus" | "branch", attributes: Attributes): Attributes {
  const entries = Object.entries(attributes);
  const fields = Object.fromEntries(entries.filter(([key]) => Object.hasOwn(FIELDS[kind], key)));
  const others = entries.filter(
    ([key, value]) => !Object.hasOwn(fields, key) && ["number", "string"].includes(typeof value),
  );
  return others.length > 0 ? { ...fields, extra: { ...fields.extra, ...Object.fromEntries(others) } } : fields;
}
