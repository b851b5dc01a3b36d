export { connectivity, pairConnectivity } from "./connectivity/connectivity";
export type { Connectivity, ConnectivityOptions } from "./connectivity/connectivity";
export type { PairConnectivity } from "./connectivity/pair";
export { countPaths } from "./count";
export type { CountPathsOptions } from "./count";
export type { DecompositionSize } from "./decomposition/tables";
export { expandDeterminant, pathMatrix, reachabilityMatrix, symbolicSum } from "./determinant";
export type {
  BusPath,
  Expansion,
  ExpansionOptions,
  PathMatrix,
  PathMatrixOptions,
  ReachabilityMatrix,
  SymbolicSum,
  Term,
  TermRule,
} from "./determinant";
export type { ElementSet, Terminals } from "./hops";
export { loadPointIndices } from "./load-points";
export type { LoadPoint, LoadPointIndices, LoadPointOptions } from "./load-points";
export { minimalCuts } from "./minimal-cuts";
export type { MinimalCutsOptions } from "./minimal-cuts";
export { minimalPaths, nodeVectors } from "./minimal-paths";
export type { NodeVector } from "./minimal-paths";
export { pathTable } from "./path-table";
export type { PathRow, PathTable, PathTableOptions } from "./path-table";
export { reliability } from "./reliability";
export type { ElementImportance, Reliability, ReliabilityOptions } from "./reliability";
export type { CutKind } from "./separator";
export { signalFlowMatrix } from "./signal-flow";
export type { SignalFlowMatrix, SourcesAndSinks, Transmittance } from "./signal-flow";
