// What the drawings of buses and of branches share.
import { formatNumber } from "../../../core/format";
import type { Branch, Bus } from "../../../grid";
import { escapePlotly } from "../../escape";

export const FADED = "rgba(135,144,155,0.45)";

/** A highlight, with its elements as row numbers in the grid's lists. */
export interface Layer {
  readonly label?: string;
  readonly colour: string;
  readonly dash: string;
  readonly width: number;
  readonly buses: readonly number[];
  readonly branches: readonly number[];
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

export function hoverText(
  heading: string,
  name: string | undefined,
  facts: [string, number | undefined, string][],
): string {
  const known = facts.flatMap(([what, value, unit]) =>
    value ? [`${what} ${formatNumber(value)} ${unit}`.trim()] : [],
  );
  return [name ? `${heading}: ${name}` : heading, ...known].map(escapePlotly).join("<br>");
}
