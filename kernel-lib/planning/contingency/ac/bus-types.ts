// The bus types of the AC solver: which unknowns are free, and what each bus is scheduled to inject. An outage changes them
// where it takes a unit, a load, a supply or a slack bus, and reactive limits switch them (engine/flow/reactive-limits.ts).
import type { Network } from "../../../engine/flow/network";
import { BUS_TYPE } from "../../../engine/flow/per-unit-data";
import { LIMIT_TOLERANCE_PU, ReactiveLimits, REGULATING } from "../../../engine/flow/reactive-limits";
import type { Islands, OutageState } from "../post-outage-topology";
import type { Solved } from "../solved-flow";
import type { AcModel } from "./model";

export class BusTypes {
  /** The buses that hold their voltage in the intact grid, or would but for a reactive limit. */
  private readonly regulated: number[] = [];
  /** Undefined if reactive limits are not enforced. */
  private readonly limits: { readonly intact: ReactiveLimits; readonly present: ReactiveLimits } | undefined;

  /** Sets the model's `free` to the intact grid's. */
  constructor(
    private readonly network: Network,
    private readonly model: AcModel,
    private readonly baseValues: Solved,
    { slack, energised }: Islands,
    intactLimits: ReactiveLimits | undefined,
  ) {
    const { size, unitBus, unitLive, dcLines, busType } = network;
    const holdsVoltage = slack.slice();
    for (let c = 0; c < dcLines.bus.length; c++)
      if (dcLines.live[c >> 1] && dcLines.vm[c]) holdsVoltage[dcLines.bus[c]] = 1;
    for (let g = 0; g < unitBus.length; g++)
      if (unitLive[g] && busType[unitBus[g]] !== BUS_TYPE.pq) holdsVoltage[unitBus[g]] = 1;
    const intact = intactLimits && new ReactiveLimits(size).copy(intactLimits);
    this.limits = intact && { intact, present: new ReactiveLimits(size) };
    for (let i = 0; i < size; i++) {
      const isLive = energised[i] === 1;
      if (isLive && holdsVoltage[i]) this.regulated.push(i);
      if (slack[i]) intact?.regulate(i, -Infinity, Infinity, baseValues.vm[i]);
      const isLimited = intact !== undefined && intact.side[i] !== REGULATING;
      this.setFree(i, isLive && !slack[i], isLive && (!holdsVoltage[i] || isLimited));
    }
  }

  /** Applies an outage to the intact grid's bus types. Returns whether it has changed a voltage in `origin`. */
  apply(state: OutageState): boolean {
    const { islands, intact, lostUnits, lostLoads } = state;
    this.limits?.present.copy(this.limits.intact);
    if (islands === intact) return false;
    const { scheduled, place } = this.model.arrays;
    const { unitBus, load, grid } = this.network;
    for (const i of islands.darkened) this.setFree(i, false, false);
    for (const g of lostUnits) scheduled[2 * place[unitBus[g]]] -= this.baseValues.outputMW[g] / grid.baseMVA;
    for (const i of lostLoads) {
      scheduled[2 * place[i]] += load[2 * i];
      scheduled[2 * place[i] + 1] += load[2 * i + 1];
    }
    const newSlackUnits = islands.slackUnits.filter((g) => !intact.slack[unitBus[g]]);
    let moved = false;
    for (const i of new Set(lostUnits.concat(newSlackUnits).map((g) => unitBus[g]))) {
      if (islands.energised[i] && this.retype(i, state)) moved = true;
    }
    return moved;
  }

  /** Switches every bus whose state does not suit the present voltages, and returns whether there is one. */
  switchAtLimits(state: OutageState): boolean {
    const limits = this.limits?.present;
    if (!limits) return false;
    const { voltage, current, scheduled, place } = this.model.arrays;
    let switched = false;
    for (const i of this.regulated) {
      if (!state.islands.energised[i]) continue;
      const at = 2 * place[i];
      const load = this.reactiveLoad(i, state);
      const q = voltage[at + 1] * current[at] - voltage[at] * current[at + 1] + load;
      const vm = Math.sqrt(voltage[at] * voltage[at] + voltage[at + 1] * voltage[at + 1]);
      const side = limits.sideCalledFor(i, q, vm);
      if (side === limits.side[i]) continue;
      switched = true;
      limits.side[i] = side;
      this.setFree(i, true, side !== REGULATING);
      if (side === REGULATING) scale(voltage, at, limits.setPoint[i] / vm);
      else scheduled[at + 1] = limits.limitOf(i) - load;
    }
    return switched;
  }

  /** Gives a bus the type that the units which are left call for. Returns whether its voltage has changed. */
  private retype(i: number, state: OutageState): boolean {
    const { origin, scheduled, place } = this.model.arrays;
    const { unitBus, busType, stored, setPoint, schedule, minOutput, maxOutput } = this.network;
    const isSlack = state.islands.slack[i] === 1;
    let vm = stored[2 * i + 1];
    let [units, least, most, fixed] = [0, 0, 0, 0];
    for (let g = unitBus.indexOf(i); g >= 0; g = unitBus.indexOf(i, g + 1)) {
      if (!state.unitUp[g]) continue;
      const q = schedule[2 * g + 1];
      const clamped = Math.min(Math.max(q, minOutput[2 * g + 1]), maxOutput[2 * g + 1]);
      units++;
      vm = setPoint[g] || vm;
      least += minOutput[2 * g + 1];
      most += maxOutput[2 * g + 1];
      fixed += this.limits && Math.abs(clamped - q) > LIMIT_TOLERANCE_PU ? clamped : q;
    }
    const holdsVoltage = isSlack || (units > 0 && busType[i] !== BUS_TYPE.pq);
    this.setFree(i, !isSlack, !holdsVoltage);
    scheduled[2 * place[i] + 1] = fixed - this.reactiveLoad(i, state);
    if (holdsVoltage && !isSlack) this.limits?.present.regulate(i, least, most, vm);
    else this.limits?.present.regulate(i, -Infinity, Infinity, vm);
    if (!holdsVoltage || vm === this.baseValues.vm[i]) return false;
    scale(origin, 2 * place[i], vm / this.baseValues.vm[i]);
    return true;
  }

  private reactiveLoad(i: number, { lostLoads }: OutageState): number {
    return lostLoads.length > 0 && lostLoads.includes(i) ? 0 : this.network.load[2 * i + 1];
  }

  private setFree(bus: number, angle: boolean, magnitude: boolean): void {
    const { free, stale, place } = this.model.arrays;
    free[2 * place[bus]] = angle ? 1 : 0;
    free[2 * place[bus] + 1] = magnitude ? 1 : 0;
    stale[place[bus]] = 1;
  }
}

function scale(voltages: Float64Array, at: number, factor: number): void {
  voltages[at] *= factor;
  voltages[at + 1] *= factor;
}
