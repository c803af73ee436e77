#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a refresh costs through rsvpdiag_mirror(), and by hand"""
import json
import os
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from figures import record
from lib import host, ktap, rsvp, signalling as sig
from lib.ctl import Router
from lib.daemon import write_file
from lib.ktap import case
from lib.learned import DOWN, HEAD_HOP, HEAD_ID, LSP, TAIL_HOP, TAIL_ID, UP

COUNT = 50_000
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


@case(*KINDS)
def refresh(kind):
    files = [write_file(sig.payload(packet))
             for packet in messages(*KINDS[kind])]
    costs = json.loads(Router().ns.run(
        ["bench-mirror", COUNT, "up", "down", *files], timeout=None).stdout)
    for way, (by_hand, mirrored) in costs.items():
        record(f"by_hand_{kind}_{way}", by_hand)
        record(f"mirrored_{kind}_{way}", mirrored)


ktap.main(host.need_root)
