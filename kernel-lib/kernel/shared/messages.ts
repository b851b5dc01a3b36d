// The kernel has two halves, on two threads. The server (requests.ts) speaks to Jupyter, and stays responsive however
// busy a cell is. The other half (cells.ts) compiles and runs code. This is what passes between them and to Jupyter.
// Nothing in this folder uses Node's modules, so a browser's page and its web worker are the two halves there.

export const PROTOCOL_VERSION = "5.3";

/** A notebook's `kernelspec` metadata. */
export const KERNEL = { display_name: "gridbook (TypeScript)", language: "typescript", name: "gridbook" };

/** A notebook's `language_info` metadata. */
export const LANGUAGE_INFO = {
  codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
  file_extension: ".ts",
  mimetype: "text/typescript",
  name: "typescript",
  version: "5.0.4",
};

export type Content = Record<string, unknown>;

export interface Header {
  readonly msg_id: string;
  readonly msg_type: string;
}

/** The part of a message from Jupyter that the server reads. */
export interface Request {
  readonly header: Header;
  readonly content: Content;
}

export const COMM_MESSAGES = ["comm_open", "comm_msg", "comm_close"] as const;
export type CommMessage = (typeof COMM_MESSAGES)[number];

/** The requests that the server passes on, in order, each when the last has been answered. */
export const QUESTIONS = ["execute", "complete", "inspect", "is_complete", "comm_info", ...COMM_MESSAGES] as const;
export type Question = (typeof QUESTIONS)[number];

/** Each of these gets an answer with the same id. `stale` marks a widget's change that has a newer one behind it. */
export type ToCells =
  { kind: Question; id: number; content: Content; stale: boolean } | { kind: "interrupt"; id: number };

/** What the user typed, or undefined if the front end cannot ask. */
export type TypedLine = { kind: "line"; text: string | undefined };

export function lineOf({ text }: TypedLine): string {
  if (text !== undefined) return text;
  throw new Error("prompt: no one can type here. It works only in a cell that you run in a notebook or a console.");
}

export type OutputType = "display_data" | "update_display_data" | "execute_result";

export type ToServer =
  | { kind: "answer"; id: number; content: Content }
  /** Asks for a line from the keyboard. The answer is a `TypedLine`. */
  | { kind: "input"; prompt: string }
  | { kind: "stream"; name: "stdout" | "stderr"; text: string }
  /** As JSON, so that what cannot be sent fails in the cell that made it. */
  | { kind: "output"; type: OutputType; json: string }
  | { kind: "comm"; type: CommMessage; json: string; metadata?: Content };

/** Jupyter's description of a failed cell. */
export type Failure = { status: "error"; ename: string; evalue: string; traceback: string[] };

/** A failure whose traceback is its name in red, its message, and any further lines. */
export function failure(ename: string, evalue: string, lines: readonly string[] = []): Failure {
  return { status: "error", ename, evalue, traceback: [`\x1b[31m${ename}\x1b[39m: ${evalue}`, ...lines] };
}

export const INTERRUPTED = failure("Interrupted", "the cell was stopped. Earlier cells' values are kept.");
