// The columns of MATPOWER's case format, version 2 (MATPOWER User's Manual, appendix B).
import type { BusType, ElementKind } from "../../grid/types";
import type { Constants } from "../matlab/evaluate";

export interface Layout {
  /** The table's field in the case. */
  readonly table: string;
  /** MATPOWER's name for each column. Those past `fields` are kept in an element's `extra`, unless 0. */
  readonly names: readonly string[];
  /** The Grid's field for each of the leading columns. */
  readonly fields: readonly string[];
  /** The fewest columns that a table may have. */
  readonly fewest: number;
  /** The columns that are input. The rest are the results of an earlier solution. */
  readonly inputs: number;
}

const words = (text: string): string[] => text.split(/\s+/);

export const LAYOUTS: Record<ElementKind, Layout> = {
  bus: {
    table: "bus",
    names: words("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
    fields: words("id type loadMW loadMVAr shuntMW shuntMVAr area vm va baseKV zone maxVm minVm"),
    fewest: 13,
    inputs: 13,
  },
  generator: {
    table: "gen",
    names: words(`GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX
      RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN`),
    fields: words("bus mw mvar maxMVAr minMVAr vm baseMVA inService maxMW minMW"),
    fewest: 10,
    inputs: 21,
  },
  branch: {
    table: "branch",
    names: words(`F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX
      PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX`),
    fields: words(
      "from to r x b ratingMVA shortTermRatingMVA emergencyRatingMVA tap shift inService minAngle maxAngle",
    ),
    fewest: 11,
    inputs: 13,
  },
};

/** Lists with an entry for each element, and the field that each fills. Any but `name` goes into `extra`. */
export const LABELS: Record<ElementKind, Record<string, string>> = {
  bus: { bus_name: "name" },
  branch: { branch_name: "name" },
  generator: { gen_name: "name", gentype: "gentype", genfuel: "genfuel" },
};

/** The bus types that MATPOWER numbers 1 to 4. */
export const BUS_TYPES: readonly BusType[] = ["pq", "pv", "reference", "isolated"];

/** A column's name in an element's `extra`, from its position counted from 0. */
export const columnName = ({ names }: Layout, column: number): string => names[column] ?? `COLUMN_${column + 1}`;

const numbered = (names: readonly string[]): [string, number][] => names.map((name, k) => [name, k + 1]);

/** The columns with those from `first` to `last` (counted from 1) moved to just after column `after`. */
function moved(layout: Layout, first: number, last: number, after: number): [string, number][] {
  const rank = ([, column]: [string, number]): number => (column >= first && column <= last ? after + 0.5 : column);
  return numbered(layout.names).sort((a, b) => rank(a) - rank(b));
}

/** idx_brch and idx_gen return the columns that version 2 inserted after those that version 1 had. */
export const CONSTANTS: Constants = new Map([
  ["idx_bus", [...numbered(words("PQ PV REF NONE")), ...numbered(LAYOUTS.bus.names)]],
  ["idx_brch", moved(LAYOUTS.branch, 12, 13, 19)],
  ["idx_gen", moved(LAYOUTS.generator, 11, 21, 25)],
  ["idx_cost", [...numbered(words("PW_LINEAR POLYNOMIAL")), ...numbered(words("MODEL STARTUP SHUTDOWN NCOST COST"))]],
]);
