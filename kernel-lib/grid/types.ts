/** An element's id, as in the user's file. The number 7 and the text "7" name the same element. */
export type Id = number | string;

/**
 * How often an element is out. A stated probability is used first; without one, the two rates give
 * λr / (8760 + λr).
 */
export interface ReliabilityData {
  /** Probability of being in service. */
  readonly availability?: number;
  /** Probability of being out (a unit's forced outage rate). Prefer it when tiny: 1e-15 keeps its digits. */
  readonly outageProbability?: number;
  /** Failure rate λ. */
  readonly failuresPerYear?: number;
  /** Mean time to repair r. */
  readonly repairHours?: number;
}

interface Element extends ReliabilityData {
  readonly id: Id;
  readonly name?: string;
  /** Columns of the user's file that no study reads, kept so that saving loses nothing. */
  readonly extra?: Readonly<Record<string, number | string>>;
}

/** A bus's role in a power flow: PQ, PV or slack ("reference"). An isolated bus is out of service, with everything attached to it. */
export type BusType = "pq" | "pv" | "reference" | "isolated";

/** A bus. Voltages are per unit and angles are degrees. */
export interface Bus extends Element {
  /** Without it, a bus with a unit in service holds its voltage ("pv") and any other is "pq". */
  readonly type?: BusType;
  readonly loadMW: number;
  readonly loadMVAr: number;
  /** MW that the shunt consumes at 1 per unit. */
  readonly shuntMW?: number;
  /** MVAr that the shunt injects at 1 per unit. */
  readonly shuntMVAr?: number;
  readonly area?: number;
  readonly zone?: number;
  readonly baseKV?: number;
  readonly vm?: number;
  readonly va?: number;
  readonly minVm?: number;
  readonly maxVm?: number;
  /** Where drawings put the bus: x to the right, y upwards, in any one unit. */
  readonly position?: readonly [x: number, y: number];
}

/** A line or transformer. Impedances are per unit on the grid's base and angles are degrees. */
export interface Branch extends Element {
  readonly from: Id;
  readonly to: Id;
  /** Whether paths may cross it only from `from` to `to`. */
  readonly directed: boolean;
  readonly inService: boolean;
  readonly r?: number;
  readonly x?: number;
  /** Total charging susceptance. */
  readonly b?: number;
  /** Long-term rating. Absent or 0 means unlimited. */
  readonly ratingMVA?: number;
  readonly shortTermRatingMVA?: number;
  readonly emergencyRatingMVA?: number;
  /** Off-nominal turns ratio at the from end. Absent or 0 means 1. */
  readonly tap?: number;
  /** Phase shift at the from end; positive delays. */
  readonly shift?: number;
  /** Limits on the from angle less the to angle. Absent, at or beyond ±360, or both 0 means unlimited. */
  readonly minAngle?: number;
  readonly maxAngle?: number;
}

/** A unit's cost in $/h: polynomial coefficients from the highest power down, or [output, cost] points. */
export type Cost = { readonly startup?: number; readonly shutdown?: number } & (
  | { readonly model: "polynomial"; readonly coefficients: readonly number[] }
  | { readonly model: "piecewise"; readonly points: readonly (readonly [output: number, cost: number])[] }
);

/** A generating unit. Limits may be infinite. */
export interface Generator extends Element {
  readonly bus: Id;
  readonly inService: boolean;
  /** Scheduled output. */
  readonly mw?: number;
  readonly mvar?: number;
  readonly minMW?: number;
  /** Capacity. */
  readonly maxMW?: number;
  readonly minMVAr?: number;
  readonly maxMVAr?: number;
  /** Voltage set point, per unit. */
  readonly vm?: number;
  readonly baseMVA?: number;
  readonly cost?: Cost;
  readonly reactiveCost?: Cost;
}

/** A bus as given to a Grid: loads default to 0. */
export type BusInput = Pick<Bus, "id"> & Partial<Bus>;
/** A branch as given to a Grid: in service, two-way, and with the next free number as its id, by default. */
export type BranchInput = Pick<Branch, "from" | "to"> & Partial<Branch>;
/** A unit as given to a Grid: in service, and with the next free number as its id, by default. */
export type GeneratorInput = Pick<Generator, "bus"> & Partial<Generator>;

/** What a Grid is made from. */
export interface GridInput {
  readonly name?: string;
  /** Where the numbers came from. */
  readonly source?: string;
  /** 100 by default. */
  readonly baseMVA?: number;
  /** Without it, the buses are those that the branches and units name. */
  readonly buses?: readonly BusInput[];
  readonly branches?: readonly BranchInput[];
  readonly generators?: readonly GeneratorInput[];
  /** What reading the grid repaired, assumed or could not model. */
  readonly notes?: readonly string[];
  /** Tables of the user's file that no study reads (DC lines, say), by name, kept so that saving loses nothing. */
  readonly extra?: Readonly<Record<string, readonly (readonly (number | string)[])[]>>;
}

/** Some of a grid's elements, by id. */
export interface Selection {
  readonly buses?: readonly Id[];
  readonly branches?: readonly Id[];
  readonly generators?: readonly Id[];
}

export type ElementKind = "bus" | "branch" | "generator";
