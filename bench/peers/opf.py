"""Solves an AC optimal power flow with Ipopt, through casadi: polar voltages, sparse exact first and second derivatives.

The input is a grid's lists, all in service, with quadratic costs. Times are CPU seconds. Each of Ipopt's two barrier
strategies is run from a flat start, and the quicker one that converges is reported.
"""

import json
import sys
import time

import casadi as ca
import numpy as np

grid = json.load(sys.stdin)
base, buses, branches, units = (grid[key] for key in ("baseMVA", "buses", "branches", "generators"))
row = {bus["id"]: i for i, bus in enumerate(buses)}


def column(items, key):
    return np.array([item.get(key, 0) for item in items], dtype=float)


def incidence(rows):
    """The sparse matrix that adds each element's value to its bus."""
    return ca.DM.triplet(rows, list(range(len(rows))), ca.DM.ones(len(rows)), len(buses), len(rows))


def end_flow(own, mutual, near, far):
    """The real and reactive power into each branch at one end."""
    angle, product = va[near] - va[far], vm[near] * vm[far]
    cos, sin, square = product * ca.cos(angle), product * ca.sin(angle), vm[near] ** 2
    g, b = ca.DM(mutual.real), ca.DM(mutual.imag)
    return ca.DM(own.real) * square + g * cos + b * sin, -ca.DM(own.imag) * square + g * sin - b * cos


started = time.process_time()
va, vm = (ca.SX.sym(name, len(buses)) for name in ("va", "vm"))
pg, qg = (ca.SX.sym(name, len(units)) for name in ("pg", "qg"))
f, t = ([row[branch[end]] for branch in branches] for end in ("from", "to"))
at = [row[unit["bus"]] for unit in units]
series = 1 / (column(branches, "r") + 1j * column(branches, "x"))
ytt = series + 0.5j * column(branches, "b")
ratio = np.where(column(branches, "tap") == 0, 1, column(branches, "tap"))
tap = ratio * np.exp(1j * np.radians(column(branches, "shift")))
pf, qf = end_flow(ytt / ratio**2, -series / tap.conj(), f, t)
pt, qt = end_flow(ytt, -series / tap, t, f)


def balance(load, shunt, leaving_from, leaving_to, output):
    leaving = incidence(f) @ leaving_from + incidence(t) @ leaving_to
    return ca.DM(load / base) + ca.DM(shunt / base) * vm**2 + leaving - incidence(at) @ output


rating = column(branches, "ratingMVA") / base
most = np.where(rating > 0, rating**2, np.inf)
constraints = [  # Each with its lower and upper bounds.
    (balance(column(buses, "loadMW"), column(buses, "shuntMW"), pf, pt, pg), 0, 0),
    (balance(column(buses, "loadMVAr"), -column(buses, "shuntMVAr"), qf, qt, qg), 0, 0),
    (pf**2 + qf**2, -np.inf, most),
    (pt**2 + qt**2, -np.inf, most),
    (va[f] - va[t], np.radians(column(branches, "minAngle")), np.radians(column(branches, "maxAngle"))),
]
reach = np.array([0 if bus.get("type") == "reference" else np.inf for bus in buses])
variables = [
    (va, -reach, reach),
    (vm, column(buses, "minVm"), column(buses, "maxVm")),
    (pg, column(units, "minMW") / base, column(units, "maxMW") / base),
    (qg, column(units, "minMVAr") / base, column(units, "maxMVAr") / base),
]


def stack(rows):
    bounds = (np.concatenate([np.broadcast_to(entry[side], entry[0].numel()) for entry in rows]) for side in (1, 2))
    return ca.vertcat(*(entry[0] for entry in rows)), *bounds


(x, lbx, ubx), (g, lbg, ubg) = stack(variables), stack(constraints)
c2, c1, c0 = (ca.DM(c) for c in np.array([([0, 0] + unit["cost"]["coefficients"])[-3:] for unit in units], float).T)
problem = {"x": x, "g": g, "f": ca.sum1(c2 * (base * pg) ** 2 + c1 * base * pg + c0)}
outputs = slice(2 * len(buses), None)
start = np.concatenate([np.zeros(len(buses)), np.ones(len(buses)), (lbx[outputs] + ubx[outputs]) / 2])

runs, derivatives = [], {}
for strategy in ("monotone", "adaptive"):
    # 1e-6 is the tolerance of PGLib's own baseline, and is looser than ours.
    options = {"print_level": 0, "sb": "yes", "tol": 1e-6, "mu_strategy": strategy}
    if runs:
        options["max_cpu_time"] = runs[0]["seconds"]
    solver = ca.nlpsol("opf", "ipopt", problem, {"ipopt": options, "print_time": False, "record_time": True, **derivatives})
    derivatives = {name: solver.get_function(f"nlp_{name}") for name in ("jac_g", "grad_f")}
    derivatives["hess_lag"] = solver.get_function("nlp_hess_l")
    if not runs:
        building = time.process_time() - started
    before = time.process_time()
    solution = solver(x0=start, lbx=lbx, ubx=ubx, lbg=lbg, ubg=ubg)
    seconds, stats = time.process_time() - before, solver.stats()
    runs.append(
        {
            "seconds": seconds,
            "evaluating": sum(value for key, value in stats.items() if key.startswith("t_proc_nlp_")),
            "building": building,
            "strategy": strategy,
            "converged": stats["success"],
            "iterations": stats["iter_count"],
            "cost": float(solution["f"]),
        }
    )
print(json.dumps(min(runs, key=lambda run: (not run["converged"], run["seconds"]))))
