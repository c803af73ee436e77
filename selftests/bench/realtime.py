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
from lib.ktap import case, check, equal, skip
from lib.module import devices
from testbed import NOBODY, V4, V6, Router

COUNT = 128_000
ROUNDS = int(os.environ.get("BENCH_ROUNDS", 60))
ONLY = set(os.environ.get("BENCH_ONLY", "").split())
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
        equal(round((router.sent() - sent) / COUNT, 3), self.leaves, "sent")
        return took / COUNT


def request(family, *objects, src=None):
    return inet.ip(src or family.requester, family.down,
                   family.message(rsvp.DREQ, *objects))


def transit(family, protocol=inet.UDP):
    """It holds a request, so that the generator does the same work."""
    return inet.ip(family.requester, family.far, family.message(rsvp.DREQ),
                   protocol)


def passing_request(family):
    """Cheaper to forward than UDP, for which the stack seeks a socket"""
    return transit(family, inet.RSVP)


def for_each_family(name, router, packet_of, counter=None):
    return {name.format(family.number):
            Kind(router, packet_of(family), counter)
            for family in (V4, V6)}


def requests(name, router):
    denied = request(V4, src=V4.address(100, 1))
    return for_each_family(name + "{}", router, request, FORWARDED) | {
        f"{name}4_usual_select": Kind(router, request(V4, USUAL_SELECT),
                                      FORWARDED),
        f"{name}4_refused": Kind(router, denied, "policy_denied")}


# A group is its kinds, and a function that turns their feature on or off. A
# netdev hook anywhere enables a branch for every device, so none may be left
# on while plain forwarding is timed.

def default_mode():
    plain, usual = DummyRouter(enable=0), DummyRouter()
    return (for_each_family("forward{}", plain, passing_request) |
            for_each_family("udp{}", plain, transit) |
            requests("dreq", usual) |
            for_each_family("transit{}", usual, transit) |
            {"other_host": Kind(usual, transit(V4), to=NOBODY)}), bool


def early_mode():
    router = DummyRouter()
    return (requests("early", router) |
            for_each_family("early_transit{}", router, transit),
            lambda on: router.module.configure(early=devices(*["down"] * on)))


def learning():
    router = DummyRouter()
    daemon = Daemon(router.router, "")

    def group(way):
        config = "learn { interfaces = {down, up}  " \
            f"packet-sockets = {way == 'sockets'} }}"
        return (for_each_family("learning{}_" + way, router, transit),
                lambda on: check(daemon.reload(config * on)))

    return group("tap"), group("sockets")


def large_table(paths):
    return {f"dreq4_{paths}": Kind(DummyRouter(paths), request(V4),
                                   FORWARDED)}, bool


def one_round(groups):
    times = {}
    for kinds, switch in groups:
        switch(True)
        times |= {name: kind.time() for name, kind in kinds.items()
                  if not ONLY or name in ONLY}
        switch(False)
    return times


@case
def interleaved():
    groups = [default_mode(), early_mode(), *learning(), *(
        large_table(paths) for paths in (100_000, 1_000_000)
        if not ONLY or f"dreq4_{paths}" in ONLY)]
    groups = [group for group in groups if not ONLY or ONLY & group[0].keys()]
    rounds = [one_round(groups) for _ in range(ROUNDS)]
    for name in rounds[0]:
        record(name, round(min(times[name] for times in rounds), 1))


ktap.main(host.need_root,
          lambda: os.path.exists(GENERATOR) or skip("no generator is loaded"))
