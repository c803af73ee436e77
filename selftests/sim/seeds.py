#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The marks of a fixed minute of seeds, from the simulator that is named."""
import json
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host
from lib.ktap import case, check, equal, main

SIM = sys.argv.pop(1)
FORWARDING = 2000000001
SEEDS = {"signalling": (1, 8000), "forwarding": (FORWARDING, 1200)}
# To say nothing would never be wrong.
LEAST_RIGHT, LEAST_HISTORIES_RIGHT = 0.9, 0.7
MOST_LATE = 0.01


def totals_if_none_is_wrong(*words):
    name = f"{host.temp_dir()}/sim.json"
    done = host.run([SIM, "-j", name, *words], status=None, timeout=900)
    equal([line for line in done.stdout.splitlines() if " wrong: " in line],
          [])
    equal(done.returncode, 0, done.stderr)
    with open(name) as file:
        return json.load(file)


@case(*SEEDS)
def no_verdict_is_wrong(name):
    totals = totals_if_none_is_wrong(*SEEDS[name])
    check(totals["right"] >= LEAST_RIGHT * totals["traces"], totals["right"])
    check(totals["late"] <= MOST_LATE * totals["traces"], totals["late"])
    histories = totals["histories"]
    check(histories["right"] >=
          LEAST_HISTORIES_RIGHT * sum(histories.values()), histories)


@case("half", "first")
def none_is_wrong_with_fewer_modules(where):
    totals_if_none_is_wrong("-m", where, FORWARDING, 300)


@case
def none_is_wrong_again():
    with open(f"{os.path.dirname(__file__)}/once-wrong.txt") as file:
        seeds = [line.split() for line in file if not line.startswith("#")]
    equal([seed for seed in seeds
           if host.run([SIM, *seed], status=None).returncode], [])


main()
