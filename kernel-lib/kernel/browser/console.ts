// A console that prints under the cell, as Node's does, and not in the browser's developer tools.
import { format, inspect } from "node-inspect-extracted";
import { show, table } from "../../api";

export function cellConsole(print: (name: "stdout" | "stderr", text: string) => void): Partial<Console> {
  const counts = new Map<string, number>();
  const timers = new Map<string, number>();
  let indent = "";
  const printer =
    (name: "stdout" | "stderr") =>
    (...values: unknown[]): void =>
      print(name, `${format(...values).replace(/^/gm, indent)}\n`);
  const [log, error] = [printer("stdout"), printer("stderr")];
  const timeLog = (label = "default"): void =>
    log("%s: %sms", label, (performance.now() - (timers.get(label) ?? NaN)).toFixed(1));
  const group = (...labels: unknown[]): void => {
    if (labels.length > 0) log(...labels);
    indent += "  ";
  };
  const isRows = (data: unknown): data is object[] =>
    Array.isArray(data) && data.every((row) => typeof row === "object" && row !== null && !Array.isArray(row));
  return {
    log,
    info: log,
    debug: log,
    error,
    warn: error,
    trace: error,
    dir: (value, options) => log(inspect(value, options)),
    table: (data) => (isRows(data) ? show(table(data)) : log(data)),
    assert: (holds, ...values) =>
      holds || error(values.length > 0 ? `Assertion failed: ${format(...values)}` : "Assertion failed"),
    count: (label = "default") => log("%s: %d", label, counts.set(label, (counts.get(label) ?? 0) + 1).get(label)),
    countReset: (label = "default") => counts.delete(label),
    time: (label = "default") => timers.set(label, performance.now()),
    timeLog,
    timeEnd: timeLog,
    group,
    groupCollapsed: group,
    groupEnd: () => (indent = indent.slice(2)),
  };
}
