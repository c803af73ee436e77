# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The benchmark's clock, and where its figures go.

Times are nanoseconds, which under "vm/run --icount" are instructions. Figures
are printed, and written to the file that BENCH_OUTPUT names.
"""
import json
import os
import time

COUNTING = bool(os.environ.get("RSVP_VM_ICOUNT"))
CPUS = sorted(os.sched_getaffinity(0))

_figures = {}


def record(name, value):
    _figures[name] = value
    print(f"# {name}: {value}", flush=True)
    if "BENCH_OUTPUT" in os.environ:
        with open(os.environ["BENCH_OUTPUT"], "w") as file:
            json.dump(_figures, file)


def _busy_ns():
    """The clock, less idle time: a guest that waits for a file skips ahead."""
    with open("/proc/stat") as file:
        row = file.read().split(f"\ncpu{CPUS[0]} ")[1].split()
    idle_ticks = int(row[3]) + int(row[4])
    return time.monotonic_ns() - idle_ticks * 10**9 // os.sysconf("SC_CLK_TCK")


def elapsed(function, *args, **kwargs):
    """How long the first CPU was busy during the call, and its result"""
    start = _busy_ns()
    result = function(*args, **kwargs)
    return _busy_ns() - start, result
