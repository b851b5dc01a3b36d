"""Times Graphillion's two-terminal reliability, with the edges in the order given."""

import json
import statistics
import sys
import time

from graphillion import GraphSet

job = json.load(sys.stdin)
GraphSet.set_universe([(a, b) for a, b, _ in job["edges"]], traversal="as-is")
availability = {(a, b): p for a, b, p in job["edges"]}

times = []
while sum(times) < 1:
    start = time.perf_counter()
    value = GraphSet.reliability(availability, job["terminals"])
    times.append(time.perf_counter() - start)
print(json.dumps({"value": value, "seconds": statistics.median(times)}))
