import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { cpuQuota } from "../../kernel-lib/host/node-threads";
import { scratchFolder } from "./session";

function quotaOf(groups, files) {
  const root = scratchFolder();
  const mounted = Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [["proc/self/cgroup", groups], ...mounted]) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), `${text}\n`);
  }
  return cpuQuota(root);
}

test("the CPU quota is the tightest of the enclosing control groups, in version 2", () => {
  assert.equal(quotaOf("0::/", { "cpu.max": "150000 100000" }), 1.5);
  assert.equal(quotaOf("0::/pod/job", { "pod/cpu.max": "200000 100000", "pod/job/cpu.max": "400000 100000" }), 2);
  assert.equal(quotaOf("0::/job", { "job/cpu.max": "max 100000", "other/cpu.max": "1000 100000" }), Infinity);
});

test("and in version 1, where a container sees its own group at the top", () => {
  const groups = "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n0::/";
  const limit = (folder, quota) => ({ [`${folder}/cpu.cfs_quota_us`]: quota, [`${folder}/cpu.cfs_period_us`]: 100000 });
  for (const folder of ["cpu", "cpu,cpuacct", "cpu,cpuacct/docker/abc"])
    assert.equal(quotaOf(groups, limit(folder, 50000)), 0.5, folder);
  assert.equal(quotaOf(groups, limit("cpu", -1)), Infinity);
});

test("a system without control groups has no quota", () => assert.equal(cpuQuota(scratchFolder()), Infinity));
