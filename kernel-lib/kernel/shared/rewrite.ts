// Small rewrites of a cell, before and after tslab compiles it.
import ts from "@tslab/typescript-for-tslab";

/** The global through which compiled cells reach `guards` of awaits.ts. */
export const GUARDS = "__gridbook__";

export type Edit = (start: number, text: string, end?: number) => void;

/** Parses code as a module, where `await` may stand at the top level. */
export function parse(code: string): ts.SourceFile {
  const setExternalModuleIndicator = (file: ts.SourceFile): void =>
    void Object.assign(file, { externalModuleIndicator: true });
  const options = { languageVersion: ts.ScriptTarget.Latest, setExternalModuleIndicator };
  return ts.createSourceFile("cell.ts", code, options, true);
}

/** The syntax errors of a parsed file, in the order in which they were met. */
export function syntaxErrors(file: ts.SourceFile): readonly ts.DiagnosticWithLocation[] {
  return (file as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
}

export function walk(node: ts.Node, visit: (node: ts.Node) => void): void {
  visit(node);
  node.forEachChild((child) => walk(child, visit));
}

/** Leads from a line and column of some output, both counted from 0, back to those of its input. */
export type Trace = (line: number, column: number) => [number, number];

/**
 * Applies the edits that `visit` asks for: each puts `text` at `start`, in place of everything up to `end`. Those at
 * one place are applied in the order asked, after `prelude`. No edit may add or remove a line.
 */
export function rewrite(
  file: ts.SourceFile,
  visit: (node: ts.Node, edit: Edit) => void,
  prelude?: (edit: Edit) => void,
): { code: string; trace: Trace } {
  const edits: { start: number; text: string; end: number }[] = [];
  walk(file, (node) => visit(node, (start, text, end = start) => edits.push({ start, text, end })));
  prelude?.((start, text, end = start) => edits.unshift({ start, text, end }));
  let code = "";
  let copied = 0;
  const growths: { line: number; character: number; growth: number }[] = [];
  for (const { start, text, end } of edits.sort((a, b) => a.start - b.start)) {
    code += file.text.slice(copied, start) + text;
    copied = end;
    growths.push({ ...file.getLineAndCharacterOfPosition(start), growth: text.length - (end - start) });
  }
  return { code: code + file.text.slice(copied), trace: traceThrough(growths) };
}

/** Undoes the shifts that edits, in order, made along their lines. */
function traceThrough(growths: readonly { line: number; character: number; growth: number }[]): Trace {
  return (line, shifted) => {
    const undo = (column: number, { character, growth }: (typeof growths)[number]): number =>
      column > character ? Math.max(character, column - growth) : column;
    return [line, growths.filter((edit) => edit.line === line).reduce(undo, shifted)];
  };
}

/**
 * tslab exports a cell's declarations itself, and refuses pasted ones that say `export`. The values of a `const enum`
 * would be copied into functions, which would then miss a new declaration. Both words are blanked, so positions are kept.
 */
export function blankModifiers(source: string): string {
  return rewrite(parse(source), (node, edit) => {
    const isExport = node.kind === ts.SyntaxKind.ExportKeyword && ts.isSourceFile(node.parent.parent);
    if (isExport || (node.kind === ts.SyntaxKind.ConstKeyword && ts.isEnumDeclaration(node.parent))) {
      edit(node.getStart(), " ".repeat(node.getWidth()), node.end);
    }
  }).code;
}

/**
 * tslab turns each name that an earlier cell declared into a property access. It misses the `x` of `{ x }`, and wrongly
 * takes the key of `const { key: y } = earlier` for such a name. Writing `{ x: x }` and `{ "key": y }` mends both.
 */
export function spellOutProperties(source: string): string {
  return rewrite(parse(source), (node, edit) => {
    if (ts.isShorthandPropertyAssignment(node)) edit(node.getStart(), `${node.name.text}: `);
    else if (ts.isBindingElement(node) && node.propertyName && ts.isIdentifier(node.propertyName)) {
      edit(node.propertyName.getStart(), `"${node.propertyName.text}"`, node.propertyName.end);
    }
  }).code;
}

/** Passes every awaited value through a guard, and tells whether the cell itself waits, by `await` or `for await`. */
export function guardAwaits(compiled: string): { code: string; trace: Trace; waits: boolean } {
  let waits = false;
  const guarded = rewrite(parse(compiled), (node, edit) => {
    if (!ts.isAwaitExpression(node) && !(ts.isForOfStatement(node) && node.awaitModifier)) return;
    edit(node.expression.getStart(), `${GUARDS}.${ts.isAwaitExpression(node) ? "value" : "items"}(`);
    edit(node.expression.end, ")");
    waits ||= !ts.findAncestor(node, ts.isFunctionLike);
  });
  return { ...guarded, waits };
}
