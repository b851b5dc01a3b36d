"""Times pandapower's simple_plot of a case, saved as a PNG: the first in a process, and then the later ones.

The imports, the network's loading and a power flow come first and are not timed. Its buses already have coordinates.
"""

import io
import json
import statistics
import sys
import time
import warnings

warnings.simplefilter("ignore")

import matplotlib

matplotlib.use("Agg")

import matplotlib.pyplot as plt
import pandapower
import pandapower.networks
from pandapower.plotting import simple_plot

request = json.load(sys.stdin)
net = getattr(pandapower.networks, request["name"])()
pandapower.runpp(net)
clock = time.process_time if request["cpu"] else time.perf_counter


def seconds():
    start = clock()
    simple_plot(net, show_plot=False)
    plt.savefig(io.BytesIO(), format="png")
    plt.close()
    return clock() - start


first = seconds()
print(json.dumps({"first": first, "later": statistics.median(seconds() for _ in range(request["repeats"]))}))
