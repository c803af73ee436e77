#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a large table changes: early mode's queue, and the prefetch hook. See
lib.router for the network, and lib.large for how messages are kept waiting."""
import errno
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import large, rsvp, stress, wire
from lib.inet import FAMILIES
from lib.ktap import case, check, defer, equal, fixture, main, raises, \
    wait_for
from lib.large import BATCH, unfinished_poll
from lib.module import ALLOW, DENY, devices
from lib.netns import Netns, mac
from lib.router import Router, own


def large_router(family):
    r = Router(family)
    r.ns.forward()
    large.fill(r.module)
    r.module.configure(early=devices("down", "up", "side"))
    return r


_shared = fixture(large_router)


def shared(family=4):
    r = _shared(family)
    r.module.configure(enable=1, rate=0, default_action=ALLOW,
                       early=devices("down", "up", "side"), prefetch=devices())
    r.add_state()
    r.tap.packets()
    r.before = r.module.counters()
    return r


def moved(r):
    return r.module.moved(r.before)


def requests(r, numbers):
    return [r.packet(r.dreq(request_id=number)) for number in numbers]


def numbers_sent(r):
    return [rsvp.Message(packet.payload).request_id
            for packet in r.tap.packets()]


def in_one_poll(r, *packets, **how):
    with unfinished_poll(r) as receive:
        receive(*packets, **how)


def without_times(outcome):
    return outcome.moved, [
        (packet.device, packet.protocol, packet.src, packet.dst,
         rsvp.canonical(packet.payload)) for packet in outcome.sent]


@case(*((family, mode) for family in FAMILIES
        for mode in ("early", "prefetch")))
def answers_are_the_same(family, mode):
    """Every way through the responder, several times in one poll"""
    r = shared(family)
    opaque = rsvp.obj(rsvp.SESSION, 99, bytes(76))
    r.add_state(session=opaque)
    messages = [*stress.mixed_traffic(r), r.dreq(session=opaque)] * 2
    packets = [r.packet(message) for message in messages]
    r.module.configure(early=devices())
    usual = without_times(r.observe(r.inject, *packets))
    check(len(usual[1]) >= len(packets), "requests were not answered")
    r.module.configure(**{mode: devices("down")})
    equal(without_times(r.observe(in_one_poll, r, *packets)), usual)


@case(*FAMILIES)
def a_lone_request_waits_for_no_other(family):
    r = shared(family)
    sent = own(r.forwards(r.dreq()))
    equal(sent.data, r.response(arrival=sent.arrival))


@case(*FAMILIES)
def flushes_when_full_and_when_the_poll_ends(family):
    r = shared(family)
    with unfinished_poll(r) as receive:
        receive(*requests(r, range(BATCH - 1)))
        equal(moved(r), {})
        receive(*requests(r, range(BATCH - 1, 2 * BATCH + 3)))
        equal(moved(r), {"dreq_forwarded": 2 * BATCH})
    equal(numbers_sent(r), list(range(2 * BATCH + 3)))


@case
def a_small_table_is_answered_at_once_but_in_order():
    r = shared()
    large.fill(r.module)
    defer(large.fill, r.module)
    with unfinished_poll(r) as receive:
        receive(*requests(r, [0]))
        large.fill(r.module, large.PATHS - 1)
        receive(*requests(r, [1]))
        equal(moved(r), {})
    with unfinished_poll(r) as receive:
        receive(*requests(r, [2]))
        equal(moved(r), {"dreq_forwarded": 3})
    equal(numbers_sent(r), [0, 1, 2])


@case
def more_come_while_a_batch_is_served():
    r = shared()
    in_one_poll(r, *requests(r, range(BATCH)),
                meanwhile=requests(r, range(BATCH, 2 * BATCH + 3)))
    equal(moved(r), {"dreq_forwarded": 2 * BATCH, "queue_dropped": 3})
    equal(numbers_sent(r), list(range(2 * BATCH)))


@case
def one_comes_while_the_end_of_a_poll_is_served():
    r = shared()
    in_one_poll(r, *requests(r, [0]), meanwhile=requests(r, [1]))
    equal(numbers_sent(r), [0, 1])


@case(*FAMILIES)
def only_what_is_admitted_waits(family):
    r = shared(family)
    hello, signed = rsvp.message(rsvp.HELLO), r.dreq(rsvp.obj(4, 1, bytes(32)))
    unknown = r.dreq(rsvp.obj(100, 1))
    r.module.configure(rate=1, burst=1)
    with unfinished_poll(r) as receive:
        receive(*requests(r, [0, 1]),
                *map(r.packet, (unknown, hello, signed)),
                r.packet(r.dreq(request_id=2), dst=r.source))
        equal(moved(r), {"rate_limited": 1, "unknown_class": 1,
                         "passed_up": 2})
        equal(len(wire.drain(r.raw)), 2, "messages for a raw socket")
    equal(numbers_sent(r), [2, 0], "the transit packet, then the request")


@case
def state_and_routes_are_those_of_the_answer():
    r = shared()
    r.forwards(r.dreq())
    with unfinished_poll(r) as receive:
        receive(*requests(r, [0]))
        r.set_path(phop=r.side_neighbour, iif="side")
    equal([packet.device for packet in r.tap.packets()], ["side"])


@case
def policy_goes():
    r = shared()
    with unfinished_poll(r) as receive:
        receive(r.packet(r.dreq()),
                r.packet(r.midway(rsvp.route(4, [r.neighbour]), max_hops=2)))
        r.module.configure(default_action=DENY, early=devices())
    # The reply's way back is judged as it is sent.
    equal(moved(r), {"dreq_forwarded": 1, "policy_denied": 1})


@case("deleted", "moved")
def device_goes(how):
    """That returns only when nothing holds the device."""
    r = shared()
    r.ns.ip(f"link add name brief up address {mac(2)} type dummy")
    r.module.configure(early=devices("down", "brief"))
    with unfinished_poll(r) as receive:
        receive(*requests(r, [0]), device="brief")
        receive(*requests(r, [1]))
        r.ns.ip("link del dev brief" if how == "deleted" else
                f"link set dev brief netns {Netns('other').name}")
    equal(moved(r), {"queue_dropped": 1, "dreq_forwarded": 1})
    equal(numbers_sent(r), [1])


@case
def responder_goes():
    r = shared()
    large.stop_while_waiting(r, lambda: r.module.configure(enable=0))
    equal(moved(r), {"queue_dropped": 3})
    r.module.configure(enable=1)
    r.forwards(r.dreq())


@case
def namespace_goes():
    r = large_router(4)
    large.stop_while_waiting(r, r.ns.delete)
    wait_for(lambda: "down:" not in r.outside.proc("dev"), "the links to go")


@case
def prefetch_holds_nothing_and_keeps_the_firewall():
    r = shared()
    r.module.configure(early=devices(), prefetch=devices("down"))
    equal(r.module.config()["prefetch"], [{"name": "down"}])
    with unfinished_poll(r) as receive:
        receive(*requests(r, range(3)))
        equal(moved(r), {"dreq_forwarded": 3})
    equal(numbers_sent(r), [0, 1, 2])
    r.ns.nft("table inet wall { chain in { type filter hook input priority 0;"
             " meta l4proto 46 drop; }; }")
    defer(r.ns.nft, "delete table inet wall")
    equal(r.send(r.dreq()), ({}, [], []))


@case(*FAMILIES)
def prefetch_bears_any_length(family):
    r = shared(family)
    whole = r.dreq()
    packets = [r.packet(whole[:length]) for length in range(2, len(whole))]
    r.module.configure(early=devices(), prefetch=devices("down"))
    in_one_poll(r, *packets, *[r.packet(whole)] * 70)
    equal(moved(r), {"bad_length": len(packets), "dreq_forwarded": 70})


@case
def prefetch_has_hooks_only_where_and_while_it_is_on():
    r = shared()
    r.module.configure(early=devices())
    without = r.ns.hooks("down", "up")
    r.module.configure(prefetch=devices("down", "absent"))
    equal(r.ns.hooks("down", "up"), without + 1)
    r.module.configure(enable=0)
    equal(r.ns.hooks("down", "up"), 0)
    r.module.configure(enable=1, prefetch=devices())
    equal(r.ns.hooks("down", "up"), without)
    check("prefetch" not in r.module.config(), "an empty list is reported")


@case
def the_two_lists_share_one_limit():
    r = shared()
    names = [f"d{number}" for number in range(128)]
    r.module.configure(early=devices(*names[:100]),
                       prefetch=devices(*names[100:]))
    before = r.module.config()
    for change in ({"early": devices(*names[:101])},
                   {"early": devices(), "prefetch": devices(*names, "more")}):
        error = raises(OSError, r.module.configure, enable=0, **change)
        equal(error.errno, errno.E2BIG)
    equal(r.module.config(), before)


main()
