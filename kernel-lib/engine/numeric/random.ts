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

/** MurmurHash3's finaliser: each bit of the result depends on every bit of the word. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** The key of a name, for `keyedRandom`. */
export function keyOf(name: string): number {
  let key = name.length;
  for (let i = 0; i < name.length; i++) key = scramble(key ^ name.charCodeAt(i)) + i;
  return key | 0;
}

/**
 * One draw's uniform numbers in (0, 1), with 32 random bits each. A number depends only on the seed, the draw and its
 * key, so two runs give an element the same number whatever other elements each has.
 *
 * @example keyedRandom(1, 0)(keyOf("branch 7"))
 */
export function keyedRandom(seed: number, draw: number): (key: number) => number {
  const ofSeed = scramble(scramble(seed + 0x9e3779b9) ^ Math.floor(seed / 2 ** 32));
  const first = scramble(scramble(ofSeed ^ draw) + Math.floor(draw / 2 ** 32));
  const second = scramble(scramble(draw + 0x7f4a7c15) + ofSeed);
  return (key) => ((scramble(scramble(first ^ key) + second) >>> 0) + 0.5) / 2 ** 32;
}
