// The size of text, where nothing can measure it.

/** The font of still pictures. It comes with gridbook. */
export const FONT_FAMILY = "DejaVu Sans Condensed";
/** How much wider than that font a browser's may be, and how much wider bold type is. */
const WIDER = { browser: 1.08, bold: 1.12 };

/** A line's width in ems of the still pictures' font, by rough classes of letter. */
export function ems(line: string): number {
  let width = 0;
  for (const letter of line) {
    if (" iljtfrI.,:;()'|-".includes(letter)) width += 0.31;
    else if ("mwMW%".includes(letter)) width += 0.84;
    // From here on, Unicode has the scripts whose letters are square.
    else width += letter >= "\u2e80" ? 1 : 0.58;
  }
  return width;
}

/** The pixels to allow for a line of text. */
export function textWidth(line: string, size: number, isBold = false): number {
  return ems(line) * size * WIDER.browser * (isBold ? WIDER.bold : 1);
}

/** A title's size and line height, in pixels. */
export const TITLE = { size: 15, line: 19.5 };

/** A title, broken between words into lines that fit a width. */
export function titleLines(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, TITLE.size, true) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
