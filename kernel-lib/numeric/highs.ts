// Linear programmes, solved synchronously by HiGHS (Huangfu and Hall, Math. Prog. Computation 10, 2018).
import fs from "node:fs";
import { createRequire } from "node:module";
import vm from "node:vm";
import type { Highs, Model } from "highs";

/** Minimise cost · x with 0 <= x <= upper and each row's product within its bounds. */
export interface LinearProgramme {
  readonly cost: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly rows: readonly { readonly coefficients: ArrayLike<number>; readonly min: number; readonly max: number }[];
}

/** An optimal point, and the simplex basis behind it: as many basic variables as rows held at a bound. */
export interface Vertex {
  readonly x: Float64Array;
  readonly basicVariables: number[];
  readonly heldRows: number[];
}

const OPTIMAL = 7;
const BASIC = 1;
/**
 * Tried in turn. The dual simplex's perturbation of the costs can swamp costs that differ only in their fifth figure and
 * leave it stuck, so it first runs without.
 */
const STRATEGIES: readonly Record<string, number>[] = [
  { simplex_strategy: 1, dual_simplex_cost_perturbation_multiplier: 0 },
  { simplex_strategy: 1, dual_simplex_cost_perturbation_multiplier: 1 },
  { simplex_strategy: 4 },
];

/**
 * The package's loader is an async function, and a study cannot wait for it. So it runs in a context with a promise
 * queue of its own, which Node drains before `runInContext` returns, and is handed a ready WebAssembly instance.
 * Nothing is left pending: no thread, no timer.
 */
function startHighs(): Model {
  const { resolve } = createRequire(__filename);
  const compiled = new WebAssembly.Module(fs.readFileSync(resolve("highs/runtime")));
  const outcome: { highs?: Highs; error?: unknown } = {};
  const hooks = {
    instantiateWasm: (imports: WebAssembly.Imports, receive: (instance: object) => void): void =>
      receive(new WebAssembly.Instance(compiled, imports)),
  };
  const globals = { module: {}, exports: {}, hooks, outcome, console, performance, TextDecoder, TextEncoder };
  // Reading a context's global is slow, so the built-ins that each call uses become local names.
  const builtIns = "Array, ArrayBuffer, Float64Array, Int32Array, Math, Number, Object, String, Infinity, undefined";
  const script = `((${builtIns}) => {${fs.readFileSync(resolve("highs"), "utf8")}\n})(${builtIns});
    module.exports(hooks).then((highs) => (outcome.highs = highs), (error) => (outcome.error = error));`;
  vm.runInContext(script, vm.createContext(globals, { microtaskMode: "afterEvaluate" }), { filename: "highs.js" });
  if (!outcome.highs) throw new Error("The highs package did not start. Reinstall gridbook.", { cause: outcome.error });
  const model = outcome.highs.createModel();
  model.options.set({ output_flag: false, presolve: "off", solver: "simplex" });
  return model;
}

/** The solver, while it is not in use. One that an interrupt stops midway is never put back. */
let idle: Model | undefined;

/** An optimal vertex, or undefined if HiGHS finds none. HiGHS loads on the first call. */
export function solveLinearProgramme({ cost, upper, rows }: LinearProgramme): Vertex | undefined {
  const model = idle ?? startHighs();
  idle = undefined;
  const [numCols, numRows] = [cost.length, rows.length];
  const values = new Float64Array(numRows * numCols);
  rows.forEach(({ coefficients }, row) => values.set(coefficients, row * numCols));
  model.passModel({
    numCols,
    numRows,
    colCost: Float64Array.from(cost),
    colLower: new Float64Array(numCols),
    colUpper: Float64Array.from(upper),
    rowLower: rows.map(({ min }) => min),
    rowUpper: rows.map(({ max }) => max),
    matrix: {
      format: "csr",
      numRows,
      numCols,
      starts: new Int32Array(numRows + 1).map((_, row) => row * numCols),
      indices: new Int32Array(values.length).map((_, entry) => entry % numCols),
      values,
    },
  });
  const solved = STRATEGIES.some((strategy, attempt) => {
    if (attempt > 0) model.clearSolver();
    model.options.set(strategy);
    return model.run().modelStatus === OPTIMAL;
  });
  const vertex = solved ? readVertex(model) : undefined;
  idle = model;
  return vertex;
}

function readVertex(model: Model): Vertex {
  const { colStatus, rowStatus } = model.getBasis();
  return {
    x: model.getSolution().colValue,
    basicVariables: [...colStatus.keys()].filter((column) => colStatus[column] === BASIC),
    heldRows: [...rowStatus.keys()].filter((row) => rowStatus[row] !== BASIC),
  };
}
