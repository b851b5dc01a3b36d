import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { scratchFolder } from "./session";

const BUNDLE = path.join(PACKAGE_ROOT, "dist", "vendor", "danfojs");

test("the danfojs bundle holds no HTTP client, and still reads URLs and workbooks", async (t) => {
  const notices = fs.readFileSync(path.join(BUNDLE, "LICENSES.txt"), "utf8");
  assert.match(notices, /^papaparse \d/m);
  assert.doesNotMatch(notices, /^(request|form-data|node-fetch|tough-cookie|@e965\/xlsx) \d/m);

  const danfo = createRequire(__filename)(BUNDLE);
  const workbook = path.join(scratchFolder(), "a.xlsx");
  danfo.toExcel(new danfo.DataFrame([{ mw: 1 }, { mw: 2 }]), { filePath: workbook });
  const files = { "/a.csv": "mw\n1\n2\n", "/a.json": '[{"mw":1},{"mw":2}]', "/a.xlsx": fs.readFileSync(workbook) };
  const server = http.createServer(({ url }, reply) => reply.writeHead(files[url] ? 200 : 404).end(files[url]));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const site = `http://127.0.0.1:${server.address().port}`;
  for (const [read, name] of Object.entries({ readCSV: "a.csv", readJSON: "a.json", readExcel: "a.xlsx" }))
    assert.deepEqual((await danfo[read](`${site}/${name}`)).mul(2).values, [[2], [4]], name);
  const streamed = [];
  await danfo.streamJSON(`${site}/a.json`, (row) => streamed.push(row.values[0][0]));
  assert.deepEqual(streamed, [1, 2]);
  await assert.rejects(danfo.readCSV(`${site}/none.csv`), /404/);
});
