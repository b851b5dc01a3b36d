import type { ScoreboardEntry } from "./verdict";

export async function paper2(): Promise<ScoreboardEntry[]> {
  return [];
}
