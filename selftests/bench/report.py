#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""report.py DIRECTORY OUTPUT: set the figures against the targets.

OUTPUT has the 6.12 results, or the native ones, at its top level.
"""
import json
import pathlib
import sys


def dearest_refusal(figures):
    return max(value for name, value in figures.items()
               if name.startswith("refused_"))


# key: (how it is worked out, "<=" or ">=", target)
TARGETS = {
    "dreq4_vs_forward": (lambda f: f["dreq4"] / f["forward4"], "<=", 1.3),
    "dreq6_vs_forward": (lambda f: f["dreq6"] / f["forward6"], "<=", 1.3),
    "userspace_vs_module": (lambda f: f["userspace4"] / f["dreq4"], ">=", 3.3),
    "userspace_vs_early": (lambda f: f["userspace4"] / f["dreq4_early"],
                           ">=", 3.5),
    "transit_overhead": (lambda f: max(
        f["transit4_responder_on"] / f["forward4"],
        f["transit6_responder_on"] / f["forward6"]), "<=", 1.005),
    "table_scaling": (lambda f: f["dreq4_huge_table"] / f["dreq4"], "<=", 1.1),
    "bytes_per_path": (lambda f: f["bytes_per_path"], "<=", 512),
    "refused_vs_forward": (lambda f: dearest_refusal(f) / f["forward4"],
                           "<=", 0.7),
}


def in_both_families(figures, name):
    """A transit packet, against the same one with the feature off"""
    return max(figures[name.format(family)] / figures[f"udp{family}"]
               for family in (4, 6))


TIME_TARGETS = {
    "learning_vs_forward": (lambda f: in_both_families(f, "learning{}_tap"),
                            "<=", 1.1),
    "dreq4_time": (lambda f: f["dreq4"] / f["forward4"], "<=", 1.8),
    "dreq6_time": (lambda f: f["dreq6"] / f["forward6"], "<=", 1.8),
    "early4_time": (lambda f: f["early4"] / f["forward4"], "<=", 1.3),
    "early6_time": (lambda f: f["early6"] / f["forward6"], "<=", 1.3),
    "early_transit": (lambda f: in_both_families(f, "early_transit{}"),
                      "<=", 1.05),
    "large_vs_forward": (lambda f: f["dreq4_1000000"] / f["forward4"],
                         "<=", 4.2),
}
SWEEP_TARGETS = {
    "sweep_instructions": (lambda f: max(f["sweep_10000"], f["sweep_100000"]),
                           "<=", 100_000),
    "sweep_scaling": (lambda f: f["sweep_100000"] / f["sweep_10000"],
                      "<=", 1.05),
    "sweep_megabytes": (lambda f: f["sweep_megabytes_100000"], "<=", 100),
}
PACKET_FIGURES = ("forward", "transit", "udp", "dre", "userspace",
                  "refused")


def against_targets(figures, targets=TARGETS):
    return {key: round(work_out(figures), 4)
            for key, (work_out, _, _) in targets.items()}


def print_row(*cells):
    print(f"{cells[0]:30}" + "".join(f"{cell:>12}" for cell in cells[1:]))


def verdict(value, relation, target):
    met = value <= target if relation == "<=" else value >= target
    return f"{relation} {target}", "met" if met else "MISSED"


def report_run(name, title, figures, targets):
    results = against_targets(figures, targets)
    print(title)
    for key, value in figures.items():
        print_row(key, value)
    for key, (_, *target) in targets.items():
        print_row(key, results[key], *verdict(results[key], *target))
    print()
    return results | {name: figures}


def report_guests(runs):
    results = {kernel: against_targets(runs[kernel]) | {
        "load_instructions": runs[kernel]["load"], "counts": runs[kernel]}
        for kernel in ("6.12", "6.1")}
    others = report_run("realtime", "Nanoseconds a packet at native speed",
                        runs["realtime"], TIME_TARGETS) | \
        report_run("sweep", "rsvptrace --all on 6.12, in instructions",
                   runs["sweep"], SWEEP_TARGETS)
    print_row("Emulated instructions", "6.12", "6.1")
    for name, value in runs["6.12"].items():
        print_row(name, value, runs["6.1"][name])
    print()
    print_row("Targets", "6.12", "6.1", "target", "on 6.12")
    for key, (_, *target) in TARGETS.items():
        value = results["6.12"][key]
        print_row(key, value, results["6.1"][key], *verdict(value, *target))
    print()
    print_row("Wall clock on 6.12", "lowest", "median", "highest")
    for name, values in runs["wall"].items():
        print_row(name, *values)
    return results["6.12"] | others | {
        "6.1": results["6.1"], "wall": runs["wall"]}


def report_native(figures):
    rates = {name: round(1e9 / value) for name, value in figures.items()
             if name.startswith(PACKET_FIGURES)}
    print_row("On one core", "ns", "packets/s")
    for name, rate in rates.items():
        print_row(name, figures[name], rate)
    return against_targets(figures) | {"nanoseconds": figures,
                                       "packets_per_second": rates}


def main(directory, output):
    runs = {path.stem: json.loads(path.read_text())
            for path in pathlib.Path(directory).glob("*.json")}
    print()
    results = report_native(runs["native"]) if "native" in runs \
        else report_guests(runs)
    pathlib.Path(output).write_text(json.dumps(results, indent=2) + "\n")


main(*sys.argv[1:])
