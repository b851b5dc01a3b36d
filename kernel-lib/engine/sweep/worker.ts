// The worker's side of the pool: it prepares the study once, then evaluates one chunk for each message.
import type { Port } from "../../core/host";
import type { Evaluator } from "./types";

/** The first request to a thread also names the study and carries its setup. */
export interface Request {
  readonly start?: { readonly study: string; readonly setup: unknown };
  readonly chunk: unknown;
}

/** An error travels as plain fields, since copying it between threads would lose its name. */
export type Reply = { readonly output: unknown } | { readonly error: Pick<Error, "name" | "message" | "stack"> };

export function serveChunks(port: Port, studies: ReadonlyMap<string, Evaluator>): void {
  let start: Request["start"];
  let evaluate: ((chunk: never) => unknown) | undefined;
  const prepare = (): ((chunk: never) => unknown) => {
    const study = start && studies.get(start.study);
    if (!study) throw new Error(`The study "${start?.study}" is not in the table of host/studies.ts.`);
    return study.prepare(start?.setup);
  };
  port.onMessage((message) => {
    const request = message as Request;
    start ??= request.start;
    try {
      evaluate ??= prepare();
      port.send({ output: evaluate(request.chunk as never) } satisfies Reply);
    } catch (thrown) {
      const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
      port.send({ error: { name, message, stack } } satisfies Reply);
    }
  });
}
