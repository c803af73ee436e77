#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Each refusal moves its one counter, and nothing is sent, delivered or
logged. What is not a diagnostic message reaches raw sockets as it came.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp
from lib.chain import address
from lib.ktap import add_case, case, main
from lib.router import PORT, Router, expect, shared_router
from lib.rsvp import DREP, DREQ, message, obj

NOT_UNICAST = {
    4: ["0.0.0.0", "224.0.0.1", "233.252.0.1", "255.255.255.255", "127.0.0.1",
        "127.1.2.3"],
    6: ["::", "ff02::1", "ff3e::8000:1", "::1"],
}
INTEGRITY = obj(rsvp.INTEGRITY, 1, bytes(32))


def refusal(counter):
    """Make cases of a function that yields messages to be refused."""
    def run(messages, family):
        r = shared_router(family)
        for number, data in enumerate(messages(r)):
            try:
                r.refuses(data, counter)
            except AssertionError as error:
                error.add_note(f"message {number}: {data[:400].hex()}")
                raise

    def register(messages):
        for family in inet.FAMILIES:
            add_case(f"{messages.__name__}.{family}", run, messages, family)
    return register


def parts(r):
    """One object of each class, in order"""
    return [*r.head(), rsvp.select((rsvp.STYLE, 0)),
            rsvp.route(r.family, [r.up]), r.earlier()]


def swapped(r, item):
    """A DREQ with item in place of the object of its class"""
    return message(DREQ, *(item if part[2] == item[2] else part
                           for part in parts(r)))


def retyped(item, ctype):
    return obj(item[2], ctype, item[4:])


def resized(item, change):
    return obj(item[2], item[3], (item + bytes(4))[4:len(item) + change])


def misstated(item, length):
    return obj(item[2], item[3], item[4:], length)


@case(4, 6)
def the_unspoilt_message_is_accepted(family):
    r = shared_router(family)
    r.forwards(message(DREQ, *parts(r)))
    r.forwards(r.dreq(requester=rsvp.filter_spec(r.requester, 1024)))


@refusal("bad_version")
def version(r):
    for number in 0, 2, 15:
        yield message(DREQ, *r.head(), version=number)
    yield message(DREP, *r.head(), version=2)


@refusal("bad_length")
def message_length(r):
    good = r.dreq()
    for length in 0, 4, len(good) - 4, len(good) + 4, 65535:
        yield message(DREQ, *r.head(), length=length)
    yield good + bytes(4)
    yield good[:-1]
    yield good[:7]
    yield message(DREP, *r.head(), length=8)


@refusal("bad_checksum")
def checksum(r):
    for good in r.dreq(), r.returning([r.up], 0), r.dreq(last_hop=r.phop):
        yield good[:3] + bytes([good[3] ^ 1]) + good[4:]
        yield good[:-1] + bytes([good[-1] ^ 1])


@refusal("bad_object_length")
def object_length(r):
    for length in 0, 2, 6, 12, 65532:
        yield r.dreq(obj(0xf0, 1, bytes(4), length))
    yield r.dreq(obj(0, 0, length=0))
    yield r.drep(rsvp.route(r.family, [r.up], 0), obj(0xf0, 1, length=0))
    yield r.dreq(obj(0xf0, 1, length=0), last_hop=r.phop)


@refusal("bad_object_length")
def nested_object_length(r):
    requester = rsvp.filter_spec(r.requester, PORT)
    for length in 0, 2, 10, 400:
        yield r.dreq(template=misstated(r.key["sender"], length))
        yield r.dreq(requester=misstated(requester, length))
        yield r.dreq(r.earlier(misstated(rsvp.tspec(), length)))
        yield r.returning([r.up], 0,
                          r.earlier(misstated(rsvp.tspec(), length)))


