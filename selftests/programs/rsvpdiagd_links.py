#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Live learning on links that are labelled, unnumbered or made again, and the
evidence as time passes and the daemon is restarted.

    outside in ------ in [router] out ------ out outside
"""
import os
import socket
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, signalling as sig
from lib.daemon import Daemon, Injector
from lib.decode import pick
from lib.evidence import Evidence
from lib.ktap import case, check, contains, equal, main, wait_for
from lib.learned import (DOWN, HEAD_HOP, HEAD_ID, LSP, NODE_ID, TAIL_HOP,
                         TAIL_ID, UP)
from lib.module import Module
from lib.netns import Netns, mac, veth

ETH_P_MPLS = 0x8847
ADDRESSES = {"in": UP, "out": DOWN}
LEARN = "learn { interfaces = {in, out} }"


class Router:
    def __init__(self, numbered=True):
        self.ns, self.outside = Netns("router"), Netns("outside")
        self.numbered = numbered
        self.ns.queue(f"address add {NODE_ID}/32 dev lo")
        self.make("in", "out")
        self.module = Module(self.ns)
        self.daemon = Daemon(self.ns, LEARN)

    def make(self, *devices):
        for device in devices:
            veth(self.ns, device, self.outside, device)
            if self.numbered:
                self.ns.queue(
                    f"address add {ADDRESSES[device]}/25 dev {device}")
        self.ns.ip()
        self.outside.ip()
        self.ns.wait_until_up(*devices)

    def receives(self, device, *packets):
        Injector(self.outside, device, mac(1)).send(*packets)

    def sends(self, device, *packets):
        Injector(self.ns, device, mac(2)).send(*packets)

    def entry(self):
        return next(iter(self.module.dump()), {})

    def evidence(self):
        return Evidence(self.entry()["objects"])

    def links(self):
        """The path's incoming interface, and each reservation's"""
        entry = self.entry()
        return entry.get("iif"), [pick(resv, "oif", "merged")
                                  for resv in entry.get("resv", [])]

    def wait_for_links(self, iif, *oifs):
        expected = iif and self.ns.ifindex(iif), \
            [(self.ns.ifindex(oif), None) for oif in oifs]
        wait_for(lambda: self.entry() and self.links() == expected,
                 f"state on {iif} and {oifs}")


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
def evidence_outlasts_a_restart():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.sends("out", LSP.path(DOWN, refresh=0.2))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN),
               LSP.resv(TAIL_HOP, DOWN, rate=9000))
    r.sends("out", LSP.error(DOWN, TAIL_HOP, sig.user_error(1, b"full"),
                             kind=rsvp.RESV_ERR, code=1))
    wait_for(lambda: r.entry() and "stopped" in r.evidence().says and
             r.evidence().error, "the silence, with no message to show it")
    before = vars(r.evidence())
    r.daemon.finish()
    Daemon(r.ns, LEARN)
    r.receives("in", LSP.path(HEAD_HOP, rate=1000))
    wait_for(lambda: rsvp.tspec(1000) in r.entry()["objects"], "the new Path")
    equal(vars(r.evidence()), before)
    contains(r.entry()["resv"][0]["objects"], rsvp.flowspec())


main()
