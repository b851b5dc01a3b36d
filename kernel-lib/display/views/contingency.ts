import type { Contingency, ContingencyAnalysis, Lodf, OutOfRange, Ptdf, Violation } from "../../planning/contingency";
import { formatNumber } from "../../core/format";
import type { Id } from "../../grid";
import type { Display } from "../sink";
import { type ColumnOptions, matrixTable, summary, type Table, table } from "../table";
import type { Views } from "./view";

/** How many contingencies, and how many rows and columns of factors, a notebook shows. */
const MOST_RANKED = 15;
const CORNER = 14;
const RATING_WORDS = { normal: "normal", shortTerm: "short-term", emergency: "emergency" };

const percent = (share: number): string => (Number.isNaN(share) ? "" : `${formatNumber(100 * share, 1)}%`);
const megawatts = (mw: number): string => `${formatNumber(mw, Math.abs(mw) < 1 ? 3 : 1)} MW`;
const unlessZero = (digits: number): ColumnOptions => ({
  format: (value: number) => (value ? formatNumber(value, digits) : ""),
});
const SEVERITY = { format: (points: number) => formatNumber(points, points > 0 && points < 0.1 ? undefined : 1) };

function inWords({ kind, id, value, limit }: Violation): string {
  if (kind === "overload") return `branch ${id} at ${percent(value / limit)}`;
  if (kind === "unserved") return `bus ${id} cut off, ${megawatts(value)}`;
  if (kind === "shortfall") return `island of bus ${id} short of ${megawatts(value)}`;
  return `bus ${id} at ${formatNumber(value, 3)} pu`;
}

const rangeInWords = ({ generator, mw, limitMW }: OutOfRange): string =>
  `unit ${generator} at ${megawatts(mw)}, beyond ${megawatts(limitMW)}`;

const caused = ({ violations }: Contingency): Violation[] => violations.filter(({ change }) => change !== "existing");

function worstOf(row: Contingency): string {
  if (row.status === "diverged") return "no solution";
  const [worst, ...others] = caused(row);
  return worst ? inWords(worst) + (others.length > 0 ? ` and ${others.length} more` : "") : "";
}

const bySeverity = ({ contingencies }: ContingencyAnalysis): Contingency[] =>
  contingencies.toSorted((a, b) => a.rank - b.rank);

/** One flat row for each contingency, the most severe first, as `gridbook contingency` writes it. */
export function contingencyTable(result: ContingencyAnalysis): Table {
  const ac = result.model === "ac";
  const has = (test: (row: Contingency) => unknown): boolean => result.contingencies.some(test);
  const ids = (list: Id[]): Id => (list.length === 1 ? list[0] : list.join(" + "));
  const known = (value: number | undefined): number | undefined => (Number.isNaN(value) ? undefined : value);
  const rows = bySeverity(result).map((row) => ({
    ...row,
    branches: ids(row.branches),
    generators: ids(row.generators),
    buses: ids(row.buses),
    dcLines: ids(row.dcLines),
    // A result that an earlier release stored has neither of these.
    loads: ids(row.loads ?? []),
    outOfRange: row.outOfRange?.map(rangeInWords).join("; "),
    unservedMW: known(row.unservedMW),
    worst: worstOf(row),
    violations: caused(row).length,
    maxLoading: known(row.maxLoading),
    minVm: known(row.minVm),
    maxVm: known(row.maxVm),
    lostGenerationMW: known(row.lostGenerationMW),
    pickup: row.pickup.map(({ generator, mw }) => `unit ${generator}: ${mw > 0 ? "+" : ""}${megawatts(mw)}`).join("; "),
  }));
  const columns = {
    rank: {},
    name: "Contingency",
    branches: {},
    ...(has(({ generators }) => generators.length) && { generators: "Units" }),
    ...(has(({ buses }) => buses.length) && { buses: {} }),
    ...(has(({ dcLines }) => dcLines.length) && { dcLines: "DC lines" }),
    ...(has(({ loads }) => loads?.length) && { loads: "Load at bus", lostLoadMW: unlessZero(1) }),
    status: {},
    severity: SEVERITY,
    violations: {},
    worst: "Worst violation",
    maxLoading: { label: "Highest loading", format: percent },
    mostLoaded: { label: "On branch", format: String },
    ...(ac && { minVm: { digits: 3 }, maxVm: { digits: 3 } }),
    unservedMW: unlessZero(1),
    lostGenerationMW: unlessZero(1),
    pickup: {},
    ...(has(({ risk }) => risk !== undefined) && { probability: {}, risk: {}, riskRank: {} }),
    ...(has(({ outOfRange }) => outOfRange?.length) && { outOfRange: "Slack unit out of range" }),
  };
  return table(rows, { title: "Every contingency", collapsed: true, columns });
}

