#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvptrace may conclude of silent routers from the routes of others.
The node of lib/scripted.py plays every router in 198.18.0.0/15."""
import itertools
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import rsvp, signalling as sig
from lib.evidence import build as says, heartbeat
from lib.ktap import between, case, defer, equal, main
from lib.mpls import label_request
from lib.scripted import RESERVED, Trace, fragment, link

ZERO, NODE, HEAD = "0.0.0.0", "198.18.0.2", "198.18.2.2"
TAIL = "198.18.100.9"
LIVE = heartbeat(watched=9000)
LSP = label_request(4) + LIVE


def trace(script, local="198.18.0.0/15", last_hop=TAIL, status=1, wait=0.2):
    node = link().nodes[0]
    link().requester.ip(f"route replace 198.18.0.0/15 via {NODE}")
    node.ip(f"route add local {local} dev lo")
    defer(node.ip, f"route del local {local} dev lo")
    node.forward()
    node.sysctl("ipv4/icmp_ratemask", 0)
    return Trace(script, f"-j -t {wait} -r 0", status, words=(
        f"session {TAIL} tunnel-id 7 ext-id 0 sender {HEAD} lsp-id 1 "
        f"last-hop {last_hop}"))


def routers(answers):
    """Each answers for itself alone, so that a trace gets no further."""
    def script(dreq):
        response = answers.get(dreq.last_hop)
        if not response or dreq.max_hops != 1:
            return []
        return [fragment(dreq, [response])]
    return script


def head(objects, outgoing="198.18.9.2"):
    return rsvp.response(ZERO, outgoing, ZERO, objects)


def lacks_path(address):
    return rsvp.response(ZERO, address, ZERO, LIVE, errors=rsvp.NO_PATH_STATE)


def culprit(result):
    cause = result["cause"]
    return cause and (cause["kind"], cause["address"])


# The explicit route, of which only the last answers; and whether the first
# is to blame. Two addresses in a row may be one link, or two routers.
ROUTES = {
    "one_silent": ((3, 7), True),
    "two_silent": ((3, 5, 7), False),
    "one_or_two": ((3, 6, 7), False),
}


@case(*ROUTES)
def next_hop_sends_nothing_on(name):
    numbers, is_blamed = ROUTES[name]
    route = [f"198.18.9.{number}" for number in numbers]
    asking = head(rsvp.tspec() + LSP + sig.explicit_route(*route) + says(
        "originates", "nhop_silent", sent_from="198.18.9.2",
        next_hop=route[0]))
    result = trace(routers({HEAD: asking, TAIL: lacks_path(TAIL),
                            route[-1]: lacks_path(route[-1])})).result
    equal(culprit(result) == ("not-signalling", route[0]), is_blamed,
          result["cause"])


@case
def only_a_last_hop_on_the_way_is_vouched_for():
    healthy = routers({HEAD: head(
        RESERVED + LSP + sig.label(100) + sig.record_route("198.18.9.3") +
        says("originates", "nhop_heard", sent_from="198.18.9.2"))})
    equal(culprit(trace(healthy, last_hop="198.18.77.7").result)[0],
          "silent-hop")
    equal(culprit(trace(healthy, local="198.18.0.0/16", status=0).result),
          None)


@case("routed", "explicit")
def explicit_route_needs_none_to_the_tail(kind):
    holder = head(RESERVED + sig.explicit_route("198.18.9.3", TAIL) *
                  (kind == "explicit"), NODE)
    result = trace(routers({HEAD: holder, NODE: holder}), HEAD).result
    equal(culprit(result), {"routed": ("no-route", NODE),
                            "explicit": ("silent-hop", ZERO)}[kind])


@case
def hostile_routes_get_few_requests():
    """Each answer lists 32 more routers, of which the second does the same."""
    fresh = (f"198.19.{n // 60}.{n % 60 * 4 + 1}" for n in itertools.count())
    answers = {}

    def lure(address):
        phop, second, *rest = itertools.islice(fresh, 32)
        answers[address] = rsvp.response(
            next(fresh), address, phop,
            sig.record_route(phop, second, *rest) + RESERVED)
        return second

    address = TAIL
    for _ in range(40):
        address = lure(address)
    requests = trace(routers(answers), wait=0.1).requests
    between(len({dreq.last_hop for dreq in requests}), 32, 140, "addresses")


main()
