// The DC power flow of an island:  B' Δθ = ΔP, with B' as in dc.ts.
//
// The equations are linear, so one step solves them. Any further step only refines the rounding error.
import { SparseLDL } from "../numeric/sparse-ldl";
import { factorDcMatrix } from "./dc";
import type { Island } from "./island";
import { ARC_Y, DC_SUSCEPTANCE, type Network } from "./network";
import { PowerFlowSolver } from "./island-solver";

export class DcPowerFlow extends PowerFlowSolver {
  private readonly ldl: SparseLDL;
  private readonly angleChange: Float64Array;
  private readonly weight: Float64Array;
  private readonly held: Uint8Array;

  constructor(network: Network) {
    super(network);
    this.ldl = new SparseLDL(network.pattern);
    this.angleChange = new Float64Array(network.size);
    this.weight = new Float64Array(network.from.length);
    this.held = new Uint8Array(network.size);
  }

  /** The row of a slack bus, or of a bus outside the island, is that of the identity. */
  protected factorJacobian({ has, branches, branchCount }: Island): boolean {
    const { slackPv, held } = this;
    const { from, to, admittance } = this.network;
    const weight = this.weight.fill(0);
    const [stride, offset] = [2 * ARC_Y, DC_SUSCEPTANCE];
    for (let k = 0; k < branchCount; k++) weight[branches[k]] = admittance[stride * branches[k] + offset];
    for (let i = 0; i < has.length; i++) held[i] = has[i] ? slackPv[2 * i] : 1;
    return factorDcMatrix(this.ldl, { from, to, entry: this.branchEntry, weight }, held);
  }

  protected solveJacobian({ buses, busCount }: Island, x: Float64Array): void {
    const angleChange = this.angleChange.fill(0);
    for (let k = 0; k < busCount; k++) angleChange[buses[k]] = x[2 * buses[k]];
    this.ldl.solve(angleChange);
    for (let k = 0; k < busCount; k++) x[2 * buses[k]] = angleChange[buses[k]];
  }
}
