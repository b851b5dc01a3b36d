// The one door to danfojs. As published it cannot be installed from the npm registry alone, so the build bundles it,
// with its types, into dist/vendor/danfojs, and points this file's declarations there.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

export type { DataFrame, Series } from "danfojs-node";

/**
 * The danfojs library, for `merge`, `concat` and the rest. It is loaded on first use, which takes about a second.
 *
 * @example new (danfo().Series)([1, 2, 3]).sum()
 */
export function danfo(): typeof import("danfojs-node") {
  const bundle = path.join(__dirname, "..", "vendor", "danfojs", "index.js");
  const library: typeof import("danfojs-node") = createRequire(__filename)(
    existsSync(bundle) ? bundle : "danfojs-node",
  );
  // Otherwise TensorFlow's first use prints an advertisement for its native build.
  library.tensorflow.env().set("PROD", true);
  return library;
}
