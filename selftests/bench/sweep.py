#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Measure "rsvptrace --all" at the head end of lib/tree.py's network."""
import os
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from figures import CPUS, elapsed, record
from lib import host, ktap, signalling, tree
from lib.ktap import case, contains, fixture

# A child's peak memory counts its parent's, so start it from a small one.
WITH_PEAK = [sys.executable, "-ISc", """
import os, sys
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ)
_, status, usage = os.wait4(child, 0)
print(usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""]


def template(tail, router):
    model = tree.Lsp(0, tail, b"lsp-000000")
    label = signalling.label(model.label(router)).hex()
    return model.commands(router).replace(
        "tunnel-id 0 ext-id 0.0.0.0", "tunnel-id {0} ext-id {1}").replace(
        b"000000".hex(), "{2}").replace(label, label[:8] + "{3:08x}")


class Copy:
    """An LSP that differs from a model in its tunnel, its name and its label
    at each hop. A whole Lsp is too slow to make in a guest."""

    TEMPLATES = {(tail, router): template(tail, router)
                 for tail in tree.TAILS for router in tree.PARENTS}

    def __init__(self, number):
        self.number, self.tail = number, tree.TAILS[number % len(tree.TAILS)]
        self.fields = number % 50000, number // 50000, (b"%06d" % number).hex()

    def commands(self, router):
        return self.TEMPLATES[self.tail, router].format(
            *self.fields, 90_000 * tree.NUMBERS[router] + self.number)


@fixture
def network():
    os.sched_setaffinity(0, CPUS[:1])
    return tree.Network()


def run(words):
    """Its cost beyond starting, its output and its peak in kB"""
    def start(words):
        return elapsed(network().head.run,
                       [*WITH_PEAK, "rsvptrace", *words.split()], timeout=None)

    _, (start_up, _), (took, done) = map(start, ("-V", "-V", words))
    return took - start_up, done.stdout, int(done.stderr)


@case(10_000, 100_000)
def sweep(count):
    network().load(list(map(Copy, range(count))))
    took, output, peak = run("--all")
    contains(output, f"{count} healthy")
    record(f"sweep_{count}", round(took / count))
    record(f"sweep_megabytes_{count}", round(peak * 1024 / 1e6, 1))
    if count == 10_000:
        took, output, _ = run("--all -j")
        contains(output[-100:], f'"healthy":{count}')
        record(f"sweep_json_{count}", round(took / count))


ktap.main(host.need_root)
