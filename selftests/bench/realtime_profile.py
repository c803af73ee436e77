#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""realtime_profile.py KIND...: where those packets of realtime.py spend time.

Run it on the host, with perf installed. Figures are nanoseconds a packet.
"""
import bisect
import collections
import os
import subprocess
import sys
import tempfile

HERE = os.path.dirname(os.path.abspath(__file__))
PERIOD_NS = 100_000
ROUNDS = 150
# As in realtime.py
COUNT = 128_000
LEAST_SHOWN = 2
HOST_KERNEL = 1 << 63


def functions(kallsyms):
    with open(kallsyms) as file:
        rows = sorted((int(address, 16), name)
                      for address, _, name, *_ in map(str.split, file))
    return [address for address, _ in rows], [name for _, name in rows]


def samples(kind, rounds):
    with tempfile.TemporaryDirectory() as folder:
        perf = f"perf record -q -e cpu-clock -c {PERIOD_NS} -o {folder}/perf"
        subprocess.run(
            [f"{HERE}/../vm/uml", folder, "env", f"BENCH_ONLY={kind}",
             f"BENCH_ROUNDS={rounds}", "sh", "-c",
             f"cat /proc/kallsyms >{folder}/kallsyms && {HERE}/realtime.py"],
            env=os.environ | {"RSVP_UML_WRAPPER": perf + " --"},
            stdout=subprocess.DEVNULL, check=True)
        starts, names = functions(f"{folder}/kallsyms")
        places = subprocess.check_output(
            ["perf", "script", "-F", "ip", "-i", f"{folder}/perf"]).split()
    addresses = (int(place, 16) for place in places)
    # The host's kernel only serves the harness.
    return collections.Counter(
        names[index - 1] if 0 < index < len(starts) else "(the host's clock)"
        for index in (bisect.bisect(starts, address) for address in addresses
                      if address < HOST_KERNEL))


def main(kinds):
    for kind in kinds:
        # The difference leaves out booting and setting up.
        counts = samples(kind, ROUNDS + 1) - samples(kind, 1)
        scale = PERIOD_NS / (ROUNDS * COUNT)
        print(f"{sum(counts.values()) * scale:7.1f} {kind}")
        for name, count in counts.most_common():
            if count * scale >= LEAST_SHOWN:
                print(f"{count * scale:7.1f}   {name}")


main(sys.argv[1:] or sys.exit(__doc__))
