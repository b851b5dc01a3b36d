// A real Dask scheduler and two workers on loopback. GRIDBOOK_DASK_PYTHON names a Python that has `distributed`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import { gridbook, scratch, toyCommand, until } from "./support";

const python = process.env.GRIDBOOK_DASK_PYTHON;
const skip = !python ? "set GRIDBOOK_DASK_PYTHON to a Python with Dask" : process.platform === "win32";
const LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"];
const JOB = ["sweep", "case30", "--k", "3"];

test("a cluster that loses a worker gives the local result", { skip, timeout: 600_000 }, async (t) => {
  const groups = new Set<number>();
  const kill = (pid) => groups.delete(pid) && process.kill(-pid, "SIGKILL");
  t.after(() => groups.forEach(kill));
  const at = scratch(t);
  /** Each has a process group and a temporary folder of its own, as a machine would. */
  const start = (name, program, ...args) => {
    fs.mkdirSync(at(name));
    const child = spawn(python, ["-m", `distributed.cli.${program}`, ...LOOPBACK, ...args], {
      detached: true,
      stdio: "ignore",
      env: { ...process.env, TMPDIR: at(name) },
    });
    groups.add(child.pid);
    child.on("exit", () => groups.delete(child.pid));
    return child.pid;
  };
  start("scheduler", "dask_scheduler", "--port", "0", "--scheduler-file", at("scheduler.json"));
  const announced = () =>
    fs.existsSync(at("scheduler.json")) && /tcp:[^"]+/.exec(fs.readFileSync(at("scheduler.json"), "utf8"));
  await until("the scheduler", announced);
  const [address] = announced();
  const worker = (name) => start(name, "dask_worker", address, "--nthreads", "1", "--no-nanny");
  const doomed = worker("doomed");
  const cluster = [...JOB, "--scheduler", address, "--python", python, "--shards", "5"];
  const remote = gridbook(at(), ...cluster, "--out", "cluster.json");
  t.after(() => remote.child.kill("SIGKILL"));

  // The first worker is frozen in the middle of a shard, and killed once the second has finished one.
  await until("a shard to start", () => fs.readdirSync(at("doomed")).some((name) => name.startsWith("gridbook-")));
  process.kill(-doomed, "SIGSTOP");
  worker("survivor");
  await until("a shard to finish", () => fs.existsSync(at("cluster.json.shards")));
  assert.equal(fs.existsSync(at("cluster.json")), false);
  kill(doomed);

  const { code, output } = await remote.done;
  assert.equal(code, 0, output);
  await gridbook(at(), ...JOB, "--out", "local.json").done;
  assert.equal(fs.readFileSync(at("cluster.json"), "utf8"), fs.readFileSync(at("local.json"), "utf8"));
  assert.equal(fs.existsSync(at("cluster.json.shards")), false);

  const broken = await gridbook(at(), ...cluster, "--out", "broken.json", "--remote", at("absent")).done;
  assert.equal(broken.code, 1);
  assert.match(broken.output, /shard \d\/5 failed on the cluster: .*absent/);
});

const LOCAL_CLUSTER = `
import sys
from distributed import LocalCluster
with LocalCluster(host="127.0.0.1", protocol="tcp://", scheduler_port=0, dashboard_address=None, processes=False, n_workers=1, threads_per_worker=2) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()`;

test("studies of rows and of sums give the local file on a cluster", { skip, timeout: 600_000 }, async (t) => {
  const cluster = spawn(python, ["-c", LOCAL_CLUSTER], { stdio: ["pipe", "pipe", "ignore"] });
  t.after(() => cluster.kill("SIGKILL"));
  const at = scratch(t);
  let address = "";
  cluster.stdout.on("data", (data) => (address += data));
  await until("the cluster", () => address.endsWith("\n"));
  // The sums stop within the first few of their 40 shards. The rest are cancelled.
  for (const [study, ...flags] of [
    ["rows", "--shards", "2"],
    ["sums", "--shards", "40"],
  ]) {
    const onDask = ["--scheduler", address.trim(), "--python", python, ...flags];
    const remote = await toyCommand(at(), study, "grid", "--out", `${study}-dask.jsonl`, ...onDask).done;
    assert.equal(remote.code, 0, remote.output);
    const local = await toyCommand(at(), study, "grid", "--out", `${study}.jsonl`, "--workers", "1").done;
    assert.ok(remote.output.endsWith(local.output), remote.output);
    assert.equal(fs.readFileSync(at(`${study}-dask.jsonl`), "utf8"), fs.readFileSync(at(`${study}.jsonl`), "utf8"));
    assert.equal(fs.existsSync(at(`${study}-dask.jsonl.shards`)), false);
  }
});

test("a missing Python is named", async (t) => {
  const at = scratch(t);
  const { output } = await gridbook(at(), ...JOB, "--scheduler", "unused", "--python", at("absent")).done;
  assert.match(output, /cannot run .*absent.*Name a Python with --python/);
});
