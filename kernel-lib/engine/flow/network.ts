// A grid's electrical network: its wiring, its data in per unit (per-unit-data.ts) and the sparsity of Ybus.
import { describe } from "../../grid/elements";
import type { Grid } from "../../grid/grid";
import { type RowIndex, rowIndex } from "../../grid/lists";
import { formingUnits, type Topology, topology } from "../../grid/topology";
import { analyse, entryOf, type Pattern } from "../numeric/ordering";
import {
  type BranchColumns,
  branchColumns,
  type BusColumns,
  busColumns,
  type UnitColumns,
  unitColumns,
} from "./per-unit-data";
import { compileDcLines, type DcLines } from "./dc-lines";

export { ARC_Y, BFF, BFT, DC_SHIFT_FLOW, DC_SUSCEPTANCE, DEGREE, GFF, GFT } from "./admittance";

export type FlowModel = "ac" | "dc";
export const FLOW_MODELS: readonly FlowModel[] = ["ac", "dc"];

/** A power mismatch, in per unit, that is as large as the solvers' tolerances. */
const NOTICEABLE = 1e-8;

/** A network whose buses have not been ordered for elimination, which is most of the work of compiling one. */
export interface NetworkData extends Topology, BusColumns, BranchColumns, UnitColumns {
  readonly grid: Grid;
  readonly ac: boolean;
  readonly size: number;
  readonly dcLines: DcLines;
  /** By unit: 1 if it keeps its island alive while it is in service (`formingUnits`). */
  readonly forming: Uint8Array;
}

export interface Network extends NetworkData {
  /** The sparsity of Ybus and of its factors. */
  readonly pattern: Pattern;
}

const byModel = <K extends object, V>(): Record<FlowModel, WeakMap<K, V>> => ({ ac: new WeakMap(), dc: new WeakMap() });
const networks = byModel<Grid, Network>();
/** The last network that was compiled for each set of buses. An edit copies its rows, and then takes its place. */
const latest = byModel<RowIndex, NetworkData>();
/** By `Topology.start`, which grids share only if they have the same branches in service. */
const patterns = new WeakMap<Int32Array, Pattern>();

/**
 * The grid's network, compiled once for each grid and model. It is shared between callers, which must not write to it.
 * It never depends on what was compiled before.
 */
export function networkOf(caller: string, grid: Grid, model: FlowModel): Network {
  let network = networks[model].get(grid);
  if (!network) {
    const data = networkData(caller, grid, model);
    network = withPattern(data, patternOf(data));
    networks[model].set(grid, network);
  }
  return network;
}

/** The grid's network without its pattern. After an edit, only the rows that changed are compiled. */
export function networkData(caller: string, grid: Grid, model: FlowModel): NetworkData {
  const last = latest[model].get(rowIndex(grid.buses));
  if (last?.grid === grid) return last;
  const ac = model === "ac";
  const wiring = topology(grid);
  const { from, to, unitBus, busLive, branchLive, unitLive, start, branch, neighbour } = wiring;
  const related = last?.busLive === busLive && last.grid.baseMVA === grid.baseMVA ? last : undefined;
  const { load, shunt, stored, minVm, maxVm, busType } = busColumns(grid, ac, related);
  const { schedule, minOutput, maxOutput, setPoint } = unitColumns(grid, ac, related);
  const branches = branchColumns(caller, grid, wiring, ac, related);
  const { arcBus, admittance, shift, largestShift, rounding, rating, ratedVm, minAngle, maxAngle, stated } = branches;
  const dcLines = related?.grid.dcLines === grid.dcLines ? related.dcLines : compileDcLines(grid, busLive, ac);
  // prettier-ignore
  const data = {
    grid, ac, size: busLive.length, dcLines, pattern: undefined,
    from, to, unitBus, busLive, branchLive, unitLive, start, branch, neighbour,
    load, shunt, stored, minVm, maxVm, busType,
    schedule, minOutput, maxOutput, setPoint, forming: formingUnits(grid),
    arcBus, admittance, shift, largestShift, rounding, rating, ratedVm, minAngle, maxAngle, stated,
  };
  latest[model].set(rowIndex(grid.buses), data);
  return data;
}

/** The network on a pattern that has an entry for each of its branches in service, and perhaps for others. */
export function withPattern(data: NetworkData, pattern: Pattern): Network {
  return { ...data, pattern };
}

/** The pattern for the branches in service of a network, and of any other on the same buses. */
export function patternOf(network: NetworkData, other?: NetworkData): Pattern {
  const known = other ? undefined : patterns.get(network.start);
  if (known) return known;
  const ends = (end: "from" | "to"): Int32Array =>
    new Int32Array(
      (other ? [network, other] : [network]).flatMap((each) => [...each[end].filter((_, l) => each.branchLive[l])]),
    );
  const pattern = analyse(network.size, ends("from"), ends("to"));
  if (!other) patterns.set(network.start, pattern);
  return pattern;
}

/** Whether a network's pattern, which is that of a related network, has an entry for each of its branches in service. */
export function fitsPattern({ from, to, branchLive, start, pattern }: Network, related: Network): boolean {
  if (start === related.start) return true;
  for (let l = 0; l < from.length; l++)
    if (branchLive[l] && from[l] !== to[l] && entryOf(pattern, from[l], to[l]) < 0) return false;
  return true;
}

/** Names the branch, if there is one, whose impedance is so small that rounding may keep a solver from converging. */
export function roundingNotes({ grid, rounding }: NetworkData): string[] {
  if (rounding.mismatch < NOTICEABLE) return [];
  return [
    `The impedance of ${describe("branch", grid.branches[rounding.branch])} is so small that rounding may leave a power mismatch of ${rounding.mismatch.toPrecision(1)} per unit. Merge its two buses, or raise its x to 1e-5.`,
  ];
}
