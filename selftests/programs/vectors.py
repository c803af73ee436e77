#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The vectors, with rsvpctl giving the state and rsvptrace asking. Guests of
other architectures run this to check every program's byte order.

    requester --- nodes[0] --- nodes[1] --- ... --- sender   (see lib/chain.py)
"""
import json
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import decode, inet, rsvp, vectors
from lib.chain import Chain, address
from lib.ktap import PATIENCE, case, equal, fixture, main
from lib.module import Module
from lib.trace import column, flow

BUCKET = "rate 6000bps burst 6000 peak 6000bps min 64 max 1500"

_chain = fixture(Chain)


def state(family, node, count):
    key = flow(family, count - 1)
    if node == count - 1:
        return f"path add {key} tspec {BUCKET}\n"
    return f"path add {key} phop {address(family, node + 1, 2)} " \
        f"lih {100 + node} iif up tspec {BUCKET}\n" \
        f"resv add {key} oif down style ff flowspec controlled-load {BUCKET}\n"


def as_in(expected):
    """Replace the Request ID and the requester's port, which are random."""
    def adjust(data):
        message = rsvp.Message(data)
        old = message.find(rsvp.DIAGNOSTIC)
        new = old[:8] + expected.request_id.to_bytes(4, "big") + old[12:-2] + \
            expected.requester[-2:]
        return (data[:2] + bytes(2) + data[4:]).replace(old, new)
    return adjust


@case(*vectors.NAMES)
def trace(name):
    count, steps = vectors.routers(name), vectors.steps(name)
    family = inet.family_of(steps[0]["to"])
    request = rsvp.Message(bytes.fromhex(steps[0]["hex"]))
    chain, stops = _chain(count, state=False), name == "no_path_state"
    Module(chain.requester)
    for node, ns in enumerate(chain.nodes):
        ns.run("rsvpctl -b -", input="config set enable on\npath flush\n" +
               ("" if stops and node == 1 else state(family, node, count)))

    arrivals = chain.watch()
    result = json.loads(chain.requester.run(
        f"rsvptrace -j --plain -E -r 0 -t {PATIENCE} --mtu {request.mtu} "
        f"{'-H' * (request.route is not None)} {flow(family, count - 1)} "
        f"last-hop {request.last_hop}", status=int(stops)).stdout)
    packets = arrivals(family)
    vectors.compare(name, packets, as_in(request))
    equal(column(result, "outgoing"), [address(family, link, 2) for link in
                                       range(2 if stops else count)])
    first = result["hops"][0]
    equal((first["refresh"], first["objects"][0]["rate"]), (30, 6000))
    decoded = decode.decode([packet.data for packet in packets])
    equal([message["checksum_ok"] for message in decoded], [True] * len(steps))


main()
