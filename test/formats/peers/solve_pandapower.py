"""Writes pandapower networks as JSON into a folder, and prints runpp's voltages.

Usage: solve_pandapower.py FOLDER NAME...   A name is one of pandapower.networks, or one of OURS.
"""

import json
import sys

import pandapower as pp
import pandapower.networks
import pandas


def every_element():
    net = pp.create_empty_network(name="every element", sn_mva=7, f_hz=60, add_stdtypes=False)
    for index, kv in {10: 110, 11: 110, 12: 110, 13: 110, 20: 20, 21: 20, 22: 20, 23: 20, 24: 20, 30: 10, 31: 10}.items():
        pp.create_bus(net, kv, index=index, geodata=(index, kv))
    pp.create_bus(net, 20, index=25, in_service=False)
    pp.create_ext_grid(net, 10, vm_pu=1.03, va_degree=12)

    def line(a, b, km, **more):
        return pp.create_line_from_parameters(net, a, b, km, 0.12, 0.35, 180, 0.4, **more)

    line(10, 11, 25, parallel=2, g_us_per_km=1.5, df=0.8)
    line(12, 13, 14)
    line(20, 21, 3)
    line(22, 25, 6)
    pp.create_switch(net, 22, line(20, 22, 5), "l", closed=False)
    pp.create_switch(net, 11, 12, "b")
    pp.create_switch(net, 21, 22, "b", z_ohm=0.4)
    pp.create_switch(net, 22, 23, "b", closed=False)
    pp.create_impedance(net, 23, 24, 0.01, 0.03, 12, gf_pu=0.002, bf_pu=0.01, gt_pu=0.001, bt_pu=-0.02)

    def transformer(a, b, **more):
        return pp.create_transformer_from_parameters(net, a, b, 30, 115, 21, 0.4, 11, 45, 0.6, shift_degree=150, tap_neutral=1, **more)

    ratio = {"tap_changer_type": "Ratio", "tap_step_percent": 1.5}
    transformer(11, 20, tap_side="hv", tap_pos=-2, parallel=2, **ratio)
    transformer(12, 21, tap_side="lv", tap_pos=3, tap_step_degree=40, **ratio)
    transformer(13, 20, tap_side="lv", tap_pos=3, tap_step_degree=0.7, tap_changer_type="Ideal")
    transformer(13, 21, tap_side="hv", tap_pos=2, tap_step_percent=2, tap_changer_type="Ideal")
    transformer(13, 21, tap_side="hv", tap_pos=4, tap_step_percent=1, tap_step_degree=90, tap_changer_type="Symmetrical")
    pp.create_switch(net, 22, transformer(10, 22), "t", closed=False)
    for side, at_star, lv in [("hv", False, 30), ("mv", True, 30), ("lv", False, 30), ("hv", True, 31)]:
        three = pp.create_transformer3w_from_parameters(
            net, 13, 23, lv, 112, 20.5, 10.4, 40, 25, 15, 10.5, 7, 12, 0.3, 0.25, 0.35, 30, 0.5,
            shift_mv_degree=150, shift_lv_degree=30, tap_side=side, tap_neutral=0, tap_pos=2, tap_step_degree=0,
            tap_at_star_point=at_star, **ratio,
        )
    pp.create_switch(net, 23, three, "t3", closed=False)
    pp.create_load(net, 21, 20, 6, scaling=0.8)
    pp.create_load(net, 21, 99, 9, in_service=False)
    pp.create_load(net, 31, 5, 2, const_z_p_percent=40, const_z_q_percent=70)
    pp.create_motor(net, 30, 3, 0.85, efficiency_percent=92, loading_percent=80)
    pp.create_asymmetric_load(net, 30, 0.1, 0.2, 0.3, 0.05, 0.02, 0.01)
    pp.create_sgen(net, 22, 4, 1, scaling=0.5)
    pp.create_sgen(net, 24, 1, 0.5)
    pp.create_gen(net, 24, 6, vm_pu=1.02, scaling=0.9, min_p_mw=1, max_p_mw=9)
    pp.create_storage(net, 22, 1.5, 8, q_mvar=0.2, soc_percent=50, min_e_mwh=1, min_p_mw=-2, max_p_mw=3)
    pp.create_shunt(net, 20, -1.5, 0.02, vn_kv=21, step=2, max_step=3)
    pp.create_ward(net, 13, 3, 1, 2, -4)
    pp.create_xward(net, 12, 2, 1, 1, 0.5, 3, 40, 1.01)
    pp.create_dcline(net, 13, 30, 4, 2, 0.1, 1.04, 1.03, max_p_mw=10)
    pp.create_poly_cost(net, 0, "gen", 20, cp0_eur=5, cp2_eur_per_mw2=0.1)
    pp.create_pwl_cost(net, 0, "ext_grid", [[0, 50, 30], [50, 100, 45]])
    return net


def rare_settings():
    net = every_element()
    net.dcline.p_mw *= -1
    net.trafo3w["loss_side"] = ["hv", "mv", "lv", "hv"]
    net.trafo["leakage_resistance_ratio_hv"], net.trafo["leakage_reactance_ratio_hv"] = 0.3, 0.8
    net.trafo["tap_dependency_table"] = net.trafo.index < 2
    net.trafo["id_characteristic_table"] = pandas.array([0, 1, None, None, None, None], dtype="Int64")
    net.trafo.loc[:1, "tap_changer_type"] = "Tabular"
    steps = {"step": [-2, 3], "voltage_ratio": [0.97, 1.02], "angle_deg": [1.0, -2.0], "vk_percent": [10, 13], "vkr_percent": [0.3, 0.5]}
    net["trafo_characteristic_table"] = pandas.DataFrame({"id_characteristic": [0, 1], **steps})
    return net


OURS = {"every_element": every_element, "rare_settings": rare_settings}
folder, *names = sys.argv[1:]
voltages = {}
for name in names:
    net = (OURS.get(name) or getattr(pandapower.networks, name))()
    pp.to_json(net, f"{folder}/{name}.json")
    pp.runpp(net, numba=False, tolerance_mva=1e-9, max_iteration=50)
    voltages[name] = {bus: [row.vm_pu, row.va_degree] for bus, row in net.res_bus.dropna(subset="vm_pu").iterrows()}
print(json.dumps(voltages))
