"""Times least-shedding DC programmes on random states, one call of SciPy's linprog each."""

import json
import sys
import time

import numpy as np
from scipy.optimize import linprog

grid = json.load(sys.stdin)
row = {bus["id"]: i for i, bus in enumerate(grid["buses"])}
lines, units = grid["branches"], grid["generators"]
n, m = len(row), len(lines)


def outage(element):
    hours = element.get("failuresPerYear", 0) * element.get("repairHours", 0)
    return element.get("outageProbability", hours / (8760 + hours))


load = np.array([bus["loadMW"] for bus in grid["buses"]])
incidence = np.zeros((m, n))
for k, line in enumerate(lines):
    incidence[k, row[line["from"]]], incidence[k, row[line["to"]]] = 1, -1
susceptance = np.array([1 / (line["x"] * (line.get("tap") or 1)) for line in lines])
rating = np.array([line["ratingMVA"] for line in lines])
unit_bus = np.array([row[unit["bus"]] for unit in units])
capacity = np.array([unit["maxMW"] for unit in units])
line_out, unit_out = (np.array([outage(each) for each in group]) for group in (lines, units))

# The variables are each bus's angle, supply and shed load.
cost = np.r_[np.zeros(2 * n), np.ones(n)]
random = np.random.default_rng(1)
losses = 0
start = time.perf_counter()
for _ in range(grid["states"]):
    flow = (susceptance * (random.random(m) >= line_out))[:, None] * incidence
    supply = np.bincount(unit_bus, capacity * (random.random(len(units)) >= unit_out), n)
    limits = np.c_[flow, np.zeros((m, 2 * n))]
    result = linprog(
        cost,
        A_ub=np.r_[limits, -limits],
        b_ub=np.r_[rating, rating],
        A_eq=np.c_[-incidence.T @ flow, np.eye(n), np.eye(n)],
        b_eq=load,
        bounds=[(None, None)] * n + [(0, most) for most in np.r_[supply, load]],
    )
    losses += result.fun > 1e-6
seconds = time.perf_counter() - start
print(json.dumps({"rate": grid["states"] / seconds, "lolp": float(losses) / grid["states"]}))
