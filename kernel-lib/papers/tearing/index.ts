export { stationShares } from "./stations";
export type { StationShare } from "./stations";
export { tearing } from "./tearing";
export type { Tearing, TearingBus, TearingOptions, TearingStep } from "./tearing";
export { tearingIncidence, tearNetwork } from "./trees";
export type { TearingIncidence, TearingTree, TornNetwork } from "./trees";
