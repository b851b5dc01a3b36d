"""Changes each column that pandapower declares, and each stored option, one at a time, in a small network.

It prints that network as JSON, and each change with pandapower's power flow and optima.
"""

import copy
import importlib
import json
import logging
import re
import warnings

import pandapower as pp
import pandas

logging.disable(logging.CRITICAL)
warnings.simplefilter("ignore")


def base():
    net = pp.create_empty_network(add_stdtypes=False)
    for kv in (20, 110, 110, 20, 10, 20):
        pp.create_bus(net, kv, min_vm_pu=0.9, max_vm_pu=1.1)
    limit = {"max_loading_percent": 100}
    tap = {"tap_side": "hv", "tap_neutral": 0, "tap_pos": 1, "tap_step_percent": 1.5, "tap_step_degree": 0, "tap_changer_type": "Ratio"}
    pp.create_ext_grid(net, 1, 1.02, min_p_mw=-99, max_p_mw=99, min_q_mvar=-99, max_q_mvar=99)
    pp.create_line_from_parameters(net, 1, 2, 20, 0.1, 0.4, 10, 0.11, temperature_degree_celsius=70, alpha=0.004, **limit)
    pp.create_transformer_from_parameters(net, 2, 0, 30, 110, 20, 0.4, 11, 20, 0.2, shift_degree=1, **tap, **limit)
    pp.create_transformer3w_from_parameters(net, 2, 3, 4, 110, 20, 10, 30, 20, 15, 10, 8, 12, 0.3, 0.3, 0.3, 20, 0.2, **tap, **limit)
    pp.create_impedance(net, 0, 3, 0.02, 0.1, 15)
    pp.create_switch(net, 3, 5, "b", z_ohm=0.2)
    pp.create_load(net, 0, 24, 4)
    pp.create_load(net, 5, 4, 1)
    pp.create_motor(net, 4, 2, 0.9)
    pp.create_asymmetric_load(net, 4, 0.1, 0.2, 0.3)
    pp.create_asymmetric_sgen(net, 4, 0.1, 0.1, 0.2)
    pp.create_shunt(net, 0, -1, 0.1, max_step=3)
    pp.create_ward(net, 3, 1, 0.5, 0.2, 0.1)
    pp.create_xward(net, 2, 1, 0.5, 0.2, 0.1, 3, 400, 1.01)
    pp.create_gen(net, 0, 15, 1.01, min_p_mw=0, max_p_mw=40, min_q_mvar=-30, max_q_mvar=30, controllable=True)
    pp.create_sgen(net, 3, 1, min_p_mw=0, max_p_mw=3, min_q_mvar=-1, max_q_mvar=1, controllable=True)
    pp.create_storage(net, 3, 1, 8, min_p_mw=-2, max_p_mw=2, min_q_mvar=0, max_q_mvar=0, controllable=False)
    pp.create_dcline(net, 1, 4, 1, 0, 0, 1.02, 1, max_p_mw=2, min_q_from_mvar=-9, max_q_from_mvar=9, min_q_to_mvar=-9, max_q_to_mvar=9)
    for table, price in {"gen": 50, "ext_grid": 10, "sgen": 20}.items():
        pp.create_poly_cost(net, 0, table, price)
    return net


TEXTS = {"tap_side": "lv", "tap_changer_type": "Ideal", "tap2_side": "hv", "tap2_changer_type": "Ratio"}
NUMBERS = {"min_vm_pu": 1.015, "max_vm_pu": 1.005, "min_p_mw": 0.5, "min_q_mvar": 0.5, "df": 0.8, "const_z_p_percent": 30}
OPTIONS = {
    "calculate_voltage_angles": False, "trafo_model": "pi", "trafo_loading": "power", "trafo3w_losses": "lv", "switch_rx_ratio": 0.5,
    "consider_line_temperature": True, "voltage_depend_loads": False, "enforce_q_lims": True, "enforce_p_lims": True,
    "distributed_slack": True, "neglect_open_switch_branches": True, "algorithm": "iwamoto_nr", "init": "dc", "check_connectivity": False,
}


def other_value(column, old, kind):
    if kind == "bool":
        return not (pandas.notna(old) and old)
    if kind in ("str", "object", "string"):
        return TEXTS.get(column, "other")
    if column in NUMBERS or kind == "int":
        return NUMBERS.get(column, 2)
    return 0.4 if pandas.isna(old) or old == 0 else old * (0.99 if column.startswith(("vm_", "vn_")) else 0.9)


def variants(net):
    """Each is a table and the new values in its first row. The columns that join elements stay as they are."""
    yield "bus", {}
    for table in [name for name in net if isinstance(net[name], pandas.DataFrame) and len(net[name])]:
        kinds, together = {column: str(dtype) for column, dtype in net[table].dtypes.items()}, {}
        declared = {}
        if table != "poly_cost":
            declared = getattr(importlib.import_module(f"pandapower.network_schema.{table}"), f"{table}_schema").columns
            kinds.update({column: str(about.dtype) for column, about in declared.items()})
        for column, dtype in kinds.items():
            if column.endswith("bus") or column in ("element", "et"):
                continue
            kind = next((each for each in ("bool", "str", "object", "int") if each in dtype.lower()), "float")
            value = other_value(column, net[table].get(column, {0: None})[0], kind)
            # To save time, names and the optional columns for other kinds of study are changed all at once.
            tags = set(getattr(declared.get(column), "metadata", None) or {})
            if value == "other" or (column not in net[table] and tags & {"sc", "3ph", "tdpf"}):
                together[column] = value
            else:
                yield table, {column: value}
        yield table, together
    for option, value in OPTIONS.items():
        yield "user_pf_options", {option: value}


def attempt(run, net, result, **options):
    """What a study gives, or None where pandapower refuses the network or finds no solution."""
    try:
        run(net, **options)
    except Exception:
        return None
    return result(net)


def flow(net):
    voltages = {bus: [row.vm_pu, row.va_degree] for bus, row in net.res_bus.dropna(subset="vm_pu").iterrows()}
    loadings = {}
    for table in ("line", "trafo", "trafo3w", "switch"):
        allowed = net[table].get("max_loading_percent", {0: 100})[0]
        if pandas.notna(net[f"res_{table}"].loading_percent[0]):
            loadings[f"{table} 0"] = net[f"res_{table}"].loading_percent[0] / allowed
    return {"voltages": voltages, "loadings": loadings}


original, cases = base(), []
for table, values in variants(original):
    net = copy.deepcopy(original)
    for column, value in values.items():
        if table == "user_pf_options":
            net.user_pf_options[column] = value
        elif column in net[table]:
            net[table].loc[0, column] = value
        else:
            net[table][column] = [value] + [False if isinstance(value, bool) else float("nan")] * (len(net[table]) - 1)
    case = {"table": table, "values": values, "flow": attempt(pp.runpp, net, flow, numba=False)}
    # The optimum takes no stored options. The AC one is slow, so it is kept for the limits and costs that only it has.
    if table != "user_pf_options":
        case["dc"] = attempt(pp.rundcopp, net, lambda solved: solved.res_cost)
        if not cases or any(re.match("(min|max)_(vm|q_mvar)|cq1|controllable", column) for column in values):
            case["ac"] = attempt(pp.runopp, net, lambda solved: solved.res_cost, numba=False, init="pf")
    cases.append(case)
print(json.dumps({"base": pp.to_json(original), "cases": cases}))
