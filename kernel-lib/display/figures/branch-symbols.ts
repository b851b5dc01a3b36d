// The symbols that stand on a branch, in the figures and the explorer alike.
import type { Device } from "../../grid/types";
import type { Circuit } from "./geometry";
import { bearing, clamp, distance, TURN } from "./plane";
import type { Glyph } from "./sketch";

export type Look = Omit<Glyph, "at">;

const DARK = "#565f6a";

export const OPEN_POINT: Look = { shape: "circle", size: 8, fill: "white", stroke: DARK, strokeWidth: 1.4 };
export const DEVICES: Record<Device, { readonly label: string; readonly look: Look }> = {
  breaker: { label: "Breaker", look: { shape: "square", size: 8, fill: DARK, stroke: "white", strokeWidth: 0.8 } },
  fuse: { label: "Fuse", look: { shape: "diamond", size: 7, fill: "white", stroke: DARK, strokeWidth: 1.3 } },
  switch: {
    label: "Switch",
    look: { shape: "stroke", size: 8, stroke: "#747d87", strokeWidth: 1.8, heading: -TURN / 6 },
  },
};

/** A transformer's two rings. The first is drawn twice, so that its outline shows through the second. */
export function windings(heading: number, size: number, stroke: string): Look[] {
  const ring: Look = { shape: "circle", size, stroke, strokeWidth: 1.3, heading, behind: 0.3 * size };
  return [{ ...ring, fill: "white" }, { ...ring, fill: "white", heading: heading + TURN / 2 }, ring];
}

/** A device near the bus, of the given radius, at end 0 or 1 of a circuit. */
export function deviceGlyph(
  device: Device,
  { length, at }: Circuit,
  end: number,
  radius: number,
  scale: number,
): Glyph {
  const { look } = DEVICES[device];
  const size = scale * look.size;
  // A ring has no length between its ends.
  const share = length > 0 ? Math.min(0.42, (radius + clamp(length / 6, 1.1 * size, 3 * size)) / length) : 0.25;
  const [bus, point] = [at(end), at(end === 0 ? share : 1 - share)];
  const heading = bearing(point, bus);
  if (look.heading !== undefined) return { ...look, size, at: point, heading: heading + look.heading };
  return { ...look, size, at: bus, heading, behind: distance(point, bus) };
}
