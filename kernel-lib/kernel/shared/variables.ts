// Each of a notebook's top-level variables lives in a box, which every cell that uses its name shares. So a function sees
// the latest value, whichever cell assigned or declared it, as in a Python notebook.
import ts from "@tslab/typescript-for-tslab";
import { type Edit, parse, rewrite, type Trace, walk } from "./rewrite";

/** The global function that gives compiled cells the box of a name. */
export const VARIABLES = "__notebook__";

/** A cell's constant for a box. Looking the name up at each use would make a loop ten times as slow. */
const boxOf = (name: string): string => `${name}$box`;

/** An error's message, with the variables that it quotes named as the user knows them. */
export const withoutBoxes = (message: string): string => message.replaceAll(`${boxOf("")}.value`, "");

/** The names that a declaration's name or pattern binds. */
function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

/** A checker that knows one file, which is enough to tell which declaration a name refers to. */
function checkerOf(file: ts.SourceFile): ts.TypeChecker {
  const host: ts.CompilerHost = {
    getSourceFile: () => file,
    getDefaultLibFileName: () => "",
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    getNewLine: () => "\n",
    useCaseSensitiveFileNames: () => true,
    fileExists: () => false,
    readFile: () => undefined,
    writeFile() {},
  };
  const options = { noLib: true, noResolve: true, types: [], target: ts.ScriptTarget.Latest };
  return ts.createProgram([file.fileName], options, host).getTypeChecker();
}

/** The names in the `export { ... }` that tslab appends, which are all of the cell's top-level values. */
function exportedNames(file: ts.SourceFile): Set<string> {
  const clauses = file.statements.filter(ts.isExportDeclaration).filter((statement) => !statement.moduleSpecifier);
  return new Set(
    clauses.flatMap(({ exportClause: list }) =>
      list && ts.isNamedExports(list) ? list.elements.map(({ name }) => name.text) : [],
    ),
  );
}

/** Whether a node is what tslab wrote for a name that an earlier cell declared. */
const isEarlierVariable = (node: ts.Node): node is ts.PropertyAccessExpression =>
  ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === VARIABLES;

/** Whether a use comes before its variable can be stored: in the class itself, or in a default of the same pattern. */
function isEarlyUse(use: ts.Node, declaration: ts.Node): boolean {
  if (ts.isClassDeclaration(declaration)) return Boolean(ts.findAncestor(use, (node) => node === declaration));
  const pattern = ts.findAncestor(declaration, ts.isVariableDeclaration)?.name;
  return Boolean(ts.findAncestor(use, (node) => (ts.isFunctionLike(node) ? "quit" : node === pattern)));
}

/**
 * Rewrites a compiled cell so that its top-level names are the notebook's variables, and lists those names. Each
 * declaration stays, so that functions and classes keep their names, and is followed by storing its value:
 * `let p = 1; const f = () => p` acts as `let p = 1; p$box.value = p; const f = () => p$box.value; f$box.value = f`.
 */
