import type { ScoreboardEntry } from "./verdict";

export async function paper4(): Promise<ScoreboardEntry[]> {
  return [];
}
