// The browser's host against Node's.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { host, setHost } from "../../kernel-lib/core/host";
import { inflate, setBrowserHost } from "../../kernel-lib/host/browser";
import { BrowserFiles } from "../../kernel-lib/host/browser-files";
import { nodeFiles } from "../../kernel-lib/host/node-files";
import { seededRandom } from "../../kernel-lib/engine/numeric/random";
import { scratchFolder } from "../kernel/session";

const ASSETS = { sizes: { "data/a.txt": 2 }, source: { "data/a.txt": deflateRawSync("hi").toString("base64") } };

test("random work on files ends as it does on a disk, and each change is passed on", () => {
  const random = seededRandom(1);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const [disk, kept] = [scratchFolder(), new Map()];
  const files = new BrowserFiles(ASSETS, "/home", (file, content) => kept.set(file, content));
  const names = ["a", "./b", "d/a", "d/e/../b", "d/e/c"];
  const outcome = (work) => {
    try {
      const value = work();
      return value instanceof Uint8Array ? [...value] : value;
    } catch {
      return "refused";
    }
  };
  for (let step = 0; step < 400; step++) {
    const [name, other, place] = [pick(names), pick(names), pick([...names, "d", "d/e/", "."])];
    const action = pick([
      (fs, at) => fs.write(at(name), `é${step}`),
      (fs, at) => fs.stat(at(name)) && fs.append(at(name), "+"),
      (fs, at) => fs.stat(at(`${other}/..`)) && fs.rename(at(name), at(other)),
      (fs, at) => fs.remove(at(name)),
      (fs, at) => fs.stat(at(name)) && fs.write(at(`${name}/below`), ""),
      (fs, at) => fs.read(at(place)),
      (fs, at) => fs.list(at(place)),
      (fs, at) => fs.stat(at(place))?.kind,
    ]);
    const expected = outcome(() => action(nodeFiles, (file) => path.join(disk, file)));
    assert.deepEqual(
      outcome(() => action(files, (file) => file)),
      expected,
      `step ${step}: ${action}`,
    );
  }
  assert.equal(kept.size, names.length);
  for (const [file, content] of kept) assert.deepEqual(content, files.stat(file) && files.read(file));
});

test("the package's files can be read and not changed", () => {
  const files = new BrowserFiles(ASSETS);
  const file = files.dataPath("a.txt");
  files.read(file).fill(0);
  assert.equal(new TextDecoder().decode(files.read(file)), "hi");
  for (const change of [() => files.write(file, ""), () => files.remove(file), () => files.rename(file, "b")])
    assert.throws(change, { code: "EROFS" });
  assert.equal(files.absolute("../../x"), "/x");
});

test("inflate gives zlib's bytes, and refuses data that is cut short or expands too far", () => {
  const random = seededRandom(2);
  for (const size of [0, 1, 200_000]) {
    const bytes = Uint8Array.from({ length: size }, () => random() * 16);
    const packed = deflateRawSync(bytes);
    assert.deepEqual(inflate(packed, size), bytes);
    assert.throws(
      () => inflate(packed.subarray(0, packed.length >> 1), size),
      (error) => !(error instanceof RangeError),
    );
    if (size > 0) assert.throws(() => inflate(packed, size - 1), RangeError);
  }
});

test("hashes and printed values are Node's", (t) => {
  const node = host();
  t.after(() => setHost(node));
  setBrowserHost(ASSETS, () => undefined);
  for (const text of ["", "Köln 𝛌", "x".repeat(1000)]) assert.equal(host().sha256(text), node.sha256(text));
  const value = { set: new Set([1n]), list: new Float64Array(2), deep: { a: { b: { c: 1 } } } };
  assert.equal(host().inspect(value), node.inspect(value));
});
