// Parses a case file into the few kinds of statement that build tables. Any other statement is refused.
import { quote } from "../../core/errors";
import { fileName } from "../../core/files";
import type { TextFile } from "../place";
import { inSteps } from "../progress";
import { HARMLESS } from "./commands";
import { type Expression, ExpressionParser, type Reference } from "./expressions";

/** A statement and its offset in the file. */
export type Statement = { readonly at: number } & (
  | { readonly kind: "assign"; readonly target: Reference; readonly value: Expression }
  /** `[PQ, PV, ~] = idx_bus`, or `define_constants`, which has no names. */
  | { readonly kind: "constants"; readonly names?: string[]; readonly from: string }
  | { readonly kind: "if"; readonly arms: { at: number; condition: Expression; body: Statement[] }[] }
  /** `close all` or `disp(x)`: the words after a command are its arguments, as text. */
  | { readonly kind: "command"; readonly name: string; readonly args: Expression[] }
  | { readonly kind: "return" }
);

export interface Script {
  /** What the function line returns. A script has none. */
  readonly outputs: string[];
  readonly statements: Statement[];
}

const BLOCK_ENDS = ["end", "endif", "endfunction", "else", "elseif"];
const KEYWORDS = ["for", "parfor", "while", "do", "switch", "try", "function", "global", "persistent"];

/** The plain words and quoted text that follow a command, up to the end of its statement. */
const WORDS = /(?:[ \t]+(?:[-\w][-\w.:*]*|'[^'\n]*'|"[^"\n\\]*")){0,100}(?=[ \t]*(?:[;,%#\n]|$))/y;

export function parseScript(file: TextFile): Script {
  return inSteps(`Reading ${fileName(file.path)}`, file.text.length, (onRow) =>
    Object.assign(new StatementParser(file), { onRow }).script(),
  );
}

class StatementParser extends ExpressionParser {
  script(): Script {
    const outputs = this.keyword(["function"]) ? this.signature() : [];
    const { body, end } = this.block();
    const closesFunction = outputs.length > 0 && (end === "end" || end === "endfunction");
    if (end && !closesFunction) this.fail(`this "${end}" has no "if" before it`);
    this.skipSeparators();
    if (this.next) this.unsupported(this.at);
    return { outputs, statements: body };
  }

  /** The rest of the function line: its outputs, then a name that MATLAB itself ignores. */
  private signature(): string[] {
    this.skip();
    const outputs = this.next === "[" ? this.names() : [this.name() ?? this.unexpected('"mpc = name"')];
    this.skip();
    if (!this.take("=")) this.unexpected('"=", as in "function mpc = name"');
    this.skip();
    while (/[^\s(;,%]/.test(this.next)) this.at++;
    this.skip();
    if (this.take("(")) while (!this.take(")")) this.at += /[\w ,~]/.test(this.next) ? 1 : this.unexpected('")"');
    return outputs;
  }

  private block(): { body: Statement[]; end?: string } {
    const body: Statement[] = [];
    for (;;) {
      const end = this.keyword(BLOCK_ENDS);
      if (end || !this.next) return { body, end };
      const at = this.at;
      this.countTerm();
      body.push(this.statement(at));
      this.skip();
      if (this.next && !";,\n".includes(this.next)) this.unexpected('";" or the end of the line');
    }
  }

  private statement(at: number): Statement {
    if (this.keyword(KEYWORDS)) this.unsupported(at);
    if (this.keyword(["return"])) return { kind: "return", at };
    if (this.keyword(["if"])) return this.nested(false, () => this.conditional(at));
    if (this.next === "[") {
      const names = this.names();
      const from = this.assigned(at);
      if (typeof from !== "object" || from.kind !== "reference" || from.args?.length) this.unsupported(at);
      return { kind: "constants", at, names, from: from.name };
    }
    const command = this.command(at);
    if (command) return command;
    const target = /[A-Za-z]/.test(this.next) && this.expression(Infinity);
    if (typeof target !== "object" || target.kind !== "reference") this.unsupported(at);
    if (target.name === "define_constants" && !target.args?.length) return { kind: "constants", at, from: target.name };
    return { kind: "assign", at, target, value: this.assigned(at) };
  }

  /** A harmless command, unless its name is being assigned to. */
  private command(at: number): Statement | undefined {
    const name = this.name() ?? "";
    if (HARMLESS.has(name)) {
      WORDS.lastIndex = this.at;
      const words = WORDS.exec(this.text)?.[0];
      if (words !== undefined) {
        this.at += words.length;
        return { kind: "command", at, name, args: words.split(/\s+/).filter(Boolean) };
      }
      this.at = at;
      const call = this.expression(Infinity);
      this.skip();
      const isCall = typeof call === "object" && call.kind === "reference" && call.name === name && call.args;
      if (isCall && this.next !== "=") return { kind: "command", at, name, args: isCall };
    }
    this.at = at;
    return undefined;
  }

  private assigned(at: number): Expression {
    this.skip();
    if (!this.take("=")) this.unsupported(at);
    return this.expression();
  }

  private conditional(at: number): Statement {
    const arms = [];
    for (let word: string | undefined = "if"; word !== "end" && word !== "endif";) {
      const arm = { at: this.at, condition: word === "else" ? 1 : this.expression() };
      const { body, end } = this.block();
      if (!end || end === "endfunction" || (word === "else" && end.startsWith("else"))) {
        this.fail('this "if" has no "end"', at);
      }
      this.countTerm();
      arms.push({ ...arm, body });
      word = end;
    }
    return { kind: "if", at, arms };
  }

  /** A bracketed list of names, in which "~" holds a place. */
  private names(): string[] {
    const start = this.at++;
    const names: string[] = [];
    for (this.skip(); !this.take("]"); this.skip()) {
      this.countTerm();
      if (!this.take(",")) names.push(this.take("~") ? "~" : (this.name() ?? this.unsupported(start)));
    }
    return names;
  }

  /** Passes one of the words, if it starts the next statement. */
  private keyword(words: readonly string[]): string | undefined {
    this.skipSeparators();
    const start = this.at;
    const word = this.name();
    if (word !== undefined && words.includes(word)) return word;
    this.at = start;
    return undefined;
  }

  private skipSeparators(): void {
    do this.skip();
    while (this.take(";") || this.take(",") || this.take("\n"));
  }

  private unsupported(at: number): never {
    const statement = this.text.slice(at, at + 80).split("\n")[0];
    return this.fail(
      `cannot read the statement ${quote(statement)}. A case file is never run, so it may only assign numbers, text ` +
        "and tables. Remove the statement, or have MATPOWER's savecase write the finished case",
      at,
    );
  }
}
