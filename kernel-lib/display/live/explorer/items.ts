// A grid's elements as the one list that the map draws.
import type { Branch, Bus, DcLine, Generator, Grid } from "../../../grid";
import { describe } from "../../../grid/elements";
import { indexOf } from "../../../grid/grid";
import { isTransformer } from "../../figures/grid/levels";
import type { Item } from "../page/protocol";

export type Entry = { readonly row: number } & (
  | { readonly kind: "bus"; readonly element: Bus }
  | { readonly kind: "generator"; readonly element: Generator }
  | { readonly kind: "dcLine"; readonly element: DcLine }
  | { readonly kind: "branch"; readonly element: Branch }
);

/** Branches come last, so that adding one renumbers nothing. */
export function entriesOf(grid: Grid): Entry[] {
  return [
    ...grid.buses.map((element, row) => ({ kind: "bus" as const, element, row })),
    ...grid.generators.map((element, row) => ({ kind: "generator" as const, element, row })),
    ...grid.dcLines.map((element, row) => ({ kind: "dcLine" as const, element, row })),
    ...grid.branches.map((element, row) => ({ kind: "branch" as const, element, row })),
  ];
}

export function isInService({ kind, element }: Entry): boolean {
  return kind === "bus" ? element.type !== "isolated" : element.inService;
}

/** The rows of the bus that an element stands at, or of the two that it joins. */
export function busRows(grid: Grid, { kind, element, row }: Entry): number[] {
  if (kind === "bus") return [row];
  const ids = kind === "generator" ? [element.bus] : [element.from, element.to];
  return ids.map((id) => indexOf("explore", grid, "bus", id));
}

export function titleOf({ kind, element }: Entry): string {
  const text = describe(kind, element);
  return text[0].toUpperCase() + text.slice(1) + (element.name ? `: ${element.name}` : "");
}

function symbolsOf(grid: Grid, branch: Branch): Pick<Item, "transformer" | "devices"> {
  const { from, to, fromDevice = null, toDevice = null } = branch;
  return {
    transformer: isTransformer(branch, grid.bus(from), grid.bus(to)) || undefined,
    devices: fromDevice || toDevice ? [fromDevice, toDevice] : undefined,
  };
}

export function itemOf(grid: Grid, entry: Entry): Item {
  const { kind, element } = entry;
  const limit = kind === "branch" ? element.ratingMVA || undefined : kind === "generator" ? element.maxMW : undefined;
  return {
    kind,
    id: String(element.id),
    title: titleOf(entry),
    at: busRows(grid, entry),
    limit: Number.isFinite(limit) ? limit : undefined,
    directed: (kind === "branch" && element.directed) || undefined,
    ...(kind === "branch" && symbolsOf(grid, element)),
  };
}
