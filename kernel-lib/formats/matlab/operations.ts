// The operators and functions that a case file may use. Nothing outside these tables can be called.
import { quote } from "../../core/errors";
import { type Budget, combine, entry, fail, isScalar, linear, type Matrix, scalar, single, truth } from "./values";

type Binary = (x: number, y: number) => number;
const RADIANS = Math.PI / 180;

/** MATLAB would go on with a complex number where JavaScript has NaN. */
const real = (result: number, ...inputs: number[]): number =>
  Number.isNaN(result) && !inputs.some(Number.isNaN) ? fail("the result is not a real number") : result;

const ARITHMETIC = new Map<string, Binary>([
  ["+", (x, y) => x + y],
  ["-", (x, y) => x - y],
  ["*", (x, y) => x * y],
  ["/", (x, y) => x / y],
  // V8 can compute a power of ten with an error in the last digit, whereas a parsed literal is correctly rounded.
  ["^", (x, y) => (x === 10 && Number.isInteger(y) && Math.abs(y) < 400 ? Number(`1e${y}`) : real(x ** y, x, y))],
]);
const TESTS = new Map<string, (x: number, y: number) => boolean>([
  ["<", (x, y) => x < y],
  ["<=", (x, y) => x <= y],
  [">", (x, y) => x > y],
  [">=", (x, y) => x >= y],
  ["==", (x, y) => x === y],
  ["~=", (x, y) => x !== y],
  ["!=", (x, y) => x !== y],
  ["&", (x, y) => truth(x) && truth(y)],
  ["|", (x, y) => truth(x) || truth(y)],
]);

const ELEMENTARY = new Map<string, (x: number) => number>([
  ...(
    [
      "abs",
      "sqrt",
      "exp",
      "log",
      "log10",
      "sin",
      "cos",
      "tan",
      "asin",
      "acos",
      "atan",
      "floor",
      "ceil",
      "sign",
    ] as const
  ).map((name) => [name, Math[name]] as const),
  ["round", (x) => Math.sign(x) * Math.round(Math.abs(x))],
  ["fix", Math.trunc],
  ["deg2rad", (x) => x * RADIANS],
  ["rad2deg", (x) => x / RADIANS],
]);
const PREDICATES = new Map<string, (x: number) => boolean>([
  ["isinf", (x) => Math.abs(x) === Infinity],
  ["isnan", Number.isNaN],
  ["isfinite", Number.isFinite],
]);
const PAIRWISE = new Map<string, Binary>([
  ["min", (x, y) => (Number.isNaN(x) || y < x ? y : x)],
  ["max", (x, y) => (Number.isNaN(x) || y > x ? y : x)],
  ["atan2", Math.atan2],
]);
const CONSTANTS = new Map(
  Object.entries({ pi: Math.PI, eps: Number.EPSILON, Inf: Infinity, inf: Infinity, NaN, nan: NaN, true: 1, false: 0 }),
);

const map = (budget: Budget, a: Matrix, operation: (x: number) => number): Matrix =>
  budget.filled(a.rows, a.columns, (i, j) => operation(entry(a, i, j)));

export function unary(budget: Budget, operator: string, a: Matrix): Matrix {
  if (operator === "'") return { ...budget.filled(a.columns, a.rows, (i, j) => entry(a, j, i)), logical: a.logical };
  if (operator === "-" || operator === "+") return map(budget, a, (x) => (operator === "-" ? -x : x));
  return { ...map(budget, a, (x) => +!truth(x)), logical: true };
}

export function binary(budget: Budget, operator: string, a: Matrix, b: Matrix): Matrix {
  const test = TESTS.get(operator);
  if (test) return { ...combine(budget, a, b, (x, y) => +test(x, y)), logical: true };
  const isMatrixAlgebra =
    (operator === "*" && !isScalar(a) && !isScalar(b)) ||
    (operator === "/" && !isScalar(b)) ||
    (operator === "^" && !(isScalar(a) && isScalar(b)));
  if (isMatrixAlgebra)
    fail(`"${operator}" is matrix algebra here, which is not read. Entry by entry is ".${operator}"`);
  const result = combine(budget, a, b, ARITHMETIC.get(operator.replace(".", "")) as Binary);
  return result.rows === a.rows ? { ...result, offsets: a.offsets } : result;
}

/** `first:last` or `first:step:last`. */
export function range(budget: Budget, bounds: number[]): Matrix {
  if (bounds.length > 3 || !bounds.every(Number.isFinite)) fail("a range is first:last or first:step:last, all finite");
  const [first, step, last] = bounds.length === 2 ? [bounds[0], 1, bounds[1]] : bounds;
  const count = step === 0 ? 0 : Math.max(0, Math.floor(((last - first) / step) * (1 + 4 * Number.EPSILON)) + 1);
  return budget.filled(1, count, (_, j) => first + j * step);
}

/** The positions of the entries that are not zero, from 0 and down the columns. */
export function nonzeros(budget: Budget, a: Matrix): number[] {
  budget.spend(a.data.length);
  const found = [];
  for (let k = 0; k < a.data.length; k++) if (linear(a, k) !== 0) found.push(k);
  return found;
}

type BuiltIn = (budget: Budget, ...args: Matrix[]) => Matrix;

function constantTable(value: number): BuiltIn {
  return (budget, ...sides) => {
    const [rows, columns] = sides.map(single);
    if (![rows, columns].every((n) => Number.isInteger(n) && n >= 0)) fail("a table's size is two whole numbers");
    return budget.filled(rows, columns, () => value);
  };
}

function find(budget: Budget, a: Matrix): Matrix {
  const found = nonzeros(budget, a);
  const [rows, columns] = a.rows === 1 ? [1, found.length] : [found.length, 1];
  return budget.filled(rows, columns, (i, j) => found[i + j] + 1);
}

/** Each constant and function, under its name and its number of arguments. */
const BUILT_INS = new Map<string, BuiltIn>([
  ["size/1", (budget, a) => budget.filled(1, 2, (_, j) => (j === 0 ? a.rows : a.columns))],
  ["size/2", (_, a, side) => scalar([a.rows, a.columns][single(side) - 1] ?? fail("size takes dimension 1 or 2"))],
  ["numel/1", (_, a) => scalar(a.data.length)],
  ["length/1", (_, a) => scalar(a.data.length && Math.max(a.rows, a.columns))],
  ["find/1", find],
  ["zeros/2", constantTable(0)],
  ["ones/2", constantTable(1)],
]);
for (const [name, value] of CONSTANTS) {
  BUILT_INS.set(`${name}/0`, () => ({ ...scalar(value), logical: name === "true" || name === "false" }));
}
for (const [name, f] of ELEMENTARY) BUILT_INS.set(`${name}/1`, (budget, a) => map(budget, a, (x) => real(f(x), x)));
for (const [name, f] of PREDICATES)
  BUILT_INS.set(`${name}/1`, (budget, a) => ({ ...map(budget, a, (x) => +f(x)), logical: true }));
for (const [name, f] of PAIRWISE) BUILT_INS.set(`${name}/2`, (budget, a, b) => combine(budget, a, b, f));

export function builtIn(name: string, argumentCount: number): BuiltIn {
  const found = BUILT_INS.get(`${name}/${argumentCount}`);
  if (found) return found;
  const taking = argumentCount === 0 ? "" : ` of ${argumentCount} argument${argumentCount > 1 ? "s" : ""}`;
  return fail(
    `${quote(name)} is not a variable, nor a function${taking} that gridbook evaluates. A case file is never run: ` +
      "define it above, or have MATPOWER's savecase write the finished case",
  );
}
