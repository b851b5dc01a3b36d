import assert from "node:assert/strict";
import { isBuiltin } from "node:module";
import { test } from "node:test";
import ts from "@tslab/typescript-for-tslab";
import { compilerFiles } from "../../scripts/site/packages";

test("a browser's compiler finds every package that a declaration file imports", () => {
  const texts = compilerFiles();
  const files = { fileExists: (file) => file in texts, readFile: (file) => texts[file] };
  const options = { moduleResolution: ts.ModuleResolutionKind.Node10 };
  // danfojs's option types are `any` in an installed gridbook too, and cells see only tslab's public API.
  const checked = Object.keys(texts).filter(
    (file) => /\.d\.ts$/.test(file) && !/danfojs\/|tslab\/dist\/(?!public)/.test(file),
  );
  const missing = checked.flatMap((file) =>
    ts
      .preProcessFile(texts[file])
      .importedFiles.map(({ fileName }) => fileName)
      .filter((name) => !isBuiltin(name) && !texts[file].includes(`declare module '${name}'`))
      .filter((name) => !ts.resolveModuleName(name, file, options, files).resolvedModule)
      .map((name) => `${file}: ${name}`),
  );
  assert.ok(checked.length > 100);
  assert.deepEqual(missing, []);
});
