// Keyboard input in Node. The main thread stands still while the server thread asks Jupyter for a line.
import readline from "node:readline";
import readlinePromises from "node:readline/promises";
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { lineOf, type ToServer, type TypedLine } from "./shared/messages";

const POLL_MILLISECONDS = 20;
const pause = new Int32Array(new SharedArrayBuffer(4));

/** Gives cells `prompt`, and makes readline's `question` use it. The server answers through `port`. */
export function offerKeyboard(send: (note: ToServer) => void, port: MessagePort): void {
  function prompt(text: unknown = "", fallback = ""): string {
    send({ kind: "input", prompt: String(text) });
    for (;;) {
      const received = receiveMessageOnPort(port);
      if (received) return lineOf(received.message as TypedLine) || fallback;
      Atomics.wait(pause, 0, 0, POLL_MILLISECONDS);
    }
  }
  Object.assign(globalThis, { prompt });

  for (const { Interface } of [readline, readlinePromises]) {
    const question = Interface.prototype.question as (...given: unknown[]) => unknown;
    Object.assign(Interface.prototype, {
      question(this: { input: unknown }, text: string, ...rest: unknown[]): unknown {
        if (this.input !== process.stdin) return question.call(this, text, ...rest);
        const done = rest.at(-1);
        return typeof done === "function" ? void done(prompt(text)) : Promise.resolve(text).then(prompt);
      },
    });
  }
}
