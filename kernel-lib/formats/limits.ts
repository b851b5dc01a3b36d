/** The most that loadGrid reads. Each is well above MATPOWER's largest case: 82,000 buses in 23 MB. */
export const LIMITS = {
  /** The size of one file, and of a workbook once unpacked. */
  bytes: 200_000_000,
  /** The rows of one table: as many as a spreadsheet has. */
  rows: 2 ** 20,
  /** The columns of a table of buses, branches or generators. */
  columns: 256,
  /** The CSV tables and sheets that make one grid. */
  tables: 100,
  /** The values in one file, and in one table that a case file computes. */
  values: 20_000_000,
  /** Brackets within brackets, in JSON and in case files. */
  nesting: 32,
  /** The statements, operators and names of a case file, other than the plain numbers and text in its tables. */
  terms: 1_000_000,
} as const;

/** A count as a message prints it: 1,000,000. */
export const inFull = (count: number): string => count.toLocaleString("en-US");

export const inMegabytes = (bytes: number): string => `${inFull(Math.ceil(bytes / 1e6))} MB`;
