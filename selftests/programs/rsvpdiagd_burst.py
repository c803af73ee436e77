#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A neighbour restarts and sends all its Paths back to back, and the ways in
which rsvpdiagd gets its packets.

    outside in ------ in [router]
"""
import os
import signal
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, signalling as sig
from lib.daemon import Daemon, Injector, counted, packet_sockets
from lib.ktap import PATIENCE, case, check, equal, main, skip, wait_for
from lib.learned import HEAD_HOP, HEAD_ID, TAIL_ID, UP
from lib.module import Module
from lib.netns import Netns, mac, veth

AT_LENGTH = bool(os.getenv("RSVP_AT_LENGTH"))
# Even the smaller overflows a buffer of the usual size.
MANY = 50_000 if AT_LENGTH else 12_000


class Router:
    def __init__(self, settings=""):
        self.ns, outside = Netns("router"), Netns("outside")
        veth(self.ns, "in", outside, "in")
        self.ns.ip(f"address add {UP}/25 dev in")
        outside.ip()
        self.ns.wait_until_up("in")
        self.module = Module(self.ns)
        self.injector = Injector(outside, "in", mac(1))
        self.daemon = Daemon(self.ns, self.config(settings))

    @staticmethod
    def config(settings):
        return f"learn {{ interfaces = in  {settings} }}"

    def receive(self, count, first=0):
        session = rsvp.te_session(TAIL_ID, 0, HEAD_ID)
        packet = bytearray(sig.Flow(session, rsvp.te_sender(HEAD_ID, 1)).path(
            HEAD_HOP, refresh=600))
        at = packet.index(session)
        packet[at - 6:at - 4] = bytes(2)  # no checksum
        for tunnel in range(first, first + count):
            struct.pack_into("!H", packet, at + 10, tunnel)
            self.injector.send(packet)

    def receive_unread(self, count):
        """The worst case: it gets no CPU until the burst is over."""
        self.daemon.process.send_signal(signal.SIGSTOP)
        self.receive(count)
        self.daemon.process.send_signal(signal.SIGCONT)

    def wait_for_paths(self, count):
        wait_for(lambda: self.module.call("stats_get")["paths"] == count,
                 f"{count} paths", 15 * PATIENCE)


@case("off", *["on"] * AT_LENGTH)
def all_arrive(by_sockets):
    r = Router(f"packet-sockets = {by_sockets}")
    r.receive_unread(MANY)
    r.wait_for_paths(MANY)
    equal(counted(r.daemon.finish(), "capture_lost"), 0)


@case
def what_does_not_fit_is_counted():
    r = Router("limit = 300")
    r.receive_unread(400)
    r.wait_for_paths(300)
    r.receive(400)
    r.injector.send(inet.ip(HEAD_HOP, UP, rsvp.message(rsvp.PATH, cksum=1)))
    r.daemon.wait_for_output("checksum")
    equal(counted(r.daemon.finish(), "over_limit"), 100)


@case
def no_packet_socket_unless_asked_for():
    r = Router()
    for number, (settings, sockets) in enumerate((
            ("", 0), ("packet-sockets = on", 1), ("", 0)), 1):
        check(r.daemon.reload(r.config(settings)))
        r.receive(1, number)
        r.wait_for_paths(number)
        equal(packet_sockets(r.ns), sockets, settings)


@case
def packet_sockets_while_an_ifb_is_up():
    r = Router()
    if r.ns.run("ip link add shaper type ifb", status=None).returncode:
        skip("this kernel has no ifb")
    r.receive(1)
    r.wait_for_paths(1)
    equal(packet_sockets(r.ns), 0, "sockets while it is down")
    r.ns.ip("link set shaper up")
    r.daemon.wait_for_output("shaper is up")
    r.ns.run("tc -batch -", input="qdisc add dev in ingress\n"
             "filter add dev in ingress matchall "
             "action mirred egress redirect dev shaper\n")
    r.receive(1, 1)
    r.wait_for_paths(2)

    # This one still waits in the packet socket when that is given up.
    r.daemon.process.send_signal(signal.SIGSTOP)
    r.receive(1, 2)
    r.ns.run("tc qdisc del dev in ingress")
    r.ns.ip("link set shaper down")
    r.daemon.process.send_signal(signal.SIGCONT)
    r.daemon.wait_for_output("tap again")
    r.receive(1, 3)
    r.wait_for_paths(4)
    equal(packet_sockets(r.ns), 0, "sockets afterwards")


main()
