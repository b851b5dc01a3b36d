"""pypowsybl's power flow, or its timed security analysis, with reactive limits or a distributed slack, on MATPOWER's tables."""

import json
import os
import sys
import tempfile
import time

import numpy as np
import pypowsybl as powsybl
import scipy.io

BUS_TYPE, REFERENCE, QMAX, QMIN = 1, 3, 3, 4


def network_of(case):
    bus, gen, branch = (np.array(case[table], dtype=float) for table in ("bus", "gen", "branch"))
    # gridbook never limits a slack bus's reactive power.
    at_slack = np.isin(gen[:, 0], bus[bus[:, BUS_TYPE] == REFERENCE, 0])
    gen[at_slack, QMAX], gen[at_slack, QMIN] = 1e6, -1e6
    gen = np.pad(gen, ((0, 0), (0, 21 - gen.shape[1])))
    with tempfile.TemporaryDirectory() as folder:
        file = os.path.join(folder, "case.mat")
        mpc = {"version": "2", "baseMVA": float(case["baseMVA"]), "bus": bus, "gen": gen, "branch": branch}
        scipy.io.savemat(file, {"mpc": mpc})
        return powsybl.network.load(file)


def parameters_of(case):
    return powsybl.loadflow.Parameters(
        voltage_init_mode=powsybl.loadflow.VoltageInitMode.PREVIOUS_VALUES,
        use_reactive_limits=case.get("reactiveLimits", False),
        distributed_slack=case.get("distributedSlack", False),
        balance_type=powsybl.loadflow.BalanceType.PROPORTIONAL_TO_GENERATION_P_MAX,
        twt_split_shunt_admittance=True,
        provider_parameters={
            "newtonRaphsonConvEpsPerEq": str(case["tolerance"]),
            "slackBusPMaxMismatch": "0.001",
            "maxOuterLoopIterations": "50",
            "plausibleActivePowerLimit": "1e7",
            "generatorsWithZeroMwTargetAreNotStarted": "false",
            "slackDistributionFailureBehavior": "LEAVE_ON_SLACK_BUS",
        },
    )


def flow(case):
    network = network_of(case)
    [main, *_] = powsybl.loadflow.run_ac(network, parameters_of(case))
    assert main.status == powsybl.loadflow.ComponentStatus.CONVERGED, main.status_text
    buses = network.get_bus_breaker_view_buses()
    nominal = network.get_voltage_levels().nominal_v[buses.voltage_level_id].to_numpy()
    vm = dict(zip(buses.index, buses.v_mag / nominal))
    return {"vm": [vm[f"BUS-{row[0]}"] for row in case["bus"]], "mw": sorted(-network.get_generators().p.fillna(0))}


def branch_ids(network, case):
    """The id of each row of the table. pypowsybl numbers the branches between two buses in the order of their rows."""
    between = {}
    for name, branch in network.get_branches(all_attributes=True).iterrows():
        between.setdefault((branch.bus_breaker_bus1_id, branch.bus_breaker_bus2_id), []).append(name)
    return [between[f"BUS-{row[0]}", f"BUS-{row[1]}"].pop(0) for row in case["branch"]]


def security(case):
    network = network_of(case)
    analysis = powsybl.security.create_analysis()
    ids = branch_ids(network, case)
    analysis.add_single_element_contingencies([ids[row] for row in case["outages"]])
    parameters = powsybl.security.Parameters(
        load_flow_parameters=parameters_of(case),
        provider_parameters={"contingencyPropagation": "false", "threadCount": "1"},
    )
    start = time.process_time()
    results = analysis.run_ac(network, parameters).post_contingency_results.values()
    seconds = time.process_time() - start
    solved = sum(result.status.name in ("CONVERGED", "NO_IMPACT") for result in results)
    assert solved > 0.9 * len(results), f"only {solved} of {len(results)} contingencies converged"
    return {"seconds": seconds}


print(json.dumps([security(case) if case.get("outages") else flow(case) for case in json.load(sys.stdin)]))