/** One row for each violation: those of the intact grid, and then each contingency's. */
export function violationTable(result: ContingencyAnalysis): Table {
  const lists = [{ name: "intact grid", violations: result.base.violations }, ...bySeverity(result)];
  const rows = lists.flatMap(({ name, violations }) =>
    violations.map((violation) => ({
      name,
      ...violation,
      intact: Number.isNaN(violation.intact) ? undefined : violation.intact,
    })),
  );
  const value = { format: (each: number) => formatNumber(each, each > 0 && each < 2 ? 3 : 1) };
  return table(rows, {
    title: "Every violation",
    collapsed: true,
    note: "Overloads are in MVA, voltages in per unit, and unserved load and shortfalls in MW.",
    columns: {
      name: "Contingency",
      kind: {},
      id: "Branch or bus",
      value,
      limit: value,
      intact: value,
      change: {},
      severity: SEVERITY,
    },
  });
}

/** The counts, and the worst contingencies. */
export function headlines(result: ContingencyAnalysis): Table[] {
  const { model, rating, base, contingencies } = result;
  const count = (test: (row: Contingency) => unknown): number => contingencies.filter(test).length;
  const withKind = (...kinds: string[]): number | undefined =>
    count((row) => row.status === "violations" && caused(row).some(({ kind }) => kinds.includes(kind))) || undefined;
  const [worst] = base.violations;
  const intact = worst
    ? inWords(worst) + (base.violations.length > 1 ? ` and ${base.violations.length - 1} more` : "")
    : "";
  const counts = summary(
    {
      "Intact grid": { secure: "within its limits", violations: `beyond its limits: ${intact}`, diverged: "diverged" }[
        base.status
      ],
      Contingencies: contingencies.length,
      [worst ? "Secure (nothing new or worse)" : "Secure"]: count(({ status }) => status === "secure"),
      "Of those, with a slack unit outside its range":
        count(({ status, outOfRange }) => status === "secure" && outOfRange?.length) || undefined,
      "With overloads": withKind("overload"),
      "With voltage violations": withKind("undervoltage", "overvoltage"),
      "With load cut off or short": withKind("unserved", "shortfall"),
      Diverged: count(({ status }) => status === "diverged") || undefined,
    },
    { title: `${model.toUpperCase()} contingency analysis, ${RATING_WORDS[rating]} ratings` },
  );
  const insecure = bySeverity(result).filter(({ status }) => status !== "secure");
  const has = (test: (row: Contingency) => unknown): boolean => insecure.some(test);
  const ranked = table(
    insecure.map((row) => ({ ...row, worst: worstOf(row) })),
    {
      title: "Contingencies that are not secure, the most severe first",
      maxRows: MOST_RANKED,
      columns: {
        rank: {},
        name: "Contingency",
        worst: "Worst violation",
        ...(has(({ unservedMW }) => unservedMW) && { unservedMW: unlessZero(1) }),
        ...(has(({ lostGenerationMW }) => lostGenerationMW) && { lostGenerationMW: unlessZero(1) }),
        severity: SEVERITY,
        ...(has(({ risk }) => risk !== undefined) && { riskRank: "Rank by risk" }),
      },
    },
  );
  return [counts, ranked];
}

/** The top left corner of a matrix of factors. */
function factorsView(title: string, corner: string, rows: Id[], columns: Id[], get: Lodf["get"]): Display[] {
  const [rowLabels, columnLabels] = [rows.slice(0, CORNER), columns.slice(0, CORNER)];
  const isCut = rows.length > CORNER || columns.length > CORNER;
  const note = isCut
    ? `This is a corner of the ${rows.length} × ${columns.length} matrix. Use get, row, column or matrix.`
    : undefined;
  const matrix = rowLabels.map((row) => columnLabels.map((column) => get(row, column)));
  return rows.length === 0
    ? [table([], { title })]
    : [matrixTable(matrix, { title, corner, rowLabels, columnLabels, digits: 3, note })];
}

export const views: Views = {
  contingencyAnalysis: (result: ContingencyAnalysis) => [
    ...headlines(result),
    contingencyTable(result),
    violationTable(result),
  ],
  ptdf: (result: Ptdf) =>
    factorsView(
      `PTDF: the MW on each branch for 1 MW from each bus to slack bus ${result.slackBuses.slice(0, 8).join(", ")}`,
      "Branch \\ bus",
      result.branches,
      result.buses,
      result.get ?? stored(result, result.buses),
    ),
  lodf: (result: Lodf) =>
    factorsView(
      "LODF: the MW that each branch gains for each MW that the outaged branch carried",
      "Monitored \\ outaged",
      result.branches,
      result.branches,
      result.get ?? stored(result, result.branches),
    ),
};

/** A result that was read back from JSON has its matrix in place of its methods. */
function stored({ branches, matrix }: Ptdf | Lodf, columns: Id[]): Lodf["get"] {
  return (row, column) =>
    (matrix as unknown as number[][] | undefined)?.[branches.indexOf(row)][columns.indexOf(column)];
}
