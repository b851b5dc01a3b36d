export { feederReliability } from "./feeders";
export type {
  CustomerIndices,
  FaultContribution,
  Feeder,
  FeederLoadPoint,
  FeederOptions,
  FeederReliability,
} from "./types";
