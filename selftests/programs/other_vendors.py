#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Traces beside routers that lack the module or RSVP, and across links that
are down. The network is lib/mpls.py's, so hop 1 is the tail and hop 4 the
head."""
import contextlib
import itertools
import os
import socket
import sys
import threading

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import inet, mpls, rsvp, signalling as sig
from lib.decode import pick
from lib.ktap import (case, check, contains, defer, equal, fixture, main,
                      wait_for)
from lib.lsp import FIRST, HEAD, SECOND, TAIL, addresses
from lib.mpls import lower, upper

HASTY = "-t 0.4 -r 0"
EVERYONE = {4: "--skip 0.0.0.0/0", 6: "--skip ::/0"}


class Lsp(mpls.Lsp):
    def __init__(self, network, name, routes=(), **options):
        super().__init__(network, name, routes=routes, **options)
        self.program()
        self.signal()
        wait_for(lambda: self.entry(HEAD).get("resv"), "the reservation")

    @contextlib.contextmanager
    def head_refreshing(self):
        done = threading.Event()

        def refresh():
            while not done.wait(self.refresh / 2):
                self.send_path(HEAD)

        threading.Thread(target=refresh, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def cause(self, options=""):
        return self.trace(f"-j {HASTY} {options}")["cause"] or {"kind": None}

    def await_cause(self, kind, options=""):
        def named():
            cause = self.cause(options)
            return cause["kind"] == kind and cause
        return wait_for(named, kind, timeout=60)

    def outage(self, options=""):
        return self.trace(f"-j {HASTY} --history {options}")["outages"][-1]

    def verdict(self, options="", status=0):
        return self.trace(f"--check {HASTY} {options}", status)


@fixture
def shared():
    return mpls.Network()


def without_module(*routers):
    network = shared()
    for router in routers:
        network.modules[router].configure(enable=0)
        defer(network.modules[router].configure, enable=1)
    return network


def severities(result):
    return [pick(item, "kind", "hop", "severity")
            for item in result["findings"] if item["kind"] != "mtu"]


def notes(*hops):
    return [("silent-hop", hop, "note") for hop in hops]


@case
def silent_router_is_judged_by_its_neighbours():
    lsp = Lsp(without_module(SECOND), "vouched")
    result = lsp.trace(f"-j {HASTY}", 0)
    equal((result["cause"], severities(result)), (None, notes(2)))
    check(lsp.ping())


@case("recorded", "explicit")
def two_in_a_row_are_two_hops(source):
    is_recorded = source == "recorded"
    lsp = Lsp(without_module(FIRST, SECOND), f"two-{source}",
              [sig.RECORD_ROUTE if is_recorded else sig.EXPLICIT_ROUTE])
    result = lsp.trace(f"-j {HASTY}", 0)
    equal([hop["hop"] for hop in result["hops"]], [1, 4])
    equal([(*pick(gap, "first", "address", "listed_as", "source",
                  "second_hand"), gap.get("in_label"))
           for gap in result["gaps"]],
          [(number, address, lower(router), f"{source}-route", True,
            lsp.labels[router] if is_recorded else None)
           for number, address, router in ((2, upper(SECOND), SECOND),
                                           (3, lower(FIRST), FIRST))])
    equal(severities(result), notes(2, 3))


@case
def router_between_two_silent_ones_is_asked():
    lsp = Lsp(without_module(FIRST, TAIL), "between", [sig.RECORD_ROUTE])
    result = lsp.trace(
        f"-j --skip {lsp.tail} --skip {upper(FIRST)} --skip {lower(FIRST)}", 0)
    equal([hop["hop"] for hop in result["hops"]], [2, 4])
    equal(severities(result), notes(1, 3))


@case
def skipped_router_gets_no_request():
    network = without_module(SECOND)
    lsp = Lsp(network, "skipped", [sig.RECORD_ROUTE])
    defer(lsp.tear)
    listener = network.routers[SECOND].socket(
        socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
    listener.setblocking(False)

    def requests(options):
        network.routers[HEAD].run(f"rsvptrace {options} name skipped",
                                  status=None)
        count = 0
        while True:
            try:
                count += inet.Packet(listener.recv(2048)).payload[1] == \
                    rsvp.DREQ
            except BlockingIOError:
                return count

    contains(lsp.verdict(f"--skip {upper(SECOND)}"), "RSVP OK")
    for sweep, end in itertools.product(("", "--all"), (upper, lower)):
        equal(requests(f"{sweep} --skip 192.0.2.0/24 --skip {end(SECOND)}"),
              0, f"{sweep} {end.__name__}")
    check(requests(f"{HASTY} -E"), "it is asked without --skip")


@case(4, 6)
def head_end_alone(family):
    lsp = Lsp(without_module(FIRST, SECOND, TAIL), f"alone-{family}",
              [sig.RECORD_ROUTE], family=family)
    text = " ".join(lsp.trace(EVERYONE[family], 0).split())
    for router in FIRST, SECOND:
        contains(text, f"{lower(router, family)} (skipped; second-hand, from "
                 f"the recorded route, incoming label {lsp.labels[router]})")
    contains(lsp.verdict(EVERYONE[family]), "RSVP OK")

    culprit = lower(SECOND, family)
    lsp.network.send(FIRST, "down", lsp.flow.error(
        lower(FIRST, family), upper(HEAD, family), code=24, value=5,
        node=culprit))
    lsp.network.send(FIRST, "down", lsp.flow.resv_tear(
        lower(FIRST, family), upper(HEAD, family)))
    cause = lsp.await_cause("refused", options=EVERYONE[family])
    equal(cause["address"], culprit)
    contains(cause["text"], "No route available")

    lsp.send_resv(FIRST)
    lsp.await_cause(None, options=EVERYONE[family])
    contains(lsp.trace(EVERYONE[family]), f"Last error: from {culprit} at")
    contains(lsp.trace(f"--history {EVERYONE[family]}"),
             f"was told that {culprit} refused the Path")


@case
def router_that_sends_nothing_on_is_the_cause():
    lsp = Lsp(without_module(FIRST), "swallowed", [sig.EXPLICIT_ROUTE],
              refresh=1)
    with lsp.head_refreshing():
        wait_for(lambda: not lsp.entry(TAIL), "the time-out", timeout=30)
        cause = lsp.await_cause("not-signalling")
    equal(cause["address"], lower(FIRST))


@case("explicit", "routed")
def lsp_across_a_router_without_rsvp(kind):
    lsp = Lsp(mpls.Network(plain=[FIRST]), "across",
              [sig.EXPLICIT_ROUTE] * (kind == "explicit"))
    check(not lsp.ping(), "the labels cross it")
    cause = lsp.cause()
    equal(pick(cause, "kind", "address"), ("not-signalling", lower(FIRST)))
    contains(cause["text"], "across 1 router without RSVP")
    contains(lsp.verdict(status=2), "CRITICAL")
    equal(lsp.outage()["cause"]["kind"], "not-signalling")


def link_in(result):
    finding, = (item for item in result["findings"]
                if item["kind"] == "link-down")
    return finding["link"], finding["text"]


LINK = {"from": upper(FIRST), "to": lower(SECOND), "device": "up"}


@case
def link_has_lost_carrier():
    """The far end of a veth is set down, and can no longer be asked."""
    lsp = Lsp(mpls.Network(), "cut", [sig.EXPLICIT_ROUTE])
    lsp.network.routers[SECOND].ip("link set dev down down")
    lsp.await_cause("link-down", f"--skip {lsp.tail}")
    link, text = link_in(lsp.trace(f"-j {HASTY}"))
    equal(link, LINK | {"state": "no-carrier"})
    contains(text, "has lost carrier")


@case
def link_that_is_set_down_stays_the_cause():
    lsp = Lsp(mpls.Network(), "cut", [sig.EXPLICIT_ROUTE], refresh=1)
    with lsp.head_refreshing():
        lsp.network.routers[FIRST].ip("link set dev up down")
        wait_for(lambda: not lsp.entry(HEAD).get("resv"), "the time-out",
                 timeout=30)
        link, text = link_in(lsp.trace(f"-j {HASTY}"))
    equal(link, LINK | {"state": "set-down"})
    contains(text, "is set down")
    wait_for(lambda: not lsp.entry(HEAD), "the end of all state", timeout=30)
    result = lsp.trace(f"-j {HASTY}")
    equal(result["cause"]["kind"], "link-down")
    equal(link_in(result)[0] | {"device": "up"}, link, "from history")
    lsp.network.routers[FIRST].ip("link set dev up up")
    wait_for(lambda: lsp.cause(f"--skip {lsp.tail}")["kind"] != "link-down",
             "the link to be back", timeout=30)


@case
def router_without_a_route_is_named():
    network = mpls.Network()
    lsp = Lsp(network, "unrouted")
    network.routers[SECOND].ip(f"route del {lsp.tail}", "route flush 0/0")
    for above, below in (HEAD, FIRST), (FIRST, SECOND), (SECOND, TAIL):
        network.send(below, "down",
                     lsp.flow.resv_tear(lower(below), upper(above)))
    contains(addresses(SECOND), lsp.await_cause("no-route")["address"])


main()
