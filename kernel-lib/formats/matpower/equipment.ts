// DC lines and capability curves, to and from the columns that hold them in a MATPOWER case (User's Manual, appendix B).
import { ALL_FIELDS } from "../../grid/fields";
import type { CapabilityCurve, Cost, DcLine, Id } from "../../grid/types";
import type { Draft } from "../assemble";

type Rows = readonly (readonly (number | string)[])[];

export const DC_LINE_COLUMNS =
  "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1".split(" ");
/** The field of each column. PT has none, because it follows from PF and the losses. */
const DC_LINE_FIELDS = [
  "from",
  "to",
  "inService",
  "mw",
  undefined,
  "fromMVAr",
  "toMVAr",
  "fromVm",
  "toVm",
  "minMW",
  "maxMW",
  "minFromMVAr",
  "maxFromMVAr",
  "minToMVAr",
  "maxToMVAr",
  "lossMW",
  "lossFactor",
] as const;

/** The cost in a row of gencost or dclinecost, or what is wrong with the row. */
export function costOfRow(row: readonly (number | string)[]): Cost | string {
  const [model, startup, shutdown, count, ...rest] = row as number[];
  if (model !== 1 && model !== 2) return `the cost model is ${model}. Use 1 (piecewise linear) or 2 (polynomial)`;
  const needed = model === 1 ? 2 * count : count;
  const values = rest.slice(0, needed);
  if (!Number.isInteger(count) || values.length !== needed || ![startup, shutdown, ...values].every(Number.isFinite)) {
    return `this cost has NCOST = ${count}, so ${needed} finite numbers must follow it`;
  }
  const curve: Cost =
    model === 2
      ? { model: "polynomial", coefficients: values }
      : { model: "piecewise", points: Array.from({ length: count }, (_, k) => [values[2 * k], values[2 * k + 1]]) };
  return { ...curve, ...(startup !== 0 && { startup }), ...(shutdown !== 0 && { shutdown }) };
}

/** The DC lines in a case's tables. There are none unless every row is complete and names buses of the grid. */
export function dcLinesOf(
  tables: Readonly<Record<string, Rows>>,
  buses: readonly { readonly id?: unknown }[],
): Draft[] {
  const { dcline = [], dclinecost = [] } = tables;
  if (dcline.length === 0) return [];
  const known = new Set(buses.map(({ id }) => String(id)));
  const costs = dclinecost.map(costOfRow);
  const lines = dcline.map((row, k): Draft => {
    const columns = DC_LINE_FIELDS.flatMap((field, j) => (field ? [[field, row[j]]] : []));
    return { ...Object.fromEntries(columns), id: k + 1, inService: Number(row[2]) > 0, cost: costs[k] };
  });
  const isSound = (line: Draft): boolean =>
    [line.from, line.to].every((end) => known.has(String(end))) &&
    DC_LINE_FIELDS.every((field) => !field || ALL_FIELDS.dcLine[field].accepts(line[field])) &&
    typeof line.cost !== "string";
  return lines.every(isSound) ? lines : [];
}

/**
 * A row of mpc.dcline. MATPOWER's converters always hold a voltage, so one with no set point gets 1 per unit, and reactive
 * limits that pin it to its schedule.
 */
export function dcLineRow(line: DcLine, numbers: ReadonlyMap<Id, number>): number[] {
  const { mw = 0, lossMW = 0, lossFactor = 0, fromMVAr = 0, toMVAr = 0 } = line;
  const limits = (vm: number | undefined, mvar: number, min = -Infinity, max = Infinity): number[] =>
    vm === undefined ? [mvar, mvar] : [min, max];
  return [
    ...[line.from, line.to].map((end) => numbers.get(end) as number),
    ...[+line.inService, mw, mw - lossMW - lossFactor * mw, fromMVAr, toMVAr, line.fromVm ?? 1, line.toVm ?? 1],
    ...[line.minMW ?? -Infinity, line.maxMW ?? Infinity],
    ...limits(line.fromVm, fromMVAr, line.minFromMVAr, line.maxFromMVAr),
    ...limits(line.toVm, toMVAr, line.minToMVAr, line.maxToMVAr),
    ...[lossMW, lossFactor],
  ];
}

/** The capability curve in a unit's columns, which are absent where 0. Equal outputs mean that it has none. */
export function capabilityOf(columns: unknown): CapabilityCurve | undefined {
  const {
    PC1 = 0,
    PC2 = 0,
    QC1MIN = 0,
    QC1MAX = 0,
    QC2MIN = 0,
    QC2MAX = 0,
  } = (columns ?? {}) as Record<string, number>;
  if (PC1 === PC2 || ![PC1, PC2, QC1MIN, QC1MAX, QC2MIN, QC2MAX].every(Number.isFinite)) return undefined;
  return { mw: [PC1, PC2], minMVAr: [QC1MIN, QC2MIN], maxMVAr: [QC1MAX, QC2MAX] };
}

/** A curve's columns, with the lower output first, as MATPOWER requires. */
export function capabilityColumns({ mw, minMVAr, maxMVAr }: CapabilityCurve): Record<string, number> {
  const [a, b] = mw[0] < mw[1] ? [0, 1] : [1, 0];
  return { PC1: mw[a], PC2: mw[b], QC1MIN: minMVAr[a], QC1MAX: maxMVAr[a], QC2MIN: minMVAr[b], QC2MAX: maxMVAr[b] };
}
