// The only file that loads danfojs. The build bundles the package, with its types, into dist/vendor/danfojs, and points
// this file's declarations there.
import { host } from "../core/host";

export type { DataFrame, Series } from "danfojs-node";

/**
 * The danfojs library, for `merge`, `concat` and the rest. It is loaded on first use, which takes about a second.
 *
 * @example new (danfo().Series)([1, 2, 3]).sum()
 */
export function danfo(): typeof import("danfojs-node") {
  const library = host().library<typeof import("danfojs-node")>("danfojs-node");
  // Otherwise TensorFlow's first use prints an advertisement for its native build.
  library.tensorflow.env().set("PROD", true);
  return library;
}
