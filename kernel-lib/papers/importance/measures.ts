// What each contingency adds to a sweep's sums. Power is counted in whole watts and vars, so that the sums are exact.

export const MEASURES = ["servedW", "servedVAr", "failures"] as const;
/** A sample also counts its contingencies, and sums the squares of P and of P + Q. Files store these names. */
export const SAMPLE_MEASURES = [...MEASURES, "outages", "squaredP", "squaredPQ"] as const;

/** Positions in those lists. */
export const [SERVED_W, SERVED_VAR, FAILURES, SAMPLE_COUNT] = [0, 1, 2, 3];
export const MEGA = 1e6;
