import { binomials } from "../../engine/diagram/count";

/** Each order's fatal contingencies as a share of all those of that order, though both be too many for a double. */
export function collapseRatios(fatal: readonly bigint[], branches: number): number[] {
  return binomials(branches, fatal.length - 1).map((all, k) => {
    const excess = BigInt(Math.max(0, all.toString(16).length * 4 - 1000));
    return Number(fatal[k] >> excess) / Number(all >> excess);
  });
}
