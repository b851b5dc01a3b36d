export { adequacy } from "./adequacy";
export { capacityTable } from "./capacity";
export type { CapacityLevel, CapacityTableOptions } from "./capacity";
export { ieeeHourlyLoad } from "./profile";
export type {
  Adequacy,
  AdequacyIndices,
  AdequacyOptions,
  BusAdequacy,
  EensContribution,
  HourlyRisk,
  ThreadedAdequacyOptions,
} from "./types";
