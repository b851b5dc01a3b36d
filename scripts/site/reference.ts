// The reference: every exported name with its options and fields, generated from the doc comments by TypeDoc.
import path from "node:path";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";

export const REFERENCE_FOLDER = "reference";

export async function buildReference(site: string): Promise<void> {
  const { Application } = await import("typedoc");
  const typedoc = await Application.bootstrap({
    entryPoints: [path.join(PACKAGE_ROOT, "kernel-lib", "api.ts").replaceAll("\\", "/")],
    tsconfig: path.join(PACKAGE_ROOT, "tsconfig.build.json"),
    name: "gridbook reference",
    readme: "none",
    // `npm run typecheck` checks the types.
    skipErrorChecking: true,
    excludePrivate: true,
    excludeExternals: true,
    disableSources: true,
    includeVersion: true,
    validation: { notExported: false },
    logLevel: "Error",
  });
  const project = await typedoc.convert();
  if (!project) throw new Error("TypeDoc could not read the library. Its reason is above.");
  await typedoc.generateDocs(project, path.join(site, REFERENCE_FOLDER));
}
