import { GridbookError, quote } from "../../core/errors";
import { extensionOf } from "../../core/files";
import { host } from "../../core/host";
import { checkOptions } from "../../core/options";
import { escapePlotly } from "../escape";
import { Display, type MimeBundle } from "../sink";
import { BASE_LAYOUT, CONFIG, merged, type PlotlyObject, SIZE } from "./style";

/** A plotly figure: interactive in a notebook, with a still picture beside it for readers without one. */
export class Figure extends Display {
  constructor(
    readonly data: readonly PlotlyObject[],
    readonly layout: PlotlyObject,
  ) {
    super();
  }

  /**
   * The figure with more traces, or with its plotly layout changed.
   *
   * @example drawGrid(loadGrid("case9")).with({ layout: { height: 300 } })
   */
  with(changes: { readonly data?: readonly PlotlyObject[]; readonly layout?: PlotlyObject }): Figure {
    checkOptions("Figure.with", changes, ["data", "layout"]);
    return new Figure([...this.data, ...(changes.data ?? [])], merged(this.layout, changes.layout ?? {}));
  }

  /** Writes a .png or .svg picture. */
  save(file: string): void {
    const type = extensionOf(file);
    if (type !== ".png" && type !== ".svg") {
      throw new GridbookError(`Figure.save: cannot tell the format of ${quote(file)}. End its name in .png or .svg.`);
    }
    const { files, stills, savePicture } = host();
    if (!stills && !savePicture) {
      throw new GridbookError("Figure.save: pictures cannot be rendered here. Use the figure's camera button instead.");
    }
    // A notebook's still picture is transparent, to suit any theme. A file may be opened on any background.
    const isClear = this.layout.paper_bgcolor === BASE_LAYOUT.paper_bgcolor;
    const drawing = isClear ? this.with({ layout: { paper_bgcolor: "white" } }) : this;
    if (stills) files.write(file, type === ".png" ? stills.png(drawing, 2) : stills.svg(drawing));
    else savePicture?.(file, drawing, 2);
  }

  toMimeBundle(): MimeBundle {
    const interactive = { data: this.data, layout: this.layout, config: CONFIG };
    const bundle: MimeBundle = { "application/vnd.plotly.v1+json": interactive, "text/plain": this.toString() };
    if (!host().stills) return bundle;
    // The picture is drawn only if it is read, which a live control's redraw never does.
    let drawn: { png?: string } | undefined;
    const get = (): string | undefined => (drawn ??= { png: this.still() }).png;
    return Object.defineProperty(bundle, "image/png", { get, enumerable: true });
  }

  /** The still picture, in base64. */
  private still(): string | undefined {
    try {
      const png = host().stills?.png(this, 1);
      return png && btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(""));
    } catch (error) {
      // Traces that need a browser's canvas have no still picture, but are interactive all the same.
      if (error instanceof GridbookError) return undefined;
      throw error;
    }
  }

  toString(): string {
    const title = (this.layout.title as { text?: string } | undefined)?.text;
    return title ? `[Figure: ${title}]` : "[Figure]";
  }
}

/**
 * Any plotly figure, in gridbook's style. plotly reads tags in text, and this function passes text on as it is; the
 * other chart functions escape it.
 *
 * @example figure([{ type: "bar", x: ["a", "b"], y: [1, 2] }], { yaxis: { title: { text: "Load (MW)" } } })
 */
export function figure(data: readonly PlotlyObject[], layout: PlotlyObject = {}): Figure {
  return new Figure(data, merged(BASE_LAYOUT, layout));
}

/** A plotly title from plain text. */
export function titled(text: string | undefined): PlotlyObject | undefined {
  return text === undefined ? undefined : { text: escapePlotly(text) };
}

export interface SliderOptions {
  /** The quantity that the slider changes, with its unit. */
  readonly label?: string;
  /** The position of the frame that shows first: 0 by default. */
  readonly start?: number;
}

const SLIDER_HEIGHT = 90;

/**
 * Several figures as one, with a slider to choose among them. All are computed beforehand, so it works with no kernel.
 * The axes are those of the first frame: give charts a `yRange` to keep them fixed.
 *
 * @example slider([1, 2].map((id) => ({ label: id, figure: drawGrid(loadGrid("case9"), { out: { branches: [id] } }) })))
 */
export function slider(
  frames: readonly { readonly label: number | string; readonly figure: Figure }[],
  options: SliderOptions = {},
): Figure {
  checkOptions("slider", options, ["label", "start"]);
  const { label, start = 0 } = options;
  if (!frames[start])
    throw new GridbookError(`slider: there is no frame at position ${quote(start)} of ${frames.length}.`);
  const visible = (shown: number): boolean[] => frames.flatMap((frame, i) => frame.figure.data.map(() => i === shown));
  const steps = frames.map((frame, i) => {
    const { title, annotations = [], shapes = [] } = frame.figure.layout;
    return {
      label: escapePlotly(String(frame.label)),
      method: "update",
      args: [{ visible: visible(i) }, { title, annotations, shapes }],
    };
  });
  const first = visible(start);
  const data = frames.flatMap((frame) => frame.figure.data).map((trace, i) => ({ ...trace, visible: first[i] }));
  const { layout } = frames[start].figure;
  const below = (layout.margin as { b?: number } | undefined)?.b ?? 0;
  const currentvalue = { prefix: label ? `${escapePlotly(label)}: ` : "" };
  return new Figure(data, layout).with({
    layout: {
      height: Number(layout.height ?? SIZE.height) + SLIDER_HEIGHT,
      margin: { b: below + SLIDER_HEIGHT },
      sliders: [{ active: start, steps, currentvalue, pad: { t: below } }],
    },
  });
}
