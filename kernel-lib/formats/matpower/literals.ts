// Values as MATLAB text that MATLAB, Octave and our own reader all take the same way.

/** Text in quotes. A MATLAB string has no escapes, so each control character becomes a space. */
const string = (text: string): string => `'${text.replace(/[\p{Cc}\p{Cs}\u2028\u2029]/gu, " ").replaceAll("'", "''")}'`;

export const literal = (value: number | string): string =>
  typeof value === "string" ? string(value) : String(value).replace("Infinity", "Inf");

/** `mpc.name = ...;`, as a lone value, a matrix or a cell array, under a comment that heads its columns. */
export function assignment(
  name: string,
  rows: readonly (readonly (number | string)[])[],
  headings?: readonly string[],
): string {
  const isText = rows.some((row) => row.some((cell) => typeof cell === "string"));
  const [open, close] = isText ? "{}" : "[]";
  const body = rows.map((row) => `\t${row.map(literal).join("\t")};\n`).join("");
  return `\n${headings ? `%\t${headings.join("\t")}\n` : ""}mpc.${name} = ${open}\n${body}${close};\n`;
}
