// The elements that decide whether the targets are supplied, each with its own table of states. Sources that cannot fail are
// merged into one vertex, and a block that lies on no path from a source to a target is left out.
import type { Grid } from "../../../grid/grid";
import type { Odds } from "../../../grid/outages";
import { liveLines, topology } from "../../../grid/topology";
import type { DecompositionProblem } from "../../../engine/numeric/tree-decomposition";
import { type Edge, findBlocks, sharedBlock } from "../blocks";
import type { ElementOdds } from "../element-odds";
import type { Requirement } from "../reliability-machines";
import { GROUP, LOST, States, SUPPLIED } from "./states";

export interface Element {
  readonly kind: "bus" | "branch";
  readonly row: number;
  readonly odds: Odds;
  readonly states: States;
  /** Whether the element is in service, in each of its states. */
  readonly up: readonly boolean[];
}

export interface Network {
  /** The branches and the failing buses that matter, and every target that a source can reach but that is not always supplied. */
  readonly elements: readonly Element[];
  /** The targets that no source reaches, even with everything in service. */
  readonly unreachable: ReadonlySet<number>;
  /** The graph to decompose. It has one more element, with no vertices, so that the root is always a join. */
  readonly graph: Omit<DecompositionProblem, "report">;
}

const PERFECT: Odds = { up: 1, down: 0 };

/** The network of a grid whose branches are all two-way. If `needAll`, a state fails as soon as any target is lost. */
export function networkOf(grid: Grid, { sources, targets }: Requirement, odds: ElementOdds, needAll: boolean): Network {
  const { from, to, busLive } = topology(grid);
  // A part with a source, a target or a failing bus has about as many states as if its boundary held one more bus for each.
  const [supply, withTarget, withFailure] = [0, 1, 2].map((k) => grid.buses.length + k);
  const vertexOf = (bus: number): number => (sources.has(bus) && busLive[bus] && !odds.bus[bus] ? supply : bus);
  const ends = (line: number): Edge => [vertexOf(from[line]), vertexOf(to[line])];
  const lines = liveLines(grid).filter((line) => !(sources.has(from[line]) && sources.has(to[line])));
  const feeds = [...sources].filter((bus) => busLive[bus] && odds.bus[bus]).map((bus): Edge => [supply, bus]);
  const blocks = findBlocks(supply + 1, [...lines.map(ends), ...feeds], supply);
  const { root, blockOf, head } = blocks;

  const unreachable = new Set([...targets].filter((bus) => root[vertexOf(bus)] !== supply));
  const needed = new Set<number>();
  for (const bus of targets) {
    if (unreachable.has(bus)) continue;
    for (let block = blockOf[vertexOf(bus)]; block >= 0 && !needed.has(block); block = blockOf[head[block]])
      needed.add(block);
  }

  const upLabel = (bus: number, group: number): number => (sources.has(bus) ? SUPPLIED : group);
  const branchElement = (row: number): Element => {
    const buses = [from[row], to[row]].filter((bus) => vertexOf(bus) !== supply);
    const choices = (bus: number, group: number): number[] => [upLabel(bus, group), ...(odds.bus[bus] ? [LOST] : [])];
    const states = choices(from[row], GROUP).flatMap((a) =>
      choices(to[row], GROUP + 1).flatMap((b) => [
        [a, b],
        a === LOST || b === LOST ? [a, b] : [Math.min(a, b), Math.min(a, b)],
      ]),
    );
    const onBoundary = (_: number, end: number): boolean => buses.includes((end ? to : from)[row]);
    return {
      kind: "branch",
      row,
      odds: odds.branch[row] as Odds,
      states: States.of(
        buses,
        states.map((labels) => ({ labels: labels.filter(onBoundary) })),
      ),
      up: states.map((_, k) => k % 2 === 1),
    };
  };
  const busElement = (row: number): Element => {
    const labels = [upLabel(row, GROUP), ...(odds.bus[row] ? [LOST] : [])];
    const states = labels.map((label) => ({
      labels: [label],
      target: needAll && targets.has(row) ? label : undefined,
    }));
    const up = labels.map((label) => label !== LOST);
    return { kind: "bus", row, odds: odds.bus[row] ?? PERFECT, states: States.of([row], states), up };
  };
  const elements = [
    ...lines.filter((line) => needed.has(sharedBlock(blocks, ...ends(line)))).map(branchElement),
    ...[...grid.buses.keys()]
      .filter((bus) => needed.has(blockOf[bus]) && (odds.bus[bus] || targets.has(bus)))
      .map(busElement),
  ];
  const verticesOf = ({ kind, row, states }: Element): number[] => [
    ...states.buses,
    ...((kind === "bus" ? [row] : [from[row], to[row]]).some((bus) => sources.has(bus)) ? [supply] : []),
    ...(kind === "bus" && needAll && targets.has(row) ? [withTarget] : []),
    ...(states.buses.some((bus) => odds.bus[bus]) ? [withFailure] : []),
  ];
  return {
    elements,
    unreachable,
    graph: { elements: [...elements.map(verticesOf), []], firstPermanent: supply, stage: blockOf, light: sources },
  };
}