@refusal("bad_object_length")
def size_of_a_known_ctype(r):
    session, hop, diagnostic = r.head()
    for change in -4, 4:
        yield swapped(r, resized(session, change))
        yield swapped(r, resized(rsvp.te_session(r.receiver, 1, r.source),
                                 change))
        yield swapped(r, resized(hop, change))
        yield r.dreq(template=resized(r.key["sender"], change))
        yield r.dreq(requester=resized(rsvp.filter_spec(r.requester), change))
    yield r.dreq(requester=b"")
    yield swapped(r, obj(rsvp.DIAGNOSTIC, diagnostic[3], bytes(8)))
    yield swapped(r, resized(rsvp.route(r.family), -4))
    yield swapped(r, resized(r.response(objects=b""), -4))
    if r.family == 6:
        yield swapped(r, resized(rsvp.route(6, [r.up]), 4))


@refusal("missing_object")
def missing(r):
    head = r.head()
    for kind in DREQ, DREP:
        yield message(kind)
        for i in range(3):
            yield message(kind, *head[:i], *head[i + 1:])
    yield r.dreq(requester=r.key["sender"])
    yield r.dreq(template=rsvp.filter_of(r.key["sender"]))


@refusal("repeated_object")
def repeated(r):
    objects = parts(r)
    for i in range(5):
        yield message(DREQ, *objects[:i + 1], *objects[i:])


@refusal("misordered_object")
def misordered(r):
    objects = parts(r)
    for i in range(5):
        yield message(DREQ, *objects[:i], objects[i + 1], objects[i],
                      *objects[i + 2:])


@refusal("wrong_family")
def other_family(r):
    family = 10 - r.family
    other = address(family, 0, 1)
    for item in (rsvp.session(other), rsvp.gpi_session(other),
                 rsvp.te_session(other, 1, other), rsvp.hop(other),
                 rsvp.diagnostic(other, rsvp.sender(other),
                                 rsvp.filter_spec(other)),
                 rsvp.route(family), rsvp.response(other, other, other)):
        yield swapped(r, item)
    for item in rsvp.sender(other), rsvp.te_sender(other, 1):
        yield r.dreq(template=retyped(r.key["sender"], item[3]))
    yield r.dreq(requester=retyped(rsvp.filter_spec(r.requester),
                                   rsvp.CTYPE[family]))


@refusal("unknown_ctype")
def ctype(r):
    for item in parts(r)[1:]:
        yield swapped(r, retyped(item, 99))
    yield r.dreq(template=retyped(r.key["sender"], 99))
    yield r.dreq(requester=retyped(rsvp.filter_spec(r.requester), 99))
    yield r.dreq(requester=rsvp.filter_of(rsvp.te_sender(r.requester, PORT)))


@refusal("unknown_class")
def class_that_must_be_understood(r):
    for item in obj(2, 1), obj(127, 1), rsvp.time_values(), rsvp.tspec():
        yield r.dreq(item)
    yield r.returning([r.up], 0, obj(127, 1))
    yield r.dreq(obj(127, 1), last_hop=r.phop)


@refusal("user_error_spec")
def user_error_spec(r):
    item = obj(rsvp.USER_ERROR_SPEC, 1, bytes(8))
    yield r.dreq(item)
    yield r.returning([r.up], 0, item)


@refusal("mf_in_dreq")
def more_fragments(r):
    yield r.dreq(mf=1)
    yield r.dreq(mf=1, last_hop=r.phop)


@refusal("hop_count_full")
def hop_count(r):
    yield r.midway(hop_count=255)


@refusal("bad_r_pointer")
def r_pointer(r):
    for count, pointer in (0, 1), (1, 0), (2, 1), (2, 3), (2, 255):
        yield r.dreq(rsvp.route(r.family, [r.neighbour] * count, pointer))
    for pointer in 2, 255:
        yield r.returning([r.neighbour, r.up], pointer)


@refusal("route_full")
def full_route(r):
    yield r.midway(rsvp.route(r.family, [r.neighbour] * 255), mtu=9000)


@refusal("not_on_route")
def reply_for_another_node(r):
    yield r.returning([r.neighbour], 0)
    yield r.returning([r.up, r.phop, r.up], 1)


@refusal("bad_address")
def requester_address(r):
    for bad in NOT_UNICAST[r.family]:
        yield r.dreq(requester=rsvp.filter_spec(bad, PORT))
        yield r.returning([r.up], 0, requester=rsvp.filter_spec(bad, PORT))


