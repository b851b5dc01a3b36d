// As published, danfojs-node needs a download from a CDN and a native TensorFlow. The overrides in package.json replace
// both, but overrides do not reach a project that installs gridbook. So it ships as a bundle, with types and licences.
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { filesUnder } from "./files";

const TARGET = "dist/vendor/danfojs";

/** The package folder that a bundled file came from. */
function packageOf(file: string): string | undefined {
  return /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replace(/^\(disabled\):.*/, ""))?.[0];
}

function notice(folder: string): string {
  const { name, version, license, licenses, author } = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
  const texts = fs
    .readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => fs.readFileSync(path.join(folder, file), "utf8").trim());
  const by = author ? `, by ${author.name ?? author}` : "";
  const heading = `${name} ${version} (${license ?? licenses?.[0]?.type ?? "see below"})${by}`;
  return [
    heading,
    ...(texts.length > 0
      ? texts
      : [
          "The package has no licence file. The standard text of its licence stands in this file under other packages.",
        ]),
  ].join("\n\n");
}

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
    external: ["plotly.js-dist-min", "encoding"],
    metafile: true,
    logLevel: "error",
  });
  copyTypes();
  const packages = new Set(Object.keys(metafile.inputs).flatMap((file) => packageOf(file) ?? []));
  const notices = [...new Set([...packages].map(notice))].sort();
  const preface = "index.js bundles the packages below. Notices from their source files are kept at its end.";
  fs.writeFileSync(`${TARGET}/LICENSES.txt`, `${[preface, ...notices].join(`\n\n${"-".repeat(80)}\n\n`)}\n`);
}

/** Makes the compiled declarations name the bundle wherever they name danfojs-node. */
export function pointTypesAtBundle(): void {
  for (const file of filesUnder("dist").filter((name) => name.endsWith(".d.ts") && !name.startsWith(TARGET))) {
    const text = fs.readFileSync(file, "utf8");
    const bundle = path.posix.relative(path.posix.dirname(file), `${TARGET}/index`);
    if (text.includes('"danfojs-node"')) fs.writeFileSync(file, text.replaceAll('"danfojs-node"', `"${bundle}"`));
  }
}
