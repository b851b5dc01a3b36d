// As published, danfojs-node needs a download from a CDN and a native TensorFlow. The overrides in package.json replace
// both, but overrides do not reach a project that installs gridbook. So it ships as a bundle, with types and licences.
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { filesUnder } from "./files";
import { licencesOf } from "./licences";

const TARGET = "dist/vendor/danfojs";

/** A user's audit cannot see into a bundle, so it leaves out all that Node or our own dependencies can supply. */
const STAND_INS = {
  request: "./scripts/danfo/request.ts",
  "node-fetch": "./scripts/danfo/node-fetch.ts",
  "@tensorflow/tfjs-backend-webgl": "./scripts/danfo/webgl.ts",
  xlsx: "@e965/xlsx",
};

function copyTypes(): void {
  const source = path.join(require.resolve("danfojs-node/package.json"), "..", "dist");
  for (const file of filesUnder(source).filter((name) => name.endsWith(".d.ts"))) {
    const copy = path.join(TARGET, "types", path.relative(source, file));
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    // Option types come from packages that users do not have. Unresolved, they are `any`, which must not be an error.
    const text = fs.readFileSync(file, "utf8").replace(/^import .* from ["'][^.]/gm, "// @ts-ignore\n$&");
    fs.writeFileSync(copy, text);
  }
  fs.writeFileSync(`${TARGET}/index.d.ts`, 'export * from "./types/danfojs-node/src/index";\n');
}

export function bundleDanfo(): void {
  fs.rmSync(TARGET, { recursive: true, force: true });
  const { metafile } = buildSync({
    entryPoints: [require.resolve("danfojs-node")],
    outfile: `${TARGET}/index.js`,
    bundle: true,
    platform: "node",
    target: "node20",
    keepNames: true,
    minifyWhitespace: true,
    legalComments: "eof",
    // Cells import the bundle directly too. Without this, TensorFlow's first use prints an advertisement.
    footer: { js: 'module.exports.tensorflow.env().set("PROD", true);' },
    alias: STAND_INS,
    external: ["plotly.js-dist-min", "@e965/xlsx"],
    metafile: true,
    logLevel: "error",
  });
  copyTypes();
  const preface = "index.js bundles the packages below. Notices from their source files are kept at its end.";
  fs.writeFileSync(`${TARGET}/LICENSES.txt`, licencesOf(Object.keys(metafile.inputs), preface));
}

/** Makes the compiled declarations name the bundle wherever they name danfojs-node. */
export function pointTypesAtBundle(): void {
  for (const file of filesUnder("dist").filter((name) => name.endsWith(".d.ts") && !name.startsWith(TARGET))) {
    const text = fs.readFileSync(file, "utf8");
    const bundle = path.posix.relative(path.posix.dirname(file), `${TARGET}/index`);
    if (text.includes('"danfojs-node"')) fs.writeFileSync(file, text.replaceAll('"danfojs-node"', `"${bundle}"`));
  }
}
