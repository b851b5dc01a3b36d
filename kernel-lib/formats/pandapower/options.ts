// The options of runpp that a network stores in user_pf_options. Those that choose a model are followed.
import type { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import { listUnmodelled, namesOf, type UnmodelledColumns } from "../foreign/schema";

export interface FlowOptions {
  /** Whether transformers shift the phase. */
  readonly angles: boolean;
  readonly piModel: boolean;
  /** Whether a transformer's rating is a current. */
  readonly transformerCurrents: boolean;
  readonly voltageDependentLoads: boolean;
  readonly lineTemperature: boolean;
  /** The winding of a three-winding transformer that has the iron losses. */
  readonly lossSide: string;
  /** R / X of a switch that has an impedance. */
  readonly switchRToX: number;
}

export function flowOptions(entry: Entry): FlowOptions {
  return {
    angles: entry.text("calculate_voltage_angles") === "auto" || entry.flag("calculate_voltage_angles", true),
    piModel: entry.text("trafo_model") === "pi",
    transformerCurrents: entry.text("trafo_loading") !== "power",
    voltageDependentLoads: entry.flag("voltage_depend_loads", true),
    lineTemperature: entry.flag("consider_line_temperature", false),
    lossSide: entry.text("trafo3w_losses") ?? "hv",
    switchRToX: entry.number("switch_rx_ratio", 2),
  };
}

/** Those of `flowOptions`, and then those that only say how the equations are solved. */
const ACCOUNTED_FOR =
  namesOf(`calculate_voltage_angles trafo_model trafo_loading voltage_depend_loads consider_line_temperature
  trafo3w_losses switch_rx_ratio
  algorithm init init_vm_pu init_va_degree init_results max_iteration tolerance_mva numba lightsim2grid recycle v_debug mode delta
  delta_q check_connectivity copy_constraints_to_ppc only_v_results use_umfpack permc_spec tdpf_delay_s tdpf_update_r_theta`);

const UNMODELLED: UnmodelledColumns[] = [
  {
    omission: {
      data: "options for the power flow",
      affects: "schedule and kirchhoff",
      treatment:
        "For enforce_q_lims, distributed_slack and ac, give powerFlow reactiveLimits, distributedSlack and model",
    },
    defaults: { ac: 1, enforce_q_lims: 0, distributed_slack: 0 },
  },
  {
    omission: { data: "user_pf_options", affects: "power and kirchhoff" },
    defaults: { enforce_p_lims: 0, run_control: 0, tdpf: 0, neglect_open_switch_branches: 0 },
  },
];

export function listOtherOptions(builder: GridBuilder, entry: Entry): void {
  const schema = { isAccountedFor: (name: string) => ACCOUNTED_FOR.includes(name), unmodelled: UNMODELLED };
  listUnmodelled(builder, "user_pf_options", [entry], () => "", schema);
}
