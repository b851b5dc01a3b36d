// Evaluates the variables that a case file assigns. There are no loops and no calls but to a fixed set of functions.
import { quote } from "../../core/errors";
import { placeAt, refuse, refuseSize, type TextFile } from "../place";
import { unknownName } from "./commands";
import type { Expression, Reference, Rows } from "./expressions";
import { binary, builtIn, range, unary } from "./operations";
import { parseScript, type Statement } from "./statements";
import { remove, replace, select, type Subscript } from "./subscripts";
import { Budget, concatenate, fail, type Matrix, numbers, scalar, single, StatementError, truth } from "./values";
import type { Value } from "./values";

/** The functions that only name constants (idx_bus), each with its outputs in order. */
export type Constants = ReadonlyMap<string, readonly (readonly [name: string, value: number])[]>;

export interface Workspace {
  /** What the function line returns. */
  readonly outputs: string[];
  /** Each variable or field by its dotted name ("mpc.bus"), and the offset of its last whole assignment. */
  readonly variables: Map<string, { value: Value; at: number }>;
  /** The names of the harmless commands that were skipped. */
  readonly skipped: Set<string>;
  /** The last state that `toggle_dcline` was given. */
  dcLines?: "on" | "off";
}

export function evaluateScript(file: TextFile, constants: Constants): Workspace {
  const { outputs, statements } = parseScript(file);
  const evaluator = new Evaluator(new Budget(file.text.length), constants, outputs.length > 0 ? outputs : ["mpc"]);
  try {
    evaluator.run(statements);
  } catch (error) {
    if (!(error instanceof StatementError)) throw error;
    (error.pastLimit ? refuseSize : refuse)(placeAt(file, error.at ?? evaluator.at), error.message);
  }
  return { outputs, variables: evaluator.variables, skipped: evaluator.skipped, dcLines: evaluator.dcLines };
}

const isKind = <K extends string>(
  node: Expression,
  kind: K,
): node is Exclude<Expression, number | string> & { kind: K } => typeof node === "object" && node.kind === kind;

class Evaluator {
  readonly variables: Workspace["variables"] = new Map();
  readonly skipped = new Set<string>();
  dcLines: Workspace["dcLines"];
  /** The offset of the current statement. */
  at = 0;
  private readonly structs = new Set<string>();
  /** What "end" stands for in the current subscript. */
  private end: number | undefined;

  constructor(
    private readonly budget: Budget,
    private readonly constants: Constants,
    private readonly outputs: readonly string[],
  ) {}

  /** Returns false after a "return". */
  run(statements: Statement[]): boolean {
    for (const statement of statements) {
      this.at = statement.at;
      if (statement.kind === "return") return false;
      if (statement.kind === "assign") this.assign(statement.target, statement.value);
      else if (statement.kind === "command") this.skip(statement.name, statement.args);
      else if (statement.kind === "constants") this.define(statement.from, statement.names);
      else {
        const arm = statement.arms.find(({ at, condition }) => {
          this.at = at;
          const { data } = numbers(this.value(condition));
          this.budget.spend(data.length);
          return data.length > 0 && data.every(truth);
        });
        if (arm && !this.run(arm.body)) return false;
      }
    }
    return true;
  }

  private skip(name: string, args: Expression[]): void {
    const isVariable = (each: string): boolean => this.variables.has(each) || this.structs.has(each);
    const unknown = args.map((arg) => unknownName(arg, isVariable)).find(Boolean);
    if (unknown)
      fail(`cannot skip this ${name}, since ${quote(unknown)} in it could change the data. Remove the statement`);
    this.skipped.add(name);
    if (!name.startsWith("clear") || this.variables.size === 0) return;
    const isScratch = (arg: Expression): arg is string =>
      typeof arg === "string" &&
      /^[A-Za-z]\w*$/.test(arg) &&
      !this.structs.has(arg) &&
      !["all", "variables", "classes", ...this.outputs].includes(arg);
    if (args.length === 0 || !args.every(isScratch))
      fail(`cannot read the statement ${quote(name)} here, since it would discard what the file has set. Remove it`);
    for (const arg of args) this.variables.delete(arg);
  }

  /** Understands `mpc = toggle_dcline(mpc, 'on')`. */
  private togglesDcLines(target: string, expression: Expression): boolean {
    if (!isKind(expression, "reference") || expression.name !== "toggle_dcline" || expression.args?.length !== 2)
      return false;
    const [subject, word] = expression.args;
    const state = typeof word === "string" ? word.toLowerCase() : undefined;
    const isOwn =
      isKind(subject, "reference") && subject.name === target && !subject.args && target === this.outputs[0];
    if (!isOwn || (state !== "on" && state !== "off")) return false;
    this.dcLines = state;
    return true;
  }

  private define(from: string, names?: string[]): void {
    const outputs = names ? this.constants.get(from) : [...this.constants.values()].flat();
    if (!outputs) fail(`cannot call ${quote(from)}, since a case file is never run`);
    if (names && names.length > outputs.length) fail(`${from} has only ${outputs.length} outputs`);
    outputs.slice(0, names?.length).forEach(([name, value], k) => this.set(names?.[k] ?? name, scalar(value)));
  }

