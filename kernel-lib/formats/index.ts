export { builtInGrids, examplePath, loadGrid } from "./load";
export type { LoadOptions } from "./options";
export { saveGrid } from "./save";
