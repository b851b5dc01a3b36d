import type { Views } from "./view";

export const views: Views = {};
