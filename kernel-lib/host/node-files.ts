import fs from "node:fs";
import path from "node:path";
import type { Files } from "../core/host";

function writeTo(file: string, flags: "w" | "a", content: string | Uint8Array, durable: boolean): void {
  const descriptor = fs.openSync(file, flags);
  try {
    fs.writeFileSync(descriptor, content);
    if (durable) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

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
    writeTo(file, "w", content, durable);
  },
  append: (file, text) => writeTo(file, "a", text, true),
  rename: (from, to) => fs.renameSync(from, to),
  remove: (file) => fs.rmSync(file, { force: true }),
};
