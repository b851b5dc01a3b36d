// Small rewrites of a cell, before and after tslab compiles it.
import ts from "@tslab/typescript-for-tslab";

/** The global through which compiled cells reach `guards` of interrupts.ts. */
export const GUARDS = "__gridbook__";

type Edit = (start: number, text: string, end?: number) => void;

function parse(code: string): ts.SourceFile {
  return ts.createSourceFile("cell.ts", `${code}\nexport {};`, ts.ScriptTarget.Latest, true);
}

function walk(node: ts.Node, visit: (node: ts.Node) => void): void {
  visit(node);
  node.forEachChild((child) => walk(child, visit));
}

/** Applies the edits that `visit` asks for: each puts `text` at `start`, in place of everything up to `end`. */
function rewrite(code: string, visit: (node: ts.Node, edit: Edit) => void): string {
  const edits: { start: number; text: string; end: number }[] = [];
  walk(parse(code), (node) => visit(node, (start, text, end = start) => edits.push({ start, text, end })));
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
  return rewrite(source, (node, edit) => {
    if (node.kind === ts.SyntaxKind.ExportKeyword && ts.isSourceFile(node.parent.parent)) {
      edit(node.getStart(), " ".repeat(node.getWidth()), node.end);
    }
  });
}

/**
 * tslab turns each name that an earlier cell declared into `exports.name`. It misses the `x` of `{ x }`, and wrongly
 * takes the key of `const { key: y } = earlier` for such a name. Writing `{ x: x }` and `{ "key": y }` mends both.
 */
export function spellOutProperties(source: string): string {
  return rewrite(source, (node, edit) => {
    if (ts.isShorthandPropertyAssignment(node)) edit(node.getStart(), `${node.name.text}: `);
    else if (ts.isBindingElement(node) && node.propertyName && ts.isIdentifier(node.propertyName)) {
      edit(node.propertyName.getStart(), `"${node.propertyName.text}"`, node.propertyName.end);
    }
  });
}

/** Passes every awaited value through a guard, and tells whether the cell itself waits, by `await` or `for await`. */
export function guardAwaits(compiled: string): { code: string; waits: boolean } {
  let waits = false;
  const code = rewrite(compiled, (node, edit) => {
    if (!ts.isAwaitExpression(node) && !(ts.isForOfStatement(node) && node.awaitModifier)) return;
    edit(node.expression.getStart(), `${GUARDS}.${ts.isAwaitExpression(node) ? "value" : "items"}(`);
    edit(node.expression.end, ")");
    waits ||= !ts.findAncestor(node, ts.isFunctionLike);
  });
  return { code, waits };
}

/** The position of the function's name in the innermost call whose brackets hold `position`. */
export function calleeAround(source: string, position: number): number | undefined {
  let callee: number | undefined;
  walk(parse(source), (node) => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return;
    if (node.expression.end < position && position <= node.end) callee = node.expression.end - 1;
  });
  return callee;
}
