// The limits that bind a choice of dispatch in the state that a grid's loads describe, beyond the equipment's own.
import type { Grid } from "./grid";
import type { Generator } from "./types";

const isRestricted = ({ availableShare, fixedOutput }: Generator): boolean =>
  availableShare !== undefined || fixedOutput === true;

/**
 * The grid with each unit's `availableShare` and `fixedOutput` turned into its limits on output, and its `fixedVoltage` into
 * its bus's limits on voltage. A grid that has none of them is returned as it is.
 */
export function withOperatingLimits(grid: Grid): Grid {
  if (!grid.generators.some((unit) => isRestricted(unit) || unit.fixedVoltage)) return grid;
  const held = new Map(
    grid.generators.flatMap(({ bus, vm, inService, fixedVoltage }) =>
      fixedVoltage && inService && vm !== undefined ? [[bus, vm]] : [],
    ),
  );
  const buses = grid.buses.map((bus) =>
    held.has(bus.id) ? { ...bus, minVm: held.get(bus.id), maxVm: held.get(bus.id) } : bus,
  );
  const generators = grid.generators.map((unit) => {
    if (!isRestricted(unit) && !unit.fixedVoltage) return unit;
    const plain = { ...unit, availableShare: undefined, fixedOutput: undefined, fixedVoltage: undefined };
    if (unit.fixedOutput) return { ...plain, minMW: unit.mw ?? 0, maxMW: unit.mw ?? 0 };
    if (unit.availableShare === undefined) return plain;
    const maxMW = unit.availableShare === 0 ? 0 : unit.availableShare * (unit.maxMW ?? Infinity);
    return { ...plain, minMW: Math.min(unit.minMW ?? 0, maxMW), maxMW };
  });
  return grid.with({ buses, generators });
}
