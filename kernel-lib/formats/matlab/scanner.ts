// The characters of a MATLAB file: blanks, comments, names, numbers and strings.
import { quote } from "../../core/errors";
import { placeAt, refuse, type TextFile } from "../place";

const NAME = /[A-Za-z]\w*/y;
// A point that starts "./", ".*", ".^" or "..." is not part of the number.
const NUMBER = /(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
const BLOCK_MARK = /^[ \t]*[%#]([{}])[ \t]*$/;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const [TAB, NEWLINE, SPACE, NO_BREAK_SPACE] = [9, 10, 32, 160];
const [HASH, PERCENT, COMMA, MINUS, POINT, ZERO, SEMICOLON, CLOSE] = [..."#%,-.0;]"].map((c) => c.charCodeAt(0));

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;
const isBlank = (code: number): boolean => code === SPACE || code === TAB || code === NO_BREAK_SPACE;

export class Scanner {
  /** The offset of the next character. */
  at = 0;
  readonly text: string;

  constructor(readonly file: TextFile) {
    this.text = file.text;
  }

  /** The next character, or "" at the end. */
  get next(): string {
    return this.text.charAt(this.at);
  }

  fail(problem: string, at: number = this.at): never {
    return refuse(placeAt(this.file, at), problem);
  }

  /** Refuses whatever comes next. */
  unexpected(wanted: string): never {
    const rest = this.text.slice(this.at, this.endOfLine());
    const found = rest ? quote(rest.slice(0, 20)) : `the end of the ${this.next ? "line" : "file"}`;
    return this.fail(`expected ${wanted}, but found ${found}`);
  }

  /** Passes blanks, comments and "..." continuations, but not a line's end. Returns whether there were any. */
  skip(): boolean {
    const start = this.at;
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (isBlank(code)) this.at++;
      else if (code === PERCENT || code === HASH) this.skipComment();
      else if (code === POINT && this.text.startsWith("...", this.at)) this.at = this.endOfLine() + 1;
      else return this.at > start;
    }
  }

  /** Passes the symbol if it comes next. */
  take(symbol: string): boolean {
    const found = this.text.startsWith(symbol, this.at);
    if (found) this.at += symbol.length;
    return found;
  }

  name(): string | undefined {
    return this.match(NAME);
  }

  number(): number | undefined {
    const start = this.at;
    const digits = this.match(NUMBER);
    if (digits === undefined) return undefined;
    if (/^(?:\w|\.\d)/.test(this.text.slice(this.at, this.at + 2))) {
      this.at = start;
      this.unexpected("a real number");
    }
    return Number(digits.replace(/d/i, "e"));
  }

  /** A quoted string, in which a doubled quote stands for one. */
  string(): string {
    const mark = this.next;
    for (let end = this.at + 1; end < this.text.length && this.text[end] !== "\n"; end++) {
      if (this.text[end] !== mark || this.text[++end] === mark) continue;
      const body = this.text.slice(this.at + 1, end - 1);
      this.at = end;
      return body.replaceAll(mark + mark, mark);
    }
    return this.fail(`this text has no closing ${mark}`);
  }

  /**
   * The fast path through tables: a decimal of up to 15 digits that plainly ends its cell. Such digits and a power of
   * ten are exact, so their quotient is correctly rounded. Returns NaN, and stays put, for anything else.
   */
  plainCell(): number {
    const { text } = this;
    let at = this.at;
    const negative = text.charCodeAt(at) === MINUS;
    if (negative) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    let code = text.charCodeAt(at);
    for (; isDigit(code) || (code === POINT && point < 0); code = text.charCodeAt(++at)) {
      if (code === POINT) point = digits;
      else {
        whole = whole * 10 + (code - ZERO);
        digits++;
      }
    }
    if (digits === 0 || digits > 15) return NaN;
    const end = at;
    while (isBlank(code)) code = text.charCodeAt(++at);
    const anotherNumber = at > end && isDigit(code === MINUS ? text.charCodeAt(at + 1) : code);
    if (!anotherNumber && code !== SEMICOLON && code !== NEWLINE && code !== COMMA && code !== CLOSE) return NaN;
    this.at = end;
    const value = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
    return negative ? -value : value;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    if (found !== undefined) this.at += found.length;
    return found;
  }

  private endOfLine(): number {
    const end = this.text.indexOf("\n", this.at);
    return end < 0 ? this.text.length : end;
  }

  /** Passes the rest of the line, or a whole block from "%{" to "%}", each alone on its line. Blocks nest. */
  private skipComment(): void {
    const start = this.at;
    let lineStart = this.text.lastIndexOf("\n", start) + 1;
    for (let depth = 0; ; this.at = lineStart) {
      this.at = this.endOfLine();
      const mark = BLOCK_MARK.exec(this.text.slice(lineStart, this.at))?.[1];
      depth += mark === "{" ? 1 : mark === "}" ? -1 : 0;
      if (depth <= 0) return;
      if (this.at === this.text.length) this.fail('this block comment has no closing "%}"', start);
      lineStart = this.at + 1;
    }
  }
}
