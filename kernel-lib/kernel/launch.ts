// The kernel's entry point, which Jupyter starts with the path of a connection file. See threads.ts for the plan.
import { writeSync } from "node:fs";
import path from "node:path";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import { interruptTasks } from "../core/progress";
import "../host/node";
import { startCells } from "./cells";
import { thrownFailure } from "./failures";
import { abandonAwaits, allowInterrupts, lock } from "./interrupts";
import type { ServerData, ToCells, ToServer } from "./threads";

const workerData: ServerData = { connectionFile: process.argv[2], lock };
const server = new Worker(path.join(__dirname, "server.js"), { workerData });
const send = (note: ToServer): void => server.postMessage(note);
const answers = startCells(send);
const onSignal = (): void => send({ kind: "signal" });

/** Stops whatever cells have under way. It may be called several times for one interrupt. */
function interrupt(): void {
  abandonAwaits();
  interruptTasks();
  // tslab lifts this listener while a cell runs, and a cell that is cut short never puts it back.
  process.off("SIGINT", onSignal).on("SIGINT", onSignal);
}

server.on("message", async (note: ToCells) => {
  if (note.kind === "exit") process.exit(0);
  let content = {};
  try {
    if (note.kind === "interrupt") interrupt();
    else content = await answers[note.kind](note.code, note.cursor);
  } catch (error) {
    content = thrownFailure(error);
  }
  send({ kind: "answer", id: note.id, content });
});
server.on("error", (error) => {
  writeSync(2, `The gridbook kernel cannot serve Jupyter: ${inspect(error)}\n`);
  process.exit(1);
});

// An error that no cell is waiting for, in a timer or a forgotten promise, is shown and leaves the kernel running.
process.on("uncaughtException", (error) => console.error(thrownFailure(error).traceback.join("\n")));
process.on("SIGINT", onSignal);
// Deep enough to reach the cell from inside the library.
Error.stackTraceLimit = 50;
allowInterrupts();
