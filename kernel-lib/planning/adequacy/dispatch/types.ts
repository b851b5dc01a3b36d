// What a dispatch and its models of the network pass to one another. Arrays are by position in the grid's lists.

export type Model = "generation" | "transport" | "dc" | "ac";
export type Shedding = "priority" | "proportional";

/**
 * Only the AC model's solves can end otherwise than "solved". After "failed", the curtailment is the part that is
 * certain. After "infeasible", some island breaks a limit however much is curtailed, so a bus is disconnected.
 */
export type SolveStatus = "solved" | "failed" | "infeasible";

export interface DispatchRule {
  readonly model: Model;
  readonly shedding: Shedding;
  /** Every bus's position, from the first curtailed to the last. */
  readonly order: readonly number[];
  /** Whether the user chose the rule. The AC model then follows it at the cost of some losses. */
  readonly isChosen?: boolean;
}

/** The network in one contingency: the elements in service, and the islands that its branches form. */
export interface NetworkState {
  readonly busUp: Uint8Array;
  readonly branchUp: Uint8Array;
  readonly dcLineUp: Uint8Array;
  /** Each bus's island. A bus that is out is an island with no supply. */
  readonly label: Int32Array;
  /** Each island's buses, in shedding order. */
  readonly islands: readonly (readonly number[])[];
}

/** One hour of one state. The arrays are by bus, in MW, except `unitMW`. */
export interface PowerBalance {
  /** Each component's state. */
  states: Uint16Array;
  hour: number;
  /** The factor on every load. */
  scale: number;
  /** The capacity available, by generator and in all at each bus. */
  readonly unitMW: Float64Array;
  readonly supplyMW: Float64Array;
  readonly demandMW: Float64Array;
  readonly curtailedMW: Float64Array;
  /** 0 in an island whose supply cannot be used, because nothing in it can form a grid. */
  readonly isEnergised: Uint8Array;
  /** Whether storage offers or asks for anything. */
  hasStorage: boolean;
  /** What storage could give, which is used only to avoid curtailment, and what it then gives. */
  readonly dischargeLimitMW: Float64Array;
  readonly dischargeMW: Float64Array;
  /** What storage could take, which it gets only from the units' spare supply, and what it then takes. */
  readonly chargeLimitMW: Float64Array;
  readonly chargeMW: Float64Array;
}

/** A model of the transmission limits. */
export interface NetworkModel {
  /** The effort so far, in rough nanoseconds. It is counted, not timed, so that every run stops at the same state. */
  readonly work: number;
  setNetwork(state: NetworkState): void;
  /** Given each island's balance with no limits on flow, replaces it with the least curtailment under those limits. */
  curtail(balance: PowerBalance): SolveStatus;
}
