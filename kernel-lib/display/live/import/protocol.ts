// What the kernel and the page of `importGrid` say to each other.
import type { Hiding } from "../page/dom";

/** One meaning that a column can have. Each of its units has the heading that the option `columns` takes for it. */
export interface MenuEntry {
  readonly label: string;
  readonly units: readonly { readonly label: string; readonly name: string }[];
}

export interface ColumnView {
  /** What the option `columns` calls it. */
  readonly key: string;
  readonly heading: string;
  readonly cells: readonly string[];
  /** The labels of its meaning and its unit. They need not be in the menu. With no meaning, it is not read. */
  readonly meaning?: string;
  readonly unit?: string;
}

export interface SheetView {
  readonly label: string;
  /** What it lists, if that is known. */
  readonly kind?: string;
  /** The header's row, or 0 if there is none. */
  readonly headerRow: number;
  /** How many rows are under the header, and the numbers of those that are shown. */
  readonly rows: number;
  readonly shown: readonly number[];
  readonly menu: readonly MenuEntry[];
  readonly columns: readonly ColumnView[];
  readonly isRefused: boolean;
}

export interface ImportView {
  readonly kinds: readonly string[];
  readonly sheets: readonly SheetView[];
  /** Undefined where a whole grid sets it. */
  readonly baseMVA?: number;
  /** What was loaded, or why nothing was. */
  readonly status: string;
  readonly isLoaded: boolean;
  /** The ways past the problem, in words. */
  readonly choices: readonly string[];
  readonly code: string;
  /** Counts the views, so that a choice is never applied to a later problem. */
  readonly turn: number;
}

export interface ImportState extends Hiding {
  readonly view: ImportView;
}

export type Request =
  | { readonly action: "kind"; readonly sheet: number; readonly kind: string }
  | { readonly action: "column"; readonly sheet: number; readonly key: string; readonly name: string }
  | { readonly action: "headerRow"; readonly sheet: number; readonly row: number }
  | { readonly action: "base"; readonly baseMVA: number }
  | { readonly action: "choice"; readonly index: number; readonly turn: number }
  | { readonly action: "undo" };