export function shareVariables(module: string): { code: string; trace: Trace; names: string[] } {
  const file = parse(module);
  const exported = exportedNames(file);
  const checker = checkerOf(file);
  const isTopLevel = (declaration: ts.Node): boolean => {
    if (ts.findAncestor(declaration, ts.isImportDeclaration) || declaration.parent === file) return true;
    const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    if (!ts.isVariableDeclaration(root) || !ts.isVariableDeclarationList(root.parent)) return false;
    if (root.parent.flags & ts.NodeFlags.BlockScoped)
      return ts.isVariableStatement(root.parent.parent) && root.parent.parent.parent === file;
    return !ts.findAncestor(root, (node) => ts.isFunctionLike(node) || ts.isClassStaticBlockDeclaration(node));
  };
  const names = new Set<string>();
  const used = new Set<string>();
  const valueOf = (name: string): string => (used.add(name), `${boxOf(name)}.value`);
  /** What JavaScript hoists: functions with their values, and each `var` without. */
  const hoisted: string[] = [];
  const store = (list: readonly string[]): string => {
    for (const name of list) names.add(name);
    return list.map((name) => `${valueOf(name)} = ${name}`).join(", ");
  };

  /** An import is a view of its module's variable, which the module may change. */
  function follow(name: string): string {
    names.add(name);
    used.add(name);
    return `${boxOf(name)}.follow(() => ${name});`;
  }

  function storeVariable(node: ts.VariableDeclaration, edit: Edit): void {
    const bound = boundNames(node.name).filter((name) => exported.has(name));
    if (bound.length === 0) return;
    const isVar = !(node.parent.flags & ts.NodeFlags.BlockScoped);
    if (isVar) hoisted.unshift(store(bound));
    const loop = node.parent.parent;
    if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) {
      edit(loop.statement.pos, `{ ${store(bound)}; `);
      edit(loop.statement.end, " }");
    } else if (node.initializer || !isVar) edit(node.end, `, {} = [${store(bound)}]`);
  }

  function redirectUse(node: ts.Identifier, edit: Edit): void {
    const isName = (node.parent as ts.NamedDeclaration).name === node || ts.isImportSpecifier(node.parent);
    if (isName || !exported.has(node.text)) return;
    const declaration = checker.getSymbolAtLocation(node)?.declarations?.[0];
    if (declaration && isTopLevel(declaration) && !isEarlyUse(node, declaration))
      edit(node.getStart(), valueOf(node.text), node.end);
  }

  function visit(node: ts.Node, edit: Edit): void {
    if (ts.isIdentifier(node)) redirectUse(node, edit);
    else if (isEarlierVariable(node)) edit(node.getStart(), valueOf(node.name.text), node.end);
    else if (ts.isVariableDeclaration(node) && isTopLevel(node)) storeVariable(node, edit);
    else if (node.parent !== file) return;
    else if (ts.isFunctionDeclaration(node) && node.name) hoisted.push(store([node.name.text]));
    else if (ts.isClassDeclaration(node) && node.name) edit(node.end, ` ${store([node.name.text])};`);
    else if (ts.isImportDeclaration(node)) edit(node.end, ` ${declaredNames(node).map(follow).join(" ")}`);
    else if (ts.isExportDeclaration(node) && !node.moduleSpecifier) edit(node.getStart(), "export {};", node.end);
  }

  function prelude(edit: Edit): void {
    const boxes = [...used].map((name) => `const ${boxOf(name)} = ${VARIABLES}("${name}"); `);
    // "use strict" counts only as the first statement.
    edit(/^(["'])use strict\1;/.exec(module)?.[0].length ?? 0, `${boxes.join("")}${hoisted.join(", ")};`);
  }

  return { ...rewrite(file, visit, prelude), names: [...names] };
}

/** The names that a top-level statement declares. */
export function declaredNames(statement: ts.Statement): string[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name));
  const names: string[] = [];
  const note = (node: ts.Node): void => {
    const { name } = node as ts.NamedDeclaration;
    if (name && ts.isIdentifier(name)) names.push(name.text);
  };
  if (ts.isImportDeclaration(statement)) walk(statement, note);
  else note(statement);
  return names;
}

/** Holds one variable. Its own `value` property hides these accessors once it has been set. */
class Box {
  /** Whether a cell has set out to give it a value. One that only says `declare const x` has not. */
  isDeclared = false;

  constructor(private readonly name: string) {}

  get value(): unknown {
    if (this.isDeclared) throw new ReferenceError(`Cannot access '${this.name}' before initialization`);
    return undefined;
  }

  set value(value: unknown) {
    Object.defineProperty(this, "value", { value, writable: true, configurable: true });
  }

  /** Makes the variable read as `get` does, until it is set. */
  follow(get: () => unknown): void {
    const set = (value: unknown): boolean => Reflect.set(Box.prototype, "value", value, this);
    Object.defineProperty(this, "value", { get, set, configurable: true });
  }
}

/** The notebook's variables. A cell's declarations can be undone, since later cells get its types only if it ends well. */
export class Variables {
  private readonly boxes = new Map<string, Box>();
  private readonly replaced = new Map<Box, PropertyDescriptor>();

  box(name: string): Box {
    const box = this.boxes.get(name) ?? new Box(name);
    this.boxes.set(name, box);
    return box;
  }

  /** Prepares for a cell that declares these names. */
  begin(names: readonly string[]): void {
    for (const box of names.map((name) => this.box(name))) {
      box.isDeclared = true;
      const earlier = Object.getOwnPropertyDescriptor(box, "value");
      if (earlier) this.replaced.set(box, earlier);
    }
  }

  commit(): void {
    this.replaced.clear();
  }

  /** Gives the names that the unfinished cell declared their earlier values. New names stay, for its timers and widgets. */
  rollBack(): void {
    for (const [box, earlier] of this.replaced) Object.defineProperty(box, "value", earlier);
    this.replaced.clear();
  }
}
