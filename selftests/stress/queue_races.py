#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Early mode's queue under a flood, behind a real NAPI poll.

    rsvpstress --- down [router] up        see lib.router
"""
import contextlib
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, large, stress, wire
from lib.ktap import case, defer, equal, fixture, main, skip, wait_for
from lib.module import devices

SWITCH = "/sys/devices/system/cpu/cpu1/online"


@fixture
def router():
    r = stress.router(4)
    r.ns.forward()
    large.fill(r.module)
    r.module.configure(early=devices("down"))
    return r


def flood(r, packets, threaded):
    wire.receive_by_napi(r.outside, r.ns, "down", threaded)
    run = stress.Run(r.outside, "flood", packets)
    stress.wait_for_more(r.module, "dreq_forwarded")
    return run


def forwarded(ns):
    names, values = ns.proc("snmp").splitlines()[:2]
    return int(values.split()[names.split().index("ForwDatagrams")])


@contextlib.contextmanager
def all_accounted_for(r):
    """Each packet that the router receives is a verdict, or is forwarded. The
    sender cannot tell how many those are, as a NAPI ring may overflow."""
    def handled():
        return stress.verdicts(r.module.counters()) + forwarded(r.ns)

    def received():
        return int(r.ns.nft("list table netdev count").split(
            "packets ")[1].split()[0])

    before = handled()
    r.ns.nft("""table netdev count { chain in {
        type filter hook ingress device down priority 0
        ip protocol { 17, 46 } counter; }; }""")
    defer(r.ns.nft, "delete table netdev count")
    yield
    wait_for(lambda: handled() - before == received(), "every packet")


@case(False, True)
def transit_gets_through_a_flood(threaded):
    r = router()
    enough = forwarded(r.ns) + stress.scaled(50, 5)
    with all_accounted_for(r):
        run = flood(r, [r.packet(r.dreq())] * 63 + [
            r.packet(bytes(8), dst=r.source, protocol=inet.UDP)], threaded)
        wait_for(lambda: forwarded(r.ns) > enough, "transit packets")
        run.finish()


@case(False, True)
def the_responder_comes_and_goes(threaded):
    r = router()
    run = flood(r, [r.packet(data) for data in stress.mixed_traffic(r)],
                threaded)
    defer(r.module.configure, early=devices("down"))
    for turn in range(stress.scaled(8, 2)):
        r.module.configure(enable=0)
        while_off = r.module.counters()
        r.module.configure(rate=0)
        equal(r.module.moved(while_off), {}, "counters while it is off")
        r.module.configure(enable=1, early=devices(*["down"] * (turn % 2)))
        stress.wait_for_more(r.module, "dreq_forwarded")
    run.finish()


def switch_cpu(on):
    with open(SWITCH, "w") as file:
        file.write(f"{on:d}")


def need_spare_cpu():
    """Taking one down would disturb a machine that is not the test's own."""
    if "RSVP_VM_KERNEL" not in os.environ or not os.path.exists(SWITCH):
        skip("no CPU may be taken down")
    defer(switch_cpu, True)


@case
def cpu_goes_under_a_flood():
    need_spare_cpu()
    r = router()
    with all_accounted_for(r):
        run = flood(r, [r.packet(r.dreq())], threaded=False)
        for _ in range(stress.repeats(20, 2)):
            os.sched_setaffinity(run.process.pid, [1])
            stress.wait_for_more(r.module, "dreq_forwarded")
            switch_cpu(False)
            switch_cpu(True)
        run.finish()


@case
def cpu_goes_while_requests_wait():
    need_spare_cpu()
    r = router()
    defer(os.sched_setaffinity, 0, os.sched_getaffinity(0))
    before = r.module.counters()
    for comes_back in False, True:
        with large.unfinished_poll(r) as receive:
            os.sched_setaffinity(0, [1])
            receive(*[r.packet(r.dreq())] * 3)
            os.sched_setaffinity(0, [0])
            switch_cpu(False)
            switch_cpu(comes_back)
            equal(r.module.moved(before), {})
        equal(r.module.moved(before), {"dreq_forwarded": 3})
        before = r.module.counters()
        switch_cpu(True)


main()
