#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Where a forwarded request's instructions go, beside plain forwarding's.

    selftests/vm/run --icount -- selftests/bench/hotspots.py

It needs perf. A timer samples the instruction pointer, so each figure is good
to a few percent.
"""
import bisect
import collections
import os
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, ktap
from testbed import V4, V6, Testbed

PERIOD, COUNT, PASSES = 20011, 6400, 40
SMALLEST_SHOWN = 20


@ktap.fixture
def kernel_symbols():
    with open("/proc/kallsyms") as file:
        rows = [line.split() for line in file]
    return sorted((int(row[0], 16), row[2]) for row in rows
                  if row[1] in "tTwW")


def instructions_by_function(bed, frames):
    data = os.path.join(host.temp_dir(), "perf.data")
    bed.edge.run(["perf", "record", "-BN", "--no-bpf-event", "-c", PERIOD,
                  "-e", "cpu-clock:k", "-o", data, "--",
                  *bed.generator(frames, runs=PASSES - 1)], timeout=None)
    output = host.run(["perf", "script", "-F", "ip", "-i", data], timeout=None)
    symbols, counts = kernel_symbols(), collections.Counter()
    for word, samples in collections.Counter(output.stdout.split()).items():
        _, name = symbols[bisect.bisect(symbols, (int(word, 16) + 1,)) - 1]
        counts[name] += samples * PERIOD / (COUNT * PASSES)
    return counts


@ktap.case(4, 6)
def request_less_forwarding(number):
    host.need_program("perf")
    family, bed = V4 if number == 4 else V6, Testbed(COUNT, runs=1)
    bed.fill(family, 1000)
    more = instructions_by_function(bed, family.forwarded())
    more.subtract(instructions_by_function(bed, family.transit()))
    for name, count in more.most_common():
        if abs(count) >= SMALLEST_SHOWN:
            ktap.note(f"{name:40}{count:+6.0f}")


ktap.main(host.need_root)
