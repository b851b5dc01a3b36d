"""Writes a PyPSA network of ours as a CSV folder with a netCDF file in it, and prints the voltages of PyPSA's power flow at its highest load.

Usage: solve_pypsa.py FOLDER [OTHER...]   Each other folder is read and solved too.
"""

import json
import sys

import pandas
import pypsa


def every_component():
    n = pypsa.Network(name="every component")
    n.set_snapshots(pandas.date_range("2030-01-01", periods=3, freq="2h"))
    n.snapshot_weightings.loc[:, :] = 2
    for name, kv in {"north": 110, "south": 110, "west": 110, "town": 20, "farm": 20, "isle": 110, "cove": 110}.items():
        n.add("Bus", name, v_nom=kv, v_mag_pu_set=1.02 if name in ("north", "west") else 1, x=len(name), y=kv)
    n.add("Line", "1", bus0="north", bus1="south", r=2, x=9, b=2e-4, g=1e-5, s_nom=90, s_max_pu=0.7)
    n.add("Line", "2", bus0="south", bus1="west", type="243-AL1/39-ST1A 110.0", length=30, num_parallel=2, s_nom=200)
    n.add("Line", "3", bus0="north", bus1="west", r=1, x=5, s_nom=50, active=False)
    n.add("Line", "4", bus0="isle", bus1="cove", r=1, x=5, s_nom=50)
    own = {"r": 0.005, "x": 0.11, "g": 0.002, "b": -0.02, "s_nom": 40}
    n.add("Transformer", "1", bus0="south", bus1="town", tap_ratio=1.04, phase_shift=3, **own)
    n.add("Transformer", "pi", bus0="west", bus1="town", tap_ratio=0.97, tap_side=1, model="pi", **own)
    n.add("Transformer", "low tap", bus0="west", bus1="farm", tap_ratio=1.03, tap_side=1, **own)
    n.add("Bus", "feed", v_nom=220)
    n.add("Transformer", "typed", bus0="feed", bus1="south", type="100 MVA 220/110 kV", tap_position=-2, num_parallel=2)
    n.add("Generator", "wind", bus="farm", p_nom=30, p_max_pu=[0.5, 0.25, 1], p_set=[15, 7, 20], q_set=1)
    n.add("Generator", "coal", bus="north", control="Slack", p_nom=150, marginal_cost=30)
    n.add("Generator", "gas", bus="west", control="PV", p_nom=50, p_set=20, marginal_cost=55, marginal_cost_quadratic=0.1)
    n.add("Generator", "diesel", bus="cove", p_nom=20)
    n.add("Load", "homes", bus="town", p_set=[20, 40, 30], q_set=[4, 9, 6])
    n.add("Load", "works", bus="town", p_set=10, q_set=3)
    n.add("Load", "pumps", bus="farm", p_set=[3, 0, 2])
    n.add("Load", "mine", bus="feed", p_set=12, q_set=5)
    n.add("Load", "port", bus="isle", p_set=15, q_set=2)
    n.add("ShuntImpedance", "bank", bus="town", g=1e-4, b=0.01)
    n.add("StorageUnit", "battery", bus="town", p_nom=5, max_hours=4, efficiency_store=0.9, efficiency_dispatch=0.8,
          state_of_charge_initial=10, p_set=-2)
    n.add("Link", "cable", bus0="south", bus1="isle", p_nom=25, p_min_pu=-1, efficiency=0.95, p_set=10)
    return n


def solved(n):
    n.pf(x_tol=1e-10)
    at = n.get_switchable_as_dense("Load", "p_set").sum(axis=1).idxmax()
    return {bus: [n.buses_t.v_mag_pu.at[at, bus], n.buses_t.v_ang.at[at, bus] * 57.29577951308232] for bus in n.buses.index}


folder, *others = sys.argv[1:]
n = every_component()
n.export_to_csv_folder(folder)
n.export_to_netcdf(f"{folder}/network.nc")
types = {name: json.loads(getattr(n, name).to_json(orient="index")) for name in ("line_types", "transformer_types")}
print(json.dumps({"voltages": [solved(n), *(solved(pypsa.Network(other)) for other in others)], **types}))
