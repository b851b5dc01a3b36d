// Reads a MATPOWER case from a MAT-file: a struct of any name, or the separate variables of version 1.
import { someOf } from "../../core/errors";
import type { Grid } from "../../grid/grid";
import { caseOf } from "../matpower/case";
import { gridOfCase } from "../matpower/read";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import type { Source } from "../source";
import { MatFile } from "./variables";

export function readMat(source: Source, _options: LoadOptions, notes: string[]): Grid {
  const { path } = source;
  const { tables, skipped } = new MatFile(path, source.bytes());
  const names = [...tables.keys()];
  const variables = (list: string[]): string[] => [...new Set(list.map((name) => name.split(".")[0]))];
  const prefixes = names.flatMap((name) => /^((?:[^.]+\.)?)bus$/.exec(name)?.[1] ?? []);
  const prefix = prefixes.length === 1 ? prefixes[0] : prefixes.find((each) => each === "mpc.");
  if (prefix === undefined) {
    const problem = prefixes.length > 1 ? "it holds several cases" : "it holds no MATPOWER case";
    refuse(
      path,
      `${problem}. Its variables are ${someOf(variables(names)) || "none"}. Save one case, as the struct mpc`,
    );
  }
  const fields = new Map(
    [...tables].flatMap(([name, table]) => (name.startsWith(prefix) ? [[name.slice(prefix.length), table]] : [])),
  );
  const others = variables(names.filter((name) => !name.startsWith(prefix)));
  if (others.length > 0) notes.push(`These variables are no part of the case, and were not read: ${someOf(others)}.`);
  if (skipped.length > 0)
    notes.push(`These are not plain tables of real numbers or text, and were not read: ${someOf(skipped)}.`);
  return gridOfCase(caseOf(path, fields, prefix === "", prefix), path);
}
