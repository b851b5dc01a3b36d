import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { adequacy, ieeeHourlyLoad } from "../../../kernel-lib/planning/adequacy";
import { run as command } from "../../../kernel-lib/cli/commands/adequacy";
import { run as merge } from "../../../kernel-lib/cli/commands/merge";
import { examplePath, loadGrid } from "../../../kernel-lib/formats";
import { scratch } from "../../engine/sweep/support";

/** Returns a function that gives what has been printed since it was last called. */
function printed(t) {
  const lines = [];
  for (const stream of ["log", "error"] as const) t.mock.method(console, stream, (line) => lines.push(line));
  return () => lines.splice(0).join("\n");
}

test("merged shards give the library's result, and one that stopped short says so first", async (t) => {
  const [at, output] = [scratch(t), printed(t)];
  const job = "rbts --model dc --profile ieee --method importance --max-samples 3500 --workers 1".split(" ");
  for (const shard of [1, 2])
    await command([...job, "--shard", `${shard}/2`, "--checkpoint", at("shards", `${shard}.jsonl`)]);
  await merge([at("shards"), "--out", at("all.jsonl")]);
  assert.match(output(), /run: gridbook adequacy rbts --model=dc --method=importance --profile=ieee/);
  await command([...job, "--checkpoint", at("all.jsonl"), "--out", at("result.json")]);
  assert.match(output(), /^Stopped short of the precision asked for/);
  const options = { model: "dc", profile: ieeeHourlyLoad(), method: "importance", maxSamples: 3500 } as const;
  assert.equal(fs.readFileSync(at("result.json"), "utf8"), `${JSON.stringify(adequacy(loadGrid("rbts"), options))}\n`);
});

test("an exact answer needs no checkpoint, and its buses are saved as CSV", async (t) => {
  const [at, output] = [scratch(t), printed(t)];
  const rates = examplePath("case39-reliability.csv");
  await command([
    "case39",
    "--with",
    rates,
    "--model",
    "generation",
    "--checkpoint",
    at("work"),
    "--out",
    at("buses.csv"),
  ]);
  assert.match(output(), /needs no sampling[^]*Adequacy, generation model[^]*Exact, over all/);
  assert.deepEqual(fs.readdirSync(at()), ["buses.csv"]);
  assert.match(fs.readFileSync(at("buses.csv"), "utf8"), /id,loadMW,lolp,.*\n1,97.6,/);
});

test("a report states the options beside the indices", async (t) => {
  const at = scratch(t);
  printed(t);
  await command(["rbts", "--model", "generation", "--load-uncertainty", "0.025", "--out", at("report.html")]);
  const page = fs.readFileSync(at("report.html"), "utf8");
  assert.match(page, /Adequacy, generation model/);
  assert.match(page, /loadUncertainty[^]{0,200}0\.025/);
  assert.doesNotMatch(page, /maxStates/);
});

test("the sequential method prints its years", async (t) => {
  const output = printed(t);
  await command("rbts --model generation --method sequential --years 20 --workers 1".split(" "));
  assert.match(output(), /20 simulated years[^]*How the years and the events vary/);
});

test("bad flags are named before any work", async () => {
  const refused = (args, message) => assert.rejects(command(args.split(" ")), message);
  await refused("rbts --out result.txt", /--out must name a .json.*.csv.*.html.*.xlsx file/);
  await refused("grid.json --out grid.json", /--out would replace grid.json/);
  await refused("rbts --profile summer", /--profile must be/);
  await refused("rbts --shedding-order 3,9", /gridbook adequacy: rbts has no bus "?9/);
  await refused("rbts --method sample --shard 1/2", /--shard needs a file/);
});
