// A transformer's ratio and phase shift, from its rated voltages and its tap changer.
//
// With rated voltages Vf and Vt at the present tap, between buses whose bases are Bf and Bt, the ratio is
// (Vf / Bf) / (Vt / Bt), and an impedance on the transformer's own rating is multiplied by (Vt / Bt)².
import type { Draft } from "../assemble";
import { ask, columnOf, setAside, type Table, valuesOf } from "./table";

const RATED = ["ratedHighKV", "ratedLowKV"];
const CHANGER = ["tapPosition", "tapNeutral", "tapStep", "tapStepAngle", "tapSide", "tapChanger"];
const DEGREES = 180 / Math.PI;

/** A column "Tap" may hold the tap changer's position, or a ratio of kilovolts. */
export function checkRatios(table: Table): void {
  const column = columnOf(table, "tap");
  if (!column || column.stated || valuesOf(table, "tap").every((ratio) => ratio >= 0 && ratio < 2)) return;
  if (column.meaning?.tier === 2) return setAside(table, column);
  const readings = columnOf(table, "tapStep") ? ["tap position"] : [];
  ask(table, column, "has values that are too far from 1 for a ratio in per unit", ...readings, "extra", "tap (pu)");
}

/** Sets each row's `tap` and `shift`, and returns the factor on its impedance. `basesOf` gives its buses' kV. */
export function applyWindings(table: Table, basesOf: (item: Draft) => (number | undefined)[]): number[] {
  const has = (field: string): boolean => columnOf(table, field) !== undefined;
  const drop = (fields: readonly string[]): void => setAside(table, ...fields.map((field) => columnOf(table, field)));
  if (has("tap") || !has("tapPosition") || !(has("tapStep") || has("tapStepAngle"))) drop(CHANGER);
  if (has("tap") || !RATED.every(has) || !table.items.some((item) => basesOf(item).every(Boolean))) drop(RATED);
  if (![...RATED, ...CHANGER].some(has)) return [];
  if (has("tapPosition") && !has("tapSide")) table.say("each tap changer was taken to be on the high-voltage side");
  if (has("tapPosition") && !has("tapNeutral")) table.say("each tap changer's neutral position was taken to be 0");

  return table.items.map((item) => {
    const numbers = item as Record<string, number | undefined>;
    const {
      ratedHighKV,
      ratedLowKV,
      tapNeutral = 0,
      tapPosition = tapNeutral,
      tapStep = 0,
      tapStepAngle = 0,
    } = numbers;
    const { tapSide = "high", tapChanger } = item;
    for (const field of [...RATED, ...CHANGER]) delete item[field];

    const bases = basesOf(item) as number[];
    const high = bases[1] > bases[0] ? 1 : 0;
    const voltages = [1, 1];
    if (ratedHighKV && ratedLowKV && bases.every(Boolean)) {
      voltages[high] = ratedHighKV / bases[high];
      voltages[1 - high] = ratedLowKV / bases[1 - high];
    }
    // In pandapower's tables, a transformer with no type of tap changer has none.
    const isFixed = !tapChanger && /type/i.test(columnOf(table, "tapChanger")?.name ?? "");
    const steps = isFixed ? 0 : tapPosition - tapNeutral;
    const end = { high, low: 1 - high, from: 0, to: 1 }[tapSide as string] ?? high;
    let angle: number;
    if (tapChanger === "ideal" || !tapStep) {
      angle = tapStepAngle ? steps * tapStepAngle : 2 * Math.asin((steps * tapStep) / 2) * DEGREES;
    } else {
      const inPhase = 1 + steps * tapStep * Math.cos(tapStepAngle / DEGREES);
      const across = steps * tapStep * Math.sin(tapStepAngle / DEGREES);
      voltages[end] *= Math.hypot(inPhase, across);
      angle = Math.atan2(across, inPhase) * DEGREES;
    }
    if (angle) item.shift = (numbers.shift ?? 0) + (end === 0 ? angle : -angle);
    if (voltages[0] !== voltages[1]) item.tap = Number((voltages[0] / voltages[1]).toPrecision(15));
    return voltages[1] ** 2;
  });
}
