// Compiles kernels (simd.ts) into a WebAssembly module, and gives each solver a memory that both they and JavaScript can see.
import { type Bytes, flatten, type Int, leb, Memory, type Pair, record } from "./simd";

/** The arrays that a set of kernels share, each with its type. */
export type Layout = Readonly<Record<string, Int32ArrayConstructor | Float64ArrayConstructor>>;
export type Arrays<L extends Layout> = Readonly<Record<keyof L, Memory>>;
export type Kernel<L extends Layout> = (arrays: Arrays<L>, first: Int, second: Int) => Pair | void;

export interface Workspace<L extends Layout, Name extends string> {
  readonly arrays: { readonly [Key in keyof L]: L[Key] extends Int32ArrayConstructor ? Int32Array : Float64Array };
  readonly run: Readonly<Record<Name, (first?: number, second?: number) => number>>;
  /** Lets a later workspace have its memory. It must not be used again. */
  release(): void;
}

/** The part of the WebAssembly API that is used here. The library's types have neither the DOM's nor Node's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: object };
};

/** There is no WebAssembly with SIMD here, or no address space for another memory, as under `ulimit -v`. */
export class NoWorkspaceError extends Error {}

function orNoWorkspace<T>(make: () => T): T {
  try {
    return make();
  } catch (cause) {
    throw new NoWorkspaceError("WebAssembly is not available.", { cause });
  }
}

const PAGE_BYTES = 65_536;
/** A new memory costs as much as a small study, so one of up to this size is kept for the next. */
const MOST_SPARE_BYTES = 16 * PAGE_BYTES;
const PREAMBLE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
/** (i32, i32) → f64. */
const SIGNATURE = [0x60, 2, 0x7f, 0x7f, 1, 0x7c];

function sized(content: Bytes): Bytes {
  const bytes = flatten(content);
  return [leb(bytes.length), bytes];
}

const text = (name: string): Bytes => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: Bytes[]): Bytes => [id, sized([leb(items.length), items])];

function assemble<L extends Layout>(layout: L, kernels: Record<string, Kernel<L>>): Uint8Array {
  const arrays = Object.fromEntries(Object.keys(layout).map((name, k) => [name, new Memory(8 * k)])) as Arrays<L>;
  const entries = Object.entries(kernels);
  const signatures = entries.map(() => 0);
  const exports = entries.map(([name], k) => [text(name), 0, k]);
  const code = entries.map(([, kernel]) => sized(record((first, second) => kernel(arrays, first, second))));
  return new Uint8Array(
    flatten([
      PREAMBLE,
      section(SECTION.types, [SIGNATURE]),
      section(SECTION.imports, [[text("solver"), text("memory"), 2, 0, 0]]),
      section(SECTION.functions, signatures),
      section(SECTION.exports, exports),
      section(SECTION.code, code),
    ]),
  );
}

/**
 * Returns the maker of workspaces, which takes each array's length and may throw a `NoWorkspaceError`. The kernels are
 * compiled on its first call.
 */
export function workspaces<L extends Layout, Name extends string>(
  layout: L,
  kernels: Record<Name, Kernel<L>>,
): (lengths: Record<keyof L, number>) => Workspace<L, Name> {
  let module: object | undefined;
  let spare: { buffer: ArrayBuffer; run: object } | undefined;
  const names = Object.keys(layout);
  const aligned = (bytes: number): number => 64 * Math.ceil(bytes / 64);
  const instanceWith = (bytes: number): NonNullable<typeof spare> => {
    const kept = spare;
    spare = undefined;
    if (kept && kept.buffer.byteLength >= bytes) {
      new Uint8Array(kept.buffer).fill(0, 0, bytes);
      return kept;
    }
    const memory = orNoWorkspace(() => new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) }));
    module ??= orNoWorkspace(() => new WebAssembly.Module(assemble(layout, kernels)));
    return { buffer: memory.buffer, run: new WebAssembly.Instance(module, { solver: { memory } }).exports };
  };
  return (lengths) => {
    const header: number[] = [];
    let end = aligned(8 * names.length);
    for (const name of names) {
      header.push(end, lengths[name]);
      end += aligned(lengths[name] * layout[name].BYTES_PER_ELEMENT);
    }
    const { buffer, run } = instanceWith(end);
    new Int32Array(buffer).set(header);
    const arrays = names.map((name, k) => [
      name,
      new (layout[name] as Int32ArrayConstructor)(buffer, header[2 * k], lengths[name]),
    ]);
    const release = (): void => {
      if (buffer.byteLength <= MOST_SPARE_BYTES) spare = { buffer, run };
    };
    return { arrays: Object.fromEntries(arrays), run, release } as Workspace<L, Name>;
  };
}
