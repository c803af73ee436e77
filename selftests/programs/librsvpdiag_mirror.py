#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiag_mirror(), from messages to the module's table.

Most cases run in the namespace that lib/ctl.py draws: Paths come in by "up",
and Resvs by "down". The traces run over a lib/chain.py.
"""
import json
import os
import socket
import struct
import sys
from errno import EBADMSG, EBUSY, EINVAL, ENODEV, ENOENT, ENOMSG

sys.path[0] = os.path.dirname(sys.path[0])
from lib import ctl, evidence, host, inet, rsvp, signalling as sig
from lib.chain import Chain, address
from lib.decode import pick
from lib.ktap import (between, case, contains, equal, fixture, main, skip,
                      wait_for)
from lib.mirror import (FOR_EVER, MERGED, OWN, OWNER, SHARES_LINK, Mirror,
                        decoded)
from lib.module import Module

UP, DOWN, BLUE = 11, 12, 13
MBIT = 125000
TAIL, HEAD, PHOP, NHOP = ({4: f"192.0.2.{n}", 6: f"2001:db8::{n}"}
                          for n in (9, 1, 5, 6))
GROUP = rsvp.session("233.252.0.1")
TUNNEL = rsvp.te_session(TAIL[4], 7, HEAD[4])
DETOUR = rsvp.obj(63, 7, bytes(8))
LABEL_REQUEST = rsvp.obj(19, 1, b"\0\0\x08\0")


def lsp_id(number, head=HEAD[4]):
    return rsvp.te_sender(head, number)


def named(number):
    return rsvp.filter_of(lsp_id(number))


def source(number):
    return rsvp.sender(f"198.18.0.{number}")


def path(sender=lsp_id(1), *more, session=TUNNEL, hop=PHOP[4], lih=7,
         refresh=30000, rate=MBIT):
    return rsvp.message(rsvp.PATH, session, rsvp.hop(hop, lih),
                        rsvp.time_values(refresh), sender, rsvp.tspec(rate),
                        *more)


def path_tear(sender=lsp_id(1), session=TUNNEL, hop=PHOP[4], lih=7):
    return rsvp.message(rsvp.PATH_TEAR, session, rsvp.hop(hop, lih), sender)


def resv(style, *objects, session=TUNNEL, hop=NHOP[4], refresh=30000, lih=8):
    return rsvp.message(rsvp.RESV, session, rsvp.hop(hop, lih),
                        rsvp.time_values(refresh), rsvp.style(style), *objects)


def resv_tear(style, *objects, session=TUNNEL, hop=NHOP[4]):
    return rsvp.message(rsvp.RESV_TEAR, session, rsvp.hop(hop, 8),
                        rsvp.style(style), *objects)


def mbit(number):
    return rsvp.flowspec(number * MBIT)


def shared(*numbers):
    return resv("se", mbit(1), *map(named, numbers))


router = fixture(ctl.Router)


class Node(Mirror):
    """The router, with an empty table"""

    def __init__(self, *senders, session=TUNNEL):
        super().__init__(router().ns)
        self.module = router().module
        self.module.call("path_flush")
        for sender in senders:
            self(path(sender, session=session), UP)

    def only(self):
        entry, = self.module.dump()
        return entry

    def resvs(self):
        """For each sender in order, the objects reserved on "down", or None"""
        return [next((item["objects"] for item in entry.get("resv", [])
                      if item["oif"] == DOWN), None)
                for entry in router().paths()]

    def reserved(self):
        return [objects is not None for objects in self.resvs()]


def flow_of(kind, family):
    tail, head = TAIL[family], HEAD[family]
    return {"classic": (rsvp.session(tail), rsvp.sender(head)),
            "lsp": (rsvp.te_session(tail, 7, head), rsvp.te_sender(head, 1)),
            "p2mp": (rsvp.p2mp_session(9, 7, head),
                     rsvp.p2mp_sender(head, 1, head, 2))}[kind]


@case(*[(kind, family) for kind in ("classic", "lsp", "p2mp")
        for family in (4, 6)])
def set_up_and_torn_down(kind, family):
    node, (session, sender) = Node(), flow_of(kind, family)
    above = {"session": session, "hop": PHOP[family]}
    below = {"session": session, "hop": NHOP[family]}
    descriptor = mbit(1) + rsvp.filter_of(sender) + sig.label(100)
    node(path(sender, LABEL_REQUEST, **above), UP)
    node(resv("ff", descriptor, **below), DOWN)
    node(path(sender, LABEL_REQUEST, **above), UP)
    entry = node.only()
    equal(pick(entry, "session", "sender", "phop", "lih", "iif", "owner",
               "objects"), (session, sender, PHOP[family], 7, UP, OWNER,
                            rsvp.tspec(MBIT) + LABEL_REQUEST))
    equal([pick(item, "oif", "lih", "owner", "merged", "objects")
           for item in entry["resv"]],
          [(DOWN, 8, OWNER, None, rsvp.style("ff") + descriptor)])
    for _ in "once", "again":
        node(resv_tear("ff", rsvp.filter_of(sender), **below), DOWN)
        equal(node.resvs(), [None])
    for _ in "once", "again":
        node(path_tear(sender, **above), UP)
        equal(node.module.dump(), [])


@case(rsvp.INTEGRITY, rsvp.POLICY_DATA, rsvp.NULL, rsvp.ROUTE, 250)
def class_is_left_out(class_num):
    node, extra = Node(), rsvp.obj(class_num, 1, b"a secret")
    node(path(lsp_id(1), extra), UP)
    node(resv("ff", extra, mbit(1), named(1), extra), DOWN)
    equal(node.only()["objects"], rsvp.tspec(MBIT))
    equal(node.resvs(), [rsvp.style("ff") + mbit(1) + named(1)])


@case(1, 2, 3)
def any_alignment_and_an_unpadded_name(offset):
    node, name = Node(), b"\7\7\0\5gold!"
    node(path(), UP, offset=offset)
    equal(node.only()["objects"], rsvp.tspec(MBIT))
    node(rsvp.message(rsvp.PATH, TUNNEL, rsvp.hop(PHOP[4]),
                      rsvp.obj(207, 7, name), lsp_id(1), cksum=0),
         offset=offset)
    equal(node.only()["objects"], rsvp.obj(207, 7, name + bytes(3)))


@case
def fixed_filter_list():
    """A FLOWSPEC that is left out is the one before (RFC 2205 3.1.4)."""
    node, route = Node(*map(lsp_id, (1, 2, 3))), sig.record_route(TAIL[4])
    node(resv("ff", mbit(1), named(1), sig.label(100), route, mbit(4),
              named(2), sig.label(200), named(3), sig.label(300)), DOWN)
    expected = [rsvp.style("ff") + objects for objects in (
        mbit(1) + named(1) + sig.label(100) + route,
        mbit(4) + named(2) + sig.label(200),
        mbit(4) + named(3) + sig.label(300))]
    equal(node.resvs(), expected)
    node(resv("ff", mbit(4), named(2), sig.label(200)), DOWN)
    equal(node.resvs(), expected, "senders that a later FF Resv leaves out")


@case
def make_before_break():
    node = Node(lsp_id(1), lsp_id(2))
    old, new = (sig.label(100 * n) + sig.record_route(f"192.0.2.{n}")
                for n in (1, 2))
    both = resv("se", mbit(1), named(1), old, named(2), new)
    head = rsvp.style("se") + mbit(1)
    for ending in resv("se", mbit(1), named(2), new), \
            resv_tear("se", named(1)):
        node(both, DOWN)
        equal(node.resvs(), [head + named(1) + named(2) + own
                             for own in (old, new)])
        node(ending, DOWN)
        equal(node.resvs(), [None, head + named(2) + new])


@case
def shared_list_replaces_the_last():
    node = Node(*map(lsp_id, (1, 2, 3)))
    node(shared(1, 2), DOWN)
    node(shared(1, 2), UP)
    node(shared(3, 2), DOWN)
    equal(node.reserved(), [False, True, True])
    equal([entry["resv"][0]["oif"] for entry in router().paths()],
          [UP, UP, DOWN], "another interface's list")
    node(resv("se", mbit(1), *(rsvp.filter_of(rsvp.te_sender(HEAD[4], n, 9))
                               for n in (2, 3))), DOWN)
    equal(node.reserved(), [False, True, True], "with reserved bits set")


@case
def tree_lists_only_some_sub_groups():
    session = rsvp.p2mp_session(9, 7, HEAD[4])
    groups = [rsvp.p2mp_sender(HEAD[4], 1, HEAD[4], n) for n in (1, 2)]
    node = Node(*groups, session=session)
    for listed in groups, groups[:1]:
        node(resv("se", mbit(1), *map(rsvp.filter_of, listed),
                  session=session), DOWN)
        equal(node.reserved(), [True, True])


@case
def four_hundred_senders():
    numbers = range(1, 401)
    node = Node(*map(lsp_id, numbers))
    parts = [named(number) + sig.label(number) for number in numbers]
    node(resv("se", mbit(1), *parts), DOWN)
    equal(node.resvs(), [rsvp.style("se") + mbit(1) + part for part in parts])
    node(resv("se", mbit(1), *parts[1:]), DOWN)
    equal(node.module.call("stats_get")["resvs"], 399)
    equal(node.module.call("path_get", session=TUNNEL,
                           sender=lsp_id(1)).get("resv"), None)


@case
def wildcard():
    node = Node(source(1), source(2), session=GROUP)
    node(path(source(3), session=GROUP), DOWN)
    node(path(source(1), session=GROUP), UP, vrf=BLUE)
    node(path(source(1), session=rsvp.session("233.252.0.2")), UP)
    node(resv("wf", mbit(2), session=GROUP), DOWN)
    objects = rsvp.style("wf") + mbit(2)
    equal(node.resvs(), [objects, None, objects, None, None],
          "not in another VRF or session, nor back the way it came")
    scope = sig.scope("198.18.0.2")
    node(resv("wf", scope, mbit(2), session=GROUP), DOWN)
    equal(node.resvs(), [None, None, objects + scope, None, None])
    node(resv_tear("wf", session=GROUP), DOWN)
    equal(node.reserved(), [False] * 5)
    equal(node.attempt(resv("wf", mbit(2)), DOWN), ENOENT)


@case
def next_hops_that_share_a_link():
    node = Node(source(1), source(2), session=GROUP)
    first, second = (rsvp.filter_of(source(n)) for n in (1, 2))
    node(resv("se", mbit(4), first, second, session=GROUP), DOWN, lifetime=900)
    node(resv("se", mbit(1), first, session=GROUP, hop="192.0.2.7"), DOWN,
         flags=SHARES_LINK | MERGED)
    equal(node.resvs(), [rsvp.style("se") + mbit(4) + first + second] * 2)
    joined, = router().paths()[0]["resv"]
    equal(joined["merged"], True)
    between(joined["lifetime"], 800, 900)


@case("ff", "se")
def sender_without_a_path(style):
    node = Node(lsp_id(1), lsp_id(3))
    equal(node.attempt(resv(style, mbit(1), *map(named, (1, 2, 3))), DOWN),
          ENOENT)
    contains(node.error, "no path")
    equal(node.reserved(), [True, True])


@case
def lifetimes():
    """L = (K + 0.5) * 1.5 * R, and an Srefresh renews it."""
    node = Node()
    for refresh, fields, expected in (
            (30000, {}, (30, 3, 158)), (200000, {"k": 5}, (200, 5, 1650)),
            (0, {}, (30, 3, 158)), (2 ** 32 - 1, {}, (65535, 3, 8640000)),
            (30000, {"refresh": 45, "lifetime": 900}, (45, 3, 900)),
            (30000, {"lifetime": FOR_EVER}, (30, 3, 0)),
            (30000, {}, (30, 3, 158))):
        node(path(refresh=refresh), UP, **fields)
        node(resv("ff", mbit(1), named(1), refresh=refresh), DOWN, **fields)
        entry, (*timers, lifetime) = node.only(), expected
        equal([entry["refresh"], entry["k"]], timers)
        for state in entry, *entry["resv"]:
            between(state.get("lifetime", 0), lifetime - 20, lifetime)
            equal("lifetime" in state, bool(lifetime))


@case
def no_state_of_its_own():
    node = Node(lsp_id(1), lsp_id(2))
    node(shared(1, 2), DOWN)
    Mirror(router().ns)(shared(2), DOWN)
    equal(node.reserved(), [False, True], "through another handle")
    node.module.call("path_flush")
    node(path(), UP)
    node(shared(1), DOWN)
    equal(node.reserved(), [True], "the same messages after a flush")


@case
def vrf():
    node = Node(lsp_id(1))
    node(path(), UP, vrf=BLUE)
    node(shared(1), DOWN, vrf=BLUE)
    equal(node.reserved(), [False, True])
    node(path_tear(), UP)
    equal(node.only()["vrf"], BLUE)


@case
def other_owners_are_left_alone():
    node = Node(lsp_id(1), lsp_id(2))
    node(shared(1, 2), DOWN)
    before = node.resvs()
    for message, ifindex, result in (
            (path(), UP, EBUSY), (shared(2), DOWN, EBUSY),
            (resv_tear("se", named(1)), DOWN, 0), (path_tear(), UP, 0)):
        equal(node.attempt(message, ifindex, owner=21), result)
        equal(node.resvs(), before)


@case
def too_large():
    """The recorded route gives way to the explicit one, and to evidence."""
    node, said = Node(), evidence.build("phop_heard")
    explicit, recorded = (route(*[HEAD[4]] * 300) for route in (
        sig.explicit_route, sig.record_route))
    node(path(lsp_id(1), recorded, explicit, LABEL_REQUEST), UP)
    equal(node.only()["objects"], rsvp.tspec(MBIT) + LABEL_REQUEST + explicit)
    full = sig.record_route(*[HEAD[4]] * 507)
    node(path(lsp_id(1), full), UP)
    equal(len(node.only()["objects"]), 4096)
    node(path(lsp_id(1), full), UP, evidence=decoded(said))
    equal(node.only()["objects"], rsvp.tspec(MBIT) + said)
    node(resv("ff", mbit(1), named(1), sig.label(100), full), DOWN)
    equal(node.resvs(),
          [rsvp.style("ff") + mbit(1) + named(1) + sig.label(100)])


def changed(message, at, octets):
    """With no checksum"""
    return message[:2] + bytes(2) + message[4:at] + octets + \
        message[at + len(octets):]


DAMAGED = {
    b"": "truncated RSVP header",
    path()[:-4]: "truncated message",
    path() + bytes(4): "shorter than its packet",
    path() + bytes(65536): "longer than any",
    path()[:-1] + b"\1": "bad checksum",
    b"\x20" + path()[1:]: "version",
    changed(path(), 8, struct.pack("!H", 400)): "bad object length",
    changed(path(), 8, bytes(2)): "bad object length",
    path(session=b""): "SESSION",
    path(session=rsvp.obj(rsvp.SESSION, 7, bytes(4))): "SESSION",
    rsvp.message(rsvp.PATH, TUNNEL, lsp_id(1)): "RSVP_HOP",
    path(hop=PHOP[6]): "address family",
    path(b""): "SENDER_TEMPLATE",
    path_tear(lsp_id(1, HEAD[6])): "SENDER_TEMPLATE",
    resv("ff", named(1)): "no FLOWSPEC",
    resv("se", mbit(4)): "no FILTER_SPEC",
    rsvp.message(rsvp.RESV, TUNNEL, rsvp.hop(NHOP[4]), mbit(4)): "STYLE",
    resv("ff", mbit(4), named(1), rsvp.obj(10, 7, bytes(4))): "FILTER_SPEC",
    resv_tear("ff", named(1), rsvp.obj(10, 99, bytes(8))): "FILTER_SPEC",
}


def refuses(attempts):
    """Each is (message, fields of the arrival, errno, words of the error)."""
    node = Node()
    node(path(rate=1), UP, lifetime=FOR_EVER)
    node(shared(1), DOWN, lifetime=FOR_EVER)
    before = node.module.dump()
    for message, fields, result, words in attempts:
        equal(node.attempt(message, **{"ifindex": DOWN, **fields}), result,
              words)
        contains(node.error, words)
        equal(node.module.dump(), before, words)


@case
def damaged_messages():
    refuses((message, {}, EBADMSG, words)
            for message, words in DAMAGED.items())


@case
def other_types():
    refuses([(rsvp.message(rsvp.BUNDLE, path()), {}, ENOMSG, "not a Path"),
             *((rsvp.message(kind, path()[8:]), {}, ENOMSG, "not a Path")
               for kind in (0, 3, 4, 7, 8, 9, 13, 15, 20, 21, 255))])


@case
def bad_arrivals():
    refuses((message, fields, result, words) for fields, result, words in (
        ({"flags": 8}, EINVAL, "not known"),
        ({"reserved": (0,) * 16 + (1,)}, EINVAL, "not known"),
        ({"k": 16}, EINVAL, "k: "),
        ({"owner": 0}, EINVAL, "owner: "),
        ({"owner": 15}, EINVAL, "owner: "),
        ({"lifetime": 8640001}, EINVAL, "lifetime: "),
        ({"sender": TUNNEL}, EINVAL, "sender: "),
        ({"evidence": bytes(4) + b"\5" * 1020}, EINVAL, "evidence: "),
        ({"ifindex": 99}, ENODEV, "no such device"))
        for message in (path(), shared(1)))
    refuses([(resv_tear("se", named(1)), {"ifindex": 0}, EINVAL, "ifindex")])


@case
def batch():
    """A call has one index, however many commands it makes."""
    node = Node()
    with node.batch() as failures:
        for number in range(1, 101):
            node(path(lsp_id(number)), UP)
        node(shared(*range(1, 104)), DOWN)
        node(path()[:-4], UP)
        equal(node.attempt(rsvp.message(rsvp.HELLO)), ENOMSG)
        node(path(source(1), session=GROUP), UP)
        node(resv("wf", mbit(1), session=GROUP), DOWN)
        node(path_tear(lsp_id(500)), UP)
        node(shared(*range(2, 101)), DOWN)
        node(path(), 99)
    equal(failures, [(100, ENOENT), (101, EBADMSG), (107, ENODEV)])
    equal(node.reserved(), [True, False] + [True] * 99)


@case
def whose_path_tear():
    node = Node(lsp_id(1), lsp_id(2), lsp_id(3))
    node(path(lsp_id(4), hop="192.0.2.77"), DOWN)
    node(path_tear(hop="192.0.2.77"), DOWN)
    equal(len(node.resvs()), 4, "from a former previous hop")
    node(path_tear(lih=9), DOWN)
    equal(len(node.resvs()), 4, "from the same router, on a parallel link")
    node(path_tear(hop=HEAD[4]), UP)
    equal(len(node.resvs()), 3, "with a router ID in RSVP_HOP")
    node(path_tear(lsp_id(2)), DOWN)
    equal(len(node.resvs()), 2, "routed in by another interface")
    node(path_tear(b""), UP)
    equal(node.only()["sender"], lsp_id(4), "with no sender")


@case
def own_tears():
    node = Node(lsp_id(1))
    for ifindex in DOWN, BLUE:
        node(shared(1), ifindex)
    node(resv_tear("se", named(1)), flags=OWN)
    equal(node.only().get("resv"), None)
    node(path_tear(hop=NHOP[4]), flags=OWN)
    equal(node.module.dump(), [])


@case
def evidence_is_stored():
    def stored():
        *rest, last = rsvp.split(node.only()["objects"])
        equal(rest, [rsvp.tspec(MBIT)])
        return last

    def saying(*flags):
        return decoded(evidence.build(*flags))

    node = Node()
    node(path(), UP, evidence=saying("phop_heard"), lifetime=900)
    equal(stored(), evidence.build("phop_heard"))
    node(shared(1), DOWN, evidence=saying("nhop_heard"))
    equal(stored(), evidence.build("nhop_heard"))
    equal(pick(node.only(), "phop", "lih", "iif"), (PHOP[4], 7, UP))
    between(node.only()["lifetime"], 800, 900)
    node(shared(1), flags=OWN, evidence=saying())
    equal(stored(), evidence.build("terminates"))
    node(path(), flags=OWN, evidence=saying())
    equal(stored(), evidence.build("originates", sent_from=PHOP[4]))


@case
def detour_stands_by():
    node, detour = Node(lsp_id(1)), path(lsp_id(1), DETOUR, hop="192.0.2.77")
    node(detour, DOWN)
    equal(node.only()["phop"], PHOP[4])
    node(path(refresh=5000), UP)
    node(detour, DOWN)
    equal(node.only()["phop"], PHOP[4], "with a shorter period")
    node(path(), UP, lifetime=40)
    node(detour, DOWN)
    equal(node.only()["phop"], "192.0.2.77", "as the LSP is about to time out")
    node(path(), UP)
    node(detour, DOWN, sender=lsp_id(1))
    equal(node.only()["phop"], "192.0.2.77", "at the daemon's word")


@case
def backup_stands_for_its_lsp():
    node, repairer = Node(lsp_id(1), lsp_id(2)), "192.0.2.77"
    backups = [lsp_id(number, repairer) for number in (1, 2)]
    node(path(backups[1], hop=repairer), DOWN, sender=lsp_id(2))
    node(resv("se", mbit(1), *(rsvp.filter_of(backup) + sig.label(backup[-1])
                               for backup in backups[::-1])),
         DOWN, sender=lsp_id(2))
    equal([entry["phop"] for entry in router().paths()], [PHOP[4], repairer])
    equal([objects and objects[-8:] for objects in node.resvs()],
          [None, sig.label(2)])
    node(path_tear(backups[1], hop=repairer), DOWN, sender=lsp_id(2))
    equal(node.only()["sender"], lsp_id(1))


@fixture
def row():
    """The tail, a transit router and the head end"""
    chain = Chain(3)
    return chain, [Mirror(ns) for ns in chain.nodes]


def traced(family, number, options=""):
    """The label and the reservation of each hop, from the tail up"""
    chain, _ = row()
    tail, head = address(family, 0, 2), address(family, 2, 2)
    words = f"session {tail} tunnel-id 7 ext-id {head} sender {head} " \
        f"lsp-id {number}"
    lines = chain.requester.run(
        f"rsvptrace {options} {words}").stdout.splitlines()
    first = next(at for at, line in enumerate(lines) if line[:3] == "HOP")
    header, *hops = (line.split() for line in lines[first:first + 4])
    return [(hop[header.index("LABEL")], hop[header.index("RESERVED")])
            for hop in hops]


def signal(family, *descriptors, style):
    """Two LSPs of 1 and 4 Mbit, as each of the three daemons would"""
    chain, (tail, transit, head) = row()
    ingress = address(family, 2, 2)
    session = rsvp.te_session(address(family, 0, 2), 7, ingress)
    for module in chain.modules:
        module.call("path_flush")
    for number, rate in (1, MBIT), (2, 4 * MBIT):
        sent = [path(lsp_id(number, ingress), LABEL_REQUEST, session=session,
                     rate=rate, hop=address(family, link, 2), lih=0)
                for link in (1, 2)]
        head(sent[1], flags=OWN)
        transit(sent[1], chain.nodes[1].ifindex("up"))
        tail(sent[0], chain.nodes[0].ifindex("up"))
    sent = [resv(style, *descriptors, session=session, lih=0,
                 hop=address(family, link, 1)) for link in (1, 2)]
    tail(sent[0], flags=OWN)
    transit(sent[0], chain.nodes[1].ifindex("down"))
    head(sent[1], chain.nodes[2].ifindex("down"))
    return session


def two_descriptors(family, style):
    first, second = (rsvp.filter_of(lsp_id(n, address(family, 2, 2))) +
                     sig.label(100 * n) for n in (1, 2))
    return (mbit(1), first, mbit(4), second) if style == "ff" else \
        (mbit(4), first, second)


@case(4, 6)
def trace_from_tail_to_head(family):
    signal(family, *two_descriptors(family, "ff"), style="ff")
    equal(traced(family, 2), [("-", "receiver"), *[("200", "4Mbit")] * 2])


@case(("ff", "1Mbit"), ("se", "4Mbit"))
def whole_list_pushed_by_hand(style, first_rate):
    """Traces and "rsvpctl sessions" find each sender's own descriptor."""
    (chain, _), descriptors = row(), two_descriptors(4, style)
    session, transit = signal(4, *descriptors, style=style), chain.nodes[1]
    for number in 1, 2:
        chain.modules[1].call(
            "resv_replace", session=session,
            sender=lsp_id(number, address(4, 2, 2)),
            resv=[{"oif": transit.ifindex("down"),
                   "objects": rsvp.style(style) + b"".join(descriptors)}])
    equal([traced(4, number)[1] for number in (1, 2)],
          [("100", first_rate), ("200", "4Mbit")])
    equal(traced(4, 2, "-o tspec,flowspec,label")[1],
          ("?", "?" if style == "ff" else "4Mbit"), "with no filters to go by")
    equal([pick(item, "label", "state") for item in
           json.loads(transit.run("rsvpctl -j sessions").stdout)],
          [(100, "up"), (200, "up")])


