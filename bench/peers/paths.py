"""Times NetworkX's branch connectivity and shortest simple paths."""

import itertools
import json
import sys
import time

import networkx as nx

job = json.load(sys.stdin)
graph = nx.Graph()
for a, b in job["edges"]:
    graph.add_edge(a, b, capacity=graph.get_edge_data(a, b, {"capacity": 0})["capacity"] + 1)

start = time.perf_counter()
branch = [nx.maximum_flow_value(graph, a, b) for a, b in job["pairs"]]
middle = time.perf_counter()
list(itertools.islice(nx.shortest_simple_paths(graph, *job["ends"]), job["first"]))
end = time.perf_counter()
print(json.dumps({"pairSeconds": (middle - start) / len(branch), "branch": branch, "pathSeconds": end - middle}))
