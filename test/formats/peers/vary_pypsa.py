"""Changes each input attribute that PyPSA declares, one at a time, in a small network.

Usage: vary_pypsa.py FOLDER   Writes each network as a folder there, and prints PyPSA's power flow and optimum of each.
Building an optimisation is slow, so many networks are solved at once, as the parts of one.
"""

import csv
import json
import logging
import math
import os
import sys

import pypsa

logging.disable(logging.WARNING)
EMPTY = pypsa.Network()
COMPONENTS = EMPTY.components
BASE = {
    "buses": {"c": {"v_nom": 20}, "a": {"v_nom": 110}, "b": {"v_nom": 110}},
    "lines": {"line": {"bus0": "a", "bus1": "b", "r": 1, "x": 9, "s_nom": 45}},
    "transformers": {
        "near": {"bus0": "b", "bus1": "c", "r": 0.005, "x": 0.1, "b": -0.02, "s_nom": 50},
        "far": {"bus0": "a", "bus1": "c", "x": 0.2, "s_nom": 60},
    },
    "loads": {"town": {"bus": "c", "p_set": 70, "q_set": 9}, "works": {"bus": "b", "p_set": 20}},
    "shunt_impedances": {"bank": {"bus": "c", "b": 0.01}},
    "generators": {
        "gas": {"bus": "b", "p_nom": 12, "marginal_cost": 30},
        "coal": {"bus": "a", "control": "Slack", "p_nom": 200, "marginal_cost": 10},
        "oil": {"bus": "c", "p_nom": 300, "marginal_cost": 90},
        "diesel": {"bus": "b", "p_nom": 300, "marginal_cost": 120},
    },
    "links": {"cable": {"bus0": "a", "bus1": "c", "p_nom": 5, "marginal_cost": 1}},
}
STORAGE = {
    "storage_units": {"battery": {"bus": "c", "p_nom": 6, "state_of_charge_initial": 4, "marginal_cost": 1}},
    "stores": {"tank": {"bus": "c", "e_nom": 6, "e_initial": 4, "marginal_cost": 1}},
}
# The second snapshot is the peak.
WORKS_MW = [0, 20]
# A value for each attribute that 2 would not suit.
VALUES = {
    **dict.fromkeys(["p_min_pu", "e_min_pu", "standing_loss"], 0.2),
    **dict.fromkeys(["p_max_pu", "s_max_pu", "e_max_pu", "efficiency", "efficiency_store", "efficiency_dispatch"], 0.7),
    **dict.fromkeys(["ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down"], 0.3),
    **dict.fromkeys(["marginal_cost", "capital_cost", "fom_cost", "start_up_cost", "stand_by_cost"], 95),
    **dict.fromkeys(["v_mag_pu_set", "tap_ratio"], 1.03),
    **{"v_nom": 21, "v_mag_pu_min": 0.9, "v_ang_min": -1, "control": "PV", "model": "pi", "tap_side": 1, "build_year": 2035},
    **{"r": 0.02, "x": 0.3, "g": 1e-4, "b": 1e-3, "s_nom": 30, "discount_rate": 0.05, "delay": 1, "e_sum_min": 20},
    **{"bus": "a", "bus0": "a", "bus1": "b", "carrier": "AC"},
}
OWN_VALUES = {
    ("lines", "bus0"): None,
    ("lines", "bus1"): None,
    ("lines", "type"): "243-AL1/39-ST1A 110.0",
    ("transformers", "bus1"): None,
    ("transformers", "type"): "100 MVA 220/110 kV",
    ("storage_units", "p_min_pu"): -0.2,
    ("loads", "sign"): -0.5,
    ("shunt_impedances", "sign"): 1,
}


def variants():
    """Each is a list, an attribute, the other attributes under which it has an effect, and its value."""
    for name, rows in {**BASE, **STORAGE}.items():
        declared = COMPONENTS[name].defaults
        yield name, None, {}, None
        size = next((each for each in ("p_nom", "s_nom", "e_nom") if each in declared.index), None)
        for attribute, about in declared.drop("name").iterrows():
            fallback = not about.default if about.typ is bool else "other" if about.typ is str else 2
            value = OWN_VALUES.get((name, attribute), VALUES.get(attribute, fallback))
            if not about.status.startswith("Input") or value is None:
                continue
            context = {}
            if attribute.startswith(f"{size}_") or attribute in ("capital_cost", "overnight_cost", "discount_rate", "fom_cost"):
                context = {f"{size}_extendable": True, f"{size}_max": 40, "capital_cost": 5, "discount_rate": 0.1, "lifetime": 20}
            elif any(word in attribute for word in ("_up_", "_down_", "up_time", "down_time", "start_up", "shut_down", "stand_by")):
                context = {"committable": True}
            elif name == "lines" and attribute in ("type", "length", "num_parallel"):
                context = {"type": "149-AL1/24-ST1A 110.0", "length": 20}
            elif name == "transformers" and attribute in ("num_parallel", "tap_position"):
                context = {"type": "160 MVA 380/110 kV"}
            context.pop(attribute, None)
            yield name, attribute, context, value


