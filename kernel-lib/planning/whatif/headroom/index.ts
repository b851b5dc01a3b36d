export { headroom } from "./headroom";
export type { BusHeadroom, Headroom, HeadroomLimit, HeadroomOptions } from "./types";
