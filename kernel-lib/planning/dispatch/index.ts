export { optimalPowerFlow } from "./secure-dispatch";
export type { BindingPair, SecureDispatch, SecureDispatchOptions, UnsecuredPair } from "./types";
