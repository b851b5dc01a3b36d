// The package's entry under Node.
import "./host/node";

export * from "./reported";
