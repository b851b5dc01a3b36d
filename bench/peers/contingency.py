"""Times N-1 of every branch in lightsim2grid (AC) and in pandapower (DC), on the MATPOWER tables that it is given."""

import json
import statistics
import sys
import time
import warnings

warnings.simplefilter("ignore")

import numpy as np
from lightsim2grid.algorithm import AlgorithmType
from lightsim2grid.contingencyAnalysis import ContingencyAnalysisCPP
from lightsim2grid.network import init_from_matpower
from pandapower.pypower.idx_brch import BR_STATUS, RATE_A, SHIFT, TAP, branch_cols
from pandapower.pypower.makeLODF import makeLODF
from pandapower.pypower.makePTDF import makePTDF
from pandapower.pypower.makeYbus import makeYbus


def median_seconds(work):
    """Processor time, which other programs disturb less than the clock."""
    times = []
    while sum(times) < 1 or len(times) < 3:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return statistics.median(times), result


case = json.load(sys.stdin)
base, tolerance = case["baseMVA"], case["tolerance"]
bus, gen, branch = (np.array(case[table], dtype=float) for table in ("bus", "gen", "branch"))
assert branch[:, BR_STATUS].all()
rating = np.where(branch[:, RATE_A] > 0, branch[:, RATE_A], np.inf)
# pandapower numbers buses from 0, and has more columns.
bus0 = bus.copy()
bus0[:, 0] -= 1
branch0 = np.pad(branch, ((0, 0), (0, branch_cols - branch.shape[1])))
branch0[:, :2] -= 1


def solved_model():
    model = init_from_matpower({"baseMVA": base, "bus": bus, "gen": gen, "branch": branch})
    return model, model.ac_pf(bus[:, 7] * np.exp(1j * np.radians(bus[:, 8])), 20, tolerance)


def analyse(model, start, algorithm):
    analysis = ContingencyAnalysisCPP(model, True)
    analysis.change_algorithm(algorithm)
    analysis.nb_thread = 1
    analysis.init_from_n_powerflow = True
    analysis.handle_disconnected_grid = True
    analysis.add_all_n1()
    analysis.compute(start.copy(), 20, tolerance)
    analysis.compute_power_flows()
    analysis.get_violations()
    return analysis


ALGORITHMS = (AlgorithmType.NRSing_KLU, AlgorithmType.NR_KLU)


def first():
    """From the tables to the findings, once with each algorithm. The quicker counts."""
    times = []
    for algorithm in ALGORITHMS:
        before = time.process_time()
        analyse(*solved_model(), algorithm)
        times.append(time.process_time() - before)
    return {"seconds": min(times)}


def ac():
    model, start = solved_model()
    runs = [median_seconds(lambda: analyse(model, start, each)) for each in ALGORITHMS]
    seconds, analysis = min(runs, key=lambda run: run[0])
    # Its contingencies are the lines and then the transformers.
    order = np.argsort((branch[:, TAP] != 0) | (branch[:, SHIFT] != 0), kind="stable")
    voltages = np.empty((len(branch), len(bus)), dtype=complex)
    voltages[order] = analysis.get_voltages()
    _, from_y, to_y = makeYbus(base, bus0, branch0)
    ends = [voltages.T[branch0[:, end].astype(int)] * np.conj(y @ voltages.T) for end, y in enumerate((from_y, to_y))]
    loading = base * np.maximum(*np.abs(ends)) / rating[:, None]
    np.fill_diagonal(loading, 0)
    return {
        "seconds": seconds,
        "minVm": np.nan_to_num(np.abs(voltages).min(axis=1)).tolist(),
        "maxLoading": np.nan_to_num(loading.max(axis=0)).tolist(),
    }


def dc():
    flow = np.array(case["dcFlowMW"])

    def factors(sparse):
        return makeLODF(branch0, makePTDF(base, bus0, branch0, using_sparse_solver=sparse))

    seconds, lodf = min((median_seconds(lambda: factors(sparse)) for sparse in (False, True)), key=lambda run: run[0])

    def screen():
        loading = np.abs(flow[:, None] + lodf * flow) / rating[:, None]
        return loading.max(axis=0), np.nonzero(loading > 1)

    screening, (highest, _) = median_seconds(screen)
    return {"seconds": seconds + screening, "maxLoading": np.nan_to_num(highest).tolist()}


print(json.dumps({"ac": ac, "dc": dc, "first": first}[case["study"]]()))
