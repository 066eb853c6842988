"""Times one call in Python, as protocol.ts lays down. Argument: the job, a JSON file."""

import gc
import json
import re
import statistics
import sys
import time
from pathlib import Path

job = json.loads(Path(sys.argv[1]).read_text())
script, schedule = job["script"], job["schedule"]
now = time.perf_counter if job["clock"] == "wall" else time.process_time
scope = dict(job["size"])
try:
    import numpy

    for name in ["numpy", *script.get("packages", [])]:
        exec(f"import {name}", scope)
except ImportError:
    sys.exit(job["missingPackage"])


def read_entry(entry):
    values = numpy.fromfile(entry["file"])
    if "levels" in entry:
        return numpy.array(entry["levels"])[values.astype(int)]
    return values.reshape(-1, entry["columns"]) if "columns" in entry else values


def peak_bytes(reset):
    try:
        if reset:
            Path("/proc/self/clear_refs").write_text("5")
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    except OSError:
        return None


def steady_seconds(call, first):
    calls = 1

    def time_batches(budget, least):
        nonlocal calls
        times = []
        while budget > 0 or len(times) < least:
            start = now()
            for _ in range(calls):
                call()
            seconds = now() - start
            budget -= seconds
            times.append(seconds / calls)
            if seconds < schedule["batch"] / 2:
                calls *= 2
        return times

    time_batches(schedule["warmUp"] - first, 0)
    return statistics.median(time_batches(schedule["budget"], schedule["batches"]))


def measure():
    scope.update({name: read_entry(entry) for name, entry in job["entries"].items()})
    exec(script.get("setup", ""), scope)
    call = eval(f"lambda: ({script['call']})", scope)
    gc.collect()
    before = peak_bytes(True)
    start = now()
    scope["result"] = call()
    first = now() - start
    return {
        "bytes": None if before is None else peak_bytes(False) - before,
        "figure": float(eval(script["figure"], scope)) if "figure" in script else None,
        "seconds": first if first > schedule["slow"] else steady_seconds(call, first),
    }


print(f"\n{job['marker']}{json.dumps(measure())}")
