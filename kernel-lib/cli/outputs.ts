// The check of a command's output files, made before any work.
import fs from "node:fs";
import path from "node:path";
import { GridbookError, quote } from "../core/errors";
import { extensionOf } from "../core/files";

/** How many links in a row are followed, as on Linux. */
const MOST_LINKS = 40;
/** Only RTS-GMLC's reader looks below a folder's own files, and beside them: its series are this many folders down. */
const RTS_GMLC = { folders: /^(?:RTS_Data|SourceData)$/, pointers: "timeseries_pointers.csv", depth: 3 };

/**
 * Refuses an output, by its flag, that has another extension or would replace another of the command's files, under
 * whatever name: through a link, in another letter case, or as a file of an input folder.
 */
export function checkOutputs(
  caller: string,
  extensions: readonly string[],
  outputs: Record<string, string | undefined>,
  inputs: (string | undefined)[],
): void {
  const taken = inputs.flatMap((input) => (input ? filesRead(input) : []));
  for (const [flag, file] of Object.entries(outputs)) {
    if (file === undefined) continue;
    if (!extensions.includes(extensionOf(file))) {
      throw new GridbookError(`${caller}: --${flag} must name a ${extensions.join(" or ")} file, not ${quote(file)}.`);
    }
    const identity = identityOf(file);
    const same = taken.find((other) => identityOf(other) === identity);
    if (same !== undefined) {
      throw new GridbookError(
        `${caller}: --${flag} would replace ${same}, which this command also uses. Choose another name.`,
      );
    }
    taken.push(file);
  }
}

/** What a look at the disk gives, or undefined if it fails. Reading or writing the file reports that failure. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

const entriesOf = (folder: string): string[] =>
  (attempt(() => fs.readdirSync(folder)) ?? []).map((name) => path.join(folder, name));

const filesUnder = (folder: string, depth: number): string[] =>
  entriesOf(folder).flatMap((entry) => [entry, ...(depth > 1 ? filesUnder(entry, depth - 1) : [])]);

/** The path itself and, if it is a folder, the files that a reader may open. */
function filesRead(input: string): string[] {
  const entries = entriesOf(input);
  const hasSeries = entries.some((entry) => path.basename(entry).toLowerCase() === RTS_GMLC.pointers);
  const series = hasSeries ? [input, path.join(input, "..", "timeseries_data_files")] : [];
  return [
    input,
    ...entries.flatMap((entry) => (RTS_GMLC.folders.test(path.basename(entry)) ? filesRead(entry) : entry)),
    ...series.flatMap((folder) => filesUnder(folder, RTS_GMLC.depth)),
  ];
}

/** The same text for all the names of one file, even of one that is yet to be written. */
function identityOf(file: string, links = MOST_LINKS): string {
  const stats = attempt(() => fs.statSync(file, { bigint: true }));
  // Some network drives number no file.
  if (stats) return stats.ino ? `${stats.dev}:${stats.ino}` : fs.realpathSync.native(file);
  const [folder, name] = [path.dirname(file), path.basename(file)];
  if (folder === file) return file;
  const target = links > 0 ? attempt(() => fs.readlinkSync(file)) : undefined;
  if (target !== undefined) return identityOf(path.resolve(fs.realpathSync.native(folder), target), links - 1);
  // Writing makes the folders that lead to a file, so "new/../grid.json" is "grid.json".
  if (name === "." || name === ".." || (!fs.existsSync(folder) && path.normalize(file) !== file))
    return identityOf(path.resolve(file), links);
  // Until a file exists, nothing shows whether its disk tells letter cases apart.
  return `${identityOf(folder, links)}/${name.normalize().toLowerCase()}`;
}
