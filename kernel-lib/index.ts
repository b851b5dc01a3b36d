// The public names, flat. Each folder's index lists what it promises to users; all else is internal.
export * from "./grid";
export * from "./formats";
export * from "./paths";
export * from "./diagram";
export * from "./collapse";
export * from "./adequacy";
export * from "./flow";
export * from "./cascade";
export * from "./whatif";
export * from "./display";
