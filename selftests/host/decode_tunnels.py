#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl decode: RSVP inside GRE, ERSPAN, VXLAN and IP-in-IP."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet
from lib.decode import (PATH, capture_file, decode, is_path, packet, pick,
                        tshark_fields)
from lib.ktap import case, contains, equal, main

OUTER = {4: ("198.18.0.1", "198.18.0.2"), 6: ("2001:2::1", "2001:2::2")}
GRE, MAX_DEPTH = 47, 4
FRAME = " 020000000002 020000000001 {ether}"
VXLAN = "08000000 00002a00" + FRAME

# The type and ID to report, the IP protocol or UDP port, and the headers
TUNNELS = {
    "ipip": ("ipip", None, None, ""),
    "gre": ("gre", None, GRE, "0000 {ether}"),
    "gre_all_fields": ("gre", 42, GRE,
                       "b000 {ether} 00000000 0000002a 00000001"),
    "gre_mpls": ("gre", None, GRE, "0000 8847 00011140"),
    "gretap": ("gre", 42, GRE, "2000 6558 0000002a" + FRAME),
    "erspan1": ("erspan1", None, GRE, "0000 88be" + FRAME),
    "erspan2": ("erspan2", 42, GRE,
                "1000 88be 00000001 1005 182a 00000000" + FRAME),
    "erspan3": ("erspan3", 42, GRE,
                "1000 22eb 00000001 2005 002a 00000000 0000 0000" + FRAME),
    "erspan3_subheader": (
        "erspan3", 42, GRE, "1000 22eb 00000001 2005 002a 00000000 0000 0001"
        "0c000000 00000000" + FRAME),
    "vxlan": ("vxlan", 42, 4789, VXLAN),
    "vxlan_linux": ("vxlan", 42, 8472, VXLAN),
}


def payload_of(name, inner, family):
    """An outer packet's payload and protocol"""
    *_, carrier, headers = TUNNELS[name]
    version = inner[0] >> 4
    payload = bytes.fromhex(
        headers.format(ether=f"{inet.ETHERTYPE[version]:04x}")) + inner
    if carrier in (None, GRE):
        return payload, carrier or {4: 4, 6: 41}[version]
    return inet.udp(*OUTER[family], 50000, carrier, payload), inet.UDP


def wrapped(name, inner, family=4):
    return inet.ip(*OUTER[family], *payload_of(name, inner, family))


@case(*TUNNELS)
def tunnel(name):
    """In each pair of families; and no cut packet passes for a whole one."""
    pairs = [(outer, inner) for outer in (4, 6) for inner in (4, 6)]
    whole = [wrapped(name, packet(inner), outer) for outer, inner in pairs]
    found = decode(whole + [whole[0][:size] for size in range(len(whole[0]))])
    for message, (outer, inner) in zip(found, pairs):
        is_path(message, inner)
        equal([pick(item, "type", "id", "src", "dst")
               for item in message["tunnels"]],
              [(*TUNNELS[name][:2], *OUTER[outer])])
    equal([message["malformed"] for message in found[4:]],
          ["truncated IP packet"] * len(PATH))


@case
def tshark_reads_our_tunnels():
    path = capture_file([wrapped(name, packet(4)) for name in TUNNELS])
    equal(tshark_fields(path, "rsvp.hop.logical_interface",
                        options=["-d", "udp.port==8472,vxlan"]),
          [{"rsvp.hop.logical_interface": ["7"]}] * len(TUNNELS))


@case
def depth():
    names, frame = ["gre", "vxlan", "ipip", "erspan2"], packet(4)
    for name in reversed(names):
        frame = wrapped(name, frame)
    path = capture_file([frame, wrapped("gre", frame)])
    found, = decode([frame, wrapped("gre", frame)])
    equal([item["type"] for item in found["tunnels"]], names)
    done = host.run(["rsvpctl", "decode", path])
    contains(done.stdout, "(vxlan 198.18.0.1 > 198.18.0.2 id 42) (ipip ")
    contains(done.stderr, f"RSVP: 1 in more than {MAX_DEPTH} tunnels")


@case
def fragments_within_fragments():
    frames = []
    for ident, inner in enumerate(
            inet.fragments("192.0.2.1", "192.0.2.2", PATH, 16)):
        payload, protocol = payload_of("erspan2", inner, 6)
        frames += inet.fragments(*OUTER[6], payload, 24, ident, protocol)
    is_path(*decode([(0, frame) for frame in reversed(frames)]), 4)


@case
def fragments_of_two_tunnels_stay_apart():
    first, second = inet.fragments("192.0.2.1", "192.0.2.2", PATH, 24)
    found = decode([wrapped("gre", first), wrapped("gre", second, 6)])
    equal([message["malformed"] for message in found],
          ["missing IP fragments"] * 2)


main()
