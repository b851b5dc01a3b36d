// `npm run test:package`: gridbook as users install it, in an empty folder. It needs the npm registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { findNotebooks } from "../../scripts/jupyter/notebook";
import { jupyterEnvironment, startLab } from "./lab";
import { scratchFolder, writeCells } from "./session";

const run = (cwd: string, [command, ...args]: string[], env = process.env) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe", timeout: 900_000 }).trim();
const npm = (cwd: string, ...args: string[]) => run(cwd, [process.execPath, process.env.npm_execpath, ...args]);

/** Uses each package that the notebooks import, with its types, and each kind of output. */
const SAMPLE_CELL = `import { drawGrid, formula, lineChart, loadGrid, show, table, toGraph } from "gridbook";
import { bidirectional } from "graphology-shortest-path";
import { parse } from "mathjs";
const grid = loadGrid("case9");
const route = bidirectional(toGraph(grid), 1, 9).map((bus, step) => ({ bus, step }));
show(table(route).toDataFrame(), formula(parse("x^2")), drawGrid(grid), lineChart(route, { x: "step", y: "bus" }));`;

function projectWith(...dependencies: string[]) {
  const folder = scratchFolder();
  // The package `node` fetches its binary in an install script.
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify({ allowScripts: { node: true } }));
  npm(folder, "install", "--no-audit", "--no-fund", "--prefer-offline", ...dependencies);
  return folder;
}

/** Uses the data folder, the bundled danfojs, a WebAssembly solver and worker threads, by `require` and by `import`. */
function checkLibrary(folder: string, node = process.execPath) {
  const names = "{ adequacy, importance, loadGrid, table }";
  const use = `(async () => {
    const grid = loadGrid("case9");
    const { ranking } = await importance(grid, { element: "bus", k: 1, model: "dc", workers: 2 });
    const { lolp } = await adequacy(loadGrid("rbts"), { model: "dc" });
    console.log(table(grid.buses).toDataFrame().shape[0], ranking.length, lolp > 0 && lolp < 0.1);
  })()`;
  fs.writeFileSync(path.join(folder, "use.cjs"), `const ${names} = require("gridbook"); ${use}`);
  fs.writeFileSync(path.join(folder, "use.mjs"), `import ${names} from "gridbook"; ${use}`);
  for (const file of ["use.cjs", "use.mjs"]) assert.equal(run(folder, [node, file]), "9 9 true");
}

describe("installed from the tarball", () => {
  let folder: string, cli: string;
  before(() => {
    const packed = scratchFolder();
    npm(PACKAGE_ROOT, "pack", "--pack-destination", packed);
    folder = projectWith(path.join(packed, fs.readdirSync(packed)[0]));
    cli = path.join(folder, "node_modules", "gridbook", "dist", "cli", "main.js");
  });

  test("npx --no gridbook lists the commands", () => {
    assert.match(npm(folder, "exec", "--no", "--", "gridbook"), /install-kernel[^]*lab[^]*merge[^]*sweep/);
  });

  test("its types check in a strict project, danfojs's included", () => {
    const source = `import { loadGrid, table } from "gridbook";
      // @ts-expect-error
      export const shape: string = table(loadGrid("case9").buses).toDataFrame().shape;`;
    fs.writeFileSync(path.join(folder, "typed.mts"), source);
    const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "node16", "--target", "es2022"];
    assert.equal(run(folder, [process.execPath, require.resolve("typescript/bin/tsc"), ...options, "typed.mts"]), "");
  });

  test("the bundle comes with its licences", () => {
    const notices = fs.readFileSync(path.join(cli, "../../vendor/danfojs/LICENSES.txt"), "utf8");
    for (const name of ["danfojs-node", "@tensorflow/tfjs-core", "papaparse"])
      assert.ok(notices.includes(`\n${name} `));
  });

  test("gridbook lab copies the notebooks, and never over an edited one", async () => {
    const copies = findNotebooks().map((file) => path.join(folder, "notebooks", path.basename(file)));
    await (await startLab(cli, folder)).stop();
    fs.appendFileSync(copies[0], "\n\n");
    const edited = fs.readFileSync(copies[0], "utf8");
    fs.rmSync(copies[1]);
    await (await startLab(cli, folder)).stop();
    assert.equal(fs.readFileSync(copies[0], "utf8"), edited);
    assert.deepEqual(copies.filter(fs.existsSync), copies);
  });

  for (const version of [undefined, 22, 24]) {
    test(`on Node ${version ?? parseInt(process.versions.node)}, the library works and Jupyter runs a notebook`, () => {
      const node = version ? path.join(projectWith(`node@${version}`), "node_modules/node/bin/node") : process.execPath;
      if (version) assert.match(run(folder, [node, "--version"]), new RegExp(`^v${version}\\.`));
      checkLibrary(folder, node);

      const env = jupyterEnvironment();
      run(folder, [node, cli, "install-kernel"], env);
      const convert = ["-m", "nbconvert", "--to=notebook", "--execute", "--output-dir=out", "--output=done"];
      writeCells(path.join(folder, "sample.ipynb"), [SAMPLE_CELL]);
      run(folder, [env.GRIDBOOK_PYTHON, ...convert, "sample.ipynb"], env);
      const outputs = fs.readFileSync(path.join(folder, "out", "done.ipynb"), "utf8");
      for (const type of ["text/html", "text/latex", "image/png"]) assert.ok(outputs.includes(`"${type}"`), type);

      // Interrupts, modules and child processes lean on Node's internals, so each version gets their tests too.
      const tests = ["cells", "interrupts", "modules", "habits"].map((name) => `test/kernel/${name}.test.ts`);
      const alone = { ...process.env, NODE_TEST_CONTEXT: undefined };
      if (version) run(PACKAGE_ROOT, [node, "--require", "tsx/cjs", "--test", ...tests], alone);
    });
  }
});

test("installed from a git URL on npm 12, which needs --allow-git, the last commit builds itself and works", () => {
  const tools = path.join(projectWith("npm@12", "node@24"), "node_modules");
  const node = path.join(tools, "node/bin/node");
  const env = { ...process.env, PATH: [path.join(tools, ".bin"), process.env.PATH].join(path.delimiter) };
  const url = `git+${pathToFileURL(PACKAGE_ROOT).href}#${run(PACKAGE_ROOT, ["git", "rev-parse", "HEAD"])}`;
  const install = [node, path.join(tools, "npm/bin/npm-cli.js"), "install", "--no-audit", "--prefer-offline", url];
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "package.json"), "{}");
  assert.throws(() => run(folder, install, env), /EALLOWGIT/);
  run(folder, [...install, "--allow-git=root"], env);
  checkLibrary(folder, node);
});

test("every install script in the lock file is approved or denied, so a first start prints no warning", () => {
  const read = (name: string) => JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, name), "utf8"));
  const scripted = Object.entries(read("package-lock.json").packages).filter(([, entry]) => entry.hasInstallScript);
  const names = scripted.map(([folder]) => folder.split("node_modules/").at(-1));
  assert.deepEqual(Object.keys(read("package.json").allowScripts).sort(), [...new Set(names)].sort());
});
