// Small helpers over the host's files.
import { host } from "./host";

/** The path of a file in the package's data folder. */
export function dataPath(...parts: string[]): string {
  return host().files.dataPath(...parts);
}

/** A UTF-8 file's text. */
export function readText(path: string): string {
  return new TextDecoder().decode(host().files.read(path));
}

/** The value of a JSON file in the package's data folder. */
export function readData<T>(...parts: string[]): T {
  return JSON.parse(readText(dataPath(...parts))) as T;
}

/** The last part of a path: "case30.m". Either kind of slash ends a folder's name. */
export function fileName(path: string): string {
  return /([^/\\]*)[/\\]*$/.exec(path)?.[1] ?? "";
}

/** A path's ending in lower case, with its dot: ".m". It is empty if the name has none. */
export function extensionOf(path: string): string {
  return /.(\.[^.]*)$/.exec(fileName(path))?.[1].toLowerCase() ?? "";
}

/** A file's name without its ending: "case30". */
export function stemOf(path: string): string {
  return fileName(path).replace(/(?<=.)\.[^.]*$/, "");
}
