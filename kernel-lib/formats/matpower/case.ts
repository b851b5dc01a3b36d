// A case file's fields, each as a table that knows its lines.
import { inFull, LIMITS } from "../limits";
import { evaluateScript } from "../matlab/evaluate";
import type { Value } from "../matlab/values";
import { placeAt, refuse, refuseSize, type TextFile } from "../place";
import { CONSTANTS } from "./columns";

/** A matrix or a cell array. A lone number or string is a table of one cell. */
export interface Table {
  readonly rows: number;
  readonly columns: number;
  readonly numeric: boolean;
  readonly row: (row: number) => (number | string)[];
  readonly place: (row: number) => string;
}

export interface Case {
  /** The fields not yet taken, by dotted name. */
  readonly fields: Map<string, Table>;
  /** Whether the function returns its tables one by one, as in version 1. */
  readonly hasSeparateOutputs: boolean;
  /** What was skipped or understood among the file's statements. */
  readonly notes?: readonly string[];
  /** Removes a field and returns it. */
  take(name: string): Table | undefined;
  /** The same, for a field that every case has. */
  need(name: string): Table;
}

/** What a case of version 1 returns, in order, in place of a struct. */
const SEPARATE_OUTPUTS = ["baseMVA", "bus", "gen", "branch", "areas", "gencost"];

const DC_LINE_STATUS = 2;

export function readCase(file: TextFile): Case {
  const { outputs, variables, skipped, dcLines } = evaluateScript(file, CONSTANTS);
  const separate = outputs.length > 1;
  const prefix = separate ? "" : `${outputs[0] ?? "mpc"}.`;
  const fields = new Map<string, Table>();
  for (const [name, { value, at }] of variables) {
    const field = separate
      ? SEPARATE_OUTPUTS[outputs.slice(0, SEPARATE_OUTPUTS.length).indexOf(name)]
      : name.startsWith(prefix) && name.slice(prefix.length);
    if (field) fields.set(field, toTable(file, value, at));
  }
  const notes =
    skipped.size > 0 ? [`These statements cannot change the data, and were skipped: ${[...skipped].join(", ")}.`] : [];
  const lines = fields.get("dcline");
  if (dcLines === "off" && lines) {
    fields.set("dcline", { ...lines, row: (i) => lines.row(i).map((value, j) => (j === DC_LINE_STATUS ? 0 : value)) });
    notes.push("The case turns its DC lines off with toggle_dcline, so they are out of service.");
  }
  return { ...caseOf(file.path, fields, separate, prefix), notes };
}

/** A case with these fields. `prefix` comes before a field's name in messages. */
export function caseOf(path: string, fields: Map<string, Table>, hasSeparateOutputs: boolean, prefix = "mpc."): Case {
  const take = (name: string): Table | undefined => {
    const table = fields.get(name);
    fields.delete(name);
    return table;
  };
  const need = (name: string): Table =>
    take(name) ?? refuse(path, `there is no ${prefix}${name}. A MATPOWER case sets baseMVA, bus, gen and branch`);
  return { fields, hasSeparateOutputs, take, need };
}

function toTable(file: TextFile, value: Value, at: number): Table {
  const place = (row: number): string => placeAt(file, (typeof value === "object" && value.offsets?.[row]) || at);
  if (typeof value === "string") return { rows: 1, columns: 1, numeric: false, row: () => [value], place };
  if (value.kind === "cells") {
    const { rows } = value;
    return { rows: rows.length, columns: rows[0]?.length ?? 0, numeric: false, row: (i) => rows[i] ?? [], place };
  }
  const { rows, columns, data } = value;
  if (rows > LIMITS.rows)
    refuseSize(place(0), `the table has more than ${inFull(LIMITS.rows)} rows, which is the limit`);
  const row = (i: number): number[] => {
    const values = [];
    // Adding 0 turns -0 into 0.
    for (let k = i * columns; k < (i + 1) * columns && k < data.length; k++) values.push(data[k] + 0);
    return values;
  };
  return { rows: columns > 0 ? rows : 0, columns, numeric: true, row, place };
}
