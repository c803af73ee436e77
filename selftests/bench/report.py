#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""report.py DIRECTORY OUTPUT: set the figures against the targets.

DIRECTORY has a file PART.json or PART.TURN.json for each run, and a figure is
the best of its turns. The exit status is 1 if a target is missed.
"""
import collections
import json
import operator
import pathlib
import sys

RELATIONS = {"<=": operator.le, ">=": operator.ge}
# The method cannot tell a smaller difference from none.
NO_WORSE = 1.02


def ratio(times, kind):
    """To plain forwarding in the same family and delivery; see realtime.py"""
    _, _, packet, _, delivery = kind.split("/")
    plain = packet if packet.startswith("udp") else "passing" + packet[-1]
    return times[kind] / times[f"off/1000/{plain}/full/{delivery}"]


def in_time(kind, target):
    return kind, lambda runs: ratio(runs["realtime"], kind), "<=", target


def against_release(kind, target):
    """The release has no prefetch. Its early mode has a hook on the device."""
    former = kind.replace("prefetch", "early" if "udp" in kind else "default")
    return f"{kind} vs release", lambda runs: (
        ratio(runs["realtime"], kind) / ratio(runs["release"], former)), \
        "<=", target


def counted(part, key, work_out, relation, target):
    return key, lambda runs: work_out(runs[part]), relation, target


def dearest_refusal(figures):
    return max(value for name, value in figures.items()
               if name.startswith("refused_"))


def dearest_mirroring(figures):
    return max(value / figures[name.replace("mirrored", "by_hand")]
               for name, value in figures.items() if "mirrored" in name)


HUGE = 1_000_000
DELIVERIES = "singly", "lists"
# Each is (key, how it is worked out, "<=" or ">=", target).
TARGETS = [
    in_time("early/1000000/dreq4/full/singly", 1.7),
    in_time("early/1000000/dreq4/full/lists", 1.9),
    against_release("default/1000000/dreq4/full/singly", NO_WORSE),
    against_release("prefetch/1000000/dreq4/full/singly", NO_WORSE),
    in_time("prefetch/1000000/dreq4/full/lists", 2.6),
    in_time("early/1000/dreq4/full/singly", 1.15),
    in_time("early/1000/dreq6/full/singly", 1.35),
    in_time("early/1000/dreq4/full/lists", 1.35),
    in_time("default/1000/dreq4/full/singly", 1.8),
    in_time("default/1000/dreq6/full/singly", 2.1),
    in_time("default/1000/dreq4/full/lists", 1.8),
    in_time("early/1000/select4/full/singly", 1.35),
    *(against_release(f"{mode}/1000/udp{family}/full/{delivery}", NO_WORSE)
      for mode in ("early", "prefetch", "tap") for family in (4, 6)
      for delivery in DELIVERIES),
    *(against_release(f"{mode}/{paths}/dreq4/{poll}/{delivery}", 1.1)
      for mode, paths in (("default", 1000), ("early", 1000),
                          ("default", HUGE), ("prefetch", HUGE),
                          ("early", HUGE))
      for poll in ("1", "alone") for delivery in DELIVERIES),

    counted("measure", "userspace_vs_module",
            lambda f: f["userspace4"] / f["dreq4"], ">=", 3.3),
    counted("measure", "userspace_vs_early",
            lambda f: f["userspace4"] / f["dreq4_early"], ">=", 3.5),
    counted("measure", "transit_overhead", lambda f: max(
        f["transit4_responder_on"] / f["forward4"],
        f["transit6_responder_on"] / f["forward6"]), "<=", 1.005),
    counted("measure", "refused_vs_forward",
            lambda f: dearest_refusal(f) / f["forward4"], "<=", 0.7),
    counted("measure", "bytes_per_path",
            lambda f: f["bytes_per_path"], "<=", 512),
    counted("measure", "load_instructions", lambda f: f["load"], "<=", 28_730),

    counted("sweep", "sweep_instructions",
            lambda f: max(f["sweep_10000"], f["sweep_100000"]), "<=", 100_000),
    counted("sweep", "sweep_scaling",
            lambda f: f["sweep_100000"] / f["sweep_10000"], "<=", 1.05),
    counted("sweep", "sweep_json_vs_text",
            lambda f: f["sweep_json_10000"] / f["sweep_10000"], "<=", 4),
    counted("sweep", "sweep_megabytes",
            lambda f: f["sweep_megabytes_100000"], "<=", 100),

    counted("mirror", "mirror_vs_by_hand", dearest_mirroring, "<=", 1.5),
]
PACKET_FIGURES = ("forward", "transit", "dre", "userspace", "refused")


def print_row(*cells):
    print(f"{cells[0]:48}" + "".join(f"{cell:>10}" for cell in cells[1:]))


def print_times(runs):
    print_row("A packet at native speed", "ns", "ratio", "release", "ratio")
    for kind in runs["realtime"]:
        print_row(kind, *(
            cell for times in (runs["realtime"], runs["release"])
            if kind in times
            for cell in (times[kind], f"{ratio(times, kind):.2f}")))
    print()


def judge(runs):
    """Return the results, and the keys of those that miss their target."""
    results, missed = {}, []
    for key, work_out, relation, target in TARGETS:
        results[key] = round(work_out(runs), 3)
        met = RELATIONS[relation](results[key], target)
        missed += [key] * (not met)
        print_row(key, results[key], f"{relation} {target}",
                  "met" if met else "MISSED")
    return results, missed


def report_native(figures):
    """The targets are for the guests, so a machine's own figures miss none."""
    rates = {name: round(1e9 / value) for name, value in figures.items()
             if name.startswith(PACKET_FIGURES)}
    print_row("On one core", "ns", "packets/s")
    for name, rate in rates.items():
        print_row(name, figures[name], rate)
    return {"packets_per_second": rates}, []


def read_runs(directory):
    runs = collections.defaultdict(dict)
    for path in pathlib.Path(directory).glob("*.json"):
        figures = runs[path.name.split(".")[0]]
        for name, value in json.loads(path.read_text()).items():
            figures[name] = min(value, figures.get(name, value))
    return dict(runs)


def main(directory, output):
    runs = read_runs(directory)
    print()
    if "native" in runs:
        results, missed = report_native(runs["native"])
    else:
        print_times(runs)
        results, missed = judge(runs)
    pathlib.Path(output).write_text(
        json.dumps(results | runs, indent=2) + "\n")
    if missed:
        sys.exit(f"{len(missed)} of {len(TARGETS)} targets are missed")


main(*sys.argv[1:])
