export { scoreboard } from "./scoreboard";
export type { Scoreboard } from "./scoreboard";
export type { PaperOutcome } from "./outcome";
export { published } from "./published";
export type { Role, ScoreboardEntry, Verdict } from "./verdict";
export { cascadeReadings } from "./paper5-readings";
export type { CascadeReadings, ReadingFit, ValueAcrossReadings } from "./paper5-readings";
