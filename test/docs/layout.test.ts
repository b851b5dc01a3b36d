// The linter's rules on imports can fail.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { ESLint } from "eslint";

const eslint = new ESLint({ cwd: path.join(__dirname, "..", "..") });
const cases = [
  ["numeric/heap.ts", 'export * from "../core/errors";', []],
  ["numeric/new.ts", 'export * from "../grid/types";', ["imports/downwards"]],
  ["flow/new.ts", 'export * from "../diagram";', ["imports/downwards"]],
  ["unlisted/new.ts", 'export * from "../core";', ["imports/downwards"]],
  ["grid/types.ts", 'export type { Grid } from "./grid";', ["imports/no-circles"]],
  ["paths/new.ts", 'export * from "node:fs";', ["no-restricted-imports"]],
  ["paths/new.ts", "export const bytes = Buffer.alloc(1);", ["no-restricted-globals"]],
];

for (const [file, code, rules] of cases) {
  test(`${file}: ${code}`, async () => {
    const [{ messages }] = await eslint.lintText(code, { filePath: `kernel-lib/${file}` });
    assert.deepEqual(
      messages.map(({ ruleId }) => ruleId),
      rules,
    );
  });
}
