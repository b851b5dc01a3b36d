// An exercise is three cells in a row. The reader works in one tagged "exercise", which declares `answer1` or the like
// as undefined. One tagged "check" is folded, and calls checkAnswer. One tagged "solution" is Markdown, so that Run All
// neither runs nor unfolds it: its code stands in a `ts` block inside <details>.
import { MARKS } from "../../kernel-lib/display/answer";
import { VARIABLES } from "../../kernel-lib/kernel/shared/variables";
import { type Cell, joined, type Notebook, type Output, type Run } from "./notebook";

const TAGS = ["exercise", "check", "solution"];

export interface Exercise {
  readonly name: string;
  /** The variables that hold the reader's answers. */
  readonly answers: readonly string[];
  readonly check: Cell;
  /** The solution's code. */
  readonly solution: string;
}

/** A cell's expression for a function that changes every value in an answer, or in the result of one that is a function. */
const SPOIL = `function spoil(value: any): any {
  if (typeof value === "function") return (...given: unknown[]) => spoil(value(...given));
  if (typeof value === "number") return Number.isFinite(value) ? 2 * Math.abs(value) + 1 : 0;
  if (typeof value === "bigint") return 2n * value + 1n;
  if (typeof value === "boolean") return !value;
  if (typeof value !== "object" || value === null) return "not " + value;
  if (Symbol.iterator in value) return [...value].length > 0 ? [...value].map(spoil) : [0];
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, spoil(item)]));
}`;

const hasTag = (cell: Cell | undefined, tag: string): boolean => cell?.metadata.tags?.includes(tag) ?? false;

/** A notebook's exercises. One that lacks a part throws. */
export function exercisesOf({ cells }: Notebook): Exercise[] {
  return cells.flatMap((cell, i) => {
    if (!hasTag(cell, "exercise")) return [];
    const name = `the exercise in cell ${i + 1}`;
    const [check, solution] = cells.slice(i + 1);
    if (!TAGS.every((tag, k) => hasTag(cells[i + k], tag)))
      throw new Error(`Cells tagged "check" and "solution" must follow ${name}.`);
    const text = joined(solution.source).trim();
    const blocks = [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
    if (solution.cell_type !== "markdown" || !/^<details>[^]*<\/details>$/.test(text) || blocks.length === 0)
      throw new Error(`The solution of ${name} must be Markdown, all inside <details>, with its code in a ts block.`);
    const declared = joined(cell.source).matchAll(/^(?:const|let|function) (answer\w*)/gm);
    const answers = [...declared].map(([, answer]) => answer);
    if (answers.length === 0) throw new Error(`No variable whose name starts with "answer" is declared by ${name}.`);
    return [{ name, answers, check, solution: blocks.join("\n") }];
  });
}

function expectVerdict(verdict: keyof typeof MARKS, outputs: readonly Output[], when: string): void {
  const texts = outputs.map(({ data }) => joined(data?.["text/plain"] ?? ""));
  const verdicts = texts.filter((text) => Object.values(MARKS).some((mark) => text.startsWith(mark)));
  if (verdicts.length === 0 || !verdicts.every((text) => text.startsWith(MARKS[verdict])))
    throw new Error(`The check should find the answer ${verdict} ${when}, but it says: ${texts.join(" ")}`);
}

/**
 * After Run All, proves that each check waits for an answer, accepts the solution, and refuses a spoilt one. The last
 * exercise goes first, so that no solution can lean on an earlier one that the reader has not run.
 */
export async function tryExercises(notebook: Notebook, run: Run): Promise<void> {
  for (const { name, answers, check, solution } of exercisesOf(notebook).reverse()) {
    const code = joined(check.source);
    expectVerdict("unanswered", check.outputs ?? [], `before ${name} is done`);
    await run(solution, `the solution of ${name}`);
    expectVerdict("right", await run(code, `the check of ${name}`), `after the solution of ${name}`);
    const spoilt = answers.map(
      (answer) => `(globalThis as any).${VARIABLES}("${answer}").value = (${SPOIL})(${answer});`,
    );
    await run(`${spoilt.join("\n")}\nundefined`, `spoiling ${name}`);
    expectVerdict("wrong", await run(code, `the check of ${name}`), `after the solution of ${name} is spoilt`);
  }
}
