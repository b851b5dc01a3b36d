"""Prints the voltages that pypowsybl finds for each RAW file, with one slack bus and no limits or controls.

Usage: solve_raw.py SLACK_BUS FILE...
"""

import json
import sys

import pypowsybl
from pypowsybl import loadflow

slack, *files = sys.argv[1:]
parameters = loadflow.Parameters(
    distributed_slack=False,
    use_reactive_limits=False,
    voltage_init_mode=loadflow.VoltageInitMode.DC_VALUES,
    provider_parameters={"newtonRaphsonConvEpsPerEq": "1e-10", "maxNewtonRaphsonIterations": "30"},
)
voltages = []
for file in files:
    network = pypowsybl.network.load(file)
    loadflow.run_ac(network, parameters)
    buses = network.get_bus_breaker_view_buses().join(network.get_voltage_levels().nominal_v, on="voltage_level_id")
    zero = buses.v_angle[f"B{slack}"]
    voltages.append({name[1:]: [bus.v_mag / bus.nominal_v, bus.v_angle - zero] for name, bus in buses.dropna(subset="v_mag").iterrows()})
print(json.dumps(voltages))
