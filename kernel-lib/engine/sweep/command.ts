/** The `gridbook` command with these arguments, quoted so that a POSIX shell can run it. */
export function commandLine(args: readonly string[]): string {
  const quoted = args.map((word) => (/^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`));
  return ["gridbook", ...quoted].join(" ");
}
