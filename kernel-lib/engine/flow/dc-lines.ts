// Two-terminal DC lines. A line draws P_f at its from bus and delivers P_t = P_f − (loss0 + loss1 P_f) at its to bus, as in
// MATPOWER. Each end is a converter, which the AC network sees as an injection of P and Q.
import { type Grid, indexOf } from "../../grid/grid";
import { labelIslands, type Topology } from "../../grid/topology";

/** A grid's DC lines in per unit. Converter 2 k is at line k's from bus, and converter 2 k + 1 at its to bus. */
export interface DcLines {
  /** By line: 1 if it is in service between live buses. */
  readonly live: Uint8Array;
  /** By line: the limits on P_f, which are infinite where there is none, and the two terms of its loss. */
  readonly minFlow: Float64Array;
  readonly maxFlow: Float64Array;
  readonly loss0: Float64Array;
  readonly loss1: Float64Array;
  /** By converter: its bus, its voltage set point (0 if it has none) and its reactive limits. All but `bus` are 0 in the DC model. */
  readonly bus: Int32Array;
  readonly vm: Float64Array;
  readonly minQ: Float64Array;
  readonly maxQ: Float64Array;
  /** Two numbers a converter: the P and Q that it is scheduled to inject into its bus. A line's four are −P_f, Q_f, P_t, Q_t. */
  readonly schedule: Float64Array;
}

export function compileDcLines(grid: Grid, busLive: Uint8Array, ac: boolean): DcLines {
  const { dcLines, baseMVA } = grid;
  const lines = [...dcLines];
  const real = (values: number[]): Float64Array => new Float64Array(values.map((mw) => mw / baseMVA));
  const reactive = (values: number[]): Float64Array => (ac ? real(values) : new Float64Array(values.length));
  const bus = new Int32Array(lines.flatMap(({ from, to }) => [from, to]).map((id) => indexOf("flow", grid, "bus", id)));
  return {
    live: new Uint8Array(lines.map(({ inService }, k) => +inService & busLive[bus[2 * k]] & busLive[bus[2 * k + 1]])),
    minFlow: real(lines.map(({ minMW = -Infinity }) => minMW)),
    maxFlow: real(lines.map(({ maxMW = Infinity }) => maxMW)),
    loss0: real(lines.map(({ lossMW = 0 }) => lossMW)),
    loss1: new Float64Array(lines.map(({ lossFactor = 0 }) => lossFactor)),
    bus,
    vm: new Float64Array(lines.flatMap(({ fromVm = 0, toVm = 0 }) => (ac ? [fromVm, toVm] : [0, 0]))),
    minQ: reactive(lines.flatMap((line) => [line.minFromMVAr ?? -Infinity, line.minToMVAr ?? -Infinity])),
    maxQ: reactive(lines.flatMap((line) => [line.maxFromMVAr ?? Infinity, line.maxToMVAr ?? Infinity])),
    schedule: real(
      lines.flatMap(({ mw = 0, lossMW = 0, lossFactor = 0, fromMVAr = 0, toMVAr = 0 }) => [
        -mw,
        ac ? fromMVAr : 0,
        mw - lossMW - lossFactor * mw,
        ac ? toMVAr : 0,
      ]),
    ),
  };
}

/** The P that a line's other converter injects when this one injects `power`. */
export function farInjection({ loss0, loss1 }: DcLines, converter: number, power: number): number {
  const k = converter >> 1;
  return converter & 1 ? -(power + loss0[k]) / (1 - loss1[k]) : -power * (1 - loss1[k]) - loss0[k];
}

/** As `labelIslands`, except that AC islands which are joined by the DC lines in `dcLineUp` share one label. */
export function labelJoinedIslands(
  network: Topology & { readonly dcLines: DcLines },
  busUp: Uint8Array,
  branchUp: Uint8Array,
  dcLineUp: Uint8Array,
  label: Int32Array,
  queue: Int32Array,
): number {
  let count = labelIslands(network, busUp, branchUp, label, queue);
  const { bus } = network.dcLines;
  for (let k = 0; k < dcLineUp.length; k++) {
    const kept = Math.min(label[bus[2 * k]], label[bus[2 * k + 1]]);
    const merged = Math.max(label[bus[2 * k]], label[bus[2 * k + 1]]);
    if (!dcLineUp[k] || kept < 0 || kept === merged) continue;
    for (let i = 0; i < label.length; i++) if (label[i] >= merged) label[i] = label[i] === merged ? kept : label[i] - 1;
    count--;
  }
  return count;
}