@case
def example_follows_srefresh_and_a_reload():
    """The last case. interop/kom.py runs the example beside a real daemon."""
    def receives(node, link, end, message):
        chain.nodes[node].socket(
            socket.AF_INET, socket.SOCK_RAW, inet.RSVP).sendto(
                message, (address(4, link, end), 0))

    def wait_for_resvs(count):
        wait_for(lambda: [len(entry.get("resv", []))
                          for entry in module.dump()] == [count])

    chain, _ = row()
    module = chain.modules[1]
    module.call("path_flush")
    example = chain.nodes[1].start("mirror-example")
    example.wait_for_output("mirroring")
    receives(2, 2, 1, path(hop=address(4, 2, 2)))
    wait_for(lambda: module.dump(session=TUNNEL))
    receives(0, 1, 2, resv("ff", sig.message_id(5), mbit(1), named(1)))
    wait_for_resvs(1)
    module.call("resv_flush")
    receives(0, 1, 2, rsvp.message(sig.SREFRESH, sig.id_list(4, 5)))
    wait_for_resvs(1)

    module_file = os.environ.get("RSVP_DIAG_MODULE") or \
        skip("unloads the module, so it runs only in the guest")
    receives(2, 2, 1, path(lsp_id(2), hop=address(4, 2, 2), refresh=100))
    wait_for(lambda: len(module.dump()) == 2)
    wait_for(lambda: len(module.dump()) == 1)
    host.run("rmmod nf_rsvp_diag")
    host.run(["insmod", module_file])
    wait_for(lambda: example.stderr.count("mirroring") == 2)
    equal([(entry["sender"], len(entry.get("resv", [])))
           for entry in Module(chain.nodes[1]).dump()], [(lsp_id(1), 1)],
          "what had timed out stays away")


main()
