// Draws a figure on the page, for `Figure.save` and `saveReport`. plotly is loaded on first use.
import type { Drawing } from "../../core/host";
import { base64 } from "./base64";
import type { Illustrated, Picture } from "./threads";

interface Plotly {
  toImage(figure: object, options: object): Promise<string>;
}

let loading: Promise<Plotly> | undefined;

function loadPlotly(src: string): Promise<Plotly> {
  return new Promise((resolve, reject) => {
    const onload = (): void => resolve((globalThis as unknown as { Plotly: Plotly }).Plotly);
    const onerror = (): void => {
      loading = undefined;
      reject(new Error(`${src} did not load`));
    };
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** The content of a .png or .svg file. */
async function drawPicture(plotlyUrl: string, file: string, { drawing, scale }: Picture): Promise<Uint8Array> {
  const plotly = await (loading ??= loadPlotly(plotlyUrl));
  const { width, height } = drawing.layout;
  const options = /\.svg$/i.test(file) ? { format: "svg" } : { format: "png", scale };
  const picture = await fetch(await plotly.toImage(drawing, { ...options, width, height }));
  return new Uint8Array(await picture.arrayBuffer());
}

async function svgUrl(plotlyUrl: string, drawing: Drawing): Promise<string> {
  return `data:image/svg+xml;base64,${base64(await drawPicture(plotlyUrl, ".svg", { drawing, scale: 1 }))}`;
}

/** The content of a file that is a picture, or that holds pictures. */
export async function drawFile(plotlyUrl: string, file: string, content: Picture | Illustrated): Promise<Uint8Array> {
  if ("drawing" in content) return drawPicture(plotlyUrl, file, content);
  let text = "";
  for (const part of content.parts) text += typeof part === "string" ? part : await svgUrl(plotlyUrl, part);
  return new TextEncoder().encode(text);
}
