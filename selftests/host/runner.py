#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The test runner and lib.ktap must not let a failure pass."""
import os
import sys

SELFTESTS = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
sys.path[:1] = [SELFTESTS, os.path.join(SELFTESTS, "runner")]

from lib import host
from lib.ktap import case, contains, equal, main
from tally import Tally, execute

# Exit status, output, and how many passed, failed and were skipped
PROGRAMS = {
    "good": (0, "1..2|ok 1 a|# not ok 2 a note|ok 2 b", (2, 0, 0)),
    "failed_case": (1, "1..2|ok 1 a|not ok 2 b", (1, 1, 0)),
    "failed_case_exit_0": (0, "1..1|not ok 1 a", (0, 1, 0)),
    "all_skipped": (4, "1..1|ok 1 a # SKIP why", (0, 0, 1)),
    "cmocka": (0, "1..1|ok 1 - a|1..1|not ok 1 # SKIP b", (1, 0, 1)),
    "short_of_plan": (0, "1..2|ok 1 a", (1, 1, 0)),
    "no_plan": (0, "ok 1 a", (1, 1, 0)),
    "silent": (0, "", (0, 1, 0)),
    "crash_at_exit": (-11, "1..1|ok 1 a", (1, 1, 0)),
    "hang_at_exit": (None, "1..1|ok 1 a", (1, 1, 0)),
}

FIRST = "1..2|# 1..1|# ok 1 a|ok 1 selftests: x: a.py|# 1..2|# ok 1 a|"
GUESTS = {
    "good": (0, FIRST + "# ok 2 b|ok 2 selftests: x: b.py", (3, 0, 0)),
    "failed_case": (0, FIRST + "# not ok 2 b|not ok 2 selftests: x: b.py "
                    "# exit=1", (2, 1, 0)),
    "timeout": (0, FIRST + "not ok 2 selftests: x: b.py # TIMEOUT 9 seconds",
                (2, 1, 0)),
    "warning": (1, FIRST + "# ok 2 b|ok 2 selftests: x: b.py", (3, 1, 0)),
    "panic": (1, FIRST, (1, 2, 0)),
    "no_boot": (1, "", (0, 3, 0)),
}

SAMPLE = """
from lib.ktap import *
add_case("good", equal, 1, 1)
add_case("bad", equal, 1, 2)
add_case("absent", skip, "why")
add_case("untidy", defer, check, False)
main()
"""


def counts(tally):
    return tally.passed, len(tally.failed), len(tally.skipped)


@case(*PROGRAMS)
def program(name):
    status, output, expected = PROGRAMS[name]
    tally = Tally()
    tally.add_tap(name, status, output.split("|"))
    equal(counts(tally), expected)


@case(*GUESTS)
def guest(name):
    status, output, expected = GUESTS[name]
    tally = Tally()
    tally.add_kselftests(["a.py", "b.py"], status, output.split("|"))
    equal(counts(tally), expected)


@case
def timeout_ends_the_program():
    equal(execute(["sleep", "600"], timeout=0.1), (None, []))


@case
def ktap_results():
    def sample(status, *names):
        return host.run([sys.executable, "-c", SAMPLE, *names], status,
                        cwd=SELFTESTS)

    tally = Tally()
    tally.add_tap("x", 1, sample(1).stdout.splitlines())
    equal(tally.failed, ["x: bad", "x: untidy"])
    equal(counts(tally), (1, 2, 1))
    contains(sample(0, "go*").stdout, "1..1\nok 1 good\n")
    sample(4, "absent")
    contains(sample(1, "typo").stderr, "no case matches")


main()
