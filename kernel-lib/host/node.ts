// The host under Node. Importing this module installs it.
import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { inflateRawSync } from "node:zlib";
import { setHost } from "../core/host";
import { nodeFiles } from "./node-files";
import { nodeLibrary } from "./node-libraries";
import { nodeStills } from "./node-stills";
import { nodeThreads } from "./node-threads";

setHost({
  files: nodeFiles,
  threads: nodeThreads,
  sha256: (text) => createHash("sha256").update(text).digest("hex"),
  inflate: (bytes, maxBytes) => inflateRawSync(bytes, { maxOutputLength: maxBytes }),
  library: nodeLibrary,
  inspect: (value) => inspect(value),
  stills: nodeStills,
  terminal: {
    columns: () => (process.stderr.isTTY ? process.stderr.columns || 80 : undefined),
    write: (text) => void process.stderr.write(text),
  },
});
