import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { exercisesOf, tryExercises } from "../../scripts/jupyter/exercises";
import { executeNotebook, writeNotebook } from "../../scripts/jupyter/notebook";
import { scratchFolder } from "./session";

const cell = (type, tag, source) => ({ cell_type: type, metadata: { tags: [tag] }, source });
const exercise = (check, solution) => [
  cell("code", "exercise", 'import { checkAnswer } from "gridbook";\nconst answer: number = undefined;'),
  cell("code", "check", check),
  cell("markdown", "solution", `<details>\n\n\`\`\`ts\n${solution}\n\`\`\`\n\n</details>`),
];

test("a wrong solution is found, and so is a check that cannot fail", async () => {
  const file = path.join(scratchFolder(), "exercises.ipynb");
  const cells = [
    ...exercise('checkAnswer("Sound", answer, 4)', "const answer = 2 + 2;"),
    ...exercise('checkAnswer("Wrong", answer, 4)', "const answer = 2 ^ 2;"),
    ...exercise('checkAnswer("Circular", answer, answer ?? 4)', "const answer = 4;"),
  ];
  writeNotebook(file, { cells, metadata: {} });
  await executeNotebook(file, {
    async afterwards(notebook, run) {
      const attempt = (i) => tryExercises({ ...notebook, cells: notebook.cells.slice(3 * i, 3 * i + 3) }, run);
      await attempt(0);
      await assert.rejects(attempt(1), /should find the answer right.*✗ Wrong/);
      await assert.rejects(attempt(2), /should find the answer wrong.*✓ Circular/);
    },
  });
});

test("an exercise with no check, or with a solution in the open, is refused", () => {
  const [work, check, solution] = exercise("", "const answer = 4;");
  assert.throws(() => exercisesOf({ cells: [work, solution] }), /must follow/);
  assert.throws(() => exercisesOf({ cells: [work, check, { ...solution, source: "It is 4." }] }), /inside <details>/);
});
