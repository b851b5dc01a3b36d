// Answers the editor's questions: Tab, Shift+Tab, and whether a console should run what has been typed.
import ts from "@tslab/typescript-for-tslab";
import type { Content } from "./messages";
import { parse, syntaxErrors, walk } from "./rewrite";
import type { Tslab } from "./tslab";

/** Jupyter counts positions in code points, and TypeScript in UTF-16 units. */
const toUnits = (code: string, points: number): number => [...code].slice(0, points).join("").length;
const toPoints = (code: string, units: number): number => [...code.slice(0, units)].length;

/** TypeScript's error codes for text that is still open at the end. */
const UNTERMINATED = { string: 1002, comment: 1010, regex: 1161, template: 1160 };

/** Code is incomplete if more lines could mend its first syntax error, and invalid if none could. */
export function isComplete(code: string): Content {
  const file = parse(code);
  const [error] = syntaxErrors(file);
  if (!error) return { status: "complete" };
  if (error.code === UNTERMINATED.template || error.code === UNTERMINATED.comment)
    return { status: "incomplete", indent: "" };
  const endsWithLine = error.code === UNTERMINATED.string || error.code === UNTERMINATED.regex;
  if (endsWithLine || error.start < file.endOfFileToken.pos) return { status: "invalid" };
  const line = code.trimEnd().split("\n").at(-1) ?? "";
  return { status: "incomplete", indent: line.replace(/\S.*/, "") + (/[{([]$/.test(line) ? "  " : "") };
}

const isCall = (node: ts.Node): node is ts.CallExpression | ts.NewExpression =>
  ts.isCallExpression(node) || ts.isNewExpression(node);

/** The name that is called, as `f` is in `a.f()`. */
function calleeOf({ expression }: ts.CallExpression | ts.NewExpression): ts.Node {
  return ts.isPropertyAccessExpression(expression) ? expression.name : expression;
}

/** The names to describe at a position: the function whose brackets hold it, then the name that it touches. */
function namesAround(code: string, position: number): ts.Node[] {
  let name: ts.Node | undefined, called: ts.Node | undefined, justClosed: ts.Node | undefined;
  let isCallee = false;
  walk(parse(code), (node) => {
    const touches = (other: ts.Node): boolean => other.getStart() <= position && position <= other.end;
    if ((ts.isMemberName(node) || node.kind === ts.SyntaxKind.ThisKeyword) && node.getWidth() > 0 && touches(node))
      name = node;
    if (!isCall(node) || !node.arguments) return;
    isCallee ||= touches(calleeOf(node));
    const isOpen = node.arguments.end === node.end;
    const beforeEnd = position < node.end || (isOpen && code.slice(node.end, position).trim() === "");
    if (node.arguments.pos <= position && beforeEnd) called = calleeOf(node);
    else if (position === node.end) justClosed = calleeOf(node);
  });
  return (isCallee ? [name] : [called ?? justClosed, name]).filter((node) => node !== undefined);
}

export class Editor {
  private names: readonly string[] | undefined;

  constructor(private readonly tslab: Tslab) {}

  /** All that "gridbook" exports, types included. */
  libraryNames(): readonly string[] {
    if (!this.names) {
      const entries = this.tslab.complete('import {  } from "gridbook";', "import { ".length).original?.entries ?? [];
      this.names = entries.filter(({ kind }) => kind !== ts.ScriptElementKind.keyword).map(({ name }) => name);
    }
    return this.names;
  }

  /** The names in scope come first, then those of gridbook that are not imported yet. */
  complete(code: string, cursor: number): Content {
    const { start, end, candidates, original } = this.tslab.complete(code, toUnits(code, cursor));
    const typed = code.slice(start, end).toLowerCase();
    const takesAnyName = original?.entries.some(({ name }) => name === "globalThis") && !original.isMemberCompletion;
    const unimported = takesAnyName ? this.libraryNames().filter((name) => name.toLowerCase().startsWith(typed)) : [];
    const starting = candidates.filter((name) => name.toLowerCase().startsWith(typed));
    return {
      matches: [...new Set([...starting, ...unimported, ...candidates])],
      cursor_start: toPoints(code, start),
      cursor_end: toPoints(code, end),
      metadata: {},
    };
  }

  inspect(code: string, cursor: number): Content {
    const texts = namesAround(code, toUnits(code, cursor)).flatMap((name) => this.describe(code, name) ?? []);
    const found = texts.length > 0;
    return { found, data: found ? { "text/plain": texts.join("\n\n") } : {}, metadata: {} };
  }

  /** TypeScript describes a name that it does not know as "any". One of gridbook's is described as if imported. */
  private describe(code: string, name: ts.Node): string | undefined {
    const text = this.help(code, name.end - 1);
    if (text && text !== "any") return text;
    const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
    if (isMember || !this.libraryNames().includes(name.getText())) return undefined;
    const line = `import { ${name.getText()} } from "gridbook";\n`;
    return this.help(line + code, line.length + name.end - 1);
  }

  private help(code: string, position: number): string | undefined {
    const text = this.tslab.describe(code, position);
    const options = text && this.tslab.describeOptions(code, position);
    return options ? `${text}\n\n${options}` : text;
  }
}
