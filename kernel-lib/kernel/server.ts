// The kernel's worker thread: carries messages between Jupyter's sockets and the server, and cuts short the main thread.
import { readFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Publisher, Reply, Router } from "zeromq";
import { Server } from "./shared/requests";
import { VERSION } from "./spec";
import { type FromMainThread, Lock, type ServerData, type ToMainThread } from "./threads";
import { address, CHANNELS, type Connection, decode, encode, hashOf, LOSSLESS, type Message, message } from "./wire";

const MILLISECONDS = {
  /** The time for the last messages to leave, and then for the sockets to close. */
  linger: 100,
  /** A shutdown that takes longer than this is forced. */
  exit: 4000,
  parentCheck: 2000,
};

const { connectionFile, lock, keyboard } = workerData as ServerData;
const connection: Connection = JSON.parse(readFileSync(connectionFile, "utf8"));
const { key } = connection;
const hash = hashOf(connection);
const signatures = new Set<string>();
const cells = parentPort as MessagePort;
const sockets = {
  shell: new Router(LOSSLESS),
  control: new Router(LOSSLESS),
  iopub: new Publisher(LOSSLESS),
  stdin: new Router(LOSSLESS),
  hb: new Reply(),
};

const tell = (note: ToMainThread): void => cells.postMessage(note);

async function send(socket: Router | Publisher, outgoing: Message): Promise<void> {
  if (!socket.closed) await socket.send(encode(key, outgoing, hash));
}

const server = new Server<Message & { socket: Router }>({
  version: VERSION,
  publish: (type, content, parent, metadata) => void send(sockets.iopub, message(type, content, parent, metadata)),
  reply: (type, content, request) => send(request.socket, message(type, content, request)),
  tell,
  askForLine: (content, request) => void send(sockets.stdin, message("input_request", content, request)),
  giveLine: (line) => keyboard.postMessage(line),
  cutShort,
  exit: () => void exit(),
});

/** Ends the JavaScript that the main thread is running, as a debugger would, unless it is protected. */
async function cutShort(): Promise<void> {
  if (Atomics.compareExchange(lock, 0, Lock.free, Lock.cutting) !== Lock.free) return;
  const debug = new Session();
  debug.connectToMainThread();
  const cut = debug.post("Runtime.terminateExecution");
  // If the thread has just gone idle, the cut falls on the next thing that it runs: give it something harmless.
  tell({ kind: "interrupt", id: 0 });
  await cut.finally(() => debug.disconnect());
  Atomics.store(lock, 0, Lock.free);
}

/** The sockets are closed first, since zeromq aborts the process if its thread ends while they are listening. */
async function exit(): Promise<void> {
  setTimeout(() => process.kill(process.pid, "SIGKILL"), MILLISECONDS.exit);
  await server.interrupt();
  await sleep(MILLISECONDS.linger);
  cells.removeAllListeners("message");
  for (const socket of Object.values(sockets)) socket.close();
  await sleep(MILLISECONDS.linger);
  tell({ kind: "exit" });
}

async function listen(socket: Router): Promise<void> {
  for await (const frames of socket) {
    const request = decode(key, frames, hash, signatures);
    if (request) await server.receive({ ...request, socket });
  }
}

/** A kernel whose Jupyter was killed would otherwise live for ever. Windows passes a handle here, not a process id. */
function followParent(): void {
  const parent = Number(process.env.JPY_PARENT_PID);
  if (!parent || process.platform === "win32") return;
  setInterval(() => {
    try {
      process.kill(parent, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ESRCH") void exit();
    }
  }, MILLISECONDS.parentCheck);
}

async function serve(): Promise<void> {
  cells.on("message", (note: FromMainThread) => (note.kind === "signal" ? server.interrupt() : server.hear(note)));
  followParent();
  await Promise.all(CHANNELS.map((channel) => sockets[channel].bind(address(connection, channel))));
  void listen(sockets.shell);
  void listen(sockets.control);
  void listen(sockets.stdin);
  for await (const beat of sockets.hb) await sockets.hb.send(beat);
}

void serve();
