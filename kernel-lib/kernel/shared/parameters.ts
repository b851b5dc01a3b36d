// The cell that papermill adds after a notebook's `parameters` cell. It is written in TypeScript by our translator
// (../gridbook_papermill.py), or in Python by papermill's own, under `--language python`.
import ts from "@tslab/typescript-for-tslab";
import { parse, syntaxErrors } from "./rewrite";
import { VARIABLES } from "./variables";

const HEADINGS = { typescript: "// Parameters from papermill\n", python: "# Parameters\n" };

const PYTHON_CONSTANTS: Record<string, string> = {
  True: "true",
  False: "false",
  None: "null",
  "float('inf')": "Infinity",
  "float('-inf')": "-Infinity",
  "float('nan')": "NaN",
};

/** Python's assignments of literals as TypeScript's declarations. Only the escape of a high code point differs in text. */
function fromPython(code: string): string {
  return code
    .replace(/"(?:\\.|[^"\\])*"|\b(?:True|False|None)\b|float\('-?\w+'\)/g, (token) => PYTHON_CONSTANTS[token] ?? token)
    .replace(/\\U([\da-f]{8})|\\./g, (escape, point) => (point ? `\\u{${point}}` : escape))
    .replace(/^(?=\w+ = )/gm, "const ");
}

/** Sets a variable, even a constant, to a value of its own kind, and leaves its type as it was declared. */
function assignment(name: string, value: string): string {
  const kind = "T extends number ? number : T extends string ? string : T extends boolean ? boolean : T";
  const set = `(globalThis as any).${VARIABLES}("${name}").value = __value__`;
  return `{ type Kind<T> = ${kind}; const __value__: Kind<typeof ${name}> = ${value}; ${set}; }`;
}

/**
 * The code to run for a cell: its own, unless papermill wrote it. A parameter keeps its declared type, such as a list
 * of pairs, where the new value fits that. Otherwise it is declared again, and later cells check their use of it.
 */
export function withParameters(source: string, compiles: (code: string) => boolean): string {
  const heading = Object.values(HEADINGS).find((text) => source.startsWith(text));
  if (!heading) return source;
  const body = source.slice(heading.length);
  const file = parse(heading === HEADINGS.python ? fromPython(body) : body);
  if (syntaxErrors(file).length > 0 || !file.statements.every(ts.isVariableStatement)) return source;
  const declarations = file.statements
    .filter(ts.isVariableStatement)
    .flatMap((each) => each.declarationList.declarations);
  const lines = declarations.map((declaration) => {
    const kept = assignment(declaration.name.getText(), declaration.initializer?.getText() ?? "undefined");
    return compiles(kept) ? kept : `const ${declaration.getText()};`;
  });
  return ["", ...lines].join("\n");
}
