export { adequacy } from "./adequacy";
export { capacityTable } from "./capacity";
export type { CapacityLevel, CapacityTableOptions } from "./capacity";
export { elcc } from "./elcc/elcc";
export type { Elcc, ElccOptions } from "./elcc/types";
export { ieeeHourlyLoad } from "./profile";
export { syntheticSolar, syntheticWind } from "./synthetic";
export type { SyntheticOptions } from "./synthetic";
export type { Distribution, EventHour, EventOutage, SequentialAdequacy, WorstEvent } from "./sequential/types";
export type {
  Adequacy,
  AdequacyIndices,
  AdequacyOptions,
  BusAdequacy,
  EensContribution,
  HourlyRisk,
  ThreadedAdequacyOptions,
} from "./types";
