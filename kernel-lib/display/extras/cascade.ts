export { drawCascade } from "../draw-cascade";
export type { DrawCascadeOptions } from "../draw-cascade";
