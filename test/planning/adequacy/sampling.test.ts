// Monte Carlo against exact answers, and on the sweep engine.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { adequacy, ieeeHourlyLoad } from "../../../kernel-lib/planning/adequacy";
import { Problem } from "../../../kernel-lib/planning/adequacy/problem";
import { ImportanceDraws, MAX_WEIGHT } from "../../../kernel-lib/planning/adequacy/sampling/draws";
import { sampledEstimate, samplingSweep } from "../../../kernel-lib/planning/adequacy/sampling/study";
import { report } from "../../../kernel-lib/planning/adequacy/report/report";
import { runSweepSync } from "../../../kernel-lib/engine/sweep/run";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { assertClose, assertRelative } from "../../support/assert";
import { dice } from "../../support/grids";
import { scratch } from "../../engine/sweep/support";
import { fixture } from "../../support/grids";
import { rtsWithMaintenance } from "./calibration";
import { randomYear } from "./markov";
import { randomSystem } from "./reference";

const rbts = loadGrid("rbts");
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** Bus 3 is short only when its line and one of its two units are both out, which has a probability of 2e-7. */
const unit = { outageProbability: 1e-3, repairHours: 50 };
const pocket = new Grid({
  buses: [{ id: 1 }, { id: 2, loadMW: 100 }, { id: 3, loadMW: 15 }],
  branches: [2, 2, 2, 3].map((to) => ({
    from: 1,
    to,
    x: 0.1,
    ratingMVA: 100,
    outageProbability: 1e-4,
    repairHours: 500,
  })),
  generators: [
    ...[1, 1, 1, 1].map((bus) => ({ ...unit, bus, maxMW: 60, outageProbability: 3e-3 })),
    { ...unit, bus: 3, maxMW: 10 },
    { ...unit, bus: 3, maxMW: 10, states: [{ availableMW: 4, probability: 1e-3 }] },
  ],
}).withSeries({ load: [115, 100, 70, 90] });

test("the mixture draws each state and hour as often as its weight says", () => {
  const branches = pocket.branches.map((line, i) =>
    i ? line : { ...line, maintenance: [{ startHour: 2, hours: 2 }] },
  );
  const problem = new Problem("test", pocket.with({ branches }), { model: "dc", loadUncertainty: 0.05 });
  const { components, loadSteps, period } = problem.system;
  const [mixture, draws, seen] = [new ImportanceDraws(problem), 100_000, new Map()];
  for (let n = 0; n < draws; n++) {
    const draw = mixture.draw(n);
    const key = [draw.states, draw.hour, draw.loadStep].join();
    if (!seen.has(key)) {
      const ofTime = loadSteps[draw.loadStep].probability / period.hours;
      const chance = components.reduce((p, { probability }, k) => p * probability[draw.states[k]], ofTime);
      assert.ok(mixture.weightOf(draw) <= MAX_WEIGHT);
      seen.set(key, { count: 0, expected: (draws * chance) / mixture.weightOf(draw) });
    }
    seen.get(key).count++;
  }
  const common = [...seen.values()].filter(({ expected }) => expected >= 10);
  assert.ok(common.length > 200);
  const chiSquare = mean(common.map(({ count, expected }) => (count - expected) ** 2 / expected));
  assert.ok(chiSquare < 1 + 4 * Math.sqrt(2 / common.length), `${chiSquare}`);
});

for (const method of ["importance", "sample"] as const) {
  test(`method "${method}" is unbiased for every index`, () => {
    const grids = [2, 3, 5, 7].map((seed) => randomYear(seed).scaleLoad(0.6));
    let seed = 0;
    for (const grid of method === "importance" ? [pocket, ...grids] : grids) {
      const options = { model: "dc", loadUncertainty: grid === grids[0] ? 0.1 : 0 } as const;
      const exact = adequacy(grid, options);
      const worst = exact.buses.indexOf(exact.buses.reduce((a, b) => (b.eens > a.eens ? b : a)));
      const { kind, id } = exact.contributions[0];
      const picks = {
        ...Object.fromEntries(
          ["lolp", "eens", "lolf", "loleDays"].map((index) => [index, (result) => [result, index]]),
        ),
        bus: (result) => [result.buses[worst], "eens"],
        contribution: (result) => [result.contributions.find((each) => each.kind === kind && each.id === id), "eens"],
        hour: (result) => [result.hourly.edns, exact.hourly.edns.indexOf(Math.max(...exact.hourly.edns))],
      };
      const sampling = { ...options, method, variation: 0, maxSamples: 2000 };
      const runs = Array.from({ length: 12 }, () => adequacy(grid, { ...sampling, seed: seed++ }));
      for (const [name, pick] of Object.entries(picks)) {
        const [truth, ...values] = [exact, ...runs].map(pick).map(([row, index]) => row[index]);
        const error = Math.sqrt(mean(values.map((value) => (value - mean(values)) ** 2)) / (runs.length - 1));
        assertClose(mean(values), truth, 4 * error + 1e-12, `${grid.name}, ${name}`);
      }
    }
  });
}

