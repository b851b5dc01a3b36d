import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** Imports run one way: a folder may not import from a layer above its own. */
const layers = [
  ["grid", "numeric"],
  ["formats", "flow", "diagram", "sweep"],
  ["paths", "collapse", "adequacy", "cascade"],
  ["whatif"],
  ["display"],
  ["kernel"],
];

const layering = layers.slice(0, -1).map((folders, level) => ({
  files: folders.map((folder) => `kernel-lib/${folder}/**`),
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${layers
              .slice(level + 1)
              .flat()
              .join("|")})(/|$)`,
            message: "Imports run downwards only.",
          },
        ],
      },
    ],
  },
}));

export default ts.config(
  { ignores: ["dist", ".gridbook", "site"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["kernel-lib/**/*.ts", "bench/**/*.ts", "scripts/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layering,
);
