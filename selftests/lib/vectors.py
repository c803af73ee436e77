# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The traces of fixtures/traces.json, through a lib.chain.Chain.

They were computed by a model of docs/protocol.md that shares no code with the
project. Arrival times are zero, every TTL is 64, and the order of response
objects is free.
"""
import json

from . import host, inet, rsvp
from .ktap import equal

# The title in the file, and the number of routers
_TRACES = {
    "direct": ("three hops, direct reply", 3),
    "hop_by_hop": ("three hops, hop-by-hop reply, IPv6", 3),
    "no_path_state": ("no PATH state at the second hop", 3),
    "mtu_400": ("five hops, Path MTU 400, hop-by-hop", 5),
    "route_too_big": ("five hops, Path MTU 240, ROUTE too big", 5),
}
NAMES = tuple(_TRACES)


def routers(name):
    return _TRACES[name][1]


def steps(name):
    with open(f"{host.TOP}/selftests/fixtures/traces.json") as file:
        return json.load(file)[_TRACES[name][0]]


def compare(name, packets, adjust=lambda message: message):
    """adjust() may undo what a client chooses at random."""
    # Fragments that take different ways may overtake each other.
    got = sorted((packet.dst, packet.protocol == inet.UDP,
                  rsvp.canonical(adjust(packet.payload)).hex())
                 for packet in packets)
    expected = sorted((step["to"], step["over"] == "udp",
                       rsvp.canonical(bytes.fromhex(step["hex"])).hex())
                      for step in steps(name))
    equal(len(got), len(expected), "packets")
    for pair in zip(got, expected):
        equal(*pair, "packet")
