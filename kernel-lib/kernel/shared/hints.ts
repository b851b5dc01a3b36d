// One-line hints under a compiler error, for the slips that people new to TypeScript or to notebooks make most.
import type { Diagnostic } from "tslab/dist/converter";
import type { Platform } from "./platform";

export interface HintContext {
  readonly platform: Platform["name"];
  /** All that "gridbook" exports. */
  libraryNames(): readonly string[];
  /** Whether a name was declared by an earlier cell that ended well. */
  wasDeclared(name: string): boolean;
  /** Whether a name was declared by a cell that failed. */
  failedToDeclare(name: string): boolean;
  /** The type of the name at a position in the cell. */
  describe(position: number): string | undefined;
}

const MOST_HINTS = 3;

/** Each pattern is tried on a line that has an error, with its strings emptied and its comment removed. */
const PYTHON_SYNTAX: readonly [RegExp, string][] = [
  [/^\s*%%?time(it)?\b/, "To time a cell, put %%time alone on its first line."],
  [/^\s*%%?[a-z]/, "Of IPython's % commands, only %%time works here."],
  [/^\s*(\?\??[\w.]+|[\w.]+\?\??)\s*$/, "For help on a name, put the cursor on it and press Shift+Tab."],
  [/^\s*def\s+\w+/, "A function is written function name(x: number) { return x; }, not with def."],
  [/^\s*(from\s+[\w.]+\s+import\b|import\s+[\w.]+(\s+as\s+\w+)?\s*$)/, 'Write import { loadGrid } from "gridbook";'],
  [/^\s*for\s+[\w, ]+\s+in\b/, "A loop is written for (const item of items) { ... }."],
  [/\[.+\sfor\s+[\w, ]+\s+in\s/, "In place of a list comprehension, write items.filter((x) => ...).map((x) => ...)."],
  [/^\s*elif\b/, "Write else if (condition) { ... }, not elif."],
  [/^\s*(if|while|else)\b.*:\s*$/, "A condition goes in brackets and a block in braces: if (x > 0) { ... }."],
  [/\blambda\b[\w, ]*:/, "In place of lambda x: x + 1, write (x) => x + 1."],
  [/\bf""/, "In place of an f-string, write `text ${value}` between backticks."],
  [/[\w)\]"]\s+(and|or)\s+[\w(["]|\bnot\s+[\w(]/, "In place of and, or and not, write &&, || and !."],
  [/^\s*#(?!\w+\s*[=;:(])|\s#(\s|$)/, "A comment starts with //, not with #."],
];

const PYTHON_NAMES = new Map([
  ["print", "console.log(...), or end the cell with the value"],
  ["display", 'show(...), from "gridbook"'],
  ["input", 'await prompt("Question?")'],
  ["True", "true"],
  ["False", "false"],
  ["None", "null or undefined"],
  ["len", "items.length, or .size for a Map or a Set"],
  ["range", "for (let i = 0; i < n; i++), or Array.from({ length: n }, (_, i) => i)"],
  ["enumerate", "items.entries()"],
  ["sorted", "items.toSorted((a, b) => a - b)"],
  ["sum", "items.reduce((a, b) => a + b, 0)"],
  ["str", "String(x)"],
  ["int", "Math.trunc(x)"],
  ["float", "Number(x)"],
  ["list", "[...items]"],
  ["dict", "{ key: value } or new Map()"],
  ...["abs", "min", "max", "round"].map((name): [string, string] => [name, `Math.${name}(...)`]),
]);

const NODE_GLOBALS = ["process", "Buffer", "global", "setImmediate"];
const NODE_MODULES = ["fs", "path", "os", "util", "child_process", "readline"];
const PAGE_GLOBALS = ["document", "window", "alert", "confirm", "localStorage"];
const PROGRAMS = /^\s*(npm|npx|pip|conda|git)\s+[a-z-]/;
const NO_SHELL =
  "A browser has no shell, and cannot install packages. Run this notebook in JupyterLab on your machine.";

/** TypeScript's error codes. */
const CODES = { noModule: 2307, usedBeforeDeclaration: 2448, awaitOutsideAsync: 1308, arithmetic: [2356, 2362, 2363] };
const MISSING_AWAIT = "This value is a promise. Put await before the call that returns it: const result = await ...";

function syntaxHint(line: string, { platform }: HintContext): string | undefined {
  if (PROGRAMS.test(line)) return platform === "node" ? `Put ! before a shell command: !${line.trim()}` : NO_SHELL;
  const bare = line.replace(/(["'`])(?:\\.|(?!\1).)*\1/g, '""').replace(/\/\/.*/, "");
  const beforeComment = bare.replace(/(^|\s)#\s.*/, "$1#");
  return PYTHON_SYNTAX.find(([pattern]) => pattern.test(beforeComment))?.[1];
}

const unknownName = ({ messageText }: Diagnostic): string | undefined =>
  /^(?:Cannot find name|No value exists in scope for the shorthand property) '([^']+)'/.exec(messageText)?.[1];

function nameHint(name: string, code: string, { start, end }: Diagnostic, context: HintContext): string {
  const [before, after] = [code.slice(0, start.offset), code.slice(end.offset)];
  if (context.failedToDeclare(name)) return `The cell that declares ${name} did not finish. Run it again first.`;
  if (/^\s*=(?![=>])/.test(after)) {
    if (/[(,]\s*$/.test(before)) return `Named options go in braces: { ${name}: value }.`;
    return `Declare a new variable with let ${name} = ..., or first run the cell that declares it.`;
  }
  const isPython = PYTHON_NAMES.has(name) && (after.startsWith("(") || /^[A-Z]/.test(name));
  if (isPython) return `${name} is Python. Write ${PYTHON_NAMES.get(name)}.`;
  if (PAGE_GLOBALS.includes(name)) return `Cells do not run on the notebook's page, so they have no ${name}.`;
  if (context.platform === "browser" && NODE_GLOBALS.includes(name))
    return `${name} is Node's, and a browser lacks it.`;
  if (NODE_MODULES.includes(name) && after.startsWith(".") && context.platform === "node")
    return `If you mean Node's module, add import ${name} from "node:${name}";`;
  return `If another cell declares ${name}, run that cell first (Run > Run All Above Selected Cell).`;
}

function moduleHint(name: string, { platform }: HintContext): string | undefined {
  if (/^[./]/.test(name)) return "The path of an import starts from the notebook's folder.";
  if (platform === "browser")
    return "In a browser, a cell can import gridbook, the packages that come with it and your own files, but no other package and none of Node's modules.";
  const [whole] = /^(@[^/]+\/)?[^/]+/.exec(name) ?? [name];
  if (whole !== name || name.includes(":")) return undefined;
  return `For a file of your own, write "./${name}". For a package from npm, first run a cell with !npm install ${name}`;
}

function typeHint(code: string, diagnostic: Diagnostic, context: HintContext): string | undefined {
  const { messageText, start, end } = diagnostic;
  const marked = code.slice(start.offset, end.offset);
  if (/(^Type|(on|of) type|to types?( '.*' and)?) 'Promise</.test(messageText)) return MISSING_AWAIT;
  if (CODES.arithmetic.includes(diagnostic.code) && /: Promise<|=> Promise</.test(context.describe(start.offset) ?? ""))
    return MISSING_AWAIT;
  if (diagnostic.code === CODES.awaitOutsideAsync) return "Put async before the function that holds this await.";
  if (diagnostic.code === CODES.noModule) return moduleHint(marked.slice(1, -1), context);
  if (diagnostic.code === CODES.usedBeforeDeclaration && context.wasDeclared(marked))
    return `This cell declares its own ${marked}. To build on an earlier cell's ${marked}, give the new one another name.`;
  if (/^Property 'append' does not exist on type '.*\[\]'/.test(messageText)) return "append is Python. Write push.";
  return undefined;
}

/** The hints for a cell's errors. Python's syntax confuses the compiler, so its hints stand alone. */
export function hintsFor(code: string, all: readonly Diagnostic[], context: HintContext): string[] {
  const lines = code.split("\n");
  const diagnostics = all.filter(({ fileName, start }) => !fileName && start.line < lines.length);
  const first = (hints: string[]): string[] => [...new Set(hints)].slice(0, MOST_HINTS);
  const syntax = diagnostics.flatMap(({ start }) => syntaxHint(lines[start.line] ?? "", context) ?? []);
  if (syntax.length > 0) return first(syntax);

  const imports = new Set<string>();
  const others = diagnostics.flatMap((diagnostic) => {
    const name = unknownName(diagnostic);
    if (!name) return typeHint(code, diagnostic, context) ?? [];
    if (!context.libraryNames().includes(name)) return nameHint(name, code, diagnostic, context);
    imports.add(name);
    return [];
  });
  const missing = `Add import { ${[...imports].sort().join(", ")} } from "gridbook"; or run the cell that has it.`;
  return first(imports.size > 0 ? [missing, ...others] : others);
}
