// Loads the large npm packages on first use, so that importing gridbook stays quick.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { LibraryName } from "../core/host";
import { hdf5Starter } from "./node-hdf5";
import { startHighs } from "./node-highs";

const load = createRequire(__filename);

/** As published, danfojs cannot be installed from the npm registry alone, so the build bundles it into dist/vendor. */
function loadDanfo(): unknown {
  const bundle = path.join(__dirname, "..", "vendor", "danfojs", "index.js");
  return load(existsSync(bundle) ? bundle : "danfojs-node");
}

/** The packages that `require` alone cannot load. */
const LOADERS: Record<string, (() => unknown) | undefined> = {
  // HiGHS starts afresh on each request, since an interrupt may have left the last instance's memory inconsistent.
  highs: startHighs,
  h5wasm: hdf5Starter,
  "danfojs-node": loadDanfo,
};

export function nodeLibrary<T>(name: LibraryName): T {
  return (LOADERS[name]?.() ?? load(name)) as T;
}
