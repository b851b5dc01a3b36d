"""relsad's sequential simulation of its own model of RBTS Bus 2, in steps of an hour. It gives SAIFI in each simulated year."""
import json
import sys
import time

import numpy as np
from relsad.examples.RBTS2.load_and_prod import set_network_load_and_prod
from relsad.examples.RBTS2.network import initialize_network
from relsad.reliability.indices import SAIFI
from relsad.simulation import Simulation
from relsad.Time import TimeStamp, TimeUnit

years = json.load(sys.stdin)["years"]
system = set_network_load_and_prod(power_system=initialize_network())
simulation = Simulation(system, random_seed=1)
system.create_sections()
system.prepare_load_data(np.arange(8760))
system.prepare_prod_data(np.arange(8760))
started = time.process_time()
saifi = []
for year in range(years):
    simulation.run_iteration(year + 1, TimeStamp(2019, 1, 1, 0, 0, 0), np.arange(1, 8761), TimeUnit.HOUR, "", False, year)
    saifi.append(float(SAIFI(system)))
print("\n" + json.dumps({"seconds": time.process_time() - started, "saifi": saifi}))