def tables_of(name, attribute, context, value):
    """The network's tables, with the first component of one list changed."""
    rows = {**BASE, **({name: STORAGE[name]} if name in STORAGE else {})}
    subject = next(iter(rows[name]))
    changed = {**rows[name][subject], **context, **({attribute: value} if attribute else {})}
    return {**rows, name: {**rows[name], subject: changed}}


def write_csv(path, rows):
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)


def write(tables, folder, periods):
    os.makedirs(folder)
    for name, rows in tables.items():
        write_csv(f"{folder}/{name}.csv", [{"name": label, **row} for label, row in rows.items()])
    works = [load for load in tables["loads"] if load.endswith("works")]
    write_csv(f"{folder}/loads-p_set.csv", [{"": k, **dict.fromkeys(works, mw)} for k, mw in enumerate(WORKS_MW)])
    write_csv(f"{folder}/snapshots.csv", [{"": k, **({"period": 2030, "timestep": k} if periods else {"snapshot": k})} for k in (0, 1)])
    if periods:
        write_csv(f"{folder}/investment_periods.csv", [{"period": 2030, "objective": 1, "years": 1}])


def joined(cases, folder, periods, shared):
    """All the cases as one network, in which they have the `shared` bus in common, or else are tied by lines that carry nothing."""
    merged = {}
    for k, case in enumerate(cases):
        own = lambda label: label if label == shared else f"{k} {label}"
        for name, rows in case["tables"].items():
            for label, row in rows.items():
                buses = {key: own(row[key]) for key in ("bus", "bus0", "bus1") if key in row}
                merged.setdefault(name, {})[own(label)] = {**row, **buses}
        if k > 0 and not shared:
            merged["lines"][f"tie {k}"] = {"bus0": "0 a", "bus1": f"{k} a", "x": 1, "s_nom": 0}
    # PyPSA reads an empty cell of text or flags as "", and not as the default.
    for name, rows in merged.items():
        columns = {key for row in rows.values() for key in row}
        defaults = {key: value for key, value in COMPONENTS[name].defaults.default.items() if key in columns}
        merged[name] = {label: {**defaults, **row} for label, row in rows.items()}
    write(merged, folder, periods)
    return pypsa.Network(folder)


def add_flows(cases, folder):
    """The slack bus holds its voltage, so cases that share it do not affect each other."""
    n = joined(cases, folder, False, "a")
    n.pf(snapshots=n.snapshots[1:], x_tol=1e-8)
    vm, va = n.buses_t.v_mag_pu.iloc[1], n.buses_t.v_ang.iloc[1]
    for k, case in enumerate(cases):
        case["voltages"] = {bus: [vm[f"{k} {bus}"], math.degrees(va[f"{k} {bus}"])] for bus in "bc"}


def add_optima(cases, folder, periods):
    n = joined(cases, folder, periods, None)
    options = {"log_to_console": False, "mip_rel_gap": 0, "threads": 1, "include_objective_constant": False}
    status = n.optimize(multi_investment_periods=periods, **options)
    assert status == ("ok", "optimal"), (folder, status)
    output = n.generators_t.p.iloc[1].fillna(0)
    for k, case in enumerate(cases):
        case["dispatch"] = {unit: output.get(f"{k} {unit}", 0) * n.generators.sign[f"{k} {unit}"] for unit in BASE["generators"]}


root = sys.argv[1]
batches = {}
for k, (name, attribute, context, value) in enumerate(variants()):
    periods = attribute in ("build_year", "lifetime")
    tables = tables_of(name, attribute, context, value)
    write(tables, f"{root}/{k}", periods)
    batch = "periods" if periods else "quadratic" if attribute == "marginal_cost_quadratic" else "linear"
    batches.setdefault(batch, []).append({"folder": f"{root}/{k}", "list": name, "attribute": attribute, "tables": tables})
for batch, cases in batches.items():
    add_optima(cases, f"{root}/{batch}", batch == "periods")
add_flows(batches["linear"], f"{root}/flows")
print(json.dumps([{**case, "tables": None} for cases in batches.values() for case in cases]))
