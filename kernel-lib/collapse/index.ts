export { collapse } from "./collapse";
export type { Collapse, CollapseBranch, CollapseFrequency, CollapseOptions } from "./collapse";
export { busWeights } from "./weights";
export type { BusWeight, WeightOptions } from "./weights";
