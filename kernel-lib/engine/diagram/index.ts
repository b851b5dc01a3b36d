export { Diagram } from "./diagram";
export type { Bounds } from "./bounds";
export type { DiagramNode, DiagramOdds, DiagramProbability, Outage } from "./diagram";
export { lineOrder } from "./order";
export type { DiagramOptions, ModeOptions } from "./solve";
