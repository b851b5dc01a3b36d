// The lines of a RAW file. Commas or blanks separate values, quotes enclose text, and a slash starts a comment.
import { inFull, LIMITS } from "../limits";
import { refuse, refuseSize, type TextFile } from "../place";

export interface Line {
  /** "" stands for a value that is left out between two commas. */
  readonly cells: readonly string[];
  readonly comment: string;
  /** The position of the first value that is in quotes, or -1. */
  readonly firstQuoted: number;
  /** Whether it starts with a bare 0, which ends a section, or a bare Q, which ends the data. */
  readonly mark?: "0" | "Q";
  readonly place: () => string;
}

const VALUE = /\s*(?:'([^']*)'|"([^"]*)"|([^\s,'"/][^\s,/]*)|(?=,))\s*,?/y;
/** Twice a table's rows, since a transformer takes four or five lines. */
const MOST_LINES = 2 * LIMITS.rows;

export class Lines {
  private at = 0;
  private count = 0;
  private values = 0;

  /** A file whose line ends were converted twice has a blank line after every line, and those mean nothing. */
  private readonly isDoubleSpaced: boolean;

  constructor(private readonly file: TextFile) {
    const sample = file.text.slice(0, 20_000).trimEnd().split("\n");
    this.isDoubleSpaced = sample.filter((line) => !line.trim()).length > 0.4 * sample.length;
  }

  /** The place of the line that was read last. */
  get place(): string {
    return `${this.file.path}, line ${Math.max(1, this.count)}`;
  }

  /** The next line as it stands, other than the column headings that start with "@!". */
  text(): string | undefined {
    const { text } = this.file;
    while (this.at < text.length) {
      const end = text.indexOf("\n", this.at);
      const line = text.slice(this.at, end < 0 ? undefined : end);
      this.at += line.length + 1;
      if (++this.count > MOST_LINES)
        refuseSize(this.place, `there are more than ${inFull(MOST_LINES)} lines, the limit`);
      if (!line.trimStart().startsWith("@!")) return line;
    }
    return undefined;
  }

  /** The next line that has a value. Within a record, a blank line also counts: it leaves all its values at their defaults. */
  next(withinRecord: boolean = false): Line | undefined {
    for (let text = this.text(); text !== undefined; text = this.text()) {
      const line = this.split(text.replace("\x1a", "").trim());
      if (line.cells.length > 0 || (withinRecord && !line.comment && !this.isDoubleSpaced)) return line;
    }
    return undefined;
  }

  private split(text: string): Line {
    const { count, file } = this;
    const place = (): string => `${file.path}, line ${count}`;
    const cells: string[] = [];
    let [end, firstQuoted] = [0, -1];
    VALUE.lastIndex = 0;
    for (let match = VALUE.exec(text); match; match = VALUE.exec(text)) {
      if (firstQuoted < 0 && (match[1] ?? match[2]) !== undefined) firstQuoted = cells.length;
      cells.push((match[1] ?? match[2] ?? match[3] ?? "").trim());
      end = VALUE.lastIndex;
      if (cells.length > LIMITS.columns) refuseSize(place(), `there are more than ${LIMITS.columns} values, the limit`);
    }
    if ((this.values += cells.length) > LIMITS.values)
      refuseSize(place(), `the file has more than ${inFull(LIMITS.values)} values, the limit`);
    const comment = text.slice(end).trimStart();
    if (comment && !comment.startsWith("/")) refuse(place(), "a quote is not closed");
    return {
      cells,
      comment,
      firstQuoted,
      place,
      mark: /^[0Q](?=$|[\s,/])/i.exec(text)?.[0].toUpperCase() as Line["mark"],
    };
  }
}
