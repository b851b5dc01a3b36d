// The kernel's worker thread: serves Jupyter's sockets, queues requests for the main thread, and interrupts it.
import { readFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Publisher, Reply, Router } from "zeromq";
import { KERNEL_INFO } from "./spec";
import { failure, Lock, type Question, type ServerData, type ToCells, type ToServer } from "./threads";
import { address, CHANNELS, type Connection, type Content, decode, encode, LOSSLESS } from "./wire";
import { type Message, message, PROTOCOL_VERSION } from "./wire";

const MILLISECONDS = {
  /** Printed text is gathered for this long, since Jupyter drops output that comes in too many messages a second. */
  gather: 50,
  /** After a failure, cells that "Run All" is still sending have this long to arrive and be cancelled. */
  stragglers: 50,
  /** The main thread has this long to heed an interrupt before it is cut short. */
  grace: 300,
  /** A shutdown that takes longer than this is forced. */
  exit: 4000,
  parentCheck: 2000,
};
const QUESTIONS: readonly string[] = ["execute", "complete", "inspect", "is_complete"] satisfies Question[];
const FIXED_ANSWERS = new Map<string, Content>([
  ["kernel_info", { ...KERNEL_INFO, protocol_version: PROTOCOL_VERSION }],
  ["comm_info", { comms: {} }],
  ["history", { history: [] }],
]);

const { connectionFile, lock } = workerData as ServerData;
const connection: Connection = JSON.parse(readFileSync(connectionFile, "utf8"));
const cells = parentPort as MessagePort;
const sockets = {
  shell: new Router(LOSSLESS),
  control: new Router(LOSSLESS),
  iopub: new Publisher(LOSSLESS),
  stdin: new Router(),
  hb: new Reply(),
};

const queue: Message[] = [];
const awaited = new Map<number, (answer: Content) => void>();
let questions = 0;
let executions = 0;
/** The request that output belongs to. It stays after its cell ends, for timers that print later. */
let outputOwner: Message | undefined;
let runningCell: number | undefined;
let interrupting: Promise<void> | undefined;
let gathered: { name: string; text: string } | undefined;

const kindOf = (request: Message): string => request.header.msg_type.replace(/_request$/, "");
const tell = (note: ToCells): void => cells.postMessage(note);
const answerTo = (id: number): Promise<Content> => new Promise((resolve) => awaited.set(id, resolve));

function settle(id: number, answer: Content): void {
  awaited.get(id)?.(answer);
  awaited.delete(id);
}

function publish(type: string, content: Content, cause: Message | undefined): void {
  flush();
  void sockets.iopub.send(encode(connection.key, message(type, content, cause)));
}

function flush(): void {
  const stream = gathered;
  gathered = undefined;
  if (stream) publish("stream", stream, outputOwner);
}

function gather(name: string, text: string): void {
  if (gathered?.name === name) gathered.text += text;
  else {
    flush();
    gathered = { name, text };
    setTimeout(flush, MILLISECONDS.gather);
  }
}

async function respond(socket: Router, request: Message, work: () => Content | Promise<Content>): Promise<void> {
  publish("status", { execution_state: "busy" }, request);
  const content = { status: "ok", ...(await work()) };
  await socket.send(encode(connection.key, message(`${kindOf(request)}_reply`, content, request)));
  publish("status", { execution_state: "idle" }, request);
}

function ask(request: Message): Promise<Content> {
  const { code = "", cursor_pos: cursor = 0 } = request.content as { code?: string; cursor_pos?: number };
  tell({ kind: kindOf(request) as Question, id: ++questions, code, cursor });
  return answerTo(questions);
}

async function execute(request: Message): Promise<Content> {
  const { code, silent, store_history: counted = true, stop_on_error: stops = true } = request.content;
  if (counted && !silent) executions++;
  if (!silent) {
    publish("execute_input", { code, execution_count: executions }, request);
    outputOwner = request;
  }
  const asked = ask(request);
  runningCell = questions;
  const { status = "ok", ...error } = await asked;
  runningCell = undefined;
  if (status === "ok") return { execution_count: executions, user_expressions: {}, payload: [] };
  publish("error", error, request);
  if (stops) await sleep(MILLISECONDS.stragglers).then(cancelQueuedCells);
  return { status, ...error, execution_count: executions };
}

const cancelled = new WeakSet<Message>();

function cancelQueuedCells(): void {
  for (const request of queue) if (kindOf(request) === "execute") cancelled.add(request);
}

/** Answers the queued requests one at a time. Each stays at the head of the queue until it is answered. */
async function drain(): Promise<void> {
  for (; queue.length > 0; queue.shift()) {
    const request = queue[0];
    await interrupting;
    await respond(sockets.shell, request, () => {
      if (cancelled.has(request)) return { status: "aborted" };
      return kindOf(request) === "execute" ? execute(request) : ask(request);
    });
  }
}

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

async function stopMainThread(): Promise<void> {
  for (;;) {
    tell({ kind: "interrupt", id: ++questions });
    if (await Promise.race([answerTo(questions), sleep(MILLISECONDS.grace)])) break;
    await cutShort();
  }
  if (runningCell) settle(runningCell, failure("Interrupted", "the cell was stopped. Earlier cells' values are kept."));
  interrupting = undefined;
}

function interrupt(): Content {
  interrupting ??= stopMainThread();
  return {};
}

/** The sockets are closed first, since zeromq aborts the process if its thread ends while they are listening. */
async function exit(): Promise<void> {
  setTimeout(() => process.kill(process.pid, "SIGKILL"), MILLISECONDS.exit);
  interrupt();
  await interrupting;
  await sleep(2 * MILLISECONDS.stragglers);
  cells.removeAllListeners("message");
  gathered = undefined;
  for (const socket of Object.values(sockets)) socket.close();
  await sleep(MILLISECONDS.stragglers);
  tell({ kind: "exit" });
}

async function listen(socket: Router): Promise<void> {
  for await (const frames of socket) {
    const request = decode(connection.key, frames);
    if (!request) continue;
    const kind = kindOf(request);
    const fixed = FIXED_ANSWERS.get(kind);
    if (fixed) await respond(socket, request, () => fixed);
    else if (kind === "interrupt") await respond(socket, request, interrupt);
    else if (kind === "shutdown") await respond(socket, request, () => request.content).then(exit);
    else if (QUESTIONS.includes(kind) && queue.push(request) === 1) void drain();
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
  cells.on("message", (note: ToServer) => {
    if (note.kind === "answer") settle(note.id, note.content);
    else if (note.kind === "stream") gather(note.name, note.text);
    else if (note.kind === "signal") interrupt();
    else {
      const count = note.type === "execute_result" ? { execution_count: executions } : {};
      publish(note.type, { ...JSON.parse(note.json), ...count }, outputOwner);
    }
  });
  followParent();
  await Promise.all(CHANNELS.map((channel) => sockets[channel].bind(address(connection, channel))));
  void listen(sockets.shell);
  void listen(sockets.control);
  for await (const beat of sockets.hb) await sockets.hb.send(beat);
}

void serve();
