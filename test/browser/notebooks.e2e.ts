// Every notebook, unchanged, in JupyterLite. GRIDBOOK_NOTEBOOKS="03 05" chooses some by the starts of their names.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { scoreboard } from "../../kernel-lib";
import { render } from "../../kernel-lib/display/render";
import { VERDICTS } from "../../kernel-lib/papers/reproduction/verdict";
import { textOf } from "../../scripts/jupyter/lite-client";
import { findNotebooks, joined } from "../../scripts/jupyter/notebook";
import { useSite } from "./site";

const notebooks = findNotebooks(process.env.GRIDBOOK_NOTEBOOKS?.match(/\S+/g) ?? []);
const site = useSite(notebooks);

/** Each printed value's verdict, in the order of a scoreboard's tables. */
const verdictsIn = (bundles) =>
  bundles
    .map((bundle) => joined(bundle?.["text/html"] ?? ""))
    .join("")
    .match(new RegExp(`(?<=>)(${VERDICTS.join("|")})(?=</)`, "g")) ?? [];

for (const file of notebooks) {
  test(`${path.basename(file)} runs in JupyterLite, with Node's verdicts`, { timeout: 900_000 }, async (t) => {
    const lite = await site.open(file);
    t.after(() => lite.page.context().close());
    const cells = (await lite.runAll()).cells.filter(
      ({ cell_type: type, source }) => type === "code" && joined(source),
    );
    for (const [i, { source, outputs = [], execution_count: count }] of cells.entries()) {
      const complaints = outputs.filter(({ output_type: type, name }) => type === "error" || name === "stderr");
      assert.deepEqual(complaints.map(textOf), [], `${joined(source)}\n\n${complaints.map(textOf)}`);
      assert.equal(count, i + 1, "Every cell ran, in order.");

      const call = /\bscoreboard\((?:\{ paper: (\d) \})?\)/.exec(joined(source));
      if (!call) continue;
      const expected = verdictsIn(render(await scoreboard(call[1] ? { paper: Number(call[1]) } : {})));
      assert.ok(expected.length > 0);
      // A notebook may show its scoreboard in a later cell.
      const shown = verdictsIn(cells.slice(i).flatMap((cell) => cell.outputs.map(({ data }) => data)));
      assert.deepEqual(shown.slice(0, expected.length), expected);
      t.diagnostic(`${expected.length} verdicts agree with Node's`);
    }
    assert.deepEqual(site.faults.splice(0), []);
  });
}
