// Compiles and runs cells with tslab's converter and executor, with our rewrites between the two. This reaches into
// tslab, whose version is pinned for that reason. Its sockets are not used.
import type { CompletionInfo, Converter, ConvertResult, Diagnostic } from "tslab/dist/converter";
import { guards } from "./awaits";
import type { Content } from "./messages";
import { registerCell, traceOf } from "./origins";
import { withParameters } from "./parameters";
import type { Platform } from "./platform";
import { blankExports, guardAwaits, GUARDS, parse, spellOutProperties, type Trace } from "./rewrite";
import { toCommonJS, typescriptForTslab } from "./typescript";
import { declaredNames, shareVariables, VARIABLES, Variables } from "./variables";

/** How a cell ended. */
export type Outcome = { value: unknown } | { error: unknown } | { diagnostics: Diagnostic[] };

export interface Tslab {
  execute(code: string): Promise<Outcome>;
  /** Undoes the declarations of a cell that will never end. */
  abandon(): void;
  complete(code: string, position: number): CompletionInfo;
  /** The type and doc comment of the name at a position. */
  describe(code: string, position: number): string | undefined;
}

const unchanged = (code: string): { code: string; trace: Trace } => ({ code, trace: (...place) => place });

/** Starts tslab. `display` receives what cells show through tslab's own `display` API. */
export function startTslab(platform: Platform, display: (content: Content, update: boolean) => void): Tslab {
  const { uninterrupted, makeInterruptible = unchanged } = platform;
  const { createConverter, createExecutor, printQuickInfo } = platform.loadTslab(typescriptForTslab(platform), display);
  const variables = new Variables();
  Object.defineProperties(globalThis, {
    [GUARDS]: { value: guards },
    [VARIABLES]: { value: (name: string) => variables.box(name) },
  });

  const plain = createConverter();
  let outcome: Outcome;
  const report = (diagnostics: Diagnostic[]): Diagnostic[] => {
    if (diagnostics.length > 0) outcome = { diagnostics };
    return diagnostics;
  };

  /** tslab gives each imported file's output only once, so it is kept from every compile until a cell runs. */
  const importedFiles: NonNullable<ConvertResult["sideOutputs"]> = [];
  function compile(declarations: string, source: string): ConvertResult {
    const result = plain.convert(declarations, source);
    importedFiles.push(...(result.sideOutputs ?? []));
    return result;
  }

  /** TypeScript declares no `var` that stands in a block or a loop. Later cells get its type if that is a simple one. */
  function nestedVariables(declarations: string, source: string, names: readonly string[]): string {
    const topLevel = new Set(parse(source).statements.flatMap(declaredNames));
    const declare = (name: string): string => {
      const use = `${source}\n;${name}`;
      const text = printQuickInfo(plain.inspect(declarations, use, use.length - 1));
      return `declare var ${name}: ${/: ((number|string|boolean)(\[\])*)$/m.exec(text)?.[1] ?? "any"};\n`;
    };
    return names
      .filter((name) => !topLevel.has(name))
      .map(declare)
      .join("");
  }

  function convert(declarations: string, written: string): ConvertResult {
    const compiles = (trial: string): boolean => compile(declarations, trial).diagnostics.length === 0;
    const source = blankExports(withParameters(written, compiles));
    const result = compile(declarations, spellOutProperties(source));
    if (result.diagnostics.length > 0) {
      // Positions must be those of the text that the user wrote.
      const { diagnostics } = compile(declarations, source);
      return { diagnostics: report(diagnostics.length > 0 ? diagnostics : result.diagnostics) };
    }
    const { output: module = "" } = result;
    const shared = shareVariables(module);
    const script = toCommonJS(shared.code);
    const guarded = guardAwaits(script);
    const { code, trace } = makeInterruptible(guarded.code);
    const sideOutputs = importedFiles
      .splice(0)
      .map((file) => ({ ...file, data: makeInterruptible(guardAwaits(toCommonJS(file.data)).code).code }));
    const declOutput = result.declOutput + nestedVariables(declarations, source, shared.names);
    const name = registerCell(written, [traceOf(module), shared.trace, traceOf(script), guarded.trace, trace]);
    variables.begin(shared.names);
    return {
      ...result,
      declOutput,
      output: code + name,
      hasToplevelAwait: guarded.waits,
      sideOutputs,
    };
  }

  const converter: Converter = {
    ...plain,
    addModule: (...module) => report(uninterrupted(() => plain.addModule(...module))),
    convert: (declarations, source) => uninterrupted(() => convert(declarations, source)),
  };
  const executor = createExecutor(
    platform.workingFolder,
    { node: converter, browser: converter, close: plain.close },
    {
      log: (value) => (outcome = { value }),
      error: (error) => "diagnostics" in outcome || (outcome = { error }),
    },
  );

  return {
    async execute(code) {
      outcome = { value: undefined };
      if (await executor.execute(code)) variables.commit();
      else variables.rollBack();
      return outcome;
    },
    abandon: () => variables.rollBack(),
    complete: (code, position) => uninterrupted(() => executor.complete(code, position)),
    describe(code, position) {
      const info = uninterrupted(() => executor.inspect(code, position));
      return info && printQuickInfo(info);
    },
  };
}
