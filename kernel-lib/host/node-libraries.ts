// Loads the large npm packages on first use, so that importing gridbook stays quick.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { LibraryName } from "../core/host";
import { startHighs } from "./node-highs";

const load = createRequire(__filename);

/** As published, danfojs cannot be installed from the npm registry alone, so the build bundles it into dist/vendor. */
function loadDanfo(): unknown {
  const bundle = path.join(__dirname, "..", "vendor", "danfojs", "index.js");
  return load(existsSync(bundle) ? bundle : "danfojs-node");
}

export function nodeLibrary<T>(name: LibraryName): T {
  // HiGHS starts afresh on each request, since an interrupt may have left the last instance's memory inconsistent.
  if (name === "highs") return startHighs() as T;
  return (name === "danfojs-node" ? loadDanfo() : load(name)) as T;
}
