// Notebook files: finding, reading, executing and writing them, with the same bytes on every run.
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { WIDGET_VIEW } from "../../kernel-lib/display/widget";
import { KERNEL, LANGUAGE_INFO } from "../../kernel-lib/kernel/shared/messages";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import type { Message } from "../../kernel-lib/kernel/wire";
import { KernelClient } from "./client";

/** A notebook stores text as one string or as its lines. */
export type Text = string | string[];

export interface Output {
  output_type: string;
  name?: string;
  text?: Text;
  data?: Record<string, unknown>;
  traceback?: string[];
}

export interface Cell {
  cell_type: string;
  source: Text;
  metadata: { tags?: string[]; collapsed?: boolean; jupyter?: object };
  execution_count?: number;
  outputs?: Output[];
}

export interface Notebook {
  cells: Cell[];
  metadata: object;
}

const FOLDER = path.join(PACKAGE_ROOT, "notebooks");
const CELL_MINUTES = 10;
const OUTPUT_TYPES = ["stream", "display_data", "execute_result", "error"];

export const joined = (text: unknown): string => (Array.isArray(text) ? text.join("") : String(text));
const lines = (text: unknown): string[] => joined(text).match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The notebooks whose names start with one of `choices`, or all of them. A choice may also be a notebook's path. */
export function findNotebooks(choices: readonly string[] = []): string[] {
  const names = fs.existsSync(FOLDER) ? fs.readdirSync(FOLDER).filter((name) => name.endsWith(".ipynb")) : [];
  return (choices.length > 0 ? choices : [""]).flatMap((choice) => {
    if (choice.endsWith(".ipynb") && fs.existsSync(choice)) return path.resolve(choice);
    const found = names.filter((name) => name.startsWith(choice)).sort();
    if (choice && found.length === 0)
      throw new Error(`No notebook's name starts with "${choice}". There are: ${names.join(", ")}`);
    return found.map((name) => path.join(FOLDER, name));
  });
}

export function readNotebook(file: string): Notebook {
  return JSON.parse(fs.readFileSync(file, "utf8"));
}

/** Writes a notebook as Jupyter does, with sorted keys, but with each figure's data on one line. */
export function writeNotebook(file: string, notebook: Notebook): void {
  const write = (value: unknown, indent: string): string => {
    if (typeof value !== "object" || value === null || Object.keys(value).length === 0) return JSON.stringify(value);
    const inner = `${indent} `;
    if (Array.isArray(value)) return `[\n${value.map((item) => inner + write(item, inner)).join(",\n")}\n${indent}]`;
    const fields = Object.entries(value)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(
        ([key, item]) =>
          `${inner}${JSON.stringify(key)}: ${key.endsWith("+json") ? JSON.stringify(item) : write(item, inner)}`,
      );
    return `{\n${fields.join(",\n")}\n${indent}}`;
  };
  fs.writeFileSync(file, `${write(notebook, "")}\n`);
}

/** Each display with an id, which a later message may replace, even from another cell. */
type Displays = Map<string, Output[]>;

function collect(published: readonly Message[], displays: Displays): Output[] {
  const outputs: Output[] = [];
  for (const { header, content } of published) {
    const { transient, ...fields } = content as Partial<Output> & { transient?: { display_id?: string } };
    const id = transient?.display_id;
    if (header.msg_type === "update_display_data")
      for (const shown of displays.get(id ?? "") ?? []) Object.assign(shown, fields);
    else if (OUTPUT_TYPES.includes(header.msg_type)) {
      const output = { ...fields, output_type: header.msg_type };
      outputs.push(output);
      if (id) displays.set(id, [...(displays.get(id) ?? []), output]);
    }
  }
  return outputs;
}

/**
 * Takes out what differs between runs: wiped progress bars, where printed text was split into messages, and widgets,
 * which need their kernel. A widget's fallback stays.
 */
function settle(outputs: readonly Output[]): Output[] {
  const kept: Output[] = [];
  for (const output of outputs) {
    const last = kept.at(-1);
    if (output.data) {
      const stored = Object.entries(output.data).filter(([type]) => type !== WIDGET_VIEW);
      if (stored.every(([, form]) => form === "")) continue;
      const forms = stored.map(([type, form]) => [type, type.startsWith("text/") ? lines(form) : form]);
      kept.push({ ...output, data: Object.fromEntries(forms) });
    } else if (last?.name && last.name === output.name) last.text = lines(joined(last.text) + joined(output.text));
    else kept.push({ ...output, text: lines(output.text) });
  }
  return kept;
}

/** A code cell keeps only its tags. Those named "folded" and "check" hide its code. */
function metadataOf(tags: string[] | undefined): Cell["metadata"] {
  if (!tags) return {};
  return isFolded(tags) ? { jupyter: { source_hidden: true }, tags } : { tags };
}

export const isFolded = (tags: readonly string[] = []): boolean => tags.includes("folded") || tags.includes("check");

/** Runs more code in a notebook's kernel, and gives its outputs. Code that fails throws, under the name `what`. */
export type Run = (code: string, what: string) => Promise<Output[]>;

export interface ExecuteOptions {
  /** Values that replace those of the cell tagged "parameters", as papermill's do. */
  readonly parameters?: Record<string, unknown>;
  /** Is called when the last cell has run, while the kernel still holds the notebook's variables. */
  afterwards?(notebook: Notebook, run: Run): Promise<void>;
}

/** Runs a notebook's cells in a fresh kernel and returns it with their outputs. A cell that fails throws. */
export async function executeNotebook(
  file: string,
  { parameters, afterwards }: ExecuteOptions = {},
): Promise<Notebook> {
  const notebook = { ...readNotebook(file), metadata: { kernelspec: KERNEL, language_info: LANGUAGE_INFO } };
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code");
  const parameterCell = cells.find((cell) => cell.metadata.tags?.includes("parameters"));
  if (parameters && !parameterCell) throw new Error(`${path.basename(file)} has no cell tagged "parameters".`);
  const displays: Displays = new Map();
  const kernel = await KernelClient.start(path.dirname(file));

  async function execute(code: string, what: string): Promise<Output[]> {
    const limit = setTimeout(() => void kernel.request("interrupt"), CELL_MINUTES * 60_000);
    const { reply, published } = await kernel.request("execute", { code }).finally(() => clearTimeout(limit));
    if (reply.status === "ok") return collect(published, displays);
    const traceback = stripVTControlCharacters((reply.traceback as string[]).join("\n"));
    throw new Error(`${path.basename(file)}, ${what}:\n\n${code}\n\n${traceback}`);
  }

  try {
    for (const [i, cell] of cells.entries()) {
      cell.outputs = await execute(joined(cell.source), `cell ${notebook.cells.indexOf(cell) + 1}`);
      cell.execution_count = i + 1;
      cell.metadata = metadataOf(cell.metadata.tags);
      if (parameters && cell === parameterCell) await execute(parameterCode(parameters), "the parameters");
    }
    for (const cell of cells) cell.outputs = settle(cell.outputs ?? []);
    await afterwards?.(notebook, async (code, what) => settle(await execute(code, what)));
  } finally {
    await kernel.stop();
  }
  return notebook;
}

/** The cell that papermill would add. */
function parameterCode(parameters: Record<string, unknown>): string {
  const declarations = Object.entries(parameters).map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`);
  return ["// Parameters from papermill", ...declarations].join("\n");
}
