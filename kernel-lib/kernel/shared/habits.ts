// What a cell may hold beyond TypeScript: `%%time`, `!command` lines, and a record as its last value.
import ts from "@tslab/typescript-for-tslab";
import { parse, rewrite, syntaxErrors, type Trace, walk } from "./rewrite";

/** The global function that runs a `!command` line. */
export const SHELL = "__shell__";

const TIME = /^(\s*)%%time(?=[ \t]*(\r?\n|$))/;
/** A line that starts with ! and a program's name or path. Groups: the indent, the command, and its first word. */
const COMMAND = /^([ \t]*)![ \t]*((?=[A-Za-z_./~$])([\w$]*).*)/;
/** A word that another word, a path or a quote follows, which no TypeScript expression starts with. */
const TWO_WORDS = /^[\w$]+\s+(?!(in|instanceof|as)\s)([\w"'~]|\.\.?\/|--[a-z])/;
const KEYWORDS = ["true", "false", "null", "this", "await", "new", "typeof", "void", "function", "async"];
const BITWISE = /^(&|\||<<|>>>?)=?$/;

export interface Expanded {
  /** Plain TypeScript, with each line where it was. */
  readonly code: string;
  /** Leads back to the columns that the user wrote. */
  readonly trace: Trace;
  readonly isTimed: boolean;
}

/** Whether a statement may start on a line, which it may not inside a comment, a template or an expression. */
function startsStatement(before: readonly string[], after: readonly string[]): boolean {
  const start = before.join("\n").length + Math.min(before.length, 1);
  const file = parse([...before, "debugger;", ...after].join("\n"));
  let found = false;
  walk(file, (node) => (found ||= ts.isDebuggerStatement(node) && node.getStart() === start));
  return found && !syntaxErrors(file).some((error) => error.start === start);
}

/** Turns `!command` lines into calls. `!name` stays a negation if a variable has that name. */
function expandCommands(code: string, isVariable: (name: string) => boolean): string {
  const lines = code.split("\n");
  if (!lines.some((line) => COMMAND.test(line))) return code;
  const declared = new Set<string>();
  walk(parse(lines.filter((line) => !COMMAND.test(line)).join("\n")), (node) => {
    const { name } = node as ts.NamedDeclaration;
    const isMember = ts.isPropertyAccessExpression(node) || ts.isObjectLiteralElement(node);
    if (name && ts.isIdentifier(name) && !isMember) declared.add(name.text);
  });
  const isKnown = (name: string): boolean => declared.has(name) || isVariable(name);

  for (const [i, line] of lines.entries()) {
    const [, indent, command, word] = COMMAND.exec(line) ?? [];
    if (!command || KEYWORDS.includes(word)) continue;
    const isCall = /^[\w$.]+\(/.test(command);
    if ((isKnown(word) || word in globalThis || isCall) && !TWO_WORDS.test(command)) continue;
    if (!startsStatement(lines.slice(0, i), lines.slice(i + 1))) continue;
    // As in IPython, {name} stands for a variable's value.
    const text = JSON.stringify(command).replace(/(?<!\$)\{([\w$]+)\}/g, (whole, name) =>
      isKnown(name) ? `" + String(${name}) + "` : whole,
    );
    lines[i] = `${indent}await (globalThis as any).${SHELL}(${text});`;
  }
  return lines.join("\n");
}

/** The length of the record that some code consists of, or undefined if it is anything else, such as a block. */
function recordLength(code: string): number | undefined {
  const file = parse(`_=${code}`);
  const [statement, ...others] = file.statements;
  if (syntaxErrors(file).length > 0 || !others.every(ts.isEmptyStatement)) return undefined;
  const record = ((statement as ts.ExpressionStatement).expression as ts.BinaryExpression).right;
  if (!record || !ts.isObjectLiteralExpression(record)) return undefined;
  // `{ x = 1 }` and `{ if (x) {} }` also parse as records.
  const isAssignment = (field: ts.Node): boolean => ts.isShorthandPropertyAssignment(field) && !!field.equalsToken;
  const { properties } = record;
  if (properties.some(isAssignment) || (properties.length > 0 && properties.every(ts.isMethodDeclaration)))
    return undefined;
  return record.end - "_=".length;
}

/** Puts brackets around a record that ends a cell, which JavaScript would read as a block. */
function bracketRecord(code: string): { code: string; trace: Trace } {
  const file = parse(code);
  let isDone = false;
  return rewrite(file, (node, edit) => {
    if (isDone || node.parent !== file || !ts.isBlock(node)) return;
    const length = recordLength(code.slice(node.getStart()));
    if (length === undefined) return;
    edit(node.getStart(), ";(");
    edit(node.getStart() + length, ")");
    isDone = true;
  });
}

export function expandHabits(written: string, isVariable: (name: string) => boolean): Expanded {
  const untimed = written.replace(TIME, "$1");
  return { ...bracketRecord(expandCommands(untimed, isVariable)), isTimed: untimed !== written };
}

/** A warning for a `^` that was probably meant as a power. A cell with other bitwise operators gets none. */
export function caretWarning(code: string): string | undefined {
  if (!code.includes("^")) return undefined;
  const file = parse(code);
  const operators: ts.Node[] = [];
  walk(file, (node) => ts.isBinaryExpression(node) && operators.push(node.operatorToken));
  const caret = operators.find(({ kind }) => kind === ts.SyntaxKind.CaretToken);
  if (!caret || operators.some((operator) => BITWISE.test(operator.getText()))) return undefined;
  const line = file.getLineAndCharacterOfPosition(caret.getStart()).line + 1;
  return `Warning: the ^ on line ${line} is a bitwise exclusive or. For a power, write x ** 2.\n`;
}
