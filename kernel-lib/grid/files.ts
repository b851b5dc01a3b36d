import path from "node:path";

/** The path of a file in the package's data folder. */
export function dataPath(...parts: string[]): string {
  return path.join(__dirname, "..", "..", "data", ...parts);
}
