// The package's entry for a bundler that builds for browsers.
import "./host/browser-bundled";

export * from "./reported";
