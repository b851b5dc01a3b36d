// Draws a figure on the page, for `Figure.save`. plotly is loaded on first use.
import type { Picture } from "./threads";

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
export async function drawPicture(plotlyUrl: string, file: string, { drawing, scale }: Picture): Promise<Uint8Array> {
  const plotly = await (loading ??= loadPlotly(plotlyUrl));
  const { width, height } = drawing.layout;
  const options = /\.svg$/i.test(file) ? { format: "svg" } : { format: "png", scale };
  const picture = await fetch(await plotly.toImage(drawing, { ...options, width, height }));
  return new Uint8Array(await picture.arrayBuffer());
}
