// Reads a map back from its plotly figure.
export const trace = (drawing, name) => drawing.data.find((each) => each.name === name);
export const keyOf = ({ data }) => data.filter(({ xaxis }) => xaxis === "x2").flatMap(({ text }) => text ?? []);
export const calloutsOf = ({ layout }) => layout.annotations.map(({ text }) => text);

const at = (value, k) => (Array.isArray(value) ? value[k] : value);

/** Each bus's place, size and colour, by its id. */
export function busesOf({ data }) {
  const found = data.flatMap(({ x, y, hovertext = [], marker }) =>
    hovertext.flatMap((text, k) => {
      const id = /^bus ([^:<]+)/.exec(text)?.[1];
      return id ? [[id, { x: x[k], y: y[k], size: at(marker.size, k), colour: at(marker.color, k) }]] : [];
    }),
  );
  return new Map<string, { x: number; y: number; size: number; colour: string }>(found);
}

/** Every straight piece of the map's lines. */
export function segmentsOf({ data }) {
  return data
    .filter(({ mode, xaxis }) => mode === "lines" && !xaxis)
    .flatMap(({ x, y, line, opacity }) =>
      x.flatMap((_, k) =>
        x[k] === null || x[k + 1] === null
          ? []
          : [{ x0: x[k], y0: y[k], x1: x[k + 1], y1: y[k + 1], ...line, opacity }],
      ),
    );
}
