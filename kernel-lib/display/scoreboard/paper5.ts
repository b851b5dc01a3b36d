import type { ScoreboardEntry } from "./verdict";

export async function paper5(): Promise<ScoreboardEntry[]> {
  return [];
}
