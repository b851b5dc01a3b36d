// Where printed text and displays go: to the server, or into a list while a widget captures them.
import type { MimeBundle } from "../../display/sink";
import type { NotebookOutput } from "../../display/widget";
import { type Content, type Failure, INTERRUPTED, type OutputType, type ToServer } from "./messages";

type Watcher = (outputs: NotebookOutput[]) => void;

/** Collects outputs as a notebook would: adjacent text is joined, and a display with an id can be replaced. */
class Capture {
  private readonly outputs: NotebookOutput[] = [];
  private readonly places = new Map<unknown, number>();

  constructor(readonly watch?: Watcher) {}

  print(name: string, text: string): void {
    const last = this.outputs.at(-1);
    if (last?.output_type === "stream" && last.name === name) last.text += text;
    else this.outputs.push({ output_type: "stream", name, text });
  }

  /** Returns false for an update of a display that is not here. */
  show(type: OutputType, { data, metadata = {}, transient }: Content): boolean {
    const id = (transient as Content | undefined)?.display_id;
    const place = type === "update_display_data" ? this.places.get(id) : this.outputs.length;
    if (place === undefined) return false;
    if (id) this.places.set(id, place);
    this.outputs[place] = { output_type: "display_data", data: data as MimeBundle, metadata: metadata as object };
    this.watch?.(this.list());
    return true;
  }

  fail({ ename, evalue, traceback }: Failure): void {
    this.outputs.push({ output_type: "error", ename, evalue, traceback });
  }

  /** A copy of the outputs, without erased progress bars. */
  list(): NotebookOutput[] {
    const isErased = (output: NotebookOutput): boolean =>
      "data" in output && Object.values(output.data).every((form) => form === "");
    return this.outputs.filter((output) => !isErased(output)).map((output) => ({ ...output }));
  }
}

export class Outputs {
  /** The captures under way, innermost last. */
  private captures: Capture[] = [];
  private readonly interrupted = new WeakSet<Capture>();

  constructor(
    private readonly send: (note: ToServer) => void,
    private readonly describe: (error: unknown) => Failure,
  ) {}

  print(name: "stdout" | "stderr", text: string): void {
    const capture = this.captures.at(-1);
    if (capture) capture.print(name, text);
    else this.send({ kind: "stream", name, text });
  }

  show(type: OutputType, content: Content): void {
    if (this.captures.at(-1)?.show(type, content)) return;
    this.send({ kind: "output", type, json: JSON.stringify({ metadata: {}, ...content }) });
  }

  /** See `WidgetHost.capture`. The capture of synchronous work is over by the time that this returns. */
  async capture(work: () => unknown, watch?: Watcher): Promise<NotebookOutput[]> {
    const capture = new Capture(watch);
    this.captures.push(capture);
    try {
      const result = work();
      if (result instanceof Promise) await result;
    } catch (error) {
      capture.fail(this.describe(error));
    }
    const wasInterrupted = this.interrupted.has(capture);
    this.captures = this.captures.filter((other) => other !== capture);
    return wasInterrupted ? new Promise(() => {}) : capture.list();
  }

  /** Ends the captures that nothing awaited, so that they cannot take the next cell's output. */
  release(): void {
    this.captures = [];
  }

  interrupt(): void {
    for (const capture of this.captures.splice(0)) {
      this.interrupted.add(capture);
      capture.fail(INTERRUPTED);
      capture.watch?.(capture.list());
    }
  }
}
