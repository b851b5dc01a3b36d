// The public names, flat. Each folder's index lists what it promises to users; all else is internal.
export * from "./core";
export * from "./grid";
export * from "./formats";
export * from "./diagram";
export * from "./flow";
export * from "./adequacy";
export * from "./contingency";
export * from "./paths";
export * from "./collapse";
export * from "./tearing";
export * from "./cascade";
export * from "./importance";
export * from "./whatif";
export * from "./reproduction";
export * from "./display";
export * from "./live";
