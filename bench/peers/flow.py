"""Times one AC power flow from a flat start in pandapower (with numba), rebuilt and recycled, and in lightsim2grid."""

import json
import statistics
import sys
import time
import warnings

warnings.simplefilter("ignore")

import numpy as np
import pandapower
import pandapower.networks
from lightsim2grid.network import init_from_pandapower
from pandapower.pypower.idx_bus import VA, VM


def median_seconds(work):
    work()
    times = []
    while sum(times) < 1 or len(times) < 5:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


request = json.load(sys.stdin)
net = getattr(pandapower.networks, request["name"])()
options = dict(init="flat", tolerance_mva=1e-8, lightsim2grid=False, numba=True)


def rebuilt():
    pandapower.runpp(net, **options)


def recycled():
    # A recycled run starts from the last solution whatever `init` says, and would take no iterations.
    for bus in (net._ppc["bus"], net._ppc["internal"]["bus"]):
        bus[:, VM] = 1
        bus[:, VA] = 0
    pandapower.runpp(net, recycle=dict(bus_pq=False, trafo=False, gen=False), **options)


def measure(work):
    seconds = median_seconds(work)
    assert net._ppc["iterations"] > 1, "pandapower did not start from a flat profile"
    return {"seconds": seconds, "vm": net.res_bus.vm_pu.tolist()}


if request.get("only") == "lightsim2grid":
    results = {}
else:
    results = {"rebuilt": measure(rebuilt), "recycled": measure(recycled)}
model = init_from_pandapower(net)
flat = np.ones(len(net.bus), dtype=complex)


def lightsim(*algorithms):
    """The fastest of these algorithms. Each keeps its Ybus, its ordering and its symbolic factors between solves."""
    timed = []
    for name in algorithms:
        model.change_algorithm(name)
        voltages = model.ac_pf(flat, 100, 1e-8)
        if len(voltages) > 0:
            seconds = median_seconds(lambda: model.ac_pf(flat, 100, 1e-8))
            timed.append({"seconds": seconds, "vm": np.abs(voltages).tolist(), "algorithm": name})
    return min(timed, key=lambda flow: flow["seconds"])


results["lightsim2grid"] = lightsim("NR_KLU", "NRSing_KLU")
results["fastDecoupled"] = lightsim("FDPF_XB_KLU", "FDPF_BX_KLU")
print(json.dumps(results))
