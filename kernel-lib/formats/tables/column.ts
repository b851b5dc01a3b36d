// A column of a table, and what is known of the table while its columns are read.
import type { TableKind } from "./headings";
import type { Row } from "./sheet";
import type { Meaning } from "./vocabulary";

export interface Column {
  /** As the user typed it. */
  readonly heading: string;
  /** What the option `columns` calls it: its heading, or "column 3" if that does not tell it from the others. */
  readonly key: string;
  /** The heading as it is read, with its unit. */
  readonly name: string;
  /** Whether the `columns` option named it, which settles any question. */
  readonly stated: boolean;
  /** Without one, the column goes into `extra`. */
  meaning?: Meaning;
}

export interface Layout {
  readonly kind: TableKind;
  readonly place: string;
  readonly rows: readonly Row[];
  readonly say: (note: string) => void;
}