@refusal("bad_address")
def last_hop_address(r):
    for bad in NOT_UNICAST[r.family]:
        yield r.dreq(last_hop=bad)
        yield r.midway(last_hop=bad)


@refusal("bad_address")
def route_address(r):
    for bad in NOT_UNICAST[r.family]:
        yield r.midway(rsvp.route(r.family, [bad, r.neighbour]))
        yield r.returning([bad, r.up], 1)


@refusal("bad_port")
def requester_port(r):
    for port in 0, 53, 1023:
        requester = rsvp.filter_spec(r.requester, port)
        yield r.dreq(requester=requester)
        yield r.returning([r.up], 0, requester=requester)


@refusal("no_route")
def unreachable(r):
    requester = rsvp.filter_spec(r.nowhere, PORT)
    yield r.dreq(requester=requester, max_hops=1)
    yield r.dreq(requester=requester, template=rsvp.sender(r.source, 1))
    yield r.dreq(last_hop=r.nowhere)
    yield r.returning([r.nowhere, r.up], 1)


@case
def subnet_broadcast_address():
    r = shared_router(4)
    broadcast = r.address(3, 255)
    for data in (r.dreq(requester=rsvp.filter_spec(broadcast), max_hops=1),
                 r.dreq(last_hop=broadcast),
                 r.returning([broadcast, r.up], 1)):
        r.refuses(data, "bad_address")


@case(4, 6)
def destination_is_not_unicast(family):
    r = shared_router(family)
    for dst in {4: ["224.0.0.1", "255.255.255.255", r.address(0, 255)],
                6: ["ff02::1"]}[family]:
        r.refuses(r.dreq(), "bad_address", dst=dst)
        r.refuses(r.returning([r.up], 0), "bad_address", dst=dst)


@case
def destination_is_loopback():
    r = Router(4)
    r.ns.sysctl("ipv4/conf/down/route_localnet", 1)
    r.refuses(r.dreq(), "bad_address", dst="127.0.0.1")


@case(4, 6)
def ttl_ends_before_the_last_hop(family):
    r = shared_router(family)
    r.refuses(r.dreq(last_hop=r.phop), "ttl_expired", ttl=1)


@case(4, 6)
def longer_than_an_ip_datagram(family):
    r = shared_router(family)
    data = r.dreq(obj(0xf0, 1, bytes(65500 - len(r.dreq()))))
    packets = inet.fragments(r.neighbour, r.down, data, 8192)
    held = ["ip_fragment_held"] * (len(packets) - 1) * (family == 6)
    expect(r.observe(r.inject, *packets), "too_long", *held, sent=0)


def signalling(r):
    head = [r.key["session"], rsvp.hop(r.neighbour), rsvp.time_values()]
    return (message(rsvp.PATH, *head, r.key["sender"], rsvp.tspec()),
            message(rsvp.RESV, *head, r.resv_objects))


@case(4, 6)
def path_and_resv_go_up(family):
    r = shared_router(family)
    path, resv = signalling(r)
    r.passes_up(path, options=b"\x94\4\0\0")
    r.passes_up(resv)


@case(4, 6)
def other_types_go_up_unchecked(family):
    r = shared_router(family)
    for kind in 0, 3, 4, 5, 6, 7, 10, 13, 15, rsvp.HELLO, 255:
        r.passes_up(message(kind, *r.head()))
    r.passes_up(message(rsvp.PATH, obj(1, 1, length=0), cksum=1, length=3))


@case(4, 6)
def bundle_goes_up(family):
    r = shared_router(family)
    r.passes_up(message(rsvp.BUNDLE, r.dreq(), *signalling(r)))


@case(4, 6)
def integrity_goes_up(family):
    r = shared_router(family)
    r.passes_up(message(DREQ, INTEGRITY, *r.head()))
    r.passes_up(message(DREQ, INTEGRITY, *r.head(), cksum=0))
    r.passes_up(message(DREP, INTEGRITY, *r.head(),
                        rsvp.route(family, [r.up], 0)))


main()
