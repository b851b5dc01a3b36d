// The key under a map: what its colours, lines and symbols mean.
import { formatNumber } from "../../../core/format";
import { type Point, polar } from "../plane";
import type { Glyph, Lines, Mark, Panel } from "../sketch";
import { textWidth } from "../text";
import type { Colours } from "./colours";

const TEXT = { label: 12, tick: 10.5 };
const PIXELS = { row: 20, rampRow: 34, sample: 24, symbol: 13, space: 5, between: 18, ramp: 180, tile: 10 };

/** A sample of a line, of symbols, or of both, and its meaning. With no sample it is a remark. */
export interface KeyEntry {
  readonly label: string;
  readonly line?: Pick<Lines, "colour" | "width" | "dash">;
  readonly glyphs?: readonly Omit<Glyph, "at">[];
}

/** Something in a row of the key. It draws itself from the middle of its left edge. */
interface Piece {
  readonly width: number;
  draw(left: Point): Mark[];
}

const right = (point: Point, pixels: number): Point => polar(point, 0, pixels);

function entryPiece({ label, line, glyphs }: KeyEntry): Piece {
  const sample = line ? PIXELS.sample : glyphs ? PIXELS.symbol : 0;
  return {
    width: sample + PIXELS.space + textWidth(label, TEXT.label),
    draw: (left) => [
      ...(line ? [{ ...line, routes: [[left, right(left, sample)]] }] : []),
      { glyphs: (glyphs ?? []).map((glyph) => ({ ...glyph, at: right(left, sample / 2) })) },
      { texts: [{ at: right(left, sample + PIXELS.space), text: label }], size: TEXT.label, starts: true },
    ],
  };
}

/** Round values in a range, as many as there is room to write. */
function ticksOf([low, high]: readonly [number, number]): number[] {
  const power = 10 ** Math.floor(Math.log10((high - low) / 10));
  const choices = [1, 2, 5, 10, 20, 50].map((multiple) => {
    const step = multiple * power;
    const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
    const ticks = Array.from({ length: last - first + 1 }, (_, k) => Number(((first + k) * step).toPrecision(12)));
    const widest = Math.max(...ticks.map((tick) => textWidth(formatNumber(tick), TEXT.tick)));
    return { ticks, fits: widest + 8 < (PIXELS.ramp * step) / (high - low) };
  });
  return choices.find(({ fits }) => fits)?.ticks ?? [low, high];
}

function rampPiece({ label, range, bands }: Colours): Piece {
  const start = textWidth(label, TEXT.label) + 2 * PIXELS.space;
  const band = Math.round(PIXELS.ramp / bands.length);
  return {
    width: start + PIXELS.ramp + PIXELS.space,
    draw([left, y]) {
      const x = Math.round(left + start);
      // Two square tiles, which may overlap, make each band.
      const tiles = bands.flatMap((fill, b) =>
        [b * band + PIXELS.tile / 2, (b + 1) * band - PIXELS.tile / 2].map((offset): Glyph => ({
          at: [x + offset, y],
          shape: "square",
          size: PIXELS.tile,
          fill,
        })),
      );
      const ticks = ticksOf(range).map((tick) => ({
        at: [x + (band * bands.length * (tick - range[0])) / (range[1] - range[0]), y + 14] as const,
        text: formatNumber(tick),
      }));
      return [
        { texts: [{ at: [left, y], text: label }], size: TEXT.label, starts: true },
        { glyphs: tiles },
        { texts: ticks, size: TEXT.tick },
      ];
    },
  };
}

const widthOf = (row: readonly Piece[]): number =>
  row.reduce((sum, { width }) => sum + width + PIXELS.between, -PIXELS.between);

function rowsOf(pieces: readonly Piece[], width: number): Piece[][] {
  const rows: Piece[][] = [];
  for (const piece of pieces) {
    const row = rows.at(-1);
    if (row && widthOf([...row, piece]) <= width) row.push(piece);
    else rows.push([piece]);
  }
  return rows;
}

/** The marks, with like symbols and like texts gathered, since each mark costs plotly a trace. */
function gathered(marks: readonly Mark[]): Mark[] {
  const texts = marks.filter((mark) => "texts" in mark);
  return [
    ...marks.filter((mark) => "routes" in mark),
    { glyphs: marks.flatMap((mark) => ("glyphs" in mark ? mark.glyphs : [])) },
    { texts: texts.flatMap((mark) => (mark.starts ? mark.texts : [])), size: TEXT.label, starts: true },
    { texts: texts.flatMap((mark) => (mark.starts ? [] : mark.texts)), size: TEXT.tick },
  ];
}

/** The colour scales, and under them the entries, in centred rows. */
export function keyOf(ramps: readonly Colours[], entries: readonly KeyEntry[], width: number): Panel {
  const rows = [
    ...rowsOf(ramps.map(rampPiece), width).map((pieces) => ({ pieces, height: PIXELS.rampRow })),
    ...rowsOf(entries.map(entryPiece), width).map((pieces) => ({ pieces, height: PIXELS.row })),
  ];
  const marks: Mark[] = [];
  let top = 2;
  for (const { pieces, height } of rows) {
    let left = Math.max(0, (width - widthOf(pieces)) / 2);
    for (const piece of pieces) {
      marks.push(...piece.draw([left, top + PIXELS.row / 2]));
      left += piece.width + PIXELS.between;
    }
    top += height;
  }
  return { height: top, marks: gathered(marks) };
}
