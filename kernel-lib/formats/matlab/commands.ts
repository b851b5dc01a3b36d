// The statements of a case file that cannot change its data, and so may be skipped.
import type { Expression } from "./expressions";

const words = (text: string): Set<string> => new Set(text.split(" "));

/** Commands for the screen, the clock and the figures. `clear` is harmless only while there is nothing to lose. */
export const HARMLESS = words(
  "clc clear clearvars close clf format more home echo warning tic toc disp display fprintf printf puts figure",
);

/** Functions that only compute a value, and so may stand in a skipped statement. */
const PURE = words(
  "sprintf num2str int2str mat2str strcat repmat size numel length sum mean min max abs round sqrt nnz any all find " +
    "unique pi end toc now date datestr mfilename newline stdout stderr true false",
);

/** The first name in an expression that is neither a variable nor a function without effects. */
export function unknownName(node: Expression, isVariable: (name: string) => boolean): string | undefined {
  if (typeof node !== "object" || node.kind === "all") return undefined;
  if (node.kind === "reference" && !isVariable(node.name) && !PURE.has(node.name)) return node.name;
  const parts =
    node.kind === "reference"
      ? (node.args ?? [])
      : node.kind === "unary"
        ? [node.operand]
        : node.kind === "chain"
          ? node.operands
          : node.rows.flat();
  for (const part of parts) {
    const name = unknownName(part, isVariable);
    if (name) return name;
  }
  return undefined;
}
