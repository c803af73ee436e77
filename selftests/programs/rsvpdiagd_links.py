#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Live learning on links that are labelled, unnumbered or made again, and the
evidence as time passes and the daemon is restarted, stalled or killed.

    outside in ------ in [router] out ------ out outside
"""
import json
import os
import signal
import socket
import struct
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, signalling as sig
from lib.daemon import Daemon, Injector
from lib.decode import pick
from lib.evidence import Evidence
from lib.ktap import case, check, contains, defer, equal, main, wait_for
from lib.learned import (DOWN, HEAD_HOP, HEAD_ID, LSP, NODE_ID, TAIL_HOP,
                         TAIL_ID, UP)
from lib.module import ALLOW, Module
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
    equal(vars(r.evidence()), before | {"caveats": {"resv_doubtful"}})
    contains(r.entry()["resv"][0]["objects"], rsvp.flowspec())


def restart(r):
    r.daemon.finish()
    r.daemon = Daemon(r.ns, LEARN)


@case
def refusal_outlasts_a_restart():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.sends("out", LSP.path(DOWN))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN))
    r.sends("out", LSP.error(DOWN, TAIL_HOP, kind=rsvp.RESV_ERR, code=1))
    wait_for(lambda: r.entry() and r.evidence().error, "the refusal")
    restart(r)
    r.receives("in", LSP.path(HEAD_HOP, rate=1000))
    wait_for(lambda: rsvp.tspec(1000) in r.entry()["objects"], "the new Path")
    equal((r.evidence().error, r.links()[1]),
          ((rsvp.RESV_ERR, DOWN, 1, True, True), []))


@case
def link_made_again_while_the_daemon_is_away():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN, first=sig.message_id(5)))
    r.wait_for_links("in", "out")
    r.daemon.finish()
    r.ns.ip("link delete dev out")
    r.make("out")
    Daemon(r.ns, LEARN)
    r.receives("out", sig.srefresh(TAIL_HOP, DOWN, sig.id_list(5)))
    wait_for(lambda: r.links()[1] == [(r.ns.ifindex("out"), None)] or
             "resv_doubtful" in r.evidence().caveats and
             "resv_unseen" in r.evidence().says, "the reservation, or doubt")


@case("renamed", "dropped")
def link_out_of_sight(how):
    """The Path that leaves by it is overdue long before the other expires."""
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.sends("out", LSP.path(DOWN, refresh=1))
    wait_for(lambda: r.entry() and r.entry()["refresh"] == 1, "the own Path")
    if how == "renamed":
        r.ns.ip("link set dev out down", "link set dev out name east up")
    else:
        check(r.daemon.reload("learn { interfaces = {in} }"))
    for rate in range(1000, 1006):
        time.sleep(0.5)
        r.receives("in", LSP.path(HEAD_HOP, rate=rate))
    wait_for(lambda: rsvp.tspec(1005) in r.entry()["objects"], "the last Path")
    equal((r.evidence().says & {"stopped", "unanswered"},
           "unconfirmed" in r.evidence().caveats), (set(), True))


@case
def state_outlasts_a_stall():
    """Its lifetime is 2.6 s, and only an Srefresh could bring it back."""
    r = Router()
    summary = sig.srefresh(HEAD_HOP, UP, sig.id_list(5))
    r.receives("in", LSP.path(HEAD_HOP, refresh=0.5, first=sig.message_id(5)))
    wait_for(r.entry, "the path")
    r.daemon.process.send_signal(signal.SIGSTOP)
    defer(r.daemon.process.send_signal, signal.SIGCONT)
    wait_for(lambda: r.receives("in", summary) or not r.entry(), "its expiry")
    r.daemon.process.send_signal(signal.SIGCONT)
    wait_for(lambda: r.receives("in", summary) or r.entry(), "the path again")


@case
def vrf_made_again():
    r = Router()
    make = "link add name red up type vrf table 9", "link set dev in master red"
    r.ns.ip(*make)
    r.ns.wait_until_up("in")
    wait_for(lambda: r.receives("in", LSP.path(HEAD_HOP)) or any(
        entry.get("vrf") for entry in r.module.dump()), "the path")
    r.ns.ip("link delete dev red", *make)
    wait_for(lambda: r.ns.ifindex("red") in [
        entry.get("vrf") for entry in r.module.dump()], "it in the new VRF")


@case
def trace_knows_of_a_dead_learner():
    r = Router()
    r.module.configure(enable=1, rate=0, default_action=ALLOW)

    def note():
        finding, = json.loads(r.ns.run(
            f"rsvptrace -j -E session {NODE_ID} sender {HEAD_ID}",
            status=1).stdout)["findings"]
        return finding["text"]

    wait_for(lambda: "not watched for long enough" in note(), "a heartbeat")
    r.daemon.process.kill()
    wait_for(lambda: "its learner is not running" in note(), "it to age")
    check(Daemon(r.ns, LEARN).reload("responder { enable = on }"))
    contains(note(), "has no path state")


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
