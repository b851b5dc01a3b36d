export { contingencyAnalysis } from "./analysis";
export { lodf, ptdf } from "./factors";
export type { Lodf, Ptdf, PtdfOptions } from "./factors";
export type {
  Contingency,
  ContingencyAnalysis,
  ContingencyOptions,
  ContingencyStatus,
  OutageSelection,
  OutageKind,
  Pickup,
  Violation,
} from "./types";
