#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a refresh of 50,000 LSPs costs through rsvpdiag_mirror(), and by hand.

    selftests/vm/run --icount -- selftests/bench/mirror.py [-n COUNT] [KIND]...

There a nanosecond is an instruction, the kernel's included. It prints JSON,
and fails if a ratio is over the target.
"""
import argparse
import json
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import rsvp, signalling as sig
from lib.ctl import Router
from lib.daemon import write_file
from lib.learned import DOWN, HEAD_HOP, HEAD_ID, LSP, TAIL_HOP, TAIL_ID, UP

TARGET = 1.5
TREE = sig.Flow(rsvp.p2mp_session(1, 7, HEAD_ID),
                rsvp.p2mp_sender(HEAD_ID, 1, HEAD_ID, 1), TAIL_ID)
KINDS = {"ff": (LSP, "ff"), "se": (LSP, "se"), "p2mp": (TREE, "se")}


def messages(flow, style):
    """As at the second of four routers"""
    return (flow.path(HEAD_HOP, sig.explicit_route(UP, TAIL_HOP, TAIL_ID),
                      rsvp.obj(19, 1, b"\0\0\x08\0"),
                      rsvp.obj(207, 7, b"\7\7\4\x0cto-rome-1000"),
                      sig.record_route(HEAD_HOP), refresh=1200),
            flow.resv(TAIL_HOP, DOWN, rsvp.flowspec(), flow.filter,
                      sig.label(100), sig.record_route(TAIL_HOP, TAIL_ID),
                      style=style, refresh=1200))


def measure(router, kind, count):
    files = [write_file(sig.payload(packet))
             for packet in messages(*KINDS[kind])]
    costs = json.loads(router.ns.run(
        ["bench-mirror", count, "up", "down", *files]).stdout)
    router.module.call("path_flush")
    return {f"mirror_{kind}_{way}": {"by_hand": by_hand, "mirrored": mirrored,
                                     "ratio": round(mirrored / by_hand, 2)}
            for way, (by_hand, mirrored) in costs.items()}


parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("-n", dest="count", type=int, default=50000)
parser.add_argument("kinds", nargs="*", metavar="|".join(KINDS))
options = parser.parse_args()
node, figures = Router(), {}
for name in options.kinds or KINDS:
    figures.update(measure(node, name, options.count))
node.ns.delete()
print(json.dumps(figures, indent=1))
sys.exit(any(figure["ratio"] > TARGET for figure in figures.values()))
