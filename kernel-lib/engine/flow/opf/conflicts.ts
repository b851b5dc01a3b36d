// Limits that contradict each other, so that no operating point exists whatever the load.
import { describe } from "../../../grid/elements";
import type { Network } from "../network";
import type { Island } from "../island";
import { capabilityIsEmpty } from "./constraints/capability-curves";
import { flowLimits } from "./dc-line-limits";

/** The first such conflict in the island, in words, if it has one. */
export function conflictIn(island: Island): string | undefined {
  const { network, buses, branches, units, dcLines } = island;
  const { grid, minVm, maxVm, minAngle, maxAngle } = network;
  for (let k = 0; k < island.busCount; k++)
    if (minVm[buses[k]] > maxVm[buses[k]]) return crossed("voltage", describe("bus", grid.buses[buses[k]]));
  for (let k = 0; k < island.branchCount; k++) {
    const l = branches[k];
    if (minAngle[l] > maxAngle[l]) return crossed("angle", describe("branch", grid.branches[l]));
  }
  for (let k = 0; k < island.unitCount; k++) {
    const conflict = unitConflict(network, units[k]);
    if (conflict) return conflict;
  }
  const { minQ, maxQ } = network.dcLines;
  for (let at = 0; at < island.dcLineCount; at++) {
    const k = dcLines[at];
    const [minFlow, maxFlow] = flowLimits(network.dcLines, k);
    if (minFlow > maxFlow) return crossed("flow", describe("dcLine", grid.dcLines[k]));
    if (minQ[2 * k] > maxQ[2 * k] || minQ[2 * k + 1] > maxQ[2 * k + 1])
      return crossed("reactive power", describe("dcLine", grid.dcLines[k]));
  }
  return undefined;
}

function unitConflict(network: Network, g: number): string | undefined {
  const { grid, minOutput, maxOutput } = network;
  const unit = grid.generators[g];
  if (minOutput[2 * g] > maxOutput[2 * g]) return crossed("real power", describe("generator", unit));
  if (minOutput[2 * g + 1] > maxOutput[2 * g + 1]) return crossed("reactive power", describe("generator", unit));
  return unit.capability && capabilityIsEmpty(network, g)
    ? `the capability curve of ${describe("generator", unit)} leaves it no output within its other limits`
    : undefined;
}

function crossed(quantity: string, element: string): string {
  return `a lower limit is above its upper one, on the ${quantity} of ${element}`;
}
