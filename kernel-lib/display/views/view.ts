import type { Display } from "../sink";

/** How each study's result shows, by the result's `study` field. */
export type Views = Readonly<Record<string, (result: never) => Display[]>>;
