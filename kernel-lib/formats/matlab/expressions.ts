// Parses the expressions of MATLAB that case files use.
import { inFull, LIMITS } from "../limits";
import { placeAt, refuseSize } from "../place";
import { Scanner } from "./scanner";

/** A variable or field by its dotted name, with the subscripts or arguments that follow it. */
export interface Reference {
  readonly kind: "reference";
  readonly name: string;
  readonly args?: Expression[];
}

/** Rows between square brackets, or between braces (a cell array), and the offset of each in the file. */
export interface Rows {
  readonly kind: "matrix" | "cells";
  readonly rows: Expression[][];
  readonly offsets: number[];
}

export type Expression =
  | number
  | string
  | Reference
  | Rows
  | { readonly kind: "all" }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "chain"; readonly operators: string[]; readonly operands: Expression[] };

const OPERATOR = /\|\|?|&&?|[<>=~!]=|[<>:+-]|\.?[*/^]/y;
const LEVELS = ["||", "&&", "|", "&", "< <= > >= == ~= !=", ":", "+ -", "* / .* ./", "^ .^"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(" ").map((symbol) => [symbol, rank] as const)));
const POWER = LEVELS.length - 1;

export class ExpressionParser extends Scanner {
  /** Called with the offset of each row of a table. */
  onRow?: (at: number) => void;
  private depth = 0;
  private terms = 0;
  private cells = 0;
  /** Directly within brackets, a blank separates cells: [1 -2] has two, and [1 - 2] has one. */
  private inRow = false;

  /** An expression whose operators all bind at least as tightly as `lowest`. */
  expression(lowest = 0): Expression {
    let left = this.unary(lowest > POWER);
    for (let operator = this.peekOperator(); operator;) {
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest) break;
      const operators: string[] = [];
      const operands = [left];
      for (; operator && PRECEDENCE.get(operator) === level; operator = this.peekOperator()) {
        this.skip();
        this.take(operator);
        this.countTerm();
        operators.push(operator);
        operands.push(this.expression(level + 1));
      }
      left = { kind: "chain", operators, operands };
    }
    return left;
  }

  /** Parses something that sits within brackets or a block. */
  protected nested<T>(inRow: boolean, parse: () => T): T {
    if (++this.depth > LIMITS.nesting) this.tooMuch(`it nests more than ${LIMITS.nesting} deep`);
    const outer = this.inRow;
    this.inRow = inRow;
    const result = parse();
    this.inRow = outer;
    this.depth--;
    return result;
  }

  protected countTerm(): void {
    if (++this.terms > LIMITS.terms) this.tooMuch(`the file has more than ${inFull(LIMITS.terms)} terms to evaluate`);
  }

  private tooMuch(problem: string): never {
    return refuseSize(placeAt(this.file, this.at), `${problem}, which is the limit`);
  }

  private peekOperator(): string | undefined {
    const start = this.at;
    const spaced = this.skip();
    OPERATOR.lastIndex = this.at;
    const operator = OPERATOR.exec(this.text)?.[0];
    const isSign = this.inRow && spaced && (operator === "+" || operator === "-") && /\S/.test(this.text[this.at + 1]);
    this.at = start;
    return isSign ? undefined : operator;
  }

  /** A sign binds less tightly than a power (-2^2 is -4), but an exponent may have one (2^-1). */
  private unary(isExponent: boolean): Expression {
    this.skip();
    const operator = this.next;
    if (!operator || !"+-~!".includes(operator)) return this.transposed();
    this.at++;
    const operand = this.nested(this.inRow, () => this.expression(isExponent ? POWER + 1 : POWER));
    if (typeof operand === "number" && operator === "-") return -operand;
    this.countTerm();
    return { kind: "unary", operator, operand };
  }

  private transposed(): Expression {
    const operand = this.primary();
    if (typeof operand === "object") this.countTerm();
    return this.take("'") || this.take(".'") ? { kind: "unary", operator: "'", operand } : operand;
  }

  private primary(): Expression {
    if (this.next === "'" || this.next === '"') return this.string();
    if (this.take("[")) return this.nested(true, () => this.rows("matrix", "]"));
    if (this.take("{")) return this.nested(true, () => this.rows("cells", "}"));
    if (this.take("(")) {
      const inner = this.nested(false, () => this.expression());
      this.skip();
      return this.take(")") ? inner : this.unexpected('")"');
    }
    this.countValue();
    return this.number() ?? this.reference() ?? this.unexpected("a number, a name or a bracket");
  }

  private reference(): Reference | undefined {
    let name = this.name();
    if (name === undefined) return undefined;
    for (let depth = 1; /^\.[A-Za-z]/.test(this.text.slice(this.at, this.at + 2)); depth++) {
      if (depth > LIMITS.nesting) this.tooMuch(`it nests more than ${LIMITS.nesting} deep`);
      this.at++;
      name += `.${this.name()}`;
    }
    const end = this.at;
    if (!this.inRow) this.skip();
    if (this.take("(")) return { kind: "reference", name, args: this.nested(false, () => this.args()) };
    this.at = end;
    return { kind: "reference", name };
  }

  private args(): Expression[] {
    const args: Expression[] = [];
    for (this.skip(); !this.take(")"); this.skip()) {
      if (args.length > 0 && !this.take(",")) this.unexpected('"," or ")"');
      this.countTerm();
      this.skip();
      args.push(this.take(":") ? { kind: "all" } : this.expression());
    }
    return args;
  }

  private countValue(): void {
    if (++this.cells > LIMITS.values) this.tooMuch(`the file has more than ${inFull(LIMITS.values)} values`);
  }

  private rows(kind: Rows["kind"], close: string): Rows {
    const opened = this.at;
    const rows: Expression[][] = [];
    const offsets: number[] = [];
    let row: Expression[] | undefined;
    for (let separated = true; ;) {
      const spaced = this.skip();
      const next = this.next;
      if (next === close) break;
      if (next === "" || next === "=") {
        this.fail(`the bracket that opens here has no closing "${close}"`, opened);
      }
      if (next === ";" || next === "\n" || (next === "," && !separated)) {
        if (next !== ",") row = undefined;
        this.at++;
        separated = true;
        continue;
      }
      if (!separated && !spaced) this.unexpected(`a blank, ",", ";" or "${close}"`);
      if (!row) {
        if (rows.push((row = [])) > LIMITS.rows) this.tooMuch(`the table has more than ${inFull(LIMITS.rows)} rows`);
        offsets.push(this.at);
        this.onRow?.(this.at);
      }
      this.countValue();
      const plain = this.plainCell();
      row.push(Number.isNaN(plain) ? this.expression() : plain);
      separated = false;
    }
    this.at++;
    return { kind, rows, offsets };
  }
}
