// What the drawings of buses and of branches share.
import { formatNumber } from "../../../core/format";
import type { Branch, Bus, Grid } from "../../../grid";
import type { Circuit } from "../geometry";
import type { Link, Point } from "../plane";
import type { Mark } from "../sketch";
import type { Colours } from "./colours";
import type { Violations } from "./flow";
import type { KeyEntry } from "./key";
import type { DrawGridOptions } from "./options";

export const FADED = "rgba(135,144,155,0.45)";
/** The opacity of what is within its limits, on a large grid where something is not. */
export const RECEDING = 0.55;

/** A highlight, with its elements as row numbers in the grid's lists. */
export interface Layer {
  readonly label?: string;
  readonly colour: string;
  readonly dashed?: boolean;
  readonly buses: readonly number[];
  readonly branches: readonly number[];
}

/** All that is settled before any mark is made. Lists are by row. */
export interface Plan {
  readonly grid: Grid;
  readonly options: DrawGridOptions;
  readonly width: number;
  readonly height: number;
  readonly buses: readonly Point[];
  /** A bus's usual radius, and each one's own. */
  readonly radius: number;
  readonly radii: readonly number[];
  /** The branches, and then the DC lines. */
  readonly links: readonly Link[];
  readonly circuits: readonly Circuit[];
  readonly busLabels: readonly string[];
  /** Whether the buses' labels are written inside them. */
  readonly isNumbered: boolean;
  readonly busesOut: ReadonlySet<number>;
  /** Open ties are not among them. */
  readonly branchesOut: ReadonlySet<number>;
  readonly openTies: ReadonlySet<number>;
  readonly transformers: ReadonlySet<number>;
  readonly highlights: readonly Layer[];
  readonly busColours: Colours | undefined;
  readonly branchColours: Colours | undefined;
  readonly violations: Violations;
  /** Whether what is within its limits recedes. */
  readonly recedes: boolean;
}

/** Some of a map's marks, with the entries of the key that explain them. */
export interface Part {
  readonly marks: Mark[];
  readonly key: KeyEntry[];
}

/** Each element's measure as a share of the largest. */
export function shares<T>(elements: readonly T[], measure: (element: T) => number): number[] {
  const values = elements
    .map((element) => Math.abs(measure(element)))
    .map((value) => (Number.isFinite(value) ? value : 0));
  const largest = values.reduce((most, value) => Math.max(most, value), 0) || 1;
  return values.map((value) => value / largest);
}

export function labels<T extends Bus | Branch>(
  elements: readonly T[],
  choice: boolean | ((element: T) => unknown),
): string[] {
  return elements.map((element) =>
    String((typeof choice === "function" ? choice(element) : choice ? element.id : "") ?? ""),
  );
}

/** A hover's lines: the element, and each fact that has a value. */
export function hoverLines(
  heading: string,
  name: string | undefined,
  facts: [what: string, value: number | undefined, unit: string][],
): string[] {
  const known = facts.flatMap(([what, value, unit]) =>
    value === undefined ? [] : [`${what} ${formatNumber(value)} ${unit}`.trim()],
  );
  return [name ? `${heading}: ${name}` : heading, ...known];
}
