// The entry point of the worker that runs cells in a browser. See threads.ts for the plan.
import type { Drawing } from "../../core/host";
import { setBrowserHost } from "../../host/browser";
import { download } from "../../host/browser-assets";
import { BrowserFiles } from "../../host/browser-files";
import { Cells } from "../shared/cells";
import { lineOf, type TypedLine } from "../shared/messages";
import { CHECKS } from "./checks";
import { cellConsole } from "./console";
import { checks, Interrupt, resetChecks, setToken } from "./interrupts";
import { requirePackage } from "./modules";
import { browserPlatform } from "./platform";
import type { FileChange, FromWorker, ToWorker } from "./threads";

const post: (note: FromWorker) => void = postMessage.bind(globalThis);
let files: BrowserFiles;
let cells: Cells;

let takeLine: ((line: TypedLine) => void) | undefined;

/** A worker cannot stand still until the page answers, so the line comes as a promise. */
function prompt(text: unknown = "", fallback = ""): Promise<string> {
  post({ kind: "input", prompt: String(text) });
  const line = new Promise<TypedLine>((resolve) => (takeLine = resolve)).then((typed) => lineOf(typed) || fallback);
  const refuse = (): never => {
    throw new Error("In a browser, prompt needs await before it: const line = await prompt(...)");
  };
  return Object.defineProperty(line, Symbol.toPrimitive, { value: refuse });
}

/** A drawing without its methods, which a message cannot carry. */
const plain = ({ data, layout }: Drawing): Drawing => JSON.parse(JSON.stringify({ data, layout }));

function start({ assets, folder }: Extract<ToWorker, { kind: "start" }>): void {
  files = new BrowserFiles(assets, folder, (path, content) => post({ kind: "save", path, content }));
  setBrowserHost(assets, requirePackage, {
    files,
    savePicture(file, drawing, scale) {
      post({ kind: "save", path: files.writable(file), content: { drawing: plain(drawing), scale } });
    },
    savePage(file, given) {
      const parts = given.map((part) => (typeof part === "string" ? part : plain(part)));
      post({ kind: "save", path: files.writable(file), content: { parts } });
    },
  });
  // Code that is cut short gives no answer, as in Node. The server answers for it.
  cells = new Cells(browserPlatform(files), (note) => (note.kind === "answer" && checks.stopping) || post(note));
  Object.defineProperty(globalThis, CHECKS, { value: checks });
  Object.assign(globalThis, { prompt });
  Object.assign(
    console,
    cellConsole((name, text) => cells.print(name, text)),
  );
  const printError = (event: Event, error: unknown): void => {
    event.preventDefault();
    if (!(error instanceof Interrupt)) cells.printError(error);
  };
  addEventListener("error", (event) => printError(event, event.error));
  addEventListener("unhandledrejection", (event) => printError(event, event.reason));
  // Deep enough to reach the cell from inside the library.
  Error.stackTraceLimit = 50;
}

function noteChange([path, entry]: FileChange): void {
  files.set(path, typeof entry === "object" ? { bytes: entry.bytes, read: () => download(entry.url) } : entry);
}

addEventListener("message", ({ data: note }: MessageEvent<ToWorker>) => {
  if (note.kind === "start") start(note);
  else if (note.kind === "token") setToken(note.token);
  else if (note.kind === "line") takeLine?.(note);
  else if (note.kind === "files") note.changes.forEach(noteChange);
  else {
    resetChecks();
    void cells.hear(note);
  }
});
