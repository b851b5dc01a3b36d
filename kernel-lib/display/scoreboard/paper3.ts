import type { ScoreboardEntry } from "./verdict";

export async function paper3(): Promise<ScoreboardEntry[]> {
  return [];
}
