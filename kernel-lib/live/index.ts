export type { Control, Controls, ControlValues, Slider } from "./controls";
export { interact } from "./interact";
