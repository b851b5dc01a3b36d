export { builtInGrids, examplePath, loadGrid } from "./load";
export type { LoadOptions } from "./options";
export { parseGrid } from "./parse";
export type { ParseOptions } from "./parse";
export type { GridFormat } from "./readers";
export { saveGrid } from "./save";
