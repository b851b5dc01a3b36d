export { cascade } from "./cascade";
export type { Cascade, CascadeOptions, CascadeStep, CascadeOutage } from "./cascade";
export { outageEvaluator } from "./evaluator";
export type { OutageEvaluator } from "./evaluator";
export type { CascadeModelOptions } from "./model";
export type { ServedLoad } from "./process";
export { withRatings } from "./ratings";
export type { RatingName, RatingRule } from "./ratings";
