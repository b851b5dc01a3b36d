// @ts-check
// The first step of every npm script that must work in a fresh clone: installs the npm dependencies unless they are
// all there, then builds. It runs before anything is installed, so it is plain JavaScript and imports only Node's own.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Exists while an install is under way, so that an interrupted one is redone. */
const UNFINISHED = ".installing";

/** @param {string} message @returns {never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @param {string} file */
const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** The first package of the lock file that is missing, or installed in another version. */
function stalePackage() {
  const { packages } = readJson("package-lock.json");
  return Object.keys(packages).find((folder) => {
    if (folder === "" || packages[folder].optional) return false;
    try {
      return readJson(`${folder}/package.json`).version !== packages[folder].version;
    } catch {
      return true;
    }
  });
}

if (parseInt(process.versions.node) < 20) {
  fail(`gridbook needs Node 20 or newer, and this is ${process.version}. Install it from https://nodejs.org.`);
}
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const stale = existsSync(UNFINISHED) ? "node_modules" : stalePackage();
if (stale && lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink()) {
  console.warn(`${stale} differs from package-lock.json. node_modules is a link, so it is left as it is.`);
} else if (stale) {
  console.log("Installing the npm dependencies. This happens once, and takes a minute or two.");
  writeFileSync(UNFINISHED, "");
  // npm is a batch file on Windows, which only a shell can start.
  const install = spawnSync("npm ci --include=dev --no-audit --no-fund", { shell: true, stdio: "inherit" });
  if (install.status !== 0)
    fail("npm could not install the dependencies; its reason is above. Run this again to retry.");
  rmSync(UNFINISHED);
}
process.exit(
  spawnSync(process.execPath, ["--require", "tsx/cjs", "scripts/build.ts"], { stdio: "inherit" }).status ?? 1,
);
