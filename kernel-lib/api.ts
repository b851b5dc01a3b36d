// The public names, flat. Each folder's index lists what it promises to users; all else is internal.
export * from "./core";
export * from "./grid";
export * from "./formats";
export * from "./engine/diagram";
export * from "./engine/flow";
export * from "./planning/adequacy";
export * from "./planning/contingency";
export * from "./papers/paths";
export * from "./papers/collapse";
export * from "./papers/tearing";
export * from "./papers/cascade";
export * from "./papers/importance";
export * from "./planning/whatif";
export * from "./papers/reproduction";
export * from "./display";
export * from "./display/live";
