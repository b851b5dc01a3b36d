export { correlation } from "../numeric/statistics";
export { rankCorrelations } from "./importance-ranking";
export type { HasRanking, RankCorrelations, Ranked, RankedElement } from "./importance-ranking";
export { topologicalImportance } from "./measures";
export type { TopologicalImportance, TopologicalImportanceOptions, TopologicalMeasure } from "./measures";
