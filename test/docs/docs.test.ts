import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as gridbook from "../../kernel-lib";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { scratchFolder, useKernel } from "../kernel/session";

const read = (...parts) => fs.readFileSync(path.join(PACKAGE_ROOT, ...parts), "utf8");
const pages = ["README.md", ...fs.readdirSync(path.join(PACKAGE_ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);
const kernel = useKernel();

for (const page of pages) {
  for (const [k, [, code]] of [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].entries()) {
    test(`example ${k + 1} of ${page} passes the type check and runs`, async () => {
      await kernel.run(`process.chdir(${JSON.stringify(scratchFolder())})`);
      const { reply } = await kernel.run(code);
      assert.equal(reply.status, "ok", reply.traceback?.join("\n"));
    });
  }
}

test("every link in the manual leads to a file", () => {
  for (const page of pages) {
    for (const [, target] of read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      assert.ok(fs.existsSync(path.join(PACKAGE_ROOT, path.dirname(page), target)), `${page} links to ${target}`);
    }
  }
});

test("the manual names everything that is exported", () => {
  const words = new Set(
    pages
      .map((page) => read(page))
      .join("\n")
      .match(/\w+/g),
  );
  assert.deepEqual(
    Object.keys(gridbook).filter((name) => name !== "default" && !words.has(name)),
    [],
  );
});
