// The linter's rules on imports can fail.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { ESLint } from "eslint";

const eslint = new ESLint({ cwd: path.join(__dirname, "..", "..") });
const cases = [
  ["engine/numeric/new.ts", 'export * from "../../core/errors";', []],
  ["engine/numeric/new.ts", 'export * from "../../grid/types";', ["imports/downwards"]],
  ["engine/flow/new.ts", 'export * from "../diagram";', ["imports/downwards"]],
  ["engine/unlisted/new.ts", 'export * from "../flow";', ["imports/downwards"]],
  ["planning/whatif/new.ts", 'export * from "../../papers/paths";', ["imports/downwards"]],
  ["display/new.ts", 'export * from "./live";', ["imports/downwards"]],
  ["unlisted/new.ts", 'export * from "../core";', ["imports/downwards"]],
  ["grid/types.ts", 'export type { Grid } from "./grid";', ["imports/no-circles"]],
  ["papers/paths/new.ts", 'export * from "node:fs";', ["no-restricted-imports"]],
  ["papers/paths/new.ts", "export const bytes = Buffer.alloc(1);", ["no-restricted-globals"]],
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
