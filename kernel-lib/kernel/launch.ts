// The kernel's entry point, which Jupyter starts with the path of a connection file. See threads.ts for the plan.
import { writeSync } from "node:fs";
import path from "node:path";
import { StringDecoder } from "node:string_decoder";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import "../host/node";
import { allowInterrupts, lock } from "./interrupts";
import { nodePlatform } from "./platform";
import { Cells } from "./shared/cells";
import type { FromMainThread, ServerData, ToMainThread } from "./threads";

const workerData: ServerData = { connectionFile: process.argv[2], lock };
const server = new Worker(path.join(__dirname, "server.js"), { workerData });
const send = (note: FromMainThread): void => server.postMessage(note);
const cells = new Cells(nodePlatform(), send);
const onSignal = (): void => send({ kind: "signal" });

function forwardStream(name: "stdout" | "stderr"): void {
  const decoder = new StringDecoder();
  process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    cells.print(name, typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)));
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

server.on("message", (note: ToMainThread) => {
  if (note.kind === "exit") process.exit(0);
  // tslab lifts this listener while a cell runs, and a cell that is cut short never puts it back.
  if (note.kind === "interrupt") process.off("SIGINT", onSignal).on("SIGINT", onSignal);
  void cells.hear(note);
});
server.on("error", (error) => {
  writeSync(2, `The gridbook kernel cannot serve Jupyter: ${inspect(error)}\n`);
  process.exit(1);
});

forwardStream("stdout");
forwardStream("stderr");
process.on("uncaughtException", (error) => cells.printError(error));
process.on("SIGINT", onSignal);
// Deep enough to reach the cell from inside the library.
Error.stackTraceLimit = 50;
allowInterrupts();
