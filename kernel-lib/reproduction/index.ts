export { scoreboard } from "./scoreboard";
export type { Scoreboard } from "./scoreboard";
export { published } from "./published";
export type { Role, ScoreboardEntry, Verdict } from "./verdict";
