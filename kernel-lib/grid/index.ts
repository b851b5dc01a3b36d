export { Grid } from "./grid";
export { fromGraph, toGraph } from "./graph";
export { islands, loadBuses, sourceBuses } from "./topology";
export type { Island } from "./topology";
export type {
  Branch,
  BranchInput,
  Bus,
  BusInput,
  BusType,
  Cost,
  Generator,
  GeneratorInput,
  GridInput,
  Id,
  ReliabilityData,
  Selection,
} from "./types";
