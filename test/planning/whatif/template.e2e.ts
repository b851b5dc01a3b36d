import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { examplePath } from "../../../kernel-lib";
import { executeNotebook, findNotebooks } from "../../../scripts/jupyter/notebook";
import { scratchFolder } from "../../kernel/session";

/** The notes on skipped methods that the template shows for a source. */
async function skipped(source) {
  const template = fs.readFileSync(findNotebooks(["06"])[0], "utf8");
  const file = path.join(scratchFolder(), "own.ipynb");
  fs.writeFileSync(
    file,
    template.replace(/"const source = .*"/, () => JSON.stringify(`const source = ${JSON.stringify(source)};\n`)),
  );
  const outputs = (await executeNotebook(file)).cells.flatMap((cell) => cell.outputs ?? []);
  return outputs.map(({ data }) => [data?.["text/plain"]].flat().join("")).filter((text) => text.startsWith("Skipped"));
}

test("the template runs every method on a feeder that has all the data", async () => {
  assert.deepEqual(await skipped(examplePath("feeder")), []);
});

test("on a bare list of branches the template says what each method lacks", async () => {
  const file = path.join(scratchFolder(), "bare.csv");
  fs.writeFileSync(file, "from,to\nA,<b>B</b>\n<b>B</b>,$x_1$\n$x_1$,A\n$x_1$,__proto__\n");
  const notes = (await skipped(file)).join("\n");
  assert.match(notes, /reliability: branch 1 \(A-<b>B<\/b>\) has no reliability data/);
  assert.match(notes, /powerFlow: branch 1 .* has no x/);
  assert.doesNotMatch(notes, /connectivity/);
});
