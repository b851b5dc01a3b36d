// Prints the benchmarks' measurements against their targets, and decides whether the run failed.
import type { Measurement } from "./harness";

/** A benchmark: it returns its measurements, or yields them one by one. */
export type Topic = () => Promise<Iterable<Measurement>> | AsyncIterable<Measurement>;

function meets({ value, atMost = Infinity, atLeast = -Infinity }: Measurement): boolean {
  return value <= atMost && value >= atLeast;
}

function row(measurement: Measurement): string {
  const { name, value, unit, atMost, atLeast, correctness, detail } = measurement;
  const target = [atLeast === undefined ? "" : `≥ ${atLeast}`, atMost === undefined ? "" : `≤ ${atMost}`]
    .join(" ")
    .trim();
  const verdict = target && `${target}: ${meets(measurement) ? "met" : correctness ? "WRONG" : "MISSED"}`;
  const shown = Number.isInteger(value) ? value : Number(value.toPrecision(3));
  return `| ${name} | ${shown} ${unit} | ${verdict} | ${detail ?? ""} |`;
}

/**
 * Runs the topics, and returns the failures: wrong values, and topics that threw. A missed speed target is reported but is
 * no failure, because it depends on the machine.
 */
export async function report(topics: Record<string, Topic>, print: (line: string) => void): Promise<string[]> {
  const failures: string[] = [];
  for (const [topic, run] of Object.entries(topics)) {
    print(`\n## ${topic}\n\n| What | Measured | Target | Detail |\n| --- | --- | --- | --- |`);
    try {
      for await (const measurement of await run()) {
        print(row(measurement));
        const isWrong = Number.isNaN(measurement.value) || (measurement.correctness && !meets(measurement));
        if (isWrong) failures.push(`${topic}: "${measurement.name}" is wrong.`);
      }
    } catch (error) {
      failures.push(`${topic}: ${error instanceof Error ? error.message : String(error)}`);
    }
  }
  return failures;
}
