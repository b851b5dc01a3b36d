import type { ScoreboardEntry } from "./verdict";

export async function paper1(): Promise<ScoreboardEntry[]> {
  return [];
}
