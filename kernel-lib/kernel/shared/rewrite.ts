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

/** Applies the edits that `visit` asks for: each puts `text` at `start`, in place of everything up to `end`. */
export function rewrite(file: ts.SourceFile, visit: (node: ts.Node, edit: Edit) => void): string {
  const code = file.text;
  const edits: { start: number; text: string; end: number }[] = [];
  walk(file, (node) => visit(node, (start, text, end = start) => edits.push({ start, text, end })));
  let result = "";
  let copied = 0;
  for (const { start, text, end } of edits.sort((a, b) => a.start - b.start)) {
    result += code.slice(copied, start) + text;
    copied = end;
  }
  return result + code.slice(copied);
}

/** tslab exports a cell's declarations itself, and refuses pasted ones that say `export`. Positions are kept. */
export function blankExports(source: string): string {
  return rewrite(parse(source), (node, edit) => {
    if (node.kind === ts.SyntaxKind.ExportKeyword && ts.isSourceFile(node.parent.parent)) {
      edit(node.getStart(), " ".repeat(node.getWidth()), node.end);
    }
  });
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
  });
}

/** Passes every awaited value through a guard, and tells whether the cell itself waits, by `await` or `for await`. */
export function guardAwaits(compiled: string): { code: string; waits: boolean } {
  let waits = false;
  const code = rewrite(parse(compiled), (node, edit) => {
    if (!ts.isAwaitExpression(node) && !(ts.isForOfStatement(node) && node.awaitModifier)) return;
    edit(node.expression.getStart(), `${GUARDS}.${ts.isAwaitExpression(node) ? "value" : "items"}(`);
    edit(node.expression.end, ")");
    waits ||= !ts.findAncestor(node, ts.isFunctionLike);
  });
  return { code, waits };
}
