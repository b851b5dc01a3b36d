export { builtInGrids, examplePath, loadGrid } from "./load";
export type { LoadOptions, TableKindName } from "./options";
export { parseGrid } from "./parse";
export type { ParseOptions } from "./parse";
export type { GridFormat } from "./readers";
export { gridReading } from "./reading";
export type { ColumnReading, GridReading, TableReading } from "./reading";
export { saveGrid } from "./save";
