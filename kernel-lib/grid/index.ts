export { Grid } from "./grid";
export type { Removal } from "./grid";
export type { SeriesInput } from "./series";
export { fromGraph, toGraph } from "./graph";
export { islands, loadBuses, sourceBuses } from "./topology";
export type { Island } from "./topology";
export type {
  Branch,
  BranchInput,
  Bus,
  BusInput,
  BusType,
  CapabilityCurve,
  CommonModeOutage,
  Cost,
  DcLine,
  Device,
  DcLineInput,
  Generator,
  GeneratorInput,
  GridInput,
  Id,
  Maintenance,
  ReliabilityData,
  Selection,
  Storage,
  StorageInput,
  TimeSeries,
  UnitState,
} from "./types";
