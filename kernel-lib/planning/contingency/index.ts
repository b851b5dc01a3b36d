export { contingencyAnalysis } from "./analysis";
export { lodf, ptdf } from "./distribution-factors";
export type { Lodf, Ptdf, PtdfOptions } from "./distribution-factors";
export type {
  Contingency,
  ContingencyAnalysis,
  ContingencyOptions,
  ContingencyStatus,
  OutageSelection,
  OutageKind,
  OutOfRange,
  Pickup,
  Violation,
} from "./types";
