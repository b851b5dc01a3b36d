import fs from "node:fs";
import path from "node:path";
import type { Files } from "../core/host";

/** Node's file system. */
export const nodeFiles: Files = {
  workingFolder: () => process.cwd(),
  dataPath: (...parts) => path.join(__dirname, "..", "..", "data", ...parts),
  join: path.join,
  stat(file) {
    if (!fs.existsSync(file)) return undefined;
    const stats = fs.statSync(file);
    return { kind: stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other", bytes: stats.size };
  },
  list: (folder) => fs.readdirSync(folder),
  read: (file) => fs.readFileSync(file),
  write(file, content, { durable = false } = {}) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const descriptor = fs.openSync(file, "w");
    try {
      fs.writeFileSync(descriptor, content);
      if (durable) fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  },
  rename: (from, to) => fs.renameSync(from, to),
  remove: (file) => fs.rmSync(file, { force: true }),
};
