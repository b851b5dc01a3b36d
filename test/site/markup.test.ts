import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid, pathMatrix } from "../../kernel-lib";
import { render } from "../../kernel-lib/display/render";
import { loadMarkdown, typeset } from "../../scripts/site/markup";
import { notebookBody } from "../../scripts/site/pages";

test("the site typesets formulas, and leaves prices and code alone", async () => {
  const markdown = await loadMarkdown();
  for (const text of ["is $a_i * b_i$.", "$$\na \\\\ b\n$$", "\\begin{aligned} a &= b \\end{aligned}"]) {
    assert.match(markdown(text), /class="katex"/, text);
  }
  for (const text of ["in $/MWh or $/h", "cost ($/h), price ($/MWh)", "`$x$`", "\\$x\\$"]) {
    assert.doesNotMatch(markdown(text), /katex/, text);
  }
  assert.throws(() => markdown("$\\nosuch$"), /nosuch/);
});

test("links between notebooks and the manual lead to their pages", async () => {
  const html = (await loadMarkdown())("[a](01-x.ipynb#The-Minor) [b](../docs/api.md) [c](https://example.org/a.md)");
  const links = [...html.matchAll(/href="(.*?)"/g)].map((found) => found[1]);
  assert.deepEqual(links, ["01-x.html#the-minor", "../docs/api.html", "https://example.org/a.md"]);
});

test("a large matrix is typeset", () => {
  const [matrix] = render(pathMatrix(loadGrid("case9")));
  assert.match(typeset(matrix["text/latex"]), /class="katex"/);
});

test("an exercise's check and formatting code are folded, and their outputs are not", () => {
  const cell = (tag) => ({
    cell_type: "code",
    source: "// Why\n1",
    metadata: { tags: [tag] },
    outputs: [{ text: "shown" }],
  });
  const body = (tag) => notebookBody({ cells: [cell(tag)] }, String);
  for (const tag of ["check", "folded"]) assert.match(body(tag), /<summary>Why<\/summary>[^]*<\/details>[^]*shown/);
  assert.doesNotMatch(body("exercise"), /<details/);
});
