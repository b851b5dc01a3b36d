// The host in a page that a bundler built. Importing this module installs it. A study cannot wait for a download, so
// all that it may need is in the bundle, and is unpacked or evaluated on first use.
/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- A bundler follows these calls. */
import { GridbookError } from "../core/errors";
import { type Package, setBrowserHost } from "./browser";

const PACKAGES: Record<Package, () => unknown> = {
  "@e965/xlsx": () => require("@e965/xlsx"),
  "csv-parse/sync": () => require("csv-parse/browser/esm/sync"),
  "csv-stringify/sync": () => require("csv-stringify/browser/esm/sync"),
  mathjs: () => require("mathjs"),
  h5wasm() {
    throw new GridbookError(
      "netCDF files cannot be read in a browser's bundle, because of h5wasm's size. Load the file under Node or in JupyterLite, and save it with saveGrid.",
    );
  },
  "danfojs-node"() {
    throw new GridbookError(
      "DataFrames are left out of a browser's bundle, because of danfojs's size. Give a table's rows to your own copy.",
    );
  },
};

const [files, worker] = [require("../vendor/browser/files.js"), require("../vendor/browser/worker.js")];
const assets = { sizes: { ...files.sizes, ...worker.sizes }, source: { ...files.source, ...worker.source } };

setBrowserHost(assets, (name) => PACKAGES[name]());
