import type {
  Connectivity,
  ElementSet,
  Expansion,
  PairConnectivity,
  PathMatrix,
  PathTable,
  ReachabilityMatrix,
  SignalFlowMatrix,
  Term,
} from "../../papers/paths";
import { weakerFirst } from "../../papers/paths/connectivity/pair";
import { formatNumber } from "../../core/format";
import { formula, latexMatrix, note } from "../formula";
import type { Display } from "../sink";
import { matrixTable, summary, table, type TableOptions } from "../table";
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

function pairsTable(pairs: readonly PairConnectivity[], options: TableOptions): Display {
  const mixedCut = ({ buses, branches }: ElementSet): string =>
    [...buses.map((id) => `bus ${id}`), ...branches.map((id) => `branch ${id}`)].join(", ");
  return table(
    pairs.map((pair) => ({ ...pair, node: pair.node ?? "adjacent" })),
    {
      ...options,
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
    },
  );
}

function connectivityView({ node, branch, mixed, pairs, pairCount, distribution }: Connectivity): Display[] {
  const indices = summary({
    "Node connectivity": node ?? "no bus cut: every pair is adjacent",
    "Branch connectivity": branch,
    "Mixed connectivity": mixed,
  });
  const collapsed = pairs.length > MOST.openPairs;
  if (pairs.length < pairCount) {
    const shares = distribution?.map((row) => ({ ...row, share: (100 * row.pairs) / pairCount }));
    const columns = { branch: "Branch connectivity", pairs: "Pairs", share: { label: "Share (%)", digits: 2 } };
    const title = `The ${formatNumber(pairs.length)} weakest of ${formatNumber(pairCount)} pairs, with a minimum cut set of each kind`;
    return [
      indices,
      pairsTable(pairs, { title, collapsed }),
      ...(shares ? [table(shares, { title: "All pairs, by branch connectivity", columns, collapsed: true })] : []),
    ];
  }
  if (!collapsed) return [indices, pairsTable(pairs, { title: "Each pair, with a minimum cut set of each kind" })];
  const title = `All ${formatNumber(pairs.length)} pairs, weakest first`;
  return [indices, pairsTable([...pairs].sort(weakerFirst), { title, collapsed })];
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
  pairConnectivity: (pair: PairConnectivity) => [
    pairsTable([pair], { title: "The pair's connectivity, with a minimum cut set of each kind" }),
  ],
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
