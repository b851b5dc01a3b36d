// The browser's own memory of the last edits to each grid. Running the cell again starts afresh, and can then offer them.
import type { Edit, Scene } from "./protocol";

const keyOf = ({ fingerprint }: Scene): string => `gridbook-explorer-1-${fingerprint}`;

/** The edits that are in force: those since the last reset. */
export function remember(scene: Scene, edits: readonly Edit[]): void {
  const inForce = edits.slice(edits.findLastIndex(({ type }) => type === "reset") + 1);
  try {
    if (inForce.length > 0) localStorage.setItem(keyOf(scene), JSON.stringify(inForce));
    else localStorage.removeItem(keyOf(scene));
  } catch {
    // A browser may refuse to store anything. The saved notebook still has the edits' code.
  }
}

export function recall(scene: Scene): Edit[] {
  try {
    return JSON.parse(localStorage.getItem(keyOf(scene)) ?? "[]") as Edit[];
  } catch {
    return [];
  }
}
