import js from "@eslint/js";
import globals from "globals";
import { builtinModules } from "node:module";
import ts from "typescript-eslint";
import * as imports from "./scripts/lint/imports.mjs";

const USE_THE_HOST = "This code also runs in browsers. Ask the host (core/host.ts).";
const NODE_GLOBALS = ["Buffer", "process", "require", "global", "setImmediate", "__dirname", "__filename"];

export default ts.config(
  { ignores: ["dist", ".gridbook", "site"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["kernel-lib/**/*.ts", "bench/**/*.ts", "scripts/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["kernel-lib/**/*.ts"],
    plugins: { imports },
    rules: { "imports/downwards": "error", "imports/no-circles": "error" },
  },
  {
    files: ["kernel-lib/**/*.ts"],
    ignores: [
      "kernel-lib/cli/**",
      "kernel-lib/kernel/*.ts",
      "kernel-lib/kernel/node/**",
      "kernel-lib/host/node*.ts",
      "kernel-lib/host/node*/**",
    ],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: `^(node:.*|${builtinModules.join("|")})$`, message: USE_THE_HOST }] },
      ],
      "no-restricted-globals": ["error", ...NODE_GLOBALS.map((name) => ({ name, message: USE_THE_HOST }))],
    },
  },
);
