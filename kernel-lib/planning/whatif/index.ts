export { attempt } from "./attempt";
export type { Skipped } from "./attempt";
export { checkHealth } from "./health";
export type { Finding, Health } from "./health";
export { compareVariants, sweepParameter } from "./variants";
export type {
  CompareVariantsOptions,
  Measures,
  ParameterSweep,
  SweepParameterOptions,
  VariantComparison,
} from "./variants";
