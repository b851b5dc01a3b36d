// The npm packages that cells may import in a browser, each as one script, and all that the compiler reads there.
import fs from "node:fs";
import path from "node:path";
import { build, type Plugin } from "esbuild";
import { PACKAGE_FOLDER } from "../../kernel-lib/host/browser-files";
import { hdf5Script } from "../../kernel-lib/host/node-hdf5";
import { TYPESCRIPT_FOLDER } from "../../kernel-lib/kernel/browser/system";
import { KERNEL_ASSETS } from "../../kernel-lib/kernel/browser/threads";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { filesUnder } from "../files";

const installed = (name: string): string => path.join(PACKAGE_ROOT, "node_modules", name);

/** The files of a folder whose names match, by their paths within it. */
function filesIn(folder: string, names: RegExp): string[] {
  const files = filesUnder(folder).map((file) => file.slice(folder.length + 1));
  return files.filter((file) => names.test(file) && !file.includes("node_modules/"));
}

const GRAPH_PACKAGES = ["components", "metrics", "shortest-path", "utils"].map((name) => `graphology-${name}`);

/** The other packages' types refer to these. A missing one would become `any`, and change which overload a call gets. */
const TYPES_ONLY = ["graphology-types", "graphology-indices", "mnemonist", "obliterator", "decimal.js", "fraction.js"];

/** Every module of a package that has types, and the code that loads it. */
function typedModules(name: string): Record<string, string> {
  const modules = filesIn(installed(name), /\.d\.ts$/)
    .map((file) => `${name}/${file.replace(/\.d\.ts$/, "")}`)
    .filter((module) => fs.existsSync(`${installed(module)}.js`));
  return Object.fromEntries(modules.map((module) => [module.replace(/\/index$/, ""), `require("${module}")`]));
}

/** For each package, its modules and the code that loads each. The kernel gives them "fs": see its modules.ts. */
function packages(): Record<string, Record<string, string>> {
  const sheets = '{ const sheets = require("@e965/xlsx"); sheets.set_fs(require("fs")); return sheets; }';
  return {
    ...Object.fromEntries(GRAPH_PACKAGES.map((name) => [name, typedModules(name)])),
    mathjs: { mathjs: 'require("mathjs/lib/browser/math.js")' },
    h5wasm: { h5wasm: hdf5Script() },
    "@e965/xlsx": { "@e965/xlsx": sheets },
    "csv-parse": { "csv-parse/sync": 'require("csv-parse/browser/esm/sync")' },
    "csv-stringify": { "csv-stringify/sync": 'require("csv-stringify/browser/esm/sync")' },
    // TensorFlow would choose the graphics card, whose arithmetic differs from machine to machine.
    "danfojs-node": {
      "danfojs-node": `{ const danfo = require("danfojs-node"); danfo.tensorflow.setBackend("cpu"); return danfo; }`,
    },
  };
}

/** danfojs loads these at once, but uses them only for downloads, streams and its own plots. */
const danfoInBrowser: Plugin = {
  name: "danfojs in a browser",
  setup(bundler) {
    const unused = /^(request|node-fetch|stream|stream-json.*|plotly\.js-dist-min)$/;
    bundler.onResolve({ filter: unused }, () => ({ path: "unused", namespace: "empty" }));
    bundler.onLoad({ filter: /.*/, namespace: "empty" }, () => ({ contents: "" }));
    bundler.onResolve({ filter: /^xlsx$/ }, () => ({ path: "@e965/xlsx", external: true }));
  },
};

/** Returns each package's script by its name as an asset, and the files that went into them. */
export async function bundlePackages(): Promise<{ scripts: Record<string, Uint8Array>; inputs: string[] }> {
  const scripts: Record<string, Uint8Array> = {};
  const inputs: string[] = [];
  for (const [name, modules] of Object.entries(packages())) {
    const loaders = Object.entries(modules).map(([module, code]) => `"${module}": () => ${code}`);
    const { outputFiles, metafile } = await build({
      stdin: { contents: `module.exports = { ${loaders.join(",\n")} };`, resolveDir: PACKAGE_ROOT },
      absWorkingDir: PACKAGE_ROOT,
      bundle: true,
      format: "cjs",
      minifyWhitespace: true,
      external: ["graphology", "fs"],
      define: { global: "globalThis" },
      plugins: name === "danfojs-node" ? [danfoInBrowser] : [],
      metafile: true,
      write: false,
      logLevel: "error",
    });
    scripts[KERNEL_ASSETS.package(name)] = outputFiles[0].contents;
    inputs.push(...Object.keys(metafile.inputs));
  }
  return { scripts, inputs };
}

/** The text of each declaration file, and of tslab's modules, by its path in the browser. */
export function compilerFiles(): Record<string, string> {
  const texts: Record<string, string> = {
    "/node_modules/@types/cell/index.d.ts": "declare function require(name: string): any;\n",
    "/node_modules/danfojs-node/index.d.ts": 'export * from "../gridbook/dist/vendor/danfojs/index";\n',
    [`${PACKAGE_FOLDER}/package.json`]: JSON.stringify({ name: "gridbook", types: "dist/index.d.ts" }),
  };
  const add = (target: string, folder: string, names: RegExp): void => {
    for (const file of filesIn(folder, names))
      texts[`${target}/${file}`] = fs.readFileSync(`${folder}/${file}`, "utf8");
  };
  add(TYPESCRIPT_FOLDER, installed("@tslab/typescript-for-tslab/lib"), /^lib\.(es|decorators|webworker).*\.d\.ts$/);
  add(
    `${PACKAGE_FOLDER}/dist`,
    path.join(PACKAGE_ROOT, "dist"),
    /^(?!cli\/|kernel\/|host\/(?!node\.)|browser\.).*\.d\.ts$/,
  );
  add("/node_modules/tslab", installed("tslab"), /^package\.json$|^dist\/\w+\.(js|d\.ts)$/);
  for (const name of [...Object.keys(packages()), "graphology", "highs", ...TYPES_ONLY]) {
    if (name !== "danfojs-node" && name !== "h5wasm")
      add(`/node_modules/${name}`, installed(name), /^package\.json$|\.d\.ts$/);
  }
  return texts;
}
