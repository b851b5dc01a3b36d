export { attempt } from "./attempt";
export type { Skipped } from "./attempt";
export { checkHealth } from "./health";
export type { Finding, Health } from "./health";
export { compareVariants, sweepParameter } from "./variants";
export type {
  ComparedValues,
  CompareVariantsOptions,
  MeasureIntervals,
  Measures,
  ParameterSweep,
  SweepParameterOptions,
  VariantComparison,
} from "./variants";
export { chooseUpgrades } from "./upgrades";
export type { ChooseUpgradesOptions, UpgradeCandidate, UpgradeChoice, UpgradePlan } from "./upgrades";
