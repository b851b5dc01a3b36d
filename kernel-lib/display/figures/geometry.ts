// The types that the layout algorithms share.

export type Point = readonly [x: number, y: number];

/** A term of the layout's stress: the ideal distance between buses `a` and `b`, and the weight of any deviation. */
export interface Spring {
  readonly a: number;
  readonly b: number;
  readonly distance: number;
  readonly weight: number;
}