test("importance sampling stops at a precision that it has, on risks that plain sampling would not see", () => {
  const exact = adequacy(pocket, { model: "dc" });
  const options = { model: "dc", method: "importance", variation: 0.03, maxSamples: 20_000 } as const;
  const runs = Array.from({ length: 20 }, (_, seed) => adequacy(pocket, { ...options, seed }));
  assert.ok(exact.lolp < 1e-6 && runs.every(({ states, stoppedShort }) => states <= 10_000 && !stoppedShort));
  assert.ok(Math.sqrt(mean(runs.map(({ lolp }) => (lolp / exact.lolp - 1) ** 2))) < 1.5 * 0.03);
});

test("importance sampling misses no rare cut set of a random grid", () => {
  const errors = [];
  for (let seed = 1; seed <= 40; seed++) {
    const { real } = dice(seed);
    const base = randomSystem(seed, { maxBuses: 6, failing: 0 });
    const rare = (most) => (element) => ({ ...element, outageProbability: most * 10 ** (-1.5 * real()) });
    const generators = [...base.generators, { bus: 2, maxMW: 6 }, { bus: 2, maxMW: 6 }, { bus: 3, maxMW: 9 }];
    const grid = base
      .with({ branches: base.branches.map(rare(1e-3)), generators: generators.map(rare(0.01)) })
      .scaleLoad(0.4);
    const exact = adequacy(grid, { method: "enumerate", maxStates: 2000 });
    if (!(exact.lolp > 300 * exact.omittedProbability && exact.lolp < 0.01)) continue;
    const { lolp, variation } = adequacy(grid, { method: "importance", variation: 0.03, maxSamples: 20_000, seed });
    errors.push(Math.abs(1 - exact.lolp / lolp) / variation);
  }
  assert.ok(errors.length >= 25 && Math.max(...errors) < 4, `standard errors: ${errors}`);
});

test("RTS-79's year by importance sampling has the capacity table's indices", () => {
  const options = { model: "generation", profile: ieeeHourlyLoad(), method: "importance" } as const;
  const result = adequacy(loadGrid("rts79"), options);
  assert.ok(result.states < 20_000);
  assertRelative(result.lole, 9.394175, 0.03);
  assertRelative(result.eens, 1176.2985, 0.04);
  assertRelative(result.lolf, 2.019675, 0.1);
});

test("a seed gives the plain sample that it gave in release 0.1", () => {
  const { states, lolp, edns } = adequacy(loadGrid("rts79"), {
    model: "dc",
    method: "sample",
    variation: 0.05,
    seed: 5,
  });
  assertClose([states, lolp, edns], [4100, 0.0897560976, 15.1117073171], 1e-9);
});

test("a seed gives the plain sample of states and hours that it gave in release 0.1", () => {
  const options = {
    profile: ieeeHourlyLoad(),
    method: "sample",
    loadUncertainty: 0.1,
    variation: 0,
    maxSamples: 5000,
  } as const;
  const { lolp, edns, lolf, contributions } = adequacy(rtsWithMaintenance(), { ...options, seed: 3 });
  assertClose([lolp, edns, lolf, contributions[0].eens], [0.003, 0.3630283516, 2.424708676, 2132.0179310595], 1e-9);
});

test("an added, removed or reordered element shifts no other's draws", () => {
  const outagesOf = (grid, tuning) => {
    const problem = new Problem("test", grid, {});
    const draws = new ImportanceDraws(problem, tuning);
    const nameOf = ({ kind, row }) => (kind === "generator" ? grid.generators[row].id : "");
    const units = (n) => draws.draw(n).down.map((k) => nameOf(problem.system.components[k]));
    return {
      tuning: draws.tuning,
      all: Array.from({ length: 1000 }, (_, n) => units(n).filter(Boolean).sort().join()),
    };
  };
  const base = outagesOf(rbts, undefined);
  const changed = rbts
    .with({ generators: rbts.generators.toReversed() })
    .addBranch({ ...rbts.branches[0], id: "twin" });
  const { all } = outagesOf(changed, base.tuning);
  // The rest are the draws that force a cut set, of which the two grids have different lists.
  assert.ok(all.filter((units, n) => units === base.all[n]).length > 750);
});

