// Nothing outside a worker can stop its code without losing its variables, so the code must look for an interrupt
// itself. This adds those checks to compiled cells, and to the library when the site is built.
import ts from "@tslab/typescript-for-tslab";
import { type Edit, parse, rewrite, type Trace, walk } from "../shared/rewrite";

/** The name by which checked code reaches `checks` of interrupts.ts. */
export const CHECKS = "__checks__";

const CHECK = `--${CHECKS}.left < 0 && ${CHECKS}.look()`;

/**
 * Where checks go. "cell" has one in every loop and function. "library" leaves out the innermost arithmetic loops,
 * where a check would halve the speed, and the functions that do not call themselves. "catches" only keeps a `catch`
 * from taking an interrupt for a failure, as the other two do as well.
 */
export type Coverage = "cell" | "library" | "catches";

const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);

function contains(root: ts.Node, wanted: (node: ts.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => (found ||= wanted(node)));
  return found;
}

/** A counted loop that holds no other loop, and calls nothing but Math's functions. It cannot run for long. */
function isArithmetic(loop: ts.IterationStatement): boolean {
  const mayLast = (node: ts.Node): boolean =>
    isLoop(node) || ts.isNewExpression(node) || (ts.isCallExpression(node) && !node.getText().startsWith("Math."));
  return ts.isForStatement(loop) && Boolean(loop.condition && loop.incrementor) && !contains(loop.statement, mayLast);
}

function callsItself(node: ts.Node, body: ts.Node): boolean {
  const name = ts.getNameOfDeclaration(node as ts.Declaration)?.getText();
  const isOwn = (callee: string): boolean => callee === name || callee === `this.${name}`;
  return contains(body, (inner) => ts.isCallExpression(inner) && isOwn(inner.expression.getText()));
}

function checkBefore(body: ts.Node, edit: Edit): void {
  if (ts.isBlock(body)) {
    // A directive such as "use strict" counts only at the very start.
    const [first] = body.statements;
    const isDirective = first && ts.isExpressionStatement(first) && ts.isStringLiteral(first.expression);
    return edit(isDirective ? first.end : body.getStart() + 1, `;${CHECK};`);
  }
  const isValue = ts.isArrowFunction(body.parent);
  edit(body.getStart(), isValue ? `(${CHECK}, ` : `{${CHECK};`);
  edit(body.end, isValue ? ")" : "}");
}

/** Adds the checks to compiled JavaScript, in which every statement ends in a semicolon or a brace. */
export function addChecks(compiled: string, coverage: Coverage): { code: string; trace: Trace } {
  return rewrite(parse(compiled), (node, edit) => {
    const body = ts.isFunctionLike(node) ? (node as ts.FunctionLikeDeclaration).body : undefined;
    if (ts.isCatchClause(node)) edit(node.block.getStart() + 1, `${CHECKS}.pass();`);
    else if (coverage === "catches") return;
    else if (isLoop(node) && (coverage === "cell" || !isArithmetic(node))) checkBefore(node.statement, edit);
    else if (body && (coverage === "cell" || callsItself(node, body))) checkBefore(body, edit);
  });
}
