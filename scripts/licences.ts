// The licences of the packages in a bundle.
import fs from "node:fs";
import path from "node:path";

/** The package folder that a bundled file came from. */
function packageOf(file: string): string | undefined {
  return /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replace(/^\(disabled\):.*/, "").replaceAll("\\", "/"))?.[0];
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

/** A text that holds the licence of every package among a bundle's input files. */
export function licencesOf(inputs: readonly string[], preface: string): string {
  const packages = new Set(inputs.flatMap((file) => packageOf(file) ?? []));
  const notices = [...new Set([...packages].map(notice))].sort();
  return `${[preface, ...notices].join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
