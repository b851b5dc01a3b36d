export type { Control, Controls, ControlValues, Slider } from "./controls";
export { interact } from "./interact";
export { explore } from "./explore";
export type { ExploreOptions, Explorer } from "./explore";
export { importGrid } from "./import-grid";
export type { Importer } from "./import-grid";
