#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvptrace makes of evidence about links, labels and skipped routers,
from the replies of lib/scripted.py; and when a learner counts such routers."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, learned, rsvp, signalling as sig
from lib.decode import pick
from lib.evidence import build as says, forwarding, heartbeat
from lib.ktap import case, check, contains, equal, main
from lib.learned import HEAD_HOP, HEAD_ID, LSP, SESSION, TAIL_ID, UP
from lib.mpls import label_request
from lib.scripted import RESERVED, Trace, hop, sender, whole

WORDS = ("session 198.18.0.2 tunnel-id 7 ext-id 0 sender 198.18.2.2 lsp-id 1 "
         "last-hop 198.18.0.2")
LIVE = heartbeat(watched=9000)
BELOW, MIDDLE = "198.18.0.2", "198.18.1.2"
# A response that arrives at time 0 has an NTP time that is a multiple of this.
NOW = 65536 * 60000 - 2208988800
WELL = "phop_heard", "nhop_heard"


def trace(middle, tail=b"", options="-j", beat=LIVE, **fields):
    """Hop 2 has that evidence, and was given label 200."""
    return Trace(whole([
        hop(1, objects=rsvp.tspec() + LIVE +
            says("terminates", "phop_heard", more=tail)),
        hop(2, objects=RESERVED + label_request(4) + sig.label(200) +
            sig.explicit_route(BELOW) + middle + beat, **fields),
        sender(3)]), options, words=WORDS)


def table(*args, **fields):
    return says(*WELL, sent_from=MIDDLE, next_hop=BELOW,
                more=forwarding(*args, **fields))


def kinds(result):
    return [item["kind"] for item in result["findings"]]


ROUTE = "ip -M route show 100"
DIFFERENCES = {
    "no-route": ({}, "has no route for its incoming label 100", ROUTE),
    "other-label": ({"out_label": 3}, "with no label (implicit null), but its "
                    "next hop gave label 200", ROUTE),
    "other-next-hop": ({"via": "192.0.2.7", "device": b"eth1"},
                       f"to 192.0.2.7 by eth1, and not to {BELOW}", ROUTE),
    "dead-next-hop": ({"device": b"eth1"}, "by eth1, which is down", ROUTE),
    "input-off": ({"device": b"eth0"}, "has MPLS input off on eth0",
                  "ip -M netconf show dev eth0"),
}


@case(*DIFFERENCES)
def table_differs(state):
    fields, words, command = DIFFERENCES[state]
    result = trace(table(state, 100, **fields)).result
    equal(pick(result["cause"], "kind", "address"), ("not-forwarding", MIDDLE))
    contains(result["cause"]["text"], words)
    equal(result["findings"][0]["command"], command)
    equal([item.get("forwarding") for item in result["hops"]],
          ["unchecked", state, None])


@case
def dead_learner_has_checked_nothing():
    result = trace(table("no-route", 100), beat=heartbeat(age=9)).result
    equal((result["cause"], kinds(result)), (None, ["unknown"]))
    equal(result["hops"][1]["forwarding"], "unchecked")


@case
def text_says_which_hops_were_checked():
    given = forwarding(in_label=200)
    contains(trace(table("agrees", 100, 200), given, "").stdout,
             "Forwarding was checked at hop 2.\n")
    contains(trace(table(in_label=100), given, "").stdout,
             "Forwarding was not checked at any hop.\n")


@case
def device_name_stays_text():
    output = trace(table("input-off", 100, device=b"a;\x1b[2J$(b)"),
                   options="").stdout
    check("\x1b" not in output, output)
    contains(output, " ip -M netconf\n")


@case
def labels_of_neighbours_are_compared():
    for label, age, expected in (201, 60, ["not-forwarding"]), (201, 1, []), \
            (200, 60, []):
        result = trace(table(in_label=100),
                       forwarding(in_label=label, since=NOW - age)).result
        equal(kinds(result), expected, f"label {label}, {age} s old")


@case
def small_mtu_is_only_a_note():
    for mtu, expected in (1507, ["mtu"]), (1508, []):
        result = trace(table("agrees", 100, 200, depth=2, mtu=mtu)).result
        equal((result["cause"], kinds(result)), (None, expected))


@case
def path_ttl_decides_and_not_that_of_the_request():
    adjacent = forwarding(in_label=200)
    equal(kinds(trace(table(), adjacent, d_ttl=3).result), [])
    result = trace(table(), forwarding(skipped=2)).result
    equal(pick(result["cause"], "kind", "address"),
          ("not-signalling", "0.0.0.0"))
    contains(result["cause"]["text"], "across 2 routers without RSVP")


@case
def link_is_named_by_both_ends():
    result = trace(says("link_down", "nhop_link", "no_carrier", "phop_heard",
                        sent_from=MIDDLE, next_hop="198.18.1.1",
                        more=forwarding(device=b"eth1"))).result
    equal(result["findings"][0]["link"],
          {"from": MIDDLE, "to": "198.18.1.1", "state": "no-carrier",
           "device": "eth1"})


IF_ID_HOP = rsvp.obj(rsvp.RSVP_HOP, 3, inet.pack(HEAD_HOP) + bytes(4) +
                     b"\0\3\0\x0c" + inet.pack(HEAD_ID) + b"\0\0\0\x09")
# How a Path differs from one that is sent with a TTL of 64 and comes with 62
PATHS = {
    "two_routers": ({}, 2),
    "adjacent": ({"ttl": 64}, 0),
    "send_ttl_is_made_up": ({"send_ttl": 255}, 0),
    "classic": ({"request": b""}, 0),
    "addressed_to_the_neighbour": ({"to": UP}, 0),
    "hierarchy": ({"hop": IF_ID_HOP}, 0),
}


@case(*PATHS)
def learner_counts(name):
    def packet(ttl=62, send_ttl=64, request=label_request(4), to=TAIL_ID,
               hop=rsvp.hop(HEAD_HOP)):
        return inet.ip(HEAD_ID, to, rsvp.message(
            rsvp.PATH, SESSION, hop, rsvp.time_values(), request, LSP.sender,
            rsvp.tspec(), send_ttl=send_ttl), ttl=ttl)

    changes, expected = PATHS[name]
    equal(learned.only(packet(**changes)).evidence.skipped, expected)


@case
def real_daemon_was_skipped():
    path, = learned.paths_in(learned.replay(
        f"{host.FIXTURES}/learning/live_router_skipped.pcap",
        ["198.18.3.2%up", "198.18.4.1%down"]).stdout)
    equal(path.evidence.skipped, 1)


main()
