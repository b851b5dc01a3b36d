// Records MATPOWER's optimal costs on the seeded grids of equipped.ts. It needs Octave and the peers' Python.
// Run it with `npx --no tsx test/engine/flow/record-opf-reference.ts`.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ROOT, runOctave } from "../../../bench/harness";
import { saveGrid } from "../../../kernel-lib";
import { comparedGrids } from "./equipped";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-opf-"));
const grids = comparedGrids();
grids.forEach((grid, k) => saveGrid(grid, path.join(folder, `grid${k + 1}.m`)));
const costs = runOctave<(number | null)[][]>(`
  addpath('${folder}');
  options = mpoption('verbose', 0, 'out.all', 0, 'opf.violation', 1e-8, 'mips.comptol', 1e-8, 'mips.costtol', 1e-8);
  costs = nan(${grids.length}, 2); models = {'AC', 'DC'};
  for k = 1:${grids.length}
    mpc = loadcase(sprintf('grid%d', k));
    if isfield(mpc, 'dcline'), mpc = toggle_dcline(mpc, 'on'); end
    for m = 1:2
      result = runopf(mpc, mpoption(options, 'model', models{m}));
      if result.success, costs(k, m) = result.f; end
    end
  end
  disp(jsonencode(costs))`);
fs.rmSync(folder, { recursive: true });
const recorded = Object.fromEntries(grids.map(({ name }, k) => [name, { ac: costs[k][0], dc: costs[k][1] }]));
fs.writeFileSync(
  path.join(ROOT, "test/fixtures/reference/opf-equipment.json"),
  `${JSON.stringify(recorded, null, 2)}\n`,
);
