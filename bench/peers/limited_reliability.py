"""Runs Graphillion's two-terminal reliability once, in a child process that is stopped at a limit of CPU time or of memory."""

import json
import multiprocessing
import resource
import signal
import sys
import time

from graphillion import GraphSet

OUT_OF_MEMORY = 3


def solve(job, answers):
    limit = job["megabytes"] * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    resource.setrlimit(resource.RLIMIT_CPU, (job["seconds"], job["seconds"] + 1))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    GraphSet.set_universe([(a, b) for a, b, _ in job["edges"]], traversal="as-is")
    availability = {(a, b): float(p) for a, b, p in job["edges"]}
    start = time.perf_counter()
    try:
        value = GraphSet.reliability(availability, job["terminals"])
    except MemoryError:
        sys.exit(OUT_OF_MEMORY)
    answers.put({"value": value, "seconds": time.perf_counter() - start})


def main():
    job = json.load(sys.stdin)
    answers = multiprocessing.SimpleQueue()
    child = multiprocessing.Process(target=solve, args=(job, answers))
    child.start()
    child.join()
    if child.exitcode == 0:
        return answers.get()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, peak_megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    if child.exitcode == -signal.SIGXCPU:
        return {"stopped": "time", "seconds": seconds}
    # A failed allocation in Graphillion's C++ ends the process by a signal. Take that for the limit only if it came near it.
    if child.exitcode == OUT_OF_MEMORY or (child.exitcode < 0 and peak_megabytes > job["megabytes"] / 3):
        return {"stopped": "memory", "seconds": seconds}
    sys.exit(f"Graphillion failed with exit code {child.exitcode}.")


if __name__ == "__main__":
    print(json.dumps(main()))
