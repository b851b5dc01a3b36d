// Two studies for the engine's tests: one returns rows, and one returns floating-point sums and stops early.
import { host, setHost } from "../../../kernel-lib/core/host";
import "../../../kernel-lib/host/node";
import { startThread } from "../../../kernel-lib/host/node-threads";
import { seededRandom } from "../../../kernel-lib/engine/numeric/random";
import { sweepOf } from "../../../kernel-lib/engine/sweep/study";

const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** A row for each number that is not a multiple of 3. Every fourth chunk is slow, so outputs arrive out of order. */
export const rows = {
  name: "rows",
  version: 1,
  unit: "numbers",
  size: ({ total }) => ({ total, chunkSize: 10 }),
  prepare:
    ({ total, scale }) =>
    (chunk) => {
      if (chunk % 4 === 0) pause(5);
      const numbers = Array.from({ length: Math.min(10, total - 10 * chunk) }, (_, i) => 10 * chunk + i);
      return numbers.filter((n) => n % 3 !== 0).map((n) => ({ n, value: n * scale, name: `é\n${n}` }));
    },
  start: () => [],
  fold: (table, output) => void table.push(...output),
};

/** The mean of uniform numbers, until its standard error is within the precision. */
export const sums = {
  name: "sums",
  version: 1,
  unit: "samples",
  size: () => ({ total: 20_000, chunkSize: 100 }),
  prepare:
    ({ seed, failFrom = Infinity }) =>
    (chunk) => {
      if (chunk >= failFrom) throw new Error(`Chunk ${chunk} failed.`);
      if (chunk % 4 === 0) pause(5);
      const random = seededRandom(seed, chunk);
      const values = Array.from({ length: 100 }, random);
      return Float64Array.of(
        values.reduce((a, b) => a + b),
        values.reduce((a, b) => a + b * b, 0),
      );
    },
  start: () => ({ count: 0, sum: 0, squares: 0 }),
  fold(state, [sum, squares]) {
    state.count += 100;
    state.sum += sum;
    state.squares += squares;
  },
  canStop: ({ count, sum, squares }, { precision }) => (squares / count - (sum / count) ** 2) / count <= precision ** 2,
  encode: (output) => [...output],
  decode: (stored) => Float64Array.from(stored),
};

const names = (name) => ({ caller: "toy", label: name, command: `toy ${name}` });

export const rowsSweep = ({ total = 95, scale = 0.1 } = {}) =>
  sweepOf(rows, { ...names("rows"), setup: { total, scale }, plan: { total } });

export const sumsSweep = ({ precision = 0.01, ...setup } = {}) =>
  sweepOf(sums, { ...names("sums"), setup: { seed: 1, ...setup }, plan: { precision } });

/** Makes this process start workers that know the toy studies. */
export function withToyWorkers() {
  setHost({ ...host(), threads: { ...host().threads, start: () => startThread(require.resolve("./toy-worker")) } });
}
