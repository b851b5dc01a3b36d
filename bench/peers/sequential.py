"""Times simulated years of a generating system in gen-adequacy and in assetra, and finds LOLE and EENS from each."""

import json
import sys
import time
from collections import Counter

import numpy as np
import xarray as xr
from assetra.metrics import ExpectedUnservedEnergy, LossOfLoadHours
from assetra.simulation import ProbabilisticSimulation
from assetra.system import EnergySystemBuilder
from assetra.units import DemandUnit, StochasticUnit
from gen_adequacy import Generator, SingleNodeSystem

given = json.load(sys.stdin)
load = np.array(given["load"])
units = [(unit["maxMW"], unit["outageProbability"], unit["repairHours"]) for unit in given["units"]]


def gen_adequacy(years, years_per_trace):
    """Identical units are grouped, and one trace may span several years, which saves its overhead for each."""
    groups = [Generator(mw, 1 - q, repair / q, count) for (mw, q, repair), count in Counter(units).items()]
    system = SingleNodeSystem(groups, load)
    random = np.random.default_rng(1)
    loads = np.tile(load, years_per_trace)
    hours = energy = 0
    start = time.process_time()
    for _ in range(years // years_per_trace):
        lack = loads - system.generation_trace(num_steps=loads.size, rng=random)
        short = lack[lack > 1e-6]
        hours += short.size
        energy += short.sum()
    return {"rate": years / (time.process_time() - start), "lole": hours / years, "eens": energy / years}


def assetra(years):
    """Its hours are independent draws, so it does less than a chronological simulation."""
    stamps = xr.date_range("2019-01-01", periods=load.size, freq="h")
    series = lambda values: xr.DataArray(np.broadcast_to(values, load.shape).astype(float), coords={"time": stamps})
    builder = EnergySystemBuilder()
    builder.add_unit(DemandUnit(0, series(load)))
    for number, (mw, q, _) in enumerate(units, 1):
        builder.add_unit(StochasticUnit(number, mw, series(mw), series(q)))
    simulation = ProbabilisticSimulation(stamps[0], stamps[-1], years)
    simulation.assign_energy_system(builder.build())
    np.random.seed(1)
    start = time.process_time()
    simulation.run()
    lole, eens = (metric(simulation).evaluate() for metric in (LossOfLoadHours, ExpectedUnservedEnergy))
    return {"rate": years / (time.process_time() - start), "lole": lole, "eens": eens}


def fastest(runs):
    return max(runs, key=lambda run: run["rate"])


print(
    json.dumps(
        {
            "genAdequacy": fastest(gen_adequacy(given["years"], span) for span in (1, 4, 20)),
            "assetra": fastest(assetra(years) for years in (50, 200)),
        }
    )
)
