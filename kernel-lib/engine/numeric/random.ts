/**
 * Uniform numbers in [0, 1) with 53 random bits, from Doty-Humphrey's small fast counting generator (sfc32). A seed
 * gives the same numbers on every machine and in every release; each `stream` of a seed is independent of the others.
 *
 * @example const random = seededRandom(1); random()
 */
export function seededRandom(seed: number, stream = 0): () => number {
  const state = Int32Array.of(stream, seed, Math.floor(seed / 2 ** 32), 1);
  const word = (): number => {
    const out = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + out;
    return out;
  };
  for (let i = 0; i < 16; i++) word();
  return () => ((word() >>> 5) * 2 ** 26 + (word() >>> 6)) / 2 ** 53;
}
