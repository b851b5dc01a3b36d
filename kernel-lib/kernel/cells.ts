// Runs cells and answers the editor's questions, on the kernel's main thread.
import { StringDecoder } from "node:string_decoder";
import { format, types } from "node:util";
import { showProgress } from "../display/progress";
import { render } from "../display/render";
import { setDisplaySink } from "../display/sink";
import { compileFailure, thrownFailure } from "./failures";
import { guards, uninterrupted } from "./interrupts";
import { calleeAround } from "./rewrite";
import type { Question, ToServer } from "./threads";
import { startTslab } from "./tslab";
import type { Content } from "./wire";

type Answers = Record<Question, (code: string, cursor: number) => Content | Promise<Content>>;

/** Jupyter counts positions in code points, and TypeScript in UTF-16 units. */
const toUnits = (code: string, points: number): number => [...code].slice(0, points).join("").length;
const toPoints = (code: string, units: number): number => [...code.slice(0, units)].length;

function forwardStream(name: "stdout" | "stderr", send: (note: ToServer) => void): void {
  const decoder = new StringDecoder();
  process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    send({ kind: "stream", name, text: typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)) });
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

/** Starts the compiler, routes all output to `send`, and returns the function that answers each kind of question. */
export function startCells(send: (note: ToServer) => void): Answers {
  const output = (type: (ToServer & { kind: "output" })["type"], content: Content): void =>
    send({ kind: "output", type, json: JSON.stringify({ metadata: {}, ...content }) });
  const display = (content: Content, update = false): void =>
    output(update ? "update_display_data" : "display_data", content);
  const tslab = startTslab(display);
  setDisplaySink((data, { id, update }) => display({ data, transient: id ? { display_id: id } : {} }, update));
  showProgress();
  forwardStream("stdout", send);
  forwardStream("stderr", send);

  function showLast(value: unknown): void {
    if (value === undefined) return;
    const bundles = render(value) ?? [{ "text/plain": format(value) }];
    for (const data of bundles) output(bundles.length === 1 ? "execute_result" : "display_data", { data });
  }

  return {
    async execute(code) {
      const outcome = await tslab.execute(code);
      if ("diagnostics" in outcome) return compileFailure(code, outcome.diagnostics);
      if ("error" in outcome) return thrownFailure(outcome.error);
      showLast(types.isPromise(outcome.value) ? await guards.value(outcome.value) : outcome.value);
      return {};
    },

    complete(code, cursor) {
      const { start, end, candidates } = uninterrupted(() => tslab.complete(code, toUnits(code, cursor)));
      return {
        matches: candidates,
        cursor_start: toPoints(code, start),
        cursor_end: toPoints(code, end),
        metadata: {},
      };
    },

    inspect(code, cursor) {
      const position = toUnits(code, cursor);
      const text = uninterrupted(
        () => tslab.describe(code, position) ?? tslab.describe(code, calleeAround(code, position) ?? position),
      );
      return { found: Boolean(text), data: text ? { "text/plain": text } : {}, metadata: {} };
    },

    is_complete(code) {
      const { completed, indent } = uninterrupted(() => tslab.isComplete(code));
      return completed ? { status: "complete" } : { status: "incomplete", indent };
    },
  };
}
