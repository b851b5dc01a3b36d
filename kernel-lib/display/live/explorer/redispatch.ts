// Finds a dispatch that relieves the limits which the map shows broken.
import { formatNumber } from "../../../core/format";
import { powerFlow, type PowerFlowOptions } from "../../../engine/flow";
import type { Bus, Cost, Generator, Grid } from "../../../grid";
import { optimalPowerFlow, type SecureDispatch } from "../../../planning/dispatch";
import { orRefusal } from "./survey";

/** The optimum keeps this far inside the limits, so that the power flow of its rounded numbers is inside them too. */
const MARGIN = { share: 1e-4, pu: 1e-5 };
/** Where no dispatch keeps every voltage within its limits, those that no unit holds may stray this much farther, per unit. */
const LOOSER_PU = 0.15;
const MOST_SECONDS = 60;

export interface Redispatch {
  /** The grid with the new outputs and set points. */
  readonly grid: Grid;
  /** How the dispatch was chosen: "at least cost, 576.89 $/h". */
  readonly how: string;
  /** What it could not relieve. */
  readonly shortcoming?: string;
  readonly notes: readonly string[];
}

/** A cost of 1 for each MW by which a unit leaves its present output. */
function costOfMoving(mw: number): Cost {
  return {
    model: "piecewise",
    points: [
      [mw - 1, 1],
      [mw, 0],
      [mw + 1, 1],
    ],
  };
}

/** Such a unit follows the weather, so nothing says that it could give more than it is scheduled to. */
const hasSeries = ({ series }: Grid, { id }: Generator): boolean => Object.hasOwn(series?.generators ?? {}, id);

/** The grid to optimise. With no costs of its own, the cheapest dispatch is the one that moves the units least. */
function problemOf(grid: Grid, options: PowerFlowOptions, hasCosts: boolean): Grid {
  const flow = powerFlow(grid, options);
  const inside = (limit: number | undefined): number | undefined => limit && limit * (1 - MARGIN.share);
  return grid.with({
    buses: grid.buses.map((bus) => {
      const { minVm = 0, maxVm = Infinity } = bus;
      if (maxVm - minVm < 4 * MARGIN.pu) return bus;
      return { ...bus, minVm: bus.minVm && minVm + MARGIN.pu, maxVm: bus.maxVm && maxVm - MARGIN.pu };
    }),
    branches: grid.branches.map((branch) => ({ ...branch, ratingMVA: inside(branch.ratingMVA) })),
    generators: grid.generators.map((unit, row) => {
      // The slack bus's units take up the rounding.
      const isSlack = flow.references.includes(unit.bus) && (inside(unit.maxMW) ?? 0) > (unit.minMW ?? 0);
      const ceiling = hasSeries(grid, unit) && { maxMW: Math.max(unit.mw ?? 0, unit.minMW ?? 0) };
      const present = flow.converged ? flow.generators[row].mw : (unit.mw ?? 0);
      return {
        ...unit,
        ...(isSlack && { maxMW: inside(unit.maxMW) }),
        ...ceiling,
        ...(!hasCosts && { cost: costOfMoving(present) }),
      };
    }),
  });
}

function withLooserVoltages(grid: Grid): Grid {
  const held = new Set(grid.generators.filter(({ inService }) => inService).map(({ bus }) => bus));
  const loosen = (bus: Bus): Bus =>
    held.has(bus.id) && bus.type !== "pq"
      ? bus
      : { ...bus, minVm: bus.minVm && Math.max(0, bus.minVm - LOOSER_PU), maxVm: bus.maxVm && bus.maxVm + LOOSER_PU };
  return grid.with({ buses: grid.buses.map(loosen) });
}

const hasDispatch = ({ status }: SecureDispatch): boolean => status === "optimal" || status === "insecure";

function search(grid: Grid, options: PowerFlowOptions): Redispatch | string {
  const hasCosts = grid.generators.some(({ inService, cost }) => inService && cost);
  const model = options.model ?? "ac";
  const problem = problemOf(grid, options, hasCosts);
  // An empty list of outages asks for the least overload where some must remain.
  const solve = (each: Grid): SecureDispatch =>
    optimalPowerFlow(each, { model, outages: [], maxSeconds: MOST_SECONDS });
  const strict = solve(problem);
  const optimum = hasDispatch(strict) || model === "dc" ? strict : solve(withLooserVoltages(problem));
  if (!hasDispatch(optimum)) {
    const verdict = optimum.status === "infeasible" ? "No dispatch serves this load" : "No dispatch was found";
    return `${verdict}, so nothing was redispatched. Lower the load, add a line, or put something back.`;
  }
  const capped = grid.generators.some((unit) => hasSeries(grid, unit))
    ? ["The redispatch raises no unit that has an hourly series, such as wind, above its schedule."]
    : [];
  const isInsecure = optimum.status === "insecure";
  const cost = `${formatNumber(optimum.cost, 0)} $/h`;
  const aim = hasCosts ? `at least cost, ${cost}` : "with the least change, as the units have no costs";
  const shortcomings = [
    isInsecure && "No dispatch relieves every overload. This one leaves the least.",
    optimum !== strict &&
      "No dispatch was found that keeps every voltage within its limits, so only the flows were relieved.",
  ];
  return {
    grid: grid.withDispatch(optimum),
    how: isInsecure ? `for the least overload${hasCosts ? `, at ${cost}` : ""}` : aim,
    shortcoming: shortcomings.filter(Boolean).join(" ") || undefined,
    notes: [...capped, ...optimum.notes],
  };
}

/** The new dispatch, or why there is none. */
export function redispatch(grid: Grid, options: PowerFlowOptions): Redispatch | string {
  const outcome = orRefusal(() => ({ found: search(grid, options) }));
  return typeof outcome === "string" ? `Nothing was redispatched. ${outcome}` : outcome.found;
}
