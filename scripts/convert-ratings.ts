// Writes data/ratings. Usage: tsx scripts/convert-ratings.ts FOLDER, where FOLDER holds PGLib-OPF's case files.
import "../kernel-lib/host/node";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { withRatings } from "../kernel-lib/papers/cascade/ratings";
import { loadGrid } from "../kernel-lib/formats/load";
import { dataPath } from "../kernel-lib/core/files";

/** Table 1 of Li, Dueñas-Osorio, Chen and Shi (2017). */
const RULES = {
  case57: { totalMVA: 7702, minMVA: 16, maxMVA: 500 },
  case118: { totalMVA: 43148, minMVA: 16, maxMVA: 4000 },
};

for (const [name, rule] of Object.entries(RULES)) {
  const pglib = loadGrid(path.join(process.argv[2], `pglib_opf_${name}_ieee.m`));
  const rows = withRatings(loadGrid(name), rule).branches.map(({ id, from, to, ratingMVA = 0 }) => {
    const twin = pglib.branch(id);
    if (twin.from !== from || twin.to !== to) throw new Error(`Branch ${id} of ${name} is another one in PGLib.`);
    return JSON.stringify({ id, from, to, "stand-in": Number(ratingMVA.toFixed(2)), pglib: twin.ratingMVA });
  });
  const text = `{"rule":${JSON.stringify(rule)},"branches":[\n${rows.join(",\n")}\n]}\n`;
  writeFileSync(dataPath("ratings", `${name}.json`), text);
}
