#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Time packets at native speed, in "vm/uml"; see docs/performance.md.

    rsvp_bench.ko --> down [router] up -->    both are dummy devices

Each kind of packet has a router of its own, set up for it. A round times every
kind once, and a figure is the best round, in nanoseconds a packet.
"""
import os
import struct
import sys
import time

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from figures import record
from lib import host, inet, ktap, netns, rsvp
from lib.daemon import Daemon
from lib.ktap import case, equal, skip
from lib.module import devices
from testbed import NOBODY, V4, V6, Router

COUNT = 128_000
ROUNDS = int(os.environ.get("BENCH_ROUNDS", 20))
SMALL = 1000
FORWARDED = "dreq_forwarded"
GENERATOR = "/proc/rsvp_bench"
# What rsvptrace asks of a session that is not an LSP
USUAL_SELECT = rsvp.select((12, 0), (8, 0), (9, 0), (10, 0), (253, 1), (16, 0),
                           (19, 0), (207, 0))


class DummyRouter(Router):
    def __init__(self, paths=SMALL, **settings):
        ns = netns.Netns("router")
        for device in "down", "up":
            ns.queue(f"link add name {device} up address {netns.mac(2)} "
                     "type dummy")
        super().__init__(ns)
        self.configure(**settings)
        self.fill(V4, paths)
        self.fill(V6, SMALL)
        self.paths = paths

    def sent(self):
        return int(self.router.proc("dev").split(" up:")[1].split()[9])


class Kind:
    """Frames that each move counter, if any, and leave unless refused"""

    def __init__(self, router, packet, counter=None, to=netns.mac(2)):
        self.router, self.counter = router, counter
        self.leaves = counter in (None, FORWARDED) and to != NOBODY
        family = V4 if packet[0] >> 4 == 4 else V6
        frame = inet.ethernet(packet, to)
        session = frame.index(family.session)
        self.run = struct.pack(
            "=IIIHH", router.router.ifindex("down"), COUNT,
            router.paths if family == V4 else SMALL,
            session + len(family.session) - 8, session - 6) + frame

    def time(self):
        router = self.router
        counters, sent = router.module.counters(), router.sent()
        with router.router, open(GENERATOR, "wb", buffering=0) as generator:
            start = time.monotonic_ns()
            generator.write(self.run)
            took = time.monotonic_ns() - start
        equal(router.module.moved(counters),
              {self.counter: COUNT} if self.counter else {}, "counters")
        # The router may send a few packets of its own.
        equal(round((router.sent() - sent) / COUNT, 3), self.leaves, "share sent")
        return took / COUNT


def request(family, *objects, src=None):
    return inet.ip(src or family.requester, family.down,
                   family.message(rsvp.DREQ, *objects))


def transit(family):
    """UDP that holds a request, so that the generator does the same work"""
    return inet.ip(family.requester, family.far, family.message(rsvp.DREQ),
                   inet.UDP)


def measure(kinds):
    wanted = os.environ.get("BENCH_ONLY", " ".join(kinds)).split()
    rounds = [{name: kinds[name].time() for name in kinds if name in wanted}
              for _ in range(ROUNDS)]
    for name in rounds[0]:
        record(name, round(min(times[name] for times in rounds), 1))


def for_each_family(name, router, packet_of, counter=None):
    return {name.format(family.number): Kind(router, packet_of(family), counter)
            for family in (V4, V6)}


def requests(name, router):
    denied = request(V4, src=V4.address(100, 1))
    return for_each_family(name + "{}", router, request, FORWARDED) | {
        f"{name}4_usual_select": Kind(router, request(V4, USUAL_SELECT),
                                      FORWARDED),
        f"{name}4_refused": Kind(router, denied, "policy_denied")}


def plain(suffix=""):
    """Hooks turn on branches for all devices, so this is timed with each set."""
    return for_each_family("forward{}" + suffix, DummyRouter(enable=0), transit)


@case
def default_mode():
    usual = DummyRouter()
    measure(plain() | requests("dreq", usual) |
            for_each_family("transit{}", usual, transit) |
            {"other_host": Kind(usual, transit(V4), to=NOBODY)})


@case
def early_mode():
    early = DummyRouter(early=devices("down"))
    measure(plain("_beside_early") | requests("early", early) |
            for_each_family("early_transit{}", early, transit))


@case("tap", "sockets")
def learning(way):
    router = DummyRouter()
    Daemon(router.router, "learn { interfaces = {down, up}  "
           f"packet-sockets = {way == 'sockets'} }}")
    measure(plain(f"_beside_{way}") |
            for_each_family("learning{}_" + way, router, transit))


@case(100_000, 1_000_000)
def large_table(paths):
    router = DummyRouter(paths)
    time.sleep(2)  # for the hash table's worker
    measure(plain(f"_beside_{paths}") |
            {f"dreq4_{paths}": Kind(router, request(V4), FORWARDED)})


ktap.main(host.need_root,
          lambda: os.path.exists(GENERATOR) or skip("no generator is loaded"))
