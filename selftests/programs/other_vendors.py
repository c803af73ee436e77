#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Traces beside routers that lack the module or RSVP, and across links that
are down. The network is lib/mpls.py's, so hop 1 is the tail and hop 4 the
head."""
import contextlib
import os
import socket
import struct
import sys
import threading

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import inet, mpls, rsvp, signalling as sig, tree
from lib.decode import pick
from lib.ktap import (case, check, contains, defer, equal, fixture, main,
                      wait_for)
from lib.lsp import FIRST, HEAD, SECOND, TAIL, addresses
from lib.mpls import lower, upper

HASTY = "-t 0.4 -r 0"
EVERYONE = {4: "--skip 0.0.0.0/0", 6: "--skip ::/0"}


def subobject(address):
    """RFC 3209 sections 4.3.3 and 4.4.1"""
    packed = inet.pack(address)
    return bytes([1 + (len(packed) == 16), 4 + len(packed)]) + packed + \
        bytes([8 * len(packed), 0])


class Lsp(mpls.Lsp):
    """routes has sig.EXPLICIT_ROUTE, sig.RECORD_ROUTE, both or neither."""

    def __init__(self, network, name, routes=(), **options):
        super().__init__(network, name, **options)
        self.routes = routes
        self.program()
        self.signal()
        wait_for(lambda: self.entry(HEAD).get("resv"), "the reservation")

    def _route(self, class_num, subobjects):
        return rsvp.obj(class_num, 1, b"".join(subobjects)) * \
            (class_num in self.routes)

    def send_path(self, router):
        self.network.send(router, "up", self.flow.path(
            upper(router, self.family), mpls.label_request(self.family),
            tree.session_attribute(self.name.encode()),
            self._route(sig.EXPLICIT_ROUTE, (
                subobject(lower(below, self.family))
                for below in range(router + 1, TAIL + 1))),
            refresh=self.refresh))

    def send_resv(self, router):
        above = self.network.speakers[self.network.speakers.index(router) - 1]
        self.network.send(router, "down", self.flow.resv(
            lower(router, self.family), upper(above, self.family),
            rsvp.flowspec(), self.flow.filter, sig.label(self.labels[router]),
            self._route(sig.RECORD_ROUTE, (
                subobject(lower(below, self.family)) +
                struct.pack("!4BI", 3, 8, 1, 1, label)
                for below, label in self.labels.items() if below >= router)),
            refresh=self.refresh))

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
    contains(lsp.verdict(f"--skip {upper(SECOND)}"), "RSVP OK")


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


@case("name skipped", "--all name skipped")
def skipped_router_gets_no_request(words):
    network = without_module(SECOND)
    lsp = Lsp(network, "skipped", [sig.RECORD_ROUTE])
    defer(lsp.tear)
    listener = network.routers[SECOND].socket(
        socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
    listener.setblocking(False)

    def requests(options):
        network.routers[HEAD].run(f"rsvptrace {options} {words}")
        count = 0
        while True:
            try:
                count += inet.Packet(listener.recv(2048)).payload[1] == \
                    rsvp.DREQ
            except BlockingIOError:
                return count

    equal(requests(f"--skip 192.0.2.0/24 --skip {upper(SECOND)}"), 0)
    check(requests("-t 0.1 -r 0"), "it is asked without --skip")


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


@case("set-down", "no-carrier")
def link_stays_the_cause(state):
    """A veth that is set down takes the carrier from its peer, and the end
    nearer to the head is the one that can still be asked."""
    network = mpls.Network()
    lsp = Lsp(network, "cut", [sig.EXPLICIT_ROUTE], refresh=1)
    end, device = (FIRST, "up") if state == "set-down" else (SECOND, "down")
    with lsp.head_refreshing():
        network.routers[end].ip(f"link set dev {device} down")
        lsp.await_cause("link-down")
        finding, = (item for item in lsp.trace(f"-j {HASTY}")["findings"]
                    if item["kind"] == "link-down")
        equal(finding["link"], {"from": upper(FIRST), "to": lower(SECOND),
                                "state": state, "device": "up"})
        contains(finding["text"], {"set-down": "is set down",
                                   "no-carrier": "has lost carrier"}[state])
        wait_for(lambda: not lsp.entry(HEAD).get("resv"), "the time-out",
                 timeout=30)
        equal(lsp.cause()["kind"], "link-down", "without a reservation")
    wait_for(lambda: not lsp.entry(HEAD), "the end of all state", timeout=30)
    cause = lsp.cause()
    equal(cause["kind"], "link-down", "from history")
    contains(addresses(FIRST), cause["address"])
    contains(lsp.verdict(status=2), "link-down")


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
