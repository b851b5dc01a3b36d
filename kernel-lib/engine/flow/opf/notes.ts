// What an optimal power flow assumed about the grid's data, and what it left out.
import { someOf } from "../../../core/errors";
import { type Scope, unmodelled } from "../../../grid/scope";
import type { Topic } from "../../../grid/topics";
import type { Id } from "../../../grid/types";
import { type Network, roundingNotes } from "../network";
import type { FlowSolution } from "../flow-results";
import { isDispatchableLoad, reactiveRatio } from "./power-factor";
import { layoutOf } from "./references";

const DC_SCOPE: Scope = {
  name: "The DC optimal power flow",
  aspects: ["power", "network", "kirchhoff", "limits", "cost"],
  models: [
    ...(["load", "shuntLoad", "capacity", "minimumOutput", "fixedDemand", "dispatchableLoad", "cost"] as const),
    ...(["dcLines", "dcLineLosses", "ratings", "reactance", "phaseShift", "angleLimits", "gridForming"] as const),
  ],
};
const AC_SCOPE: Scope = {
  name: "The AC optimal power flow",
  aspects: [...DC_SCOPE.aspects, "ac"],
  models: [
    ...DC_SCOPE.models,
    ...([
      "acNetwork",
      "branchShunts",
      "voltageLimits",
      "reactiveLimits",
      "capability",
      "reactiveCost",
      "currentRatings",
    ] as const),
  ],
};

/** A note on some elements, or none if there are none. */
const about = (elements: readonly { id: Id }[], note: (ids: string) => string): string[] =>
  elements.length > 0 ? [note(someOf(elements.map(({ id }) => id)))] : [];

export function opfNotes(network: Network, { dcLines }: FlowSolution, alsoModels: readonly Topic[] = []): string[] {
  const { grid, ac, unitLive } = network;
  const units = [...grid.generators].filter((_, g) => unitLive[g]);
  const scope = ac ? AC_SCOPE : DC_SCOPE;
  const untied = units.filter(
    (unit) =>
      isDispatchableLoad(unit) && reactiveRatio(unit) === undefined && !(unit.minMVAr === 0 && unit.maxMVAr === 0),
  );
  return [
    ...about(
      units.filter(({ cost }) => !cost),
      (ids) => `With no cost, and so free: generator ${ids}.`,
    ),
    ...about(
      ac ? untied : [],
      (ids) =>
        `A dispatchable load has a power factor only if one of minMVAr and maxMVAr is 0 and the other is finite. With none, and so with free reactive power: generator ${ids}.`,
    ),
    ...about(
      layoutOf(network).heldBuses.map((i) => grid.buses[i]),
      (ids) => `Reference buses in one island are all held at their stored angles: bus ${ids}.`,
    ),
    ...about(
      dcLines.filter(({ fromMW, toMW }) => fromMW + toMW < -1e-6 * grid.baseMVA),
      (ids) =>
        `The loss is negative on DC line ${ids}, because lossFactor multiplies a flow that runs backwards. Give each direction a line of its own, with minMW of 0.`,
    ),
    ...limitNotes(network),
    ...roundingNotes(network),
    ...unmodelled(grid, { ...scope, models: [...scope.models, ...alsoModels] }),
  ];
}

/** The limits that the grid lacks, which a reader must not mistake for limits that were met. */
export function limitNotes({ grid, ac, rating, branchLive, busLive }: Network): string[] {
  const live = grid.branches.filter((_, l) => branchLive[l]);
  const unrated = grid.branches.filter((_, l) => branchLive[l] && rating[l] === Infinity).length;
  const notes: string[] = [];
  if (unrated > 0 && unrated === live.length) notes.push("The grid has no ratings, so no branch can be overloaded.");
  else if (unrated > 0) notes.push(`${unrated} of ${live.length} branches have no rating, and cannot be overloaded.`);
  if (ac && grid.buses.some(({ minVm, maxVm }, i) => busLive[i] && (minVm === undefined || maxVm === undefined))) {
    notes.push("Where a bus has no voltage limits, they are taken as 0.9 and 1.1.");
  }
  return notes;
}
