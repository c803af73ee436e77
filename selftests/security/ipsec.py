#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Where IPsec policy demands protection, cleartext is neither answered nor
sent, and protected traces work.

    neighbour --- down [router] up --- phop                see lib.router

    requester === nodes[0] === nodes[1]      === is ESP;   see lib.chain
"""
import os
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, wire
from lib.chain import Chain, address
from lib.ktap import PATIENCE, case, defer, equal, fixture, main
from lib.router import PORT, Router, expect
from lib.trace import flow

ESP = 50
CIPHER = f"aead rfc4106(gcm(aes)) 0x{'5a' * 20} 128"

_router = fixture(Router)


def router_with(family, *policies):
    """Its routes are cached by the time that the policies come."""
    r = _router(family)
    r.forwards(r.dreq())
    r.answers(r.dreq(max_hops=1))
    defer(r.ns.ip, "xfrm policy flush")
    r.ns.ip(*(f"xfrm policy add src {r.zero}/0 dst {r.zero}/0 {policy} "
              "tmpl proto esp mode transport" for policy in policies))
    return r


@case(4, 6)
def cleartext_in(family):
    r = router_with(family, "proto 46 dir in")
    r.refuses(r.dreq(), "ipsec_denied")
    r.refuses(r.returning([r.neighbour, r.down], 1), "ipsec_denied")
    pieces = inet.fragments(r.neighbour, r.down, r.dreq(), 48)
    held = ["ip_fragment_held"] * (len(pieces) - 1) * (family == 6)
    expect(r.observe(r.inject, *pieces), "ipsec_denied", *held, sent=0)


def destination_options(count):
    types = [inet.DEST_OPTIONS] * (count - 1) + [inet.RSVP]
    return b"".join(bytes([kind, 0, 1, 4, 0, 0, 0, 0]) for kind in types)


@case
def cleartext_behind_extension_headers():
    """The stack's policy check gives up on a long chain of headers, and
    then does not see protocol 46."""
    r = router_with(6, "proto 46 dir in")
    r.refuses(destination_options(2) + r.dreq(), "ipsec_denied",
              protocol=inet.DEST_OPTIONS)
    before = r.module.counters()
    with wire.Quiet(links=3):
        r.inject(*(r.packet(destination_options(count) + r.dreq(),
                            protocol=inet.DEST_OPTIONS)
                   for count in range(1, 33)))
    equal(set(r.module.moved(before)), {"ipsec_denied"}, "counters")
    equal([packet for packet in r.tap.packets()
           if packet.protocol == inet.RSVP], [], "packets sent")
    wire.drain(r.raw)


@case(4, 6)
def no_association_for_requests(family):
    r = router_with(family, "proto 46 dir out")
    r.refuses(r.dreq(), "ipsec_denied")
    r.refuses(r.returning([r.neighbour, r.down], 1), "ipsec_denied")
    r.answers(r.dreq(max_hops=1))


@case(4, 6)
def no_association_for_replies(family):
    r = router_with(family, f"proto udp sport {rsvp.UDP_PORT} dir out")
    r.refuses(r.dreq(max_hops=1), "ipsec_denied")
    packet = r.forwards(r.midway(mtu=200), "packet_too_big", "fragment_lost")
    equal(packet.dst, r.phop)


@case(4, 6)
def blocked_by_default(family):
    r = router_with(family)
    defer(r.ns.ip, "xfrm policy setdefault in accept out accept")
    for setting in "in block", "in accept out block":
        r.ns.ip(f"xfrm policy setdefault {setting}")
        r.refuses(r.dreq(), "ipsec_denied")


def protect(sender, source, receiver, destination, protocol, mode):
    """Queue an association, and policies at both ends that demand it."""
    ends = f"src {source} dst {destination}"
    for ns, direction in (sender, "out"), (receiver, "in"):
        ns.queue(f"xfrm state add {ends} proto esp spi {1000 + protocol} "
                 f"reqid {protocol} mode {mode} {CIPHER}",
                 f"xfrm policy add {ends} proto {protocol} dir {direction} "
                 f"tmpl {ends} proto esp reqid {protocol} mode {mode}")


_chain = fixture(Chain)


@case((4, "transport"), (6, "transport"), (4, "tunnel"), (6, "tunnel"))
def protected_trace(family, mode):
    """The request goes out, and its reply returns, hop by hop in ESP."""
    chain = _chain(2)
    row = requester, first, second = chain.requester, *chain.nodes
    me, last_hop = address(family, 0, 1), address(family, 0, 2)
    near, far = address(family, 1, 1), address(family, 1, 2)
    protect(requester, me, first, last_hop, inet.RSVP, mode)
    protect(first, near, second, far, inet.RSVP, mode)
    protect(second, far, first, near, inet.RSVP, mode)
    protect(first, last_hop, requester, me, inet.UDP, mode)
    for ns in row:
        defer(ns.ip, "xfrm policy flush", "xfrm state flush")
        ns.ip()

    taps = [wire.Tap(ns) for ns in row]
    udp = requester.socket(inet.AF[family], socket.SOCK_DGRAM)
    udp.bind((me, PORT))
    key = chain.key(family)
    requester.socket(inet.AF[family], socket.SOCK_RAW, inet.RSVP).sendto(
        rsvp.message(rsvp.DREQ, key["session"], rsvp.hop(me),
                     rsvp.diagnostic(last_hop, key["sender"],
                                     rsvp.filter_spec(me, PORT)),
                     rsvp.route(family)), (last_hop, 0))
    reply = rsvp.Message(udp.recv(2000))
    equal([response.outgoing for response in reply.responses], [last_hop, far])
    # A tap sees a packet again once it has been decrypted.
    equal([sum(packet.protocol == ESP for packet in tap.packets())
           for tap in taps], [1, 2, 1], "ESP packets")


@case(4, 6)
def own_reply_keeps_the_requests_protection(family):
    """The sender traces, and admits only ESP from its neighbour."""
    chain = _chain(2)
    first, second = chain.nodes
    near, far = address(family, 1, 1), address(family, 1, 2)
    protect(first, near, second, far, inet.RSVP, "transport")
    second.queue(f"xfrm policy add src {near} dst {far} proto udp dir in "
                 f"tmpl proto esp reqid {inet.RSVP} mode transport")
    for ns in chain.nodes:
        defer(ns.ip, "xfrm policy flush", "xfrm state flush")
        ns.ip()
    second.run(f"rsvptrace -E -t {PATIENCE} {flow(family, 1)} "
               f"last-hop {address(family, 0, 2)}")


main()
