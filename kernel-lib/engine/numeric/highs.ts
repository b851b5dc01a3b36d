// Linear programmes, solved synchronously by HiGHS (Huangfu and Hall, Math. Prog. Computation 10, 2018).
import type { Highs, Model } from "highs";
import { host } from "../../core/host";

/** Minimise cost · x with 0 <= x <= upper and each row's product within its bounds. */
export interface LinearProgramme {
  readonly cost: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly rows: readonly { readonly coefficients: ArrayLike<number>; readonly min: number; readonly max: number }[];
}

/** An optimal point, and the simplex basis behind it: there are as many basic variables as active constraints. */
export interface Vertex {
  readonly x: Float64Array;
  readonly prices: Float64Array;
  readonly basicVariables: number[];
  /** The active constraints: the rows that are at one of their bounds. */
  readonly heldRows: number[];
}

const OPTIMAL = 7;
const BASIC = 1;
/**
 * The simplex settings, tried in turn. The dual simplex method perturbs the costs, which can swamp costs that differ
 * only in their fifth digit and stall the solver, so the first attempt turns the perturbation off.
 */
const STRATEGIES: readonly Record<string, number>[] = [
  { simplex_strategy: 1, dual_simplex_cost_perturbation_multiplier: 0 },
  { simplex_strategy: 1, dual_simplex_cost_perturbation_multiplier: 1 },
  { simplex_strategy: 4 },
];

function createModel(): Model {
  const model = host().library<Highs>("highs").createModel();
  model.options.set({ output_flag: false, presolve: "off", solver: "simplex" });
  return model;
}

/** The model, kept between calls. If an interrupt stops a solve midway, the model is discarded and not reused. */
let idle: Model | undefined;

/** An optimal vertex, or undefined if HiGHS finds none. HiGHS loads on the first call. */
export function solveLinearProgramme({ cost, upper, rows }: LinearProgramme): Vertex | undefined {
  const model = idle ?? createModel();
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
    prices: model.getSolution().rowDual,
    basicVariables: [...colStatus.keys()].filter((column) => colStatus[column] === BASIC),
    heldRows: [...rowStatus.keys()].filter((row) => rowStatus[row] !== BASIC),
  };
}
