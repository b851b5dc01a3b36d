import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { serve } from "../../scripts/site/serve";
import { scratchFolder } from "../kernel/session";

test("the preview serves the site's files under its path, and nothing else", async (t) => {
  const folder = scratchFolder();
  fs.mkdirSync(path.join(folder, "site", "a b"), { recursive: true });
  fs.writeFileSync(path.join(folder, "site", "a b", "index.html"), "page");
  fs.writeFileSync(path.join(folder, "site-notes.txt"), "private");
  const { url, close } = await serve(path.join(folder, "site"), { base: "/course/" });
  t.after(close);
  const page = await fetch(`${url}a b?path=x`);
  assert.deepEqual([page.url, await page.text()], [`${url}a%20b/?path=x`, "page"]);
  for (const address of ["missing", "..%2Fsite-notes.txt", "%E0", "%00", "../a b/"])
    assert.equal((await fetch(url + address)).status, 404, address);
});
