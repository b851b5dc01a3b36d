"""PyPSA's preventive security-constrained DC optimal power flow, with HiGHS on one thread."""
import json
import logging
import sys
import time

import pypsa

logging.disable(logging.WARNING)
case = json.load(sys.stdin)
column = lambda rows, key, default=0: [row.get(key, default) for row in rows]
names = lambda rows, key="id": [str(row[key]) for row in rows]
buses, branches, units = case["buses"], case["branches"], case["generators"]


def build():
    network = pypsa.Network()
    network.add("Bus", names(buses), v_nom=1)
    network.add("Load", names(buses), bus=names(buses), p_set=[bus["loadMW"] + bus.get("shuntMW", 0) for bus in buses])
    reactances = [branch["x"] * (branch.get("tap") or 1) / case["baseMVA"] for branch in branches]
    ends = {"bus0": names(branches, "from"), "bus1": names(branches, "to")}
    network.add("Line", names(branches), **ends, x=reactances, s_nom=column(branches, "ratingMVA"))
    limits = {"p_nom": 1, "p_min_pu": column(units, "minMW"), "p_max_pu": column(units, "maxMW")}
    network.add("Generator", names(units), bus=names(units, "bus"), **limits, marginal_cost=column(units, "price"))
    return network


def solve(outages):
    network = build()
    started = time.process_time()
    _, condition = network.optimize.optimize_security_constrained(
        branch_outages=network.lines.loc[outages].index,
        solver_name="highs",
        io_api="direct",
        solver_options={"threads": 1, "output_flag": False},
    )
    return {"seconds": time.process_time() - started, "cost": network.objective if condition == "optimal" else None}


outages = [str(id) for id in case["outages"]]
solve(outages[:1])  # Its imports and caches are not timed.
print("\n" + json.dumps(solve(outages)))
