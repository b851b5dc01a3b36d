import { readData } from "../../core/files";
import { checkNumber } from "../../core/options";

/**
 * The values that a paper prints, as data/published holds them, for comparison with computed ones. No study reads them.
 *
 * @example published(3)
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each paper has its own shape, and cells should not need casts
export function published<Values = any>(paper: number): Values {
  checkNumber("published", "the paper", paper, { min: 1, max: 5, integer: true });
  return readData<Values>("published", `paper${paper}.json`);
}
