#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Live learning on links that are labelled, unnumbered or made again.
lib/learning.py draws the router."""
import os
import socket
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, signalling as sig
from lib.ktap import case, check, equal, main, wait_for
from lib.learned import (DOWN, HEAD_HOP, HEAD_ID, LSP, NODE_ID, TAIL_HOP,
                         TAIL_ID, UP)
from lib.learning import Router
from lib.netns import mac

ETH_P_MPLS = 0x8847


def send_labelled(ns, device, peer, packet, depth):
    labels = b"".join(struct.pack("!I", (100 + n) << 12 | (n == 1) << 8 | 64)
                      for n in range(depth, 0, -1))
    ns.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0).sendto(
        labels + packet,
        (device, ETH_P_MPLS, 0, 0, bytes.fromhex(peer.replace(":", ""))))


@case
def labelled_paths():
    """One that the router only switches is not its state."""
    r = Router()
    switched = sig.Flow(LSP.session, rsvp.te_sender(HEAD_ID, 9)).path(HEAD_HOP)
    send_labelled(r.outside, "in", mac(1), switched, 2)
    send_labelled(r.ns, "out", mac(2), switched, 1)
    expected = []
    for depth in 1, 6:
        for flow, hop in (
                (sig.Flow(rsvp.session(TAIL_ID, depth), rsvp.sender(HEAD_ID)),
                 HEAD_HOP),
                (sig.Flow(rsvp.session("2001:db8::9", depth),
                          rsvp.sender("2001:db8::1")), "2001:db8::1")):
            send_labelled(r.outside, "in", mac(1), flow.path(hop), depth)
            expected.append(flow.session)
    wait_for(lambda: sorted(entry["session"] for entry in r.module.dump()) ==
             sorted(expected), "the four paths alone")


@case
def link_made_again():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN))
    r.wait_for_links("in", "out")
    r.ns.ip("link delete dev in", "link delete dev out")
    r.wait_for_links(None)
    r.make("in", "out")
    r.wait_for_links("in", "out")
    wait_for(lambda: r.daemon.stderr.count("learning on") == 2, "the taps")
    r.receives("out", LSP.resv(TAIL_HOP, DOWN, rate=1000))
    wait_for(lambda: rsvp.flowspec(1000) in r.entry()["resv"][0]["objects"],
             "the new Resv")
    r.wait_for_links("in", "out")


@case("off", "on")
def alternative_names(packet_sockets):
    r = Router()
    r.ns.ip("link property add dev in altname west",
            "link property add dev out altname east")
    check(r.daemon.reload("learn { interfaces = {west, east}  "
                          f"packet-sockets = {packet_sockets} }}"))
    r.receives("in", LSP.path(HEAD_HOP))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN))
    r.wait_for_links("in", "out")


@case
def unnumbered_links():
    """Only the interface ID tells that the Resv on "in" is for "out"."""
    def with_id(packet, address, interface):
        packet = inet.Packet(packet)
        hop = rsvp.obj(rsvp.RSVP_HOP, 3, rsvp.hop(address)[4:] + struct.pack(
            "!HH4sI", 3, 12, inet.pack(address), interface))
        return inet.ip(packet.src, packet.dst, rsvp.message(
            packet.payload[1],
            packet.payload[8:].replace(rsvp.hop(address), hop)))

    r = Router(numbered=False)
    r.receives("in", with_id(LSP.path(HEAD_ID), HEAD_ID, 7))
    r.sends("out", with_id(LSP.path(NODE_ID), NODE_ID, 2))
    r.sends("in", with_id(LSP.path(NODE_ID), NODE_ID, 1))
    r.receives("in", with_id(LSP.resv(TAIL_ID, NODE_ID), TAIL_ID, 2))
    r.wait_for_links("in", "out")
    equal(r.entry()["phop"], HEAD_ID)


@case
def udp_needs_nflog():
    r = Router()
    r.ns.nft("""table inet learn { chain in {
        type filter hook prerouting priority 0;
        udp dport 1699 log group 5 queue-threshold 1; }
    }""")
    check(r.daemon.reload("learn { interfaces = {nflog:5} }"))
    r.receives("in", inet.ip(HEAD_HOP, UP, inet.udp(
        HEAD_HOP, UP, 1699, 1699, sig.payload(LSP.path(HEAD_HOP))),
        protocol=inet.UDP))
    r.wait_for_links("in")


main()
