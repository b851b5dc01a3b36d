// The host under Node. Importing this module installs it.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { setHost } from "../core/host";
import { nodeFiles } from "./node-files";
import { nodeThreads } from "./node-threads";

setHost({
  files: nodeFiles,
  threads: nodeThreads,
  sha256: (text) => createHash("sha256").update(text).digest("hex"),
  library: createRequire(__filename),
});
