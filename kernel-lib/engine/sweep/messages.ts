// Wording that the messages of all sweeps share.
import { GridbookError } from "../../core/errors";

/** The expected cost of the work that is left. */
export interface Estimate {
  readonly amount: number;
  readonly unit: string;
  readonly seconds: number;
  readonly workers: number;
}

/** A count with thousands separators, or in exponent form if it is huge. */
export function formatCount(count: number): string {
  return count < 1e15 ? count.toLocaleString("en-US") : count.toExponential(1);
}

/** For example, "1,072,631 contingencies, about 12 minutes on 2 workers". */
export function describeEstimate({ amount, unit, seconds, workers }: Estimate): string {
  const periods = { years: 31_536_000, days: 86_400, hours: 3600, minutes: 60 };
  const [period, length] = Object.entries(periods).find(([, each]) => seconds >= 2 * each) ?? ["seconds", 1];
  const time = `${formatCount(Number(Math.max(2, Math.round(seconds / length)).toPrecision(2)))} ${period}`;
  return `${formatCount(amount)} ${unit}, about ${time} on ${workers} ${workers === 1 ? "worker" : "workers"}`;
}

/** The error of an interrupted sweep. It is named AbortError, like that of any aborted operation in JavaScript. */
export function interruption(
  { caller, unit }: { readonly caller: string; readonly unit: string },
  done: number,
  total: number,
  advice: string,
): GridbookError {
  const message = `${caller}: interrupted after ${formatCount(done)} of ${formatCount(total)} ${unit}. ${advice}.`;
  return Object.assign(new GridbookError(message), { name: "AbortError" });
}

/** The first field in which two JSON objects differ, in words, or undefined if they are equal. */
export function optionDifference(found: object, wanted: object): string | undefined {
  for (const key of Object.keys({ ...found, ...wanted })) {
    const [a, b] = [found, wanted].map((options) =>
      JSON.stringify((options as Record<string, unknown>)[key] ?? null).replace(/^null$/, "none"),
    );
    if (a !== b) return `other options (${key} ${a}, not ${b})`;
  }
  return undefined;
}
