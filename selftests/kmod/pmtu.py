#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Packet Too Big for what the module sent.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp
from lib.ktap import case, equal, main
from lib.router import Router

NARROW = 1300
BALLAST = rsvp.obj(0xf0, 1, bytes(1400))


def too_big(r, quoted, device, damage=0):
    body = struct.pack("!I", NARROW) + quoted[:1200]
    header = inet.pseudo_header(r.phop, r.up, inet.ICMPV6, 4 + len(body))
    total = inet.checksum(header + b"\2\0\0\0" + body) ^ damage
    outcome = r.send(struct.pack("!BxH", 2, total) + body, device, src=r.phop,
                     dst=r.up, protocol=inet.ICMPV6)
    equal(outcome, ({}, [], []))


def request(r, device="down"):
    return r.forwards(r.dreq(BALLAST, mtu=9000), device=device)


def reply(r, device="down"):
    return r.answers(r.dreq(BALLAST, mtu=9000, max_hops=1), device=device)


@case("request", "reply")
def is_learned(kind):
    r, send = Router(6), {"request": request, "reply": reply}[kind]
    packet = send(r)
    equal(packet.pieces, 1, "IP fragments")
    too_big(r, packet.data, "up")
    equal(send(r).pieces, 2, "IP fragments")


@case
def from_a_first_fragment():
    r = Router(6)
    first, second = inet.fragments(r.up, r.phop, r.dreq(BALLAST), 1400)
    too_big(r, second, "up")
    equal(request(r).pieces, 1, "IP fragments")
    too_big(r, first, "up")
    equal(request(r).pieces, 2, "IP fragments")


@case
def in_its_vrf():
    r = Router(6)
    r.add_links("red", 10)
    r.set_path("redup", vrf=r.ns.ifindex("red"))
    too_big(r, request(r, "reddown").data, "redup")
    equal((request(r).pieces, request(r, "reddown").pieces), (1, 2))


@case
def on_the_route_that_a_rule_chose():
    r = Router(6)
    r.ns.ip(f"route add {r.phop} via {r.side_neighbour} table 9")
    r.ns.run("ip -6 rule add ipproto 46 table 9")
    too_big(r, request(r).data, "side")
    packet = request(r)
    equal((packet.device, packet.pieces), ("side", 2))


@case
def only_for_our_packets():
    r = Router(6)
    ours = r.dreq(BALLAST)
    quoted = inet.ip(r.up, r.phop, ours)
    for other in (inet.ip(r.nowhere, r.phop, ours),
                  inet.ip(r.up, r.phop, rsvp.message(rsvp.PATH, BALLAST)),
                  inet.ip(r.up, r.phop, ours, protocol=253),
                  *(quoted[:length] for length in range(0, 48, 2))):
        too_big(r, other, "up")
        equal(request(r).pieces, 1, f"IP fragments after {other[:48].hex()}")
    too_big(r, quoted, "up", damage=1)
    equal(request(r).pieces, 1, "IP fragments")


main()
