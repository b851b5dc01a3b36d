export { scoreboard } from "./scoreboard";
export type { Scoreboard } from "./scoreboard";
export { published } from "./published";
export type { ScoreboardEntry, Verdict } from "./verdict";
