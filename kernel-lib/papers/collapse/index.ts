export { collapse } from "./collapse";
export type { Collapse, CollapseBranch, CollapseFrequency, CollapseOptions } from "./types";
export type { CollapseSpectrum, CollapseSpectrumOptions } from "./spectrum/spectrum";
export type { CollapseCriterion, CollapseCriterionOptions } from "./criterion";
export type { SampledCollapse, SampledCollapseOptions } from "./sampling/sample";
export { busWeights } from "./weights";
export type { BusWeight, WeightOptions } from "./weights";
