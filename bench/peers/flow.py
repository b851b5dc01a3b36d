"""Times one AC power flow from a flat start in pandapower (with numba) and in lightsim2grid."""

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


def median_seconds(work):
    work()
    times = []
    while sum(times) < 1 or len(times) < 5:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


net = getattr(pandapower.networks, json.load(sys.stdin))()
slow = median_seconds(
    lambda: pandapower.runpp(net, init="flat", tolerance_mva=1e-8 * net.sn_mva, lightsim2grid=False, numba=True)
)
model = init_from_pandapower(net)
flat = np.ones(len(net.bus), dtype=complex)
assert len(model.ac_pf(flat, 20, 1e-8)) > 0, "lightsim2grid did not converge"
quick = median_seconds(lambda: model.ac_pf(flat, 20, 1e-8))
print(json.dumps({"pandapower": slow, "lightsim2grid": quick}))
