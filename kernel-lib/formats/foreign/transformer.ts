// Turns the transformer models of other programs into our branch, which has one ratio, at its from end.
//
//   from bus ── t₁ : 1 ──┬── z ──┬── 1 : t₂ ── to bus
//                        y₁      y₂
//
// Moving t₂ to the from end gives the tap t₁ / t₂ and the impedance z t₂². Seen from their buses, the shunts are y / t².
import type { Branch } from "../../grid/types";

export type Complex = readonly [re: number, im: number];

export const DEGREE = Math.PI / 180;
export const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const scaled = ([re, im]: Complex, factor: number): Complex => [re * factor, im * factor];
export const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const over = (a: Complex, [re, im]: Complex): Complex => scaled(times(a, [re, -im]), 1 / (re * re + im * im));

export interface PiSection {
  readonly z: Complex;
  readonly y1?: Complex;
  readonly y2?: Complex;
}

/** The pi section that equals a T of the impedances z₁ and z₂, with the admittance y to ground between them. */
export function piOfT(z1: Complex, z2: Complex, y: Complex): PiSection {
  const z = plus(plus(z1, z2), times(times(z1, z2), y));
  if (z[0] === 0 && z[1] === 0) return { z, y1: y };
  return { z, y1: over(times(z2, y), z), y2: over(times(z1, y), z) };
}

/** A branch's fields for the admittances at its two buses, without those that are 0. */
export function endShunts(from: Complex, to: Complex): Partial<Branch> {
  const fields = { gFrom: from[0], bFrom: from[1], gTo: to[0], bTo: to[1] };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== 0));
}

export function transformerFields({ z, y1 = [0, 0], y2 = [0, 0] }: PiSection, t1: number, t2: number): Partial<Branch> {
  const [r, x] = scaled(z, t2 ** 2);
  return { r, x, tap: t1 / t2, ...endShunts(scaled(y1, t1 ** -2), scaled(y2, t2 ** -2)) };
}

/** The legs of the star that has these impedances between windings 1 and 2, 2 and 3, and 3 and 1. */
export function starOf(pairs: readonly Complex[]): Complex[] {
  return pairs.map((z, k) => scaled(plus(plus(z, pairs[(k + 2) % 3]), scaled(pairs[(k + 1) % 3], -1)), 0.5));
}

/** The other side of a right triangle: a reactance from |z| and r. It is 0 where rounding leaves |z| below r. */
export const quadrature = (magnitude: number, real: number): number =>
  Math.sqrt(Math.max(0, magnitude ** 2 - real ** 2));
