#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""One packet interrupts another on the same CPU, or leads back into the hook.

    low priority  --- tun0 [router] out        Writing to a tun device runs the
    high priority --- tun1                     receive path in the writer, as a
                                               card's interrupt thread does.

Only an RT kernel lets the first three cases preempt inside the module.
"""
import fcntl
import os
import socket
import struct
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, large, rsvp, stress, wire
from lib.ktap import between, case, check, defer, equal, main, note
from lib.module import Module, devices
from lib.netns import Netns, mac

SECONDS = 8 if "PREEMPT_RT" in os.uname().version else 1
TUNSETIFF, IFF_TUN_NO_PI = 0x400454ca, 0x1001
ROUTER, PEER, NOWHERE = "198.18.0.2", "198.18.0.1", "198.18.7.1"
SENDER = rsvp.sender("198.18.2.2")
PORT = 40000


def open_tun(ns, name):
    with ns:
        fd = os.open("/dev/net/tun", os.O_RDWR)
    defer(os.close, fd)
    fcntl.ioctl(fd, TUNSETIFF, struct.pack("16sH22x", name, IFF_TUN_NO_PI))
    return fd


def router():
    ns = Netns("router")
    if not os.path.exists("/dev/net/tun"):
        host.run("modprobe tun")
    tuns = open_tun(ns, b"tun0"), open_tun(ns, b"tun1")
    ns.ip("link set tun0 up", "link set tun1 up", "link add out up type dummy",
          f"address add {ROUTER}/24 dev out")
    module = Module(ns)
    module.configure(enable=1, rate=0, total_rate=10 ** 8)
    module.call("path_add", session=rsvp.session(PEER, 1), sender=SENDER)
    return module, tuns


def dreq(session_port=1, requester=PEER, port=PORT):
    return rsvp.message(
        rsvp.DREQ, rsvp.session(PEER, session_port), rsvp.hop(PEER),
        rsvp.diagnostic(ROUTER, SENDER, rsvp.filter_spec(requester, port)))


def write_until(end, fd, message, pause):
    packet, sent = inet.ip(PEER, ROUTER, message), 0
    while time.monotonic() < end:
        if pause:
            time.sleep(pause)
        os.write(fd, packet)
        sent += 1
    return sent


def race(tuns, low, high):
    """Return how many of each were sent."""
    defer(os.sched_setaffinity, 0, os.sched_getaffinity(0))
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    end = time.monotonic() + SECONDS
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(50))
            os.write(writer, b"%d" % write_until(
                end, tuns[1], high, stress.scaled(0.001, 0.02)))
        finally:
            os._exit(0)
    os.close(writer)
    sent = write_until(end, tuns[0], low, 0)
    os.waitpid(child, 0)
    with open(reader) as pipe:
        counts = sent, int(pipe.read())
    note(f"{counts} requests")
    return counts


@case
def key():
    """One session has state and the other has none."""
    module, tuns = router()
    low, high = race(tuns, dreq(1), dreq(2))
    equal(module.counters(),
          {"dreq_answered": low + high, "no_path_state": high})


@case
def queue():
    """One request comes while the other's batch is being served."""
    module, tuns = router()
    large.fill(module)
    module.configure(early=devices("tun0", "tun1"))
    low, high = race(tuns, dreq(1), dreq(2))
    counters = stress.account(module, low + high)
    dropped = counters.get("queue_dropped", 0)
    between(counters["no_path_state"], high - dropped, high)


def cache_slot(address, port):
    """As rsvp_route_slot() has it"""
    word, = struct.unpack("=I", inet.pack(address))
    return ((word + socket.htons(port)) * 0x61C88647 & 0xffffffff) >> 25


@case
def route():
    """Two requesters share a slot of the cache, and one has no route."""
    module, tuns = router()
    port = next(port for port in range(PORT, 65536)
                if cache_slot(NOWHERE, port) == cache_slot(PEER, PORT))
    low, high = race(tuns, dreq(), dreq(1, NOWHERE, port))
    equal(module.counters(), {"dreq_answered": low, "no_route": high})


def join_by_veth(ns):
    ns.ip(f"link add name a address {mac(1)} type veth "
          f"peer name b address {mac(1)}")


def join_by_mirred(ns):
    """tc may hand the packet over within the call that sends it."""
    ns.ip(*(f"link add name {name} address {mac(1)} type dummy"
            for name in "ab"))
    ns.run("tc -batch -", input="".join(
        f"qdisc add dev {near} clsact\nfilter add dev {near} egress protocol "
        f"ip matchall action mirred ingress redirect dev {far}\n"
        for near, far in ("ab", "ba")))


class Ring:
    """The VRFs red and blue of one router, joined by the devices a and b"""

    def __init__(self, join):
        self.ns = Netns("ring")
        self.module = Module(self.ns)
        self.module.configure(enable=1, rate=0, total_rate=0)
        self.ns.forward()
        join(self.ns)
        for vrf, table, device, own, other in (
                ("red", 10, "a", ROUTER, PEER),
                ("blue", 20, "b", PEER, ROUTER)):
            self.ns.queue(
                f"link add name {vrf} up type vrf table {table}",
                f"link set dev {device} up arp off vrf {vrf}",
                f"address add {own}/24 dev {device}",
                f"route add default via {other} table {table} onlink "
                f"dev {device}")
        self.ns.ip("rule add priority 2000 table local", "rule del priority 0")

    def set_path(self, vrf, phop):
        self.module.call("path_add", session=rsvp.session(PEER, 1), phop=phop,
                         sender=SENDER, vrf=vrf and self.ns.ifindex(vrf))

    def socket(self, vrf, *args):
        sock = self.ns.socket(socket.AF_INET, *args)
        if vrf:
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE,
                            vrf.encode())
        return sock

    def send(self, vrf, destination):
        with wire.Quiet(links=600):
            self.socket(vrf, socket.SOCK_RAW, inet.RSVP).sendto(
                dreq(requester=ROUTER), (destination, 0))


@case("lo", "vrf", "veth")
def reentry(way):
    """Previous hops that loop keep a request in one router for 255 hops."""
    ring, vrf = Ring(join_by_veth), None if way == "lo" else "red"
    if way == "lo":
        ring.ns.ip(f"address add {ROUTER} dev lo")
    ring.set_path(vrf, PEER if way == "veth" else ROUTER)
    ring.set_path("blue", ROUTER)
    replies = ring.socket(vrf, socket.SOCK_DGRAM)
    replies.bind(("", PORT))
    ring.send(vrf, ROUTER)
    equal(sum(len(rsvp.Message(data).responses)
              for data, _ in wire.drain(replies)), 255, "responses")


@case
def loop_through_tc_ends():
    """tc's guard on the depth of calls may cut it. Its count in the buffer
    does not, as each answer is a new packet: then the hop count ends it."""
    host.need_program("tc")
    ring = Ring(join_by_mirred)
    ring.set_path("red", PEER)
    ring.set_path("blue", ROUTER)
    ring.send("blue", ROUTER)
    counters = ring.module.counters()
    note(counters)
    turns = counters["dreq_forwarded"] + counters.get("dreq_answered", 0)
    check(turns == 255 or "send_failed" in counters, f"{turns} turns")


main()
