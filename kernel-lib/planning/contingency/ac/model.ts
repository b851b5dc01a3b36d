// Copies a network into the AC solver's workspace.
import { ARC_Y, BFF, BFT, GFF, GFT, type Network } from "../../../engine/flow/network";
import { entryOf } from "../../../engine/numeric/ordering";
import { workspaces } from "../../../engine/numeric/simd-workspace";
import { type BranchLimits, loadLimits, screen, screenLengths } from "../loading-screen";
import { advance } from "./broyden";
import { derivatives, evaluate, mismatch, readFlows, removeCurrents } from "./equations";
import { LAYOUT } from "./layout";
import { restore, solve, update } from "./partial-lu";

const [addBranch, removeBranch] = [derivatives("plus"), derivatives("minus")];
const KERNELS = {
  evaluate,
  removeCurrents,
  mismatch,
  readFlows,
  addBranch,
  removeBranch,
  update,
  restore,
  solve,
  advance,
  screen,
};
const workspace = workspaces(LAYOUT, KERNELS);

export interface AcModel extends ReturnType<typeof workspace> {
  /** How many pairs of buses are joined. Parallel circuits share a link. */
  readonly links: number;
}

export function acModel(network: Network, limits: BranchLimits, mostSteps: number): AcModel {
  const { size, from, pattern, grid } = network;
  const { place, start, other, target } = pattern;
  const [pairs, arcs, matrix] = [2 * size, 2 * from.length, 4 * (size + 2 * other.length)];
  const { arrays, run, release } = workspace({
    ...{ place: size, start: size + 1, other: other.length, target: target.length, firstPair: size },
    ...{ stale: size, path: size + 1, free: pairs },
    ...{ change: matrix, reduced: matrix, factors: matrix, keptReduced: matrix, keptFactors: matrix },
    ...{ diagonalY: 4 * size, linkY: 4 * arcs, linkNodes: arcs, arcNode: arcs, arcBlock: arcs, arcY: 4 * arcs },
    ...{ origin: pairs, unknowns: pairs, voltage: pairs, current: pairs, scheduled: pairs },
    ...{ steps: pairs * (mostSteps + 1), squares: mostSteps, vm: size, baseMVA: 1, ratedVm: arcs, share: 1 },
    ...screenLengths(limits),
  });
  arrays.place.set(place);
  arrays.start.set(start);
  for (let entry = 0; entry < other.length; entry++) arrays.other[entry] = place[other[entry]];
  arrays.target.set(target);
  for (let p = 1; p < size; p++) {
    const entries = start[p] - start[p - 1];
    arrays.firstPair[p] = arrays.firstPair[p - 1] + (entries * (entries - 1)) / 2;
  }
  loadLimits(arrays, limits);
  arrays.ratedVm.set(network.ratedVm);
  arrays.share[0] = 1;
  arrays.baseMVA[0] = grid.baseMVA;
  return { arrays, run, release, links: fillAdmittances(network, arrays) };
}

/** Adds the block that multiplies by g + jb. */
function addComplex(blocks: Float64Array, index: number, g: number, b: number): void {
  blocks[4 * index] += g;
  blocks[4 * index + 1] += b;
  blocks[4 * index + 2] -= b;
  blocks[4 * index + 3] += g;
}

function fillAdmittances(network: Network, arrays: AcModel["arrays"]): number {
  const { size, arcBus, branchLive, pattern, admittance: y, shunt } = network;
  const { diagonalY, linkY, linkNodes, arcNode, arcBlock, arcY } = arrays;
  const { place, other } = pattern;
  const linkOfEntry = new Int32Array(other.length).fill(-1);
  let links = 0;
  for (let i = 0; i < size; i++) addComplex(diagonalY, place[i], shunt[2 * i], -shunt[2 * i + 1]);
  for (let arc = 0; arc < arcBus.length; arc++) {
    if (!branchLive[arc >> 1]) continue;
    const f = place[arcBus[arc]];
    const t = place[arcBus[arc ^ 1]];
    const gft = y[ARC_Y * arc + GFT];
    const bft = y[ARC_Y * arc + BFT];
    arcNode[arc] = f;
    arcY[4 * arc] = y[ARC_Y * arc + GFF];
    arcY[4 * arc + 1] = y[ARC_Y * arc + BFF];
    arcY[4 * arc + 2] = gft;
    arcY[4 * arc + 3] = bft;
    addComplex(diagonalY, f, arcY[4 * arc], arcY[4 * arc + 1]);
    if (f === t) {
      arcBlock[arc] = f;
      addComplex(diagonalY, f, gft, bft);
      continue;
    }
    const entry = entryOf(pattern, arcBus[arc], arcBus[arc ^ 1]);
    arcBlock[arc] = size + entry + (f > t ? other.length : 0);
    if (linkOfEntry[entry] < 0) linkOfEntry[entry] = links++;
    const end = 2 * linkOfEntry[entry] + +(f > t);
    linkNodes[end] = f;
    addComplex(linkY, end, gft, bft);
  }
  return links;
}
