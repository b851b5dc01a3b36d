// RTS-GMLC's pointers spell some folders in another case than the disk does, so its paths are followed in any case.
import { host } from "../../core/host";
import type { LoadOptions } from "../options";
import { type Folder, openFolder, type Source } from "../source";

export const nameIn = (names: readonly string[], wanted: string): string | undefined =>
  names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());

export const subfolder = ({ path }: Folder, name: string, { encoding }: LoadOptions): Folder =>
  openFolder(host().files.join(path, name), encoding);

/** The file at a relative path, or undefined if there is none. */
export function follow(folder: Folder, path: string, options: LoadOptions): Source | undefined {
  const { files } = host();
  const steps = path.split(/[/\\]/).filter((step) => step !== "" && step !== ".");
  for (const [k, step] of steps.entries()) {
    const name = step === ".." ? step : nameIn(folder.names, step);
    if (name === undefined) return undefined;
    if (k === steps.length - 1) return folder.open(name);
    if (files.stat(files.join(folder.path, name))?.kind !== "folder") return undefined;
    folder = subfolder(folder, name, options);
  }
  return undefined;
}