  private assign({ name, args }: Reference, expression: Expression): void {
    if (!args) {
      if (this.togglesDcLines(name, expression)) return;
      const isEmptyStruct = isKind(expression, "reference") && expression.name === "struct" && !expression.args?.length;
      if (isEmptyStruct && !this.structs.has(name) && !this.variables.has(name)) return;
      return this.set(name, this.value(expression));
    }
    const old = this.variables.get(name);
    const table = old ? numbers(old.value) : this.budget.zeros(0, 0);
    const subscripts = this.subscripts(table, args);
    const changed =
      isKind(expression, "matrix") && expression.rows.length === 0
        ? remove(this.budget, table, subscripts)
        : replace(this.budget, table, subscripts, numbers(this.value(expression)), this.at);
    this.set(name, changed, old?.at);
  }

  private set(name: string, value: Value, at: number = this.at): void {
    if (this.structs.has(name)) fail(`${name} already has fields, which this would discard`);
    for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
      const parent = name.slice(0, dot);
      const old = this.variables.get(parent)?.value;
      const isEmpty = typeof old === "object" && old.kind === "matrix" && old.data.length === 0;
      if (old !== undefined && !isEmpty) fail(`${parent} is not a struct, so it has no fields`);
      this.variables.delete(parent);
      this.structs.add(parent);
    }
    // Each name counts, so that many names for one large table cannot multiply the grid's size.
    this.budget.spend(
      typeof value === "string"
        ? value.length
        : 5 + (value.kind === "matrix" ? value.data.length : value.rows.length * (value.rows[0]?.length ?? 0)),
    );
    this.variables.set(name, { value, at });
  }

  private value(node: Expression): Value {
    if (typeof node !== "object") return typeof node === "number" ? scalar(node) : node;
    switch (node.kind) {
      case "reference":
        return this.reference(node);
      case "matrix":
      case "cells":
        return this.table(node);
      case "unary":
        return this.unary(node.operator, this.value(node.operand));
      case "chain":
        return this.chain(node.operators, node.operands);
      case "all":
        return fail('a lone ":" belongs in a subscript');
    }
  }

  private unary(operator: string, operand: Value): Value {
    if (operator !== "'" || typeof operand === "string" || operand.kind === "matrix") {
      return unary(this.budget, operator, numbers(operand));
    }
    const [first = []] = operand.rows;
    this.budget.spend(first.length * operand.rows.length);
    const rows = first.map((_, j) => operand.rows.map((row) => row[j]));
    return { kind: "cells", rows, offsets: rows.map(() => operand.offsets[0]) };
  }

  private chain(operators: string[], operands: Expression[]): Matrix {
    const one = (node: Expression): number => single(this.value(node));
    if (operators[0] === ":") return range(this.budget, operands.map(one));
    if (operators[0] === "&&" || operators[0] === "||") {
      const holds = operands[operators[0] === "&&" ? "every" : "some"]((node) => truth(one(node)));
      return { ...scalar(+holds), logical: true };
    }
    return operators.reduce(
      (left, operator, k) => binary(this.budget, operator, left, numbers(this.value(operands[k + 1]))),
      numbers(this.value(operands[0])),
    );
  }

  private reference({ name, args }: Reference): Value {
    if (name === "end" && !args && this.end !== undefined) return scalar(this.end);
    const variable = this.variables.get(name)?.value;
    if (variable !== undefined) {
      return args ? select(this.budget, numbers(variable), this.subscripts(numbers(variable), args)) : variable;
    }
    if (this.structs.has(name)) fail(`${name} is a struct. Name one of its fields`);
    const operation = builtIn(name, args?.length ?? 0);
    return operation(this.budget, ...(args ?? []).map((arg) => numbers(this.value(arg))));
  }

  private subscripts(table: Matrix, args: Expression[]): Subscript[] {
    const outer = this.end;
    const subscripts = args.map((arg, side) => {
      this.end = args.length === 1 ? table.data.length : side === 0 ? table.rows : table.columns;
      return isKind(arg, "all") ? undefined : numbers(this.value(arg));
    });
    this.end = outer;
    return subscripts;
  }

  private table({ kind, rows, offsets }: Rows): Value {
    const statement = this.at;
    const evaluated = <T>(convert: (value: Value) => T): (number | T)[][] => {
      const result = rows.map((row, r) => {
        this.at = offsets[r];
        if (row.every((cell) => typeof cell === "number")) return row;
        return row.map((cell) => (typeof cell === "number" ? cell : convert(this.value(cell))));
      });
      this.at = statement;
      return result;
    };
    if (kind === "matrix") return concatenate(this.budget, evaluated(numbers), offsets);
    const cells = evaluated((value) => {
      if (typeof value !== "string") return single(value);
      this.budget.spend(value.length);
      return value;
    });
    const odd = cells.findIndex((row) => row.length !== cells[0].length);
    if (odd >= 0) fail(`this row has ${cells[odd].length} cells, but the first has ${cells[0].length}`, offsets[odd]);
    return { kind, rows: cells, offsets };
  }
}
