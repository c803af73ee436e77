#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace --prometheus and the example rules, as promtool reads them."""
import json
import os
import re
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host
from lib.daemon import write_file
from lib.ktap import case, contains, equal, main
from lib.played import Network
from lib.tree import Lsp

RULES = f"{host.TOP}/examples/rsvp-alerts.yml"
MTIME = 'node_textfile_mtime_seconds{file="/var/lib/rsvp-sweep.prom"}'


def metrics():
    """Two LSP IDs of one tunnel are refused, and another's Path is lost."""
    return Network([
        *(Lsp(1, "oslo", b"gold", n, refused="gate") for n in (1, 2)),
        Lsp(2, "lima", b'"}\\\n\xff', lost="east"),
        Lsp(3, "paris")]).run("--prometheus").stdout


def samples(text):
    return [line.removeprefix("rsvp_diag_").rsplit(" ", 1)
            for line in text.splitlines() if line[0] != "#"]


def key(lsp):
    return lsp.words.removesuffix(" lsp-id 1")


@case
def series():
    equal([" ".join(sample) for sample in samples(metrics())], [
        "sweep_traced 4", "sweep_healthy 1", "sweep_inconclusive 0",
        "sweep_bypassed 0", "sweep_untraced 0",
        'sweep_faults{kind="refused",address="198.19.0.7"} 2',
        'sweep_faults{kind="no-path",address="198.18.9.2"} 1',
        'sweep_router_faults{kind="refused",router="198.18.7.2"} 2',
        'sweep_router_faults{kind="no-path",router="198.18.9.2"} 1',
        f'lsp_faults{{name="gold",key="{key(Lsp(1, "oslo"))}",'
        'kind="refused",router="198.18.7.2"} 2',
        r"""lsp_faults{name="\"}\\u'005C'\\u'000A'\\xFF","""
        f'key="{key(Lsp(2, "lima"))}",kind="no-path",router="198.18.9.2"}} 1',
        "lsp_series_omitted 0"])


@case
def promtool_accepts_the_metrics():
    host.need_program("promtool")
    host.run("promtool check metrics", input=metrics())


def firing(series, *alerts):
    """For promtool: after 20 minutes of these, just those alerts fire."""
    return {
        "interval": "1m",
        "input_series": [{"series": name, "values": values}
                         for name, values in series.items()],
        "promql_expr_test": [{
            "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
            "eval_time": "20m",
            "exp_samples": [{"labels": f'{{alertname="Rsvp{name}"}}',
                             "value": count} for name, count in alerts]}]}


@case
def rules_fire():
    host.need_program("promtool")
    quiet = {MTIME: "0+60x20", "rsvp_diag_sweep_traced": "4x20"}
    swept = {f"rsvp_diag_{name}": f"{value}x20"
             for name, value in samples(metrics())}
    tests = [
        firing(quiet), firing(quiet | swept, ("Fault", 2), ("LspFault", 2)),
        firing(quiet | {MTIME: "0x20"}, ("SweepMissing", 1)),
        firing({MTIME: "0+60x20"}, ("SweepMissing", 1)),
        *(firing(quiet | {f"rsvp_diag_{name}": values}, (alert, 1))
          for name, values, alert in (
              ("lsp_flaps_total", "1+1x20", "LspFlapping"),
              ("sweep_bypassed", "1x20", "OnBypass"),
              ("learner_up", "0x20", "LearnerDown"),
              ("learner_unusable_signalling", "1x20", "UnusableSignalling"),
              ("sweep_traced", "0x20", "SweepInconclusive")))]
    host.run(["promtool", "check", "rules", RULES])
    host.run(["promtool", "test", "rules", write_file(json.dumps(
        {"rule_files": [RULES], "tests": tests}), "tests.yml")])


@case
def rules_use_metrics_that_exist():
    with open(RULES) as rules, open(
            f"{host.TOP}/userspace/rsvptrace/sweep/prometheus.c") as source:
        printed = source.read()
        for name in re.findall(r"rsvp_diag_(\w+)", rules.read()):
            contains(printed, f'"{name}"')


main()
