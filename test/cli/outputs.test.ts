import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkOutputs } from "../../kernel-lib/cli/outputs";
import { scratchFolder } from "../formats/support";

test("an output may not replace an input under another name", () => {
  const root = scratchFolder({ "lines.csv": "", "elsewhere.csv": "", "old.csv": "" });
  const at = (name) => `${root}${path.sep}${name}`;
  const series = "rts/timeseries_data_files/Load/a";
  for (const name of ["grid/buses", "grid/results/old", "rts/SourceData/timeseries_pointers", series]) {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(`${name}.csv`), "");
  }
  fs.symlinkSync("lines.csv", at("soft.csv"));
  fs.linkSync(at("lines.csv"), at("hard.csv"));
  fs.symlinkSync(root, at("here"));
  fs.symlinkSync("../elsewhere.csv", at("grid/units.csv"));
  fs.symlinkSync("checkpoint.csv", at("dangling.csv"));
  const check = (out) =>
    checkOutputs("x", [".csv"], { out: at(out) }, ["lines.csv", "grid", "rts", "checkpoint.csv"].map(at));

  const names = "soft hard here/lines new/../lines grid/buses elsewhere dangling here/Checkpoint";
  for (const name of [...names.split(" "), series])
    assert.throws(() => check(`${name}.csv`), /--out would replace/, name);
  for (const name of ["old.csv", "new.csv", "results/new.csv", "grid/results/old.csv"]) check(name);
  if (fs.existsSync(at("LINES.csv"))) assert.throws(() => check("LINES.csv"), /would replace/);
  else check("LINES.csv");
  const both = { out: at("a.csv"), violations: at("here/a.csv") };
  assert.throws(() => checkOutputs("x", [".csv"], both, []), /--violations would replace .*a\.csv/);
});
