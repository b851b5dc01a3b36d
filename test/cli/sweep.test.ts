import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { run as sweep } from "../../kernel-lib/cli/commands/sweep";
import { gridbook, scratch, until } from "../engine/sweep/support";

test("shards merge into the very file that one run makes", async (t) => {
  const at = scratch(t);
  const run = (...args) => gridbook(at(), ...args).done;
  const job = ["sweep", "case30", "--k", "2", "--model", "dc"];
  const whole = await run(...job);
  assert.match(whole.output, /To do: 466 contingencies, about[^]*all 465 contingencies\n +rank +bus +score\n +1 /);
  await run(...job, "--shard", "1/2", "--out", "shards/1.json");
  assert.match((await run("merge", "shards", "--out", "merged.json")).output, /shard 2 is missing/);
  await run(...job, "--shard", "2/2", "--out", "shards/2.json", "--workers", "1");
  assert.equal((await run("merge", "shards", "--out", "merged.json")).code, 0);
  assert.equal(fs.readFileSync(at("merged.json"), "utf8"), fs.readFileSync(at("case30-bus-dc.json"), "utf8"));
  fs.writeFileSync(at("mine.json"), "{}");
  assert.equal((await run("merge", "shards", "--out", "mine.json")).code, 1);
  assert.equal(fs.readFileSync(at("mine.json"), "utf8"), "{}");
});

test("Ctrl-C keeps the work and says how to resume", { skip: process.platform === "win32" }, async (t) => {
  const at = scratch(t);
  const { child, done } = gridbook(at(), "sweep", "case30", "--k", "6", "--workers", "1", "--max-hours", "Infinity");
  t.after(() => child.kill("SIGKILL"));
  await until("a checkpoint", () => fs.existsSync(at("case30-bus-ac.json.previous")));
  child.kill("SIGINT");
  const { code, output } = await done;
  assert.equal(code, 1);
  assert.match(
    output,
    /interrupted after [\d,]+ of 768,212 contingencies. Run again to resume from case30-bus-ac.json/,
  );
});

test("bad flags are named", async () => {
  const refused = (args, message) => assert.rejects(sweep(args), message);
  await refused([], /name one grid/);
  await refused(["case30", "--k", "two"], /--k must be a number, not "two"/);
  await refused(["case30", "--out", ""], /--out is empty/);
  await refused(["case30", "--shards", "4"], /--shards needs --scheduler/);
  for (const shard of ["0/4", "5/4", "/4", "1"]) await refused(["case30", "--shard", shard], /--shard must be I\/N/);
});
