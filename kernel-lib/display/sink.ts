// Where displays go: to Jupyter once the kernel has connected, and to standard output otherwise.

/** One display in several forms, by mime type. Images are base64 text and JSON types are objects. */
export interface MimeBundle {
  "text/plain": string;
  [type: string]: unknown;
}

/** A display with an id can be replaced later, by sending the same id with `update`. */
export interface DisplayTarget {
  readonly id?: string;
  readonly update?: boolean;
}

export type DisplaySink = (bundle: MimeBundle, target: DisplayTarget) => void;

let sink: DisplaySink | undefined;

export function setDisplaySink(next: DisplaySink | undefined): void {
  sink = next;
}

/** The notebook's sink, or undefined in a plain script. */
export function displaySink(): DisplaySink | undefined {
  return sink;
}

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Something that shows itself: richly in a notebook, and as plain text anywhere else. */
export abstract class Display {
  /** Every form that a notebook may choose from. */
  abstract toMimeBundle(): MimeBundle;
  abstract toString(): string;

  static {
    Object.defineProperty(this.prototype, INSPECT, {
      value(this: Display): string {
        return this.toString();
      },
    });
  }
}
