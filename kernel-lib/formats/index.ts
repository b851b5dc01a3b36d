export { builtInGrids, loadGrid } from "./load";
export { saveGrid } from "./save";
