#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvptrace says of one LSP, from the replies of lib/scripted.py."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import inet, rsvp, signalling as sig, tree
from lib.ktap import between, case, check, contains, equal, main
from lib.scripted import RESERVED, Trace, hop, link, path, whole

TAIL, HEAD = "198.18.0.2", "203.0.113.1"
KEY = f"session {TAIL} tunnel-id 7 ext-id 0 sender {HEAD}"
LSP = f"{KEY} lsp-id 1"
# What the hops below the head call their interfaces towards it, and their IDs
A, B, C = "198.18.3.1", "198.18.2.1", "198.18.1.1"
A_ID, B_ID, OTHER = "203.0.113.2", "203.0.113.3", "198.18.77.1"
LOOSE, NODE_ID = 0x80, 0x20


def route(class_num, nodes):
    """A node is an address, or that with LOOSE or with its flags."""
    body = b""
    for node in nodes:
        address, mark = node if isinstance(node, tuple) else (node, 0)
        body += bytes([1 | mark & LOOSE, 8]) + inet.pack(address) + \
            bytes([32, mark & ~LOOSE])
    return rsvp.obj(class_num, 1, body)


def with_routes(explicit, recorded):
    head = rsvp.tspec() + route(sig.EXPLICIT_ROUTE, explicit) + \
        rsvp.style("se") + rsvp.flowspec() + route(sig.RECORD_ROUTE, recorded)
    return whole([hop(1), hop(2), hop(3), rsvp.response(
        "0.0.0.0", "198.18.3.2", "0.0.0.0", head)])


# The explicit route, the recorded one, and what is said of them
ROUTES = {
    "same": ([A, B, C], [A, B, C], None),
    "other_node": ([A, OTHER, C], [A, B, C], f"goes through {B}"),
    "detour": ([A, B, C], [A, OTHER, C], f"goes through {OTHER}"),
    "extra_node": ([A, C], [A, B, C], f"goes through {B}"),
    "node_left_out": ([A, OTHER, B, C], [A, B, C], f"misses {OTHER}"),
    "by_ids": ([A_ID, B_ID, TAIL], [A_ID, OTHER, TAIL],
               f"goes through {OTHER}"),
    "only_the_tail_in_common": ([A_ID, TAIL], [OTHER, TAIL],
                                f"goes through {OTHER}"),
    "loose": ([A, (C, LOOSE)], [A, B, C], None),
    "explicit_ends_early": ([A], [A, B, C], None),
    "ids_against_interfaces": ([A_ID, B_ID, TAIL], [A, B, C], None),
    "interfaces_against_ids": ([A, B, C, TAIL], [A_ID, B_ID, TAIL], None),
    "ids_recorded_too": ([A, B], [(A_ID, NODE_ID), A, (B_ID, NODE_ID), B],
                         None),
    "both_ends_of_each_link": (
        ["198.18.3.2", A, "198.18.2.2", B, "198.18.1.2", C, TAIL], [A, B, C],
        None),
}


@case(*ROUTES)
def recorded_route(name):
    explicit, recorded, expected = ROUTES[name]
    result = Trace(with_routes(explicit, recorded), words=LSP).result
    equal([(item["kind"], item["hop"], item["text"].split(": it ")[-1])
           for item in result["findings"]],
          [("off-route", 4, f"{expected}.")] if expected else [])


@case
def asks_for_the_routes():
    dreq, = Trace(whole(path()), words=LSP).requests
    contains(dreq.find(rsvp.DIAG_SELECT), bytes([20, 0, 21, 0, 63, 0]))


@case(4, 6)
def table_fits_100_columns(family):
    wide = {4: "198.118.100.200",
            6: "2001:db88:1111:2222:3333:4444:5555:6666"}[family]
    objects = rsvp.tspec(124900123) + rsvp.style("se") + \
        rsvp.flowspec(62451234) + sig.label(1048575) + \
        tree.session_attribute(b"n" * 255)
    zero, last_hop = inet.ANY[family], {4: TAIL, 6: "2001:db8::2"}[family]
    output = Trace(
        whole([rsvp.response(wide, wide, wide, objects, merged=1, k=15,
                             refresh=65535),
               rsvp.response(zero, last_hop, zero, RESERVED)]), "",
        family=family,
        words=f"session {wide} tunnel-id 65535 ext-id {wide} sender {wide} "
        f"lsp-id 65535 last-hop {last_hop}").stdout
    between(max(map(len, output.splitlines())), 80, 100, "width")
    for part in "name nnnnnnnn", "n...\n", " 1048575 ", "499.6Mbit":
        contains(output, part)


@case
def name_with_affinities():
    attribute = rsvp.obj(207, 1, bytes(12) + b"\7\7\0\4ab\0\0")
    result = Trace(whole([hop(1, objects=RESERVED + attribute), *path()[1:]]),
                   words=LSP).result
    equal(result["name"], "ab")


@case
def missing_lsp_id_is_0_aloud():
    trace = Trace(whole(path()), words=KEY)
    equal(trace.requests[0].template, rsvp.te_sender(HEAD, 0))
    contains(trace.stderr, "not whole")
    contains(trace.stderr, f"sender {HEAD} lsp-id 0")


@case
def name_without_the_module():
    done = link().requester.run("rsvptrace name to-oslo", status=2)
    check("module is not loaded" in done.stderr or
          "no such session here" in done.stderr, done.stderr)


@case
def pasted_lines():
    state = ("phop 192.0.2.1 lih 7 iif not-here refresh 30 k 3 owner learned "
             "tspec rate 1Mbit burst 1Kb min 64 max 1500 "
             "tunnel session 2001:db8::9 sender 2001:db8::1 sport 1")
    for words in (f"{LSP} {state}", f"'{LSP} {state}'",
                  f"path replace {LSP} {state} last-hop {TAIL}",
                  f"{LSP} oif not-here style se"):
        trace = Trace(whole(path()), words=words)
        equal((trace.requests[0].template, trace.stderr),
              (rsvp.te_sender(HEAD, 1), ""), words)


@case
def p2mp_line_is_traced_from_its_leaves():
    leaf = rsvp.obj(50, 1, inet.pack(TAIL)).hex()
    trace = Trace(whole(path()), words=f"session p2mp-id 9 tunnel-id 7 ext-id "
                  f"0 sender {HEAD} lsp-id 1 sub-group-id 1 object {leaf}")
    equal(trace.result["last_hop"], TAIL)


@case
def no_route_is_a_fault():
    """A sweep must not count it as healthy."""
    done = link().requester.run(
        "rsvptrace --from - -j -t 0.05", status=1,
        input=LSP.replace(TAIL, "192.0.2.9"))
    equal(tree.Sweep(done.stdout).listed, [("silent-hop", "0.0.0.0", 1)])
    contains(done.stdout, "Network is unreachable")


main()