test("a checkpoint of release 0.1 gives its stored result, or is finished, and says that its intervals may be too narrow", async (t) => {
  const at = scratch(t);
  const stored = JSON.parse(fs.readFileSync(fixture("sweep", "adequacy-version-1.json"), "utf8"));
  const numbers = (value) =>
    typeof value === "object"
      ? Object.keys(value)
          .sort()
          .flatMap((key) => numbers(value[key]))
      : typeof value === "number"
        ? [value]
        : [];
  for (const [method, { options, result }] of Object.entries(stored)) {
    const text = fs.readFileSync(fixture("sweep", `adequacy-${method}-version-1.jsonl`), "utf8");
    const checkpoint = at(`${method}.jsonl`);
    fs.writeFileSync(checkpoint, text);
    const opened = await adequacy(rbts, { ...options, checkpoint });
    assertClose(numbers(opened), numbers(result), 1e-10);
    assert.match(opened.notes[0], /earlier gridbook.* intervals may be too narrow/);
    assert.equal(fs.readFileSync(checkpoint, "utf8"), text);
    await assert.rejects(adequacy(rbts.scaleLoad(1.01), { ...options, checkpoint }), /another grid or other options/);

    const begun = `${text.split("\n", 2).join("\n")}\n`;
    fs.writeFileSync(checkpoint, begun);
    const problem = new Problem("test", rbts, options);
    const sums = runSweepSync(samplingSweep(problem, "test", { checkpoint }), { checkpoint });
    const finished = report(problem, sampledEstimate(problem, sums));
    assertRelative(finished.lolp, result.lolp, method === "sample" ? 1e-12 : 0.1);
    assert.match(finished.notes[0], /intervals may be too narrow/);
    assert.ok(fs.readFileSync(checkpoint, "utf8").startsWith(begun));
  }
});

test("a checkpoint with version 2 of the draws gives its stored result", async (t) => {
  const checkpoint = scratch(t)("stored.jsonl");
  fs.copyFileSync(fixture("sweep", "adequacy-importance-version-2.jsonl"), checkpoint);
  const options = { model: "dc", method: "importance", variation: 0, maxSamples: 1000, checkpoint } as const;
  const { lolp, intervals, notes } = await adequacy(rbts, options);
  assertClose([lolp, ...intervals.lolp], [0.0089662477, 0.0079195537, 0.0101374311], 1e-10);
  assert.doesNotMatch(notes.join(), /too narrow/);
});

test("threads, and a checkpoint resumed after an interrupt, give the same result", async (t) => {
  const at = scratch(t);
  for (const method of ["importance", "sample"] as const) {
    const options = { model: "dc", profile: [1, 0.9, 1.1], method, variation: 0, maxSamples: 12_500 } as const;
    const alone = adequacy(rbts, options);
    const checkpoint = at(`${method}.jsonl`);
    const controller = new AbortController();
    const stop = onProgress(({ done }) => done > 0 && controller.abort());
    await assert
      .rejects(adequacy(rbts, { ...options, checkpoint, workers: 1, signal: controller.signal }), {
        name: "AbortError",
      })
      .finally(stop);
    assert.deepEqual(await adequacy(rbts, { ...options, checkpoint, workers: 2 }), alone);
    await assert.rejects(adequacy(rbts.scaleLoad(1.01), { ...options, checkpoint }), new RegExp(`${method}.jsonl`));
  }
  await assert.rejects(adequacy(rbts, { model: "generation", workers: 0 }), /workers must be/);
  await assert.rejects(adequacy(rbts, { model: "generation", signal: AbortSignal.abort() }), { name: "AbortError" });
});

test("each long stage shows progress and hears an interrupt", () => {
  const profile = Array.from({ length: 20_000 }, (_, hour) => 1 - hour / 1e5);
  const stages = {
    "Enumerating states": () => adequacy(rbts, { model: "dc" }),
    "Enumerating cut sets": () => adequacy(rbts, { method: "importance" }),
    "Sampling states": () => adequacy(rbts, { method: "sample" }),
    "Reading the capacity tables": () =>
      adequacy(loadGrid("rts79"), { model: "generation", profile, loadUncertainty: 0.05 }),
  };
  for (const [label, run] of Object.entries(stages)) {
    const stop = onProgress((progress) => progress.label === label && progress.done > 0 && interruptTasks());
    try {
      assert.throws(run, { name: "AbortError" }, label);
    } finally {
      stop();
    }
  }
});

test("an answer that stopped short says so first", () => {
  const { stoppedShort, notes } = adequacy(rbts, { method: "importance", maxSamples: 1000, variation: 0.001 });
  assert.equal(stoppedShort, true);
  assert.match(notes[0], /^Sampling stopped at its limit, after 1000 states, .* short of the 0.001 asked for/);
});
