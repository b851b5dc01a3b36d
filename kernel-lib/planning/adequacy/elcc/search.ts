// The most load that a system can carry at a given risk: the largest x with risk(x) ≤ target. Risk never falls as load
// rises, but it may move in steps, and it is close to exponential. So this is regula falsi on its logarithm, with the
// Illinois rule, and with bisection wherever that stalls.

/** Risks that differ by less than this share are the same. */
const ROUNDING = 1e-10;
const MAX_DOUBLINGS = 6;

export const isWithin = (risk: number, target: number): boolean => risk <= target * (1 + ROUNDING);

/**
 * It starts from 0 and `guess`, and is undefined if the answer lies below `lowest` or far above the guess. `riskAt` is a
 * generator, so that its caller can run simulations on this thread or on others.
 */
export function* mostLoad<Request, Reply>(
  riskAt: (mw: number) => Generator<Request, number, Reply>,
  target: number,
  { guess, lowest, toleranceMW }: { guess: number; lowest: number; toleranceMW: number },
): Generator<Request, number | undefined, Reply> {
  let [low, high] = [0, Math.max(guess, toleranceMW)];
  for (let step = high; !isWithin(yield* riskAt(low), target); step *= 2) {
    if (low <= lowest) return undefined;
    [low, high] = [Math.max(lowest, low - step), low];
  }
  // The guess is often right, as for a unit that never fails, so the first step beyond it is small.
  for (let tries = 0; isWithin(yield* riskAt(high), target); tries++) {
    if (tries > MAX_DOUBLINGS) return undefined;
    [low, high] = [high, tries === 0 ? high + toleranceMW : 2 * high];
  }
  let [below, above] = [Math.log((yield* riskAt(low)) / target), Math.log((yield* riskAt(high)) / target)];
  let [lastSide, repeats] = [0, 0];
  while (high - low > toleranceMW * (1 + 1e-6)) {
    const share = repeats < 3 && below < 0 && below > -Infinity ? below / (below - above) : 0.5;
    const margin = Math.min(toleranceMW, (high - low) / 2);
    const mw = Math.min(high - margin, Math.max(low + margin, low + share * (high - low)));
    const risk = yield* riskAt(mw);
    const side = isWithin(risk, target) ? -1 : 1;
    if (side < 0) [low, below, above] = [mw, Math.log(risk / target), side === lastSide ? above / 2 : above];
    else [high, above, below] = [mw, Math.log(risk / target), side === lastSide ? below / 2 : below];
    [lastSide, repeats] = [side, side === lastSide ? repeats + 1 : 0];
  }
  return low;
}
