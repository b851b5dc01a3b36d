import type {
  Connectivity,
  ElementSet,
  Expansion,
  PathMatrix,
  PathTable,
  ReachabilityMatrix,
  SignalFlowMatrix,
  Term,
} from "../../paths";
import { formatNumber } from "../../core/format";
import { formula, latexMatrix, note } from "../formula";
import type { Display } from "../sink";
import { matrixTable, summary, table } from "../table";
import { latexId, latexSymbol, latexTerm, termsFormula } from "../terms";
import type { Views } from "./view";

/** The largest matrices, and the longest list of pairs, that read well on a page. */
const MOST = { symbolic: 16, pathMatrixTerms: 150, openPairs: 24 };

function signalFlowView({ labels, entries }: SignalFlowMatrix): Display[] {
  if (labels.length > MOST.symbolic)
    return [note(`A ${labels.length} by ${labels.length} matrix, too large to typeset. Its entries field has it all.`)];
  const cells = entries.map((row) => row.map((entry) => (typeof entry === "number" ? entry : latexSymbol(entry))));
  return [formula(`C^\\mathsf{T} - I = \\quad ${latexMatrix(cells, { rowLabels: labels })}`)];
}

function expansionView({ from, to, terms, paths }: Expansion): Display[] {
  const survivors = terms.filter(({ complementary }) => complementary).length;
  const counts = [terms.length, survivors, paths.length].map((count) => formatNumber(count));
  return [
    termsFormula(`P(${latexId(from)},${latexId(to)})`, terms),
    note(
      `Terms: ${counts[0]}. Left by the complementarity rule: ${counts[1]}. Free of loops, and so paths: ${counts[2]}.`,
    ),
    table(paths, { title: "The paths", columns: { buses: "Buses", circuits: "Circuits" }, collapsed: true }),
  ];
}

function pathMatrixView({ labels, entries }: PathMatrix): Display[] {
  if (entries.flat(2).length > MOST.pathMatrixTerms) {
    return [
      matrixTable(
        entries.map((row) => row.map(({ length }) => length)),
        { rowLabels: labels, title: "The number of terms in each entry" },
      ),
    ];
  }
  // Two terms to a line, and a rule under each row, so that a tall entry is plainly in its own.
  const cell = (terms: Term[]): string => {
    const lines = terms.map((term, k) => (k > 0 && k % 2 === 0 ? "\\\\ " : "") + latexTerm(term));
    return `\\begin{array}{l} ${lines.join(" ").replace(/^\+/, "") || "0"} \\end{array}`;
  };
  const matrix = latexMatrix(
    entries.map((row) => row.map(cell)),
    { rowLabels: labels },
  );
  return [formula(matrix.replaceAll("[3pt]", " \\hline"))];
}

function connectivityView({ node, branch, mixed, pairs }: Connectivity): Display[] {
  const noCut = "adjacent";
  const rows = pairs.map((pair) => ({ ...pair, node: pair.node ?? noCut }));
  const mixedCut = ({ buses, branches }: ElementSet): string =>
    [...buses.map((id) => `bus ${id}`), ...branches.map((id) => `branch ${id}`)].join(", ");
  return [
    summary({
      "Node connectivity": node ?? "no bus cut: every pair is adjacent",
      "Branch connectivity": branch,
      "Mixed connectivity": mixed,
    }),
    table(pairs.length > MOST.openPairs ? rows.sort((a, b) => a.mixed - b.mixed || a.branch - b.branch) : rows, {
      title:
        pairs.length > MOST.openPairs
          ? `All ${formatNumber(pairs.length)} pairs, weakest first`
          : "Each pair, with a minimum cut set of each kind",
      collapsed: pairs.length > MOST.openPairs,
      columns: {
        from: "From",
        to: "To",
        node: "Node",
        branch: "Branch",
        mixed: "Mixed",
        nodeCut: "Bus cut",
        branchCut: "Branch cut",
        mixedCut: { label: "Mixed cut", format: mixedCut },
      },
    }),
  ];
}

function ending({ length, target, stopped, achieved, achievable }: PathTable): string {
  const paths = length === 1 ? "1 path" : `${formatNumber(length)} paths`;
  if (achieved) return `The target of ${target} is met with ${paths}.`;
  const end =
    stopped === "out of paths" ? `There are no more than these ${paths}.` : `Stopped at maxPaths, after ${paths}.`;
  if (target === undefined) return end;
  if (achievable === undefined) return `${end} The target of ${target} is not met yet.`;
  return `${end} The target of ${target} ${achievable ? "needs more of them" : "cannot be achieved"}.`;
}

export const views: Views = {
  signalFlowMatrix: signalFlowView,
  expandDeterminant: expansionView,
  pathMatrix: pathMatrixView,
  reachabilityMatrix: ({ labels, entries }: ReachabilityMatrix) => [
    matrixTable(entries, { rowLabels: labels, corner: "From \\ to", title: "Reachability" }),
  ],
  connectivity: connectivityView,
  pathTable: (rows: PathTable) => [
    table(rows, {
      columns: {
        path: "Path",
        buses: "Buses",
        branches: "Branches",
        pathReliability: "This path",
        reliability: "Reliability so far",
        unreliability: "Unreliability",
      },
      note: ending(rows),
    }),
  ],
};
