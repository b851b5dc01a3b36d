// Compiles a cell or a user's file to CommonJS, in which its imports go through the loader of modules.ts.
import ts from "@tslab/typescript-for-tslab";

/** The variable through which compiled code reaches its `Importer`. Code is free to declare a `require` of its own. */
export const IMPORTER = "__import__";

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  newLine: ts.NewLineKind.LineFeed,
  jsx: ts.JsxEmit.React,
  experimentalDecorators: true,
  esModuleInterop: true,
  inlineSourceMap: true,
};

export interface Compiled {
  /** It ends in a source map. */
  readonly code: string;
  /** What the import statements name, in order, without those that import only types. */
  readonly imports: readonly string[];
}

const member = (name: string): ts.Expression =>
  ts.factory.createPropertyAccessExpression(ts.factory.createIdentifier(IMPORTER), name);

/** A transformer that replaces each node for which `replace` gives another. Children are replaced first. */
function replacing(replace: (node: ts.Node) => ts.Node | undefined): ts.TransformerFactory<ts.SourceFile> {
  return (context) => {
    const visit = (node: ts.Node): ts.Node => {
      const visited = ts.visitEachChild(node, visit, context);
      return replace(visited) ?? visited;
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}

/** `import(name)` and `import.meta`, which CommonJS has no match for. */
function replaceImportExpression(node: ts.Node): ts.Node | undefined {
  if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return member("meta");
  if (!ts.isCallExpression(node) || node.expression.kind !== ts.SyntaxKind.ImportKeyword) return undefined;
  return ts.factory.updateCallExpression(node, member("namespace"), undefined, node.arguments);
}

/** Whether a node is the `require` that the compiler wrote for an import statement. It has no place in the source. */
const isImport = (node: ts.Node): node is ts.CallExpression =>
  ts.isCallExpression(node) &&
  ts.isIdentifier(node.expression) &&
  node.expression.text === "require" &&
  node.expression.pos < 0;

/** A cell waits at each import. A file does not, as it may be required: the loader fetches its imports beforehand. */
export function toCommonJS(source: string, file?: string): Compiled {
  const imports: string[] = [];
  function replaceImport(node: ts.Node): ts.Node | undefined {
    if (!isImport(node)) return undefined;
    imports.push((node.arguments[0] as ts.StringLiteral).text);
    const call = ts.factory.updateCallExpression(node, member(file ? "require" : "load"), undefined, node.arguments);
    return file ? call : ts.factory.createAwaitExpression(call);
  }
  const { outputText } = ts.transpileModule(source, {
    // The compiler would leave a .mts or .mjs file as an ES module.
    fileName: file?.replace(/\.[cm]([jt]s)$/, ".$1") ?? "cell.js",
    compilerOptions: { ...OPTIONS, noImplicitUseStrict: !file },
    transformers: { before: [replacing(replaceImportExpression)], after: [replacing(replaceImport)] },
  });
  return { code: outputText, imports };
}
