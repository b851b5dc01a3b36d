// What the tests of other programs' formats share.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { powerFlow } from "../../kernel-lib/engine/flow";
import { loadGrid, saveGrid } from "../../kernel-lib/formats";
import { fixture } from "../support/grids";
import { scratchFile, scratchFolder } from "./support";

/** A copy of a folder, in which each named file is changed by its function, or removed if it has none. */
export function editedCopy(folder, edits = {}) {
  const copy = scratchFolder();
  fs.cpSync(folder, copy, { recursive: true });
  for (const [name, edit] of Object.entries<(text: string) => string>(edits)) {
    const file = path.join(copy, name);
    if (!edit) fs.rmSync(file, { recursive: true });
    else fs.writeFileSync(file, edit(fs.existsSync(file) ? fs.readFileSync(file, "utf8") : ""));
  }
  return copy;
}

export function assertSurvivesSaving(grid) {
  const file = scratchFile("saved.json");
  saveGrid(grid, file);
  assert.deepEqual({ ...loadGrid(file) }, { ...grid });
}

/** The largest distance, per unit, between our complex voltages and a peer's, which are [vm, va] by bus id. */
export function voltageError(grid, voltages) {
  const flow = powerFlow(grid);
  assert.ok(flow.converged, `${grid.name} did not converge`);
  const ours = new Map(flow.buses.map((bus) => [String(bus.id), bus]));
  const errors = Object.entries<number[]>(voltages).map(([id, [vm, va]]) => {
    const bus = ours.get(id);
    const angle = ((bus.va - va) * Math.PI) / 180;
    return Math.hypot(bus.vm * Math.cos(angle) - vm, bus.vm * Math.sin(angle));
  });
  assert.ok(errors.length > 0);
  return Math.max(...errors);
}

export function assertVoltages(grid, voltages, tolerance = 1e-6) {
  const error = voltageError(grid, voltages);
  assert.ok(error < tolerance, `${grid.name}: a voltage is off by ${error}`);
}

export const recorded = JSON.parse(fs.readFileSync(fixture("formats", "peer-voltages.json"), "utf8"));

export const assertClose = (actual, expected, tolerance = 1e-9) =>
  assert.ok(Math.abs(actual - expected) < tolerance, `${actual} is not ${expected}`);
