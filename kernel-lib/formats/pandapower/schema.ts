// What becomes of each column and table of a pandapower network.
import type { GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";
import type { Omission } from "../foreign/omissions";
import { listUnmodelled, namesOf, type UnmodelledColumns } from "../foreign/schema";
import { idOf, isInService, type Net } from "./net";

const TAPS = ["tap", "tap2"]
  .flatMap((tap) =>
    namesOf("side neutral pos step_percent step_degree changer_type phase_shifter").map((name) => `${tap}_${name}`),
  )
  .join(" ");
const TABLES = "tap_dependency_table id_characteristic_table tap_dependent_impedance";
const LOADING = "df max_loading_percent max_loading_percent_nminus1";
const LIMITS = "controllable min_p_mw max_p_mw min_q_mvar max_q_mvar";
const PHASES = "bus scaling p_a_mw p_b_mw p_c_mw q_a_mvar q_b_mvar q_c_mvar";
const windings = (names: string): string => ["hv", "mv", "lv"].map((side) => names.replaceAll("*", side)).join(" ");

/** The columns that the reader models, besides `in_service`. */
const MODELLED: Record<string, string> = {
  bus: "vn_kv min_vm_pu max_vm_pu",
  line: `from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km g_us_per_km max_i_ka parallel ${LOADING}
    alpha temperature_degree_celsius`,
  trafo: `hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent pfe_kw i0_percent shift_degree parallel ${TAPS} ${TABLES}
    ${LOADING} leakage_resistance_ratio_hv leakage_reactance_ratio_hv vk_percent_characteristic vkr_percent_characteristic`,
  trafo3w: `${windings("*_bus vn_*_kv sn_*_mva vk_*_percent vkr_*_percent shift_*_degree")} pfe_kw i0_percent loss_side ${TAPS}
    ${windings("vk_*_percent_characteristic vkr_*_percent_characteristic")} tap_at_star_point ${TABLES} ${LOADING}`,
  impedance: "from_bus to_bus rft_pu xft_pu rtf_pu xtf_pu gf_pu bf_pu gt_pu bt_pu sn_mva",
  switch: "bus element et closed z_ohm in_ka",
  load: `bus p_mw q_mvar scaling const_z_percent const_i_percent const_z_p_percent const_i_p_percent const_z_q_percent
    const_i_q_percent`,
  motor: "bus pn_mech_mw cos_phi efficiency_percent loading_percent scaling",
  asymmetric_load: PHASES,
  asymmetric_sgen: PHASES,
  shunt: "bus p_mw q_mvar vn_kv step step_dependency_table id_characteristic_table",
  ward: "bus ps_mw qs_mvar pz_mw qz_mvar",
  xward: "bus ps_mw qs_mvar pz_mw qz_mvar r_ohm x_ohm vm_pu",
  ext_grid: `bus vm_pu va_degree ${LIMITS}`,
  gen: `bus p_mw vm_pu scaling slack min_vm_pu max_vm_pu ${LIMITS}`,
  sgen: `bus p_mw q_mvar scaling ${LIMITS}`,
  storage: "bus p_mw q_mvar scaling soc_percent min_e_mwh max_e_mwh",
  dcline: `from_bus to_bus p_mw loss_percent loss_mw vm_from_pu vm_to_pu max_p_mw min_q_from_mvar max_q_from_mvar
    min_q_to_mvar max_q_to_mvar`,
  poly_cost: `element et cp0_eur cp1_eur_per_mw cp2_eur_per_mw2 cq0_eur cq1_eur_per_mvar cq2_eur_per_mvar2`,
  pwl_cost: "element et power_type points",
};

/** The columns that cannot change a balanced power flow or its optimum. */
const HARMLESS = new Set(
  [
    // They describe.
    "index name in_service type std_type zone geo pf_converged vector_group sn_mva sn_a_mva sn_b_mva sn_c_mva",
    // Only a controller moves a tap or a shunt, and controllers are named.
    "tap_min tap_max tap2_min tap2_max tap_set_vm_pu max_step",
    // Only short circuits and unbalanced flows use them.
    `r0_ohm_per_km x0_ohm_per_km c0_nf_per_km g0_us_per_km endtemp_degree vk0_percent vkr0_percent mag0_percent mag0_rx
    si0_hv_partial oltc power_station_unit xn_ohm rn_ohm pt_percent vk0_x vkr0_x ${windings("vk0_*_percent vkr0_*_percent")} rft0_pu xft0_pu rtf0_pu
    xtf0_pu gf0_pu bf0_pu gt0_pu bt0_pu cos_phi cos_phi_n efficiency_n_percent lrc_pu rx vn_kv current_source s_sc_max_mva
    s_sc_min_mva rx_max rx_min r0x0_max r0x0_min x0x_max x0x_min xdss_pu rdss_ohm rdss_pu power_station_trafo pg_percent k kappa
    generator_type max_ik_ka`,
    // Only the option tdpf, or the flag reactive_capability_curve, uses them, and both are named.
    `tdpf wind_speed_m_per_s wind_angle_degree conductor_outer_diameter_m air_temperature_degree_celsius emissivity
    reference_temperature_degree_celsius solar_radiation_w_per_sq_m solar_absorptivity r_theta_kelvin_per_mw mc_joule_per_m_k
    id_q_capability_characteristic curve_style`,
  ].flatMap(namesOf),
);

const isControllable = (entry: Entry): boolean => entry.flag("controllable", false);
const RANGE = { controllable: 0, min_p_mw: NaN, max_p_mw: NaN, min_q_mvar: NaN, max_q_mvar: NaN };
const weights = (slack_weight: number): UnmodelledColumns => ({
  omission: { data: "weights for a distributed slack", affects: "power and schedule", quiet: true },
  defaults: { slack_weight },
});
const CURVES: UnmodelledColumns = {
  omission: { data: "capability curves of generators", affects: "ac" },
  defaults: { reactive_capability_curve: 0 },
};
const UNMODELLED: Record<string, UnmodelledColumns[]> = {
  load: [
    {
      omission: { data: "controllable loads", affects: "cost", treatment: "They are fixed at their p_mw" },
      defaults: RANGE,
      applies: isControllable,
    },
  ],
  storage: [{ omission: { data: "dispatch of storage", affects: "cost" }, defaults: RANGE, applies: isControllable }],
  ext_grid: [weights(1)],
  gen: [weights(0), CURVES],
  sgen: [CURVES],
  xward: [weights(0)],
  dcline: [{ omission: { data: "least flows of DC lines", affects: "cost" }, defaults: { min_p_mw: 0 } }],
  poly_cost: [
    {
      omission: { data: "costs of redispatch", affects: "cost" },
      defaults: { redispatch_up_eur_per_mw: 0, redispatch_down_eur_per_mw: 0 },
    },
  ],
};

/** Tables that hold no equipment. Where an element refers to one, the reader follows it or says that it did not. */
const DESCRIPTIVE = /geodata|characteristic|curve|^(?:measurement|group|substation|loadcases|output_writer)$/;
const AFFECTS: Record<string, Omission["affects"]> = {
  controller: "power and kirchhoff",
  protection: "network and reliability",
};
const NO_LOADING_LIMIT: Omission = {
  data: "lack of max_loading_percent, which leaves a branch unlimited in pandapower's optimum",
  affects: "cost",
  quiet: true,
};

/** Lists all of a network that is neither modelled nor harmless. */
export function listTheRest(builder: GridBuilder, net: Net): void {
  const hasCosts = net.table("poly_cost").length + net.table("pwl_cost").length > 0;
  for (const name of net.names.filter((each) => !DESCRIPTIVE.test(each))) {
    const entries = net.table(name).filter(isInService);
    if (!Object.hasOwn(MODELLED, name)) {
      const omission = {
        data: `rows of the ${name} table`,
        affects: Object.hasOwn(AFFECTS, name) ? AFFECTS[name] : "any",
      };
      for (const entry of entries) builder.omissions.keep(omission, entry);
      continue;
    }
    const modelled = new Set(namesOf(MODELLED[name]));
    listUnmodelled(builder, name, entries, (entry) => idOf(name, entry), {
      isAccountedFor: (column) => modelled.has(column) || HARMLESS.has(column),
      unmodelled: UNMODELLED[name] ?? [],
    });
    if (hasCosts && modelled.has("max_loading_percent"))
      for (const entry of entries.filter((each) => !each.optional("max_loading_percent")))
        builder.omissions.add(NO_LOADING_LIMIT, idOf(name, entry));
  }
}
