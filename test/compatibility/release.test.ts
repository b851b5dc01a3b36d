// Programs written against release 0.1, and the files that it stored, keep working. Never regenerate the fixtures.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { importance, loadGrid, loadImportance } from "../../kernel-lib";
import { scratchFolder } from "../kernel/session";
import { calls, declaredNames, outline } from "./surface";

const ROOT = path.join(__dirname, "..", "..");
const stored = (name) => path.join(ROOT, "test", "fixtures", "compatibility", name);
const release = JSON.parse(fs.readFileSync(stored("release-0.1.json"), "utf8"));
const command = path.join(ROOT, JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8")).bin.gridbook);
const gridbook = (...args) => execFileSync(process.execPath, [command, ...args], { encoding: "utf8", stdio: "pipe" });

/** These say how an answer was reached or checked, and not what it is. Only their types are promised. */
const MAY_CHANGE =
  /^verifyImportance\.(outages|chunks)|^(scoreboard|checkHealth)\.\w+\.|\.(iterations|violation|mismatch\w*)$/;

test("every name, field and option is still declared", () => {
  const names = declaredNames();
  const second = JSON.parse(fs.readFileSync(stored("second-release-names.json"), "utf8"));
  const lost = [release.names, second]
    .flatMap(Object.entries)
    .flatMap(([name, members]) =>
      name in names
        ? members.filter((member) => !names[name].includes(member)).map((member) => `${name}: ${member}`)
        : name,
    );
  assert.deepEqual(lost, []);
});

test("every command still lists its flags", () => {
  for (const [name, flags] of Object.entries(release.flags)) {
    const usage = gridbook(name, "--help");
    for (const flag of flags) assert.ok(usage.includes(flag), `gridbook ${name} ${flag}`);
  }
});

for (const [name, call] of Object.entries(calls())) {
  test(`${name} returns the same fields and values`, async () => {
    const result = await call();
    for (const [field, was] of Object.entries(release.results[name])) {
      const keys = field.split(".").slice(1);
      const mayChange = MAY_CHANGE.test(name + field);
      const value = keys.reduce((item, key) => item?.[mayChange && /^\d+$/.test(key) ? 0 : key], result);
      const is = outline(value, field)[field];
      const message = `${name}${field} was ${was} and is ${is}`;
      if (mayChange) assert.equal(typeof is, typeof was, message);
      else if (typeof was !== "number") assert.equal(is, was, message);
      else assert.ok(Math.abs(is - was) <= 1e-6 * Math.abs(was) + (/^(opt|power)/.test(name) ? 1e-4 : 1e-15), message);
    }
  });
}

test("a saved grid opens whole, as JSON and as a MATPOWER case", () => {
  const { buses, branches, generators } = JSON.parse(fs.readFileSync(stored("rbts.json"), "utf8"));
  for (const file of ["rbts.json", "rbts_case.m"]) {
    const grid = loadGrid(stored(file));
    for (const [list, rows] of Object.entries({ buses, branches, generators })) {
      assert.equal(grid[list].length, rows.length);
      rows.forEach((row, i) => assert.deepEqual(grid[list][i], { ...grid[list][i], ...row }));
    }
  }
});

test("an unfinished sweep resumes, and ends as one that was never interrupted", async () => {
  const grid = loadGrid("case30");
  const checkpoint = path.join(scratchFolder(), "sweep.json");
  fs.copyFileSync(stored("unfinished-sweep.json"), checkpoint);
  assertSameScores(await importance(grid, { k: 3, checkpoint }), loadImportance(grid, "case30-bus-ac", { k: 3 }));
});

test("stored shards merge", () => {
  const grid = loadGrid("case30");
  const out = path.join(scratchFolder(), "merged.json");
  gridbook("merge", stored("shard-1-of-2.json"), stored("shard-2-of-2.json"), "--out", out);
  assertSameScores(loadImportance(grid, out), loadImportance(grid, "case30-bus-dc"));
});

test("the kernel still starts from the path that installed kernel specifications hold", () => {
  assert.ok(fs.existsSync(path.join(ROOT, "dist", "kernel", "launch.js")));
});

function assertSameScores({ ranking }, expected) {
  assert.equal(ranking.length, expected.ranking.length);
  for (const { id, score } of expected.ranking) {
    assert.ok(Math.abs(ranking.find((row) => row.id === id).score - score) < 1e-4, `bus ${id}`);
  }
}
