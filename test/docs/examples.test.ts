// Runs every @example of a doc comment. One that ends in a comment must have that value, to the digits that it shows.
import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import ts from "typescript";
import * as gridbook from "../../kernel-lib";
import { scratchFolder } from "../kernel/session";

const LIBRARY = path.join(__dirname, "..", "..", "kernel-lib");
const AsyncFunction = (async () => {}).constructor;

const examples = fs
  .readdirSync(LIBRARY, { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...fs.readFileSync(path.join(LIBRARY, file), "utf8").matchAll(/@example ([^]*?)(?=@example|\*\/)/g)].map(
      ([, text]) => {
        const [, code, stated] = /^([^]*?)(?: \/\/ (.*))?$/.exec(text.replace(/^ *\*/gm, "").trim());
        return { file, code, stated };
      },
    ),
  );

/** The value of the code's last expression, with the public names, the file's own exports and `grid` in scope. */
async function evaluate(file, code) {
  const last = ts.createSourceFile("example.ts", code, ts.ScriptTarget.Latest, true).statements.at(-1);
  const body = ts.isExpressionStatement(last) ? `${code.slice(0, last.getStart())} return ${last.getText()}` : code;
  const own = createRequire(__filename)(path.join(LIBRARY, file));
  const scope = { ...own, ...gridbook, grid: gridbook.loadGrid("rts79") };
  delete scope.default;
  return AsyncFunction(...Object.keys(scope), `{ ${body}\n}`)(...Object.values(scope));
}

/** Compares a value with the text of a literal. A number may be rounded, and an object may leave fields out. */
function assertShows(value, stated) {
  const [statement] = ts.createSourceFile("value.ts", `(${stated})`, ts.ScriptTarget.Latest, true).statements;
  const compare = (actual, node) => {
    const text = node.getText();
    const [, decimals = "", exponent] = /^-?\d+(?:\.(\d+))?(?:e(-?\d+))?$/.exec(text) ?? [];
    if (ts.isArrayLiteralExpression(node)) {
      assert.equal(actual.length, node.elements.length, `the length of ${text}`);
      node.elements.forEach((element, i) => compare(actual[i], element));
    } else if (ts.isObjectLiteralExpression(node)) {
      for (const { name, initializer } of node.properties) compare(actual[name.text], initializer);
    } else if (decimals || exponent) {
      const unit = 10 ** (Number(exponent ?? 0) - decimals.length);
      assert.ok(Math.abs(actual - Number(text)) <= 0.5001 * unit, `${actual} does not round to ${text}`);
    } else assert.equal(actual, Function(`return ${text}`)());
  };
  assert.ok(ts.isParenthesizedExpression(statement.expression) && statement.end === stated.length + 2, "not a literal");
  compare(value, statement.expression.expression);
}

process.chdir(scratchFolder());

for (const { file, code, stated } of examples) {
  test(`${file}: ${code.split("\n")[0]}`, async () => {
    const value = await evaluate(file, code);
    if (stated !== undefined) assertShows(value, stated);
  });
}

test("the examples are found, and a wrong value in one is caught", () => {
  assert.ok(examples.filter(({ stated }) => stated).length > 25);
  assertShows({ a: [0.12346, 2n], b: "x" }, "{ a: [0.1235, 2n] }");
  const wrong = [
    [0.1236, "0.1235"],
    [2.4, "2"],
    [[1, 2], "[1]"],
    [{ a: 1 }, "{ a: 2 }"],
    [5.3e-5, "5.2e-5"],
    [9, "9 lines"],
  ];
  for (const [value, stated] of wrong) assert.throws(() => assertShows(value, stated), stated);
});
