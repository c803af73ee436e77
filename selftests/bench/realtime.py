#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Time packets at native speed, in "vm/uml"; see docs/performance.md.

    rsvp_bench.ko --> down [router] up -->    both are dummy devices

A kind of packet is named MODE/PATHS/PACKET/POLL/DELIVERY. BENCH_ONLY and
BENCH_EXCEPT hold globs that choose among them. A round times every kind once,
and a figure is the best round, in nanoseconds a packet.
"""
import fnmatch
import functools
import itertools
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
from testbed import V4, V6, Router

COUNT = 128_000
ROUNDS = int(os.environ.get("BENCH_ROUNDS", 20))
ONLY = os.environ.get("BENCH_ONLY", "*").split()
EXCEPT = os.environ.get("BENCH_EXCEPT", "").split()
SMALL, LARGE, HUGE = 1000, 100_000, 1_000_000
FORWARDED = "dreq_forwarded"
GENERATOR = "/proc/rsvp_bench"
# What rsvptrace asks of a session that is not an LSP
USUAL_SELECT = rsvp.select((12, 0), (8, 0), (9, 0), (10, 0), (253, 1), (16, 0),
                           (19, 0), (207, 0))


def request(family, *objects, src=None, **fields):
    return inet.ip(src or family.requester, family.down,
                   family.message(rsvp.DREQ, *objects, **fields))


def transit(family, protocol=inet.UDP):
    """It holds a request, so that the generator does the same work."""
    return inet.ip(family.requester, family.far, family.message(rsvp.DREQ),
                   protocol)


# name: (the packet, the counter that it moves). A request for another node is
# cheaper to forward than UDP, for which the stack seeks a socket.
PACKETS = {
    "passing4": (transit(V4, inet.RSVP), None),
    "passing6": (transit(V6, inet.RSVP), None),
    "udp4": (transit(V4), None),
    "udp6": (transit(V6), None),
    "dreq4": (request(V4), FORWARDED),
    "dreq6": (request(V6), FORWARDED),
    "select4": (request(V4, USUAL_SELECT), FORWARDED),
    "tenth4": (request(V4, *[V4.response()] * 9, hop_count=9), FORWARDED),
    "last4": (request(V4, max_hops=1), "dreq_answered"),
    "refused4": (request(V4, src=V4.address(100, 1)), "policy_denied"),
}
# name: (packets of the kind, packets in all). The rest are udp4.
POLLS = {"full": (64, 64), "63": (63, 64), "8": (8, 64), "1": (1, 64),
         "alone": (1, 1)}
# name: packets in a list. Drivers that use GRO make lists of eight.
DELIVERIES = {"singly": 0, "lists": 8}

REQUESTS = "default prefetch early"
# Each row stands for every combination of its modes, paths, packets and polls.
KINDS = (
    ("off", [SMALL], "passing4 passing6 udp4 udp6", "full"),
    ("off", [SMALL], "passing4", "alone"),
    (f"{REQUESTS} tap sockets", [SMALL], "udp4 udp6", "full"),
    ("default early", [SMALL], "dreq6 select4 tenth4 last4 refused4", "full"),
    ("default early", [SMALL], "dreq4", "full 63 8 1 alone"),
    (REQUESTS, [LARGE], "dreq4 dreq6", "full"),
    (REQUESTS, [HUGE], "dreq4", "full 63 8 1 alone"),
)


class DummyRouter(Router):
    def __init__(self, paths):
        ns = netns.Netns("router")
        for device in "down", "up":
            ns.queue(f"link add name {device} up address {netns.mac(2)} "
                     "type dummy")
        super().__init__(ns)
        self.module.sock.settimeout(None)
        self.paths = {V4: paths, V6: SMALL if paths == HUGE else paths}
        for family, count in self.paths.items():
            self.fill(family, count)

    def sent(self):
        table = self.router.proc("dev")
        return sum(int(table.split(f" {device}:")[1].split()[9])
                   for device in ("down", "up"))

    @functools.cached_property
    def daemon(self):
        return Daemon(self.router, "")

    def switch(self, mode, on):
        """A netdev hook anywhere enables a branch for every device, so no mode
        may be left on while plain forwarding is timed."""
        if mode == "off":
            self.module.configure(enable=int(not on))
        elif mode in ("early", "prefetch"):
            self.module.configure(**{mode: devices(*["down"] * on)})
        elif mode in ("tap", "sockets"):
            check(self.daemon.reload(on * (
                "learn { interfaces = {down, up}  "
                f"packet-sockets = {mode == 'sockets'} }}")))


def describe(router, packet, poll, delivery):
    """The generator's struct run"""
    family = V4 if packet[0] >> 4 == 4 else V6
    frame = inet.ethernet(packet)
    filler = inet.ethernet(PACKETS["udp4"][0]).ljust(len(frame), b"\0")
    session = frame.index(family.session)
    subjects, length = POLLS[poll]
    return struct.pack(
        "=IIIHHHHHH", router.router.ifindex("down"), COUNT // length,
        router.paths[family], session + len(family.session) - 8, session - 6,
        length, subjects, DELIVERIES[delivery], len(frame)) + frame + filler


def time_packets(router, name, poll, delivery):
    packet, counter = PACKETS[name]
    run = describe(router, packet, poll, delivery)
    counters, sent = router.module.counters(), router.sent()
    with router.router, open(GENERATOR, "wb", buffering=0) as generator:
        start = time.monotonic_ns()
        generator.write(run)
        took = time.monotonic_ns() - start
    subjects, length = POLLS[poll]
    equal(router.module.moved(counters),
          {counter: COUNT * subjects // length} if counter else {}, "counters")
    # The router may send a few packets of its own.
    equal(round((router.sent() - sent) / COUNT, 3),
          counter != "policy_denied", "sent")
    return took / COUNT


def name_of(kind):
    return "/".join(map(str, kind))


def matches(kind, globs):
    return any(fnmatch.fnmatch(name_of(kind), glob) for glob in globs)


def chosen_kinds():
    """Grouped by mode and paths"""
    groups = {}
    for modes, paths, packets, polls in KINDS:
        for kind in itertools.product(modes.split(), paths, packets.split(),
                                      polls.split(), DELIVERIES):
            if matches(kind, ONLY) and not matches(kind, EXCEPT):
                groups.setdefault(kind[:2], []).append(kind)
    return groups


def one_round(routers, groups):
    times = {}
    for (mode, paths), kinds in groups.items():
        routers[paths].switch(mode, True)
        times |= {name_of(kind): time_packets(routers[paths], *kind[2:])
                  for kind in kinds}
        routers[paths].switch(mode, False)
    return times


@case
def interleaved():
    groups = chosen_kinds()
    routers = {paths: DummyRouter(paths)
               for paths in sorted({paths for _, paths in groups})}
    rounds = [one_round(routers, groups) for _ in range(ROUNDS)]
    for name in rounds[0]:
        record(name, round(min(times[name] for times in rounds), 1))


ktap.main(host.need_root,
          lambda: os.path.exists(GENERATOR) or skip("no generator is loaded"))
