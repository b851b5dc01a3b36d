// What ties an importance sweep to its grid, and how a sweep from an older model is recognised.
import type { CascadeSettings } from "../cascade/model";
import { asPaperGrid } from "../cascade/paper-grid";
import { misreadByVersion1, modelVersionOf } from "../cascade/version";
import { networkOf } from "../../engine/flow/network";
import { capabilityLines } from "../../engine/flow/opf/constraints/capability-curves";
import type { Grid } from "../../grid/grid";
import type { Generator } from "../../grid/types";
import { gridHash } from "../../engine/sweep/hash";
import type { Plan } from "./plan";

type Identity = Pick<Plan, "gridHash" | "modelVersion">;

/** Curves and DC lines that play no part are not hashed, as version 1 hashed none and its numbers still hold. */
export function identityOf(caller: string, grid: Grid, settings: CascadeSettings): Identity {
  return { gridHash: hashOf(caller, grid, settings, false), modelVersion: modelVersionOf(caller, grid, settings) };
}

/** If version 1 of the model made this plan for this grid, and its numbers no longer hold: what it got wrong, in words. */
export function outdatedBy(caller: string, grid: Grid, plan: Plan): string | undefined {
  const settings = plan.options as CascadeSettings;
  if (plan.modelVersion !== 1 || plan.gridHash !== hashOf(caller, grid, settings, true)) return undefined;
  return misreadByVersion1(caller, grid, settings).join(" and ") || undefined;
}

/** Version 1 saw a case file's curves and DC lines only in `extra`, where they are still kept. */
function hashOf(caller: string, given: Grid, { model }: CascadeSettings, asVersion1: boolean): string {
  const grid = asPaperGrid(given);
  const network = networkOf(caller, grid, model);
  const hidesCurve = ({ extra = {} }: Generator, g: number): boolean =>
    !network.unitLive[g] ||
    capabilityLines(network, g).length === 0 ||
    (asVersion1 && ("PC1" in extra || "PC2" in extra));
  const hidesDcLines = !network.dcLines.live.includes(1) || (asVersion1 && grid.extra?.dcline !== undefined);
  return gridHash({
    ...grid,
    generators: grid.generators.map((unit, g) => (hidesCurve(unit, g) ? { ...unit, capability: undefined } : unit)),
    dcLines: hidesDcLines ? [] : grid.dcLines,
  });
}
