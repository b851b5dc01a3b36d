// @ts-check
// ESLint rules for the library's imports. They read the table of folders in docs/architecture.md, so the two cannot disagree.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const LIBRARY = path.join(ROOT, "kernel-lib");

/** Each folder's row in the table under a heading, from 0 at the top. @param {string} heading */
function readRows(heading) {
  const page = readFileSync(path.join(ROOT, "docs", "architecture.md"), "utf8");
  const lines = page
    .slice(page.indexOf(`| ${heading}`))
    .split(/\r?\n\r?\n/)[0]
    .split("\n")
    .slice(2);
  return new Map(
    lines.flatMap((line, row) => [...line.split("|")[1].matchAll(/`([\w/-]+)`/g)].map(([, name]) => [name, row])),
  );
}

const rows = readRows("Folder in");
const innerRows = readRows("Inner folder");

/** The folder of the library that holds a file, or undefined for an entry at its top. @param {string} file */
function folderOf(file) {
  const [folder, ...rest] = path.relative(LIBRARY, file).split(path.sep);
  return rest.length > 0 ? folder : undefined;
}

/** The inner folder that holds a file, if the table lists it, and otherwise its outer folder. @param {string} file */
function innerFolderOf(file) {
  const [outer, inner] = path.relative(LIBRARY, file).split(path.sep);
  return innerRows.has(`${outer}/${inner}`) ? `${outer}/${inner}` : outer;
}

/** What is wrong with an import between two files of one outer folder. @param {string} file @param {string} target */
function innerComplaint(file, target) {
  const [own, other] = [innerFolderOf(file), innerFolderOf(target)];
  if (own === other) return undefined;
  const [ownRow, otherRow] = [innerRows.get(own), innerRows.get(other)];
  if (ownRow === undefined || otherRow === undefined) return "Add both folders to the table in docs/architecture.md.";
  return otherRow > ownRow ? undefined : `${own}/ may import only from the rows below its own in docs/architecture.md.`;
}

/** The file that a relative import names. @param {string} file @param {string} source */
function resolve(file, source) {
  const stem = path.resolve(path.dirname(file), source);
  return source.startsWith(".") ? [`${stem}.ts`, path.join(stem, "index.ts")].find(existsSync) : undefined;
}

/** @type {Map<string, string[]>} */
const importsByFile = new Map();

/** The files that a file imports, types included. @param {string} file */
function importsOf(file) {
  const found =
    importsByFile.get(file) ??
    [...readFileSync(file, "utf8").matchAll(/(?:from|^import) "([^"]+)";/gm)].flatMap(
      ([, to]) => resolve(file, to) ?? [],
    );
  importsByFile.set(file, found);
  return found;
}

/** A shortest chain of imports from one file to another. @param {string} from @param {string} to */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return chains.get(to);
}

/**
 * A rule that checks each relative import.
 * @param {(file: string, target: string) => string | undefined} complaint
 * @returns {import("eslint").Rule.RuleModule}
 */
function importRule(complaint) {
  return {
    create: (context) => ({
      /** @param {import("estree").ImportDeclaration} node */
      ":matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration)[source]"(node) {
        const target = resolve(context.filename, String(node.source.value));
        const message = target && complaint(context.filename, target);
        if (message) context.report({ node, message });
      },
    }),
  };
}

export const rules = {
  downwards: importRule((file, target) => {
    const [own, other] = [folderOf(file), folderOf(target)];
    if (own === undefined) return undefined;
    if (own === other) return innerComplaint(file, target);
    if (innerFolderOf(file) === "engine/numeric" && other === "grid") return "engine/numeric/ knows nothing of grids.";
    const [ownRow, otherRow] = [rows.get(own), rows.get(other ?? "")];
    if (ownRow === undefined) return `Add ${own}/ to the table in docs/architecture.md.`;
    // The package's entries stand between the host and the kernel.
    if (otherRow === undefined ? other === undefined && ownRow < Number(rows.get("host")) : otherRow > ownRow)
      return undefined;
    return `${own}/ may import only from the rows below its own in docs/architecture.md.`;
  }),
  "no-circles": importRule((file, target) => {
    const chain = chainBetween(target, file)?.map((each) => path.relative(LIBRARY, each));
    return chain && `This import closes a circle: ${chain.join(" → ")}.`;
  }),
};
