#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Path MTU, reply fragments and relaying: RFC 2745 steps 6, 7 and 10, SD1 to
SD4, and sections 4.2 and 4.3.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp
from lib.ktap import case, check, equal, main
from lib.router import MTU, PORT, Router, expect, own, shared_router, way
from lib.rsvp import NO_PATH_STATE, ROUTE_TOO_BIG, TOO_BIG

TRIMMED = ("packet_too_big", "fragment_sent")


def size(r, *parts):
    """What step 7 compares with Path MTU"""
    return sum(map(len, parts)) + inet.HEADER_LEN[r.family] + 8


@case(4, 6)
def path_mtu_falls_to_the_incoming_interfaces(family):
    r = Router(family)
    r.ns.ip("link set dev side mtu 1300")
    for iif, mtu, expected in (("up", 65535, MTU), ("up", 1400, 1400),
                               ("side", 1400, 1300), (None, 65535, MTU)):
        r.set_path(iif=iif)
        equal(r.forwards(r.dreq(mtu=mtu)).message.mtu, expected)

    r.set_path(iif="side")
    earlier = r.earlier(rsvp.obj(200, 1, bytes(1100)))
    sent = expect(r.send(r.dreq(earlier, last_hop=r.last_hop, hop_count=1)),
                  "dreq_forwarded", *TRIMMED, sent=2)
    equal([packet.message.mtu for packet in sent], [1300, 1300])


@case(4, 6)
def trim_starts_one_octet_past_path_mtu(family):
    r = shared_router(family)
    mtu = size(r, r.midway(), r.response())
    equal(own(r.forwards(r.midway(mtu=mtu, offset=40))).errors, 0)

    fragment, onward = expect(r.send(r.midway(mtu=mtu - 1, offset=40)),
                              "dreq_forwarded", *TRIMMED, sent=2)
    fields = {"last_hop": r.last_hop, "hop_count": 2, "mtu": mtu - 1}
    equal(way(fragment), ("down", inet.UDP, r.requester))
    equal(fragment.payload, r.drep(r.earlier(), mf=1, offset=40, **fields))
    rsvp.same(onward.payload,
              r.dreq(r.response(errors=TOO_BIG), hop=r.onward_hop(),
                     offset=40 + len(r.earlier()), **fields))


@case(4, 6)
def route_counts_one_more_address(family):
    r = shared_router(family)
    route = rsvp.route(family, [r.last_hop, r.neighbour])
    mtu = size(r, r.midway(route), r.response(), inet.pack(r.up))
    r.forwards(r.midway(route, mtu=mtu))

    fragment, onward = expect(r.send(r.midway(route, mtu=mtu - 1)),
                              "dreq_forwarded", *TRIMMED, sent=2)
    equal(way(fragment), ("down", inet.RSVP, r.neighbour))
    equal(fragment.payload, r.returning([r.last_hop, r.neighbour], 1, mf=1,
                                        hop_count=2, mtu=mtu - 1))
    equal(onward.message.route, [r.last_hop, r.neighbour, r.up])


@case(4, 6)
def no_address_is_counted_without_path_state(family):
    r = shared_router(family)
    r.module.call("path_flush")
    route = rsvp.route(family, [r.neighbour])
    mtu = size(r, r.midway(route), r.stateless_response())
    r.answers(r.midway(route, mtu=mtu), "no_path_state")
    _, last = expect(r.send(r.midway(route, mtu=mtu - 1)), "dreq_answered",
                     "no_path_state", *TRIMMED, sent=2)
    equal(own(last).errors, NO_PATH_STATE | TOO_BIG)


@case(4, 6)
def stripped_objects_do_not_count(family):
    r = shared_router(family)
    mtu = size(r, r.midway(), r.response())
    r.forwards(r.midway(rsvp.obj(0x85, 1, bytes(400)), mtu=mtu))


@case(4, 6)
def carried_objects_survive_a_trim(family):
    r = shared_router(family)
    kept = rsvp.obj(0xf0, 1, b"keep")
    message = r.midway(r.earlier(), kept, rsvp.obj(0x85, 1, b"drop"),
                       mtu=size(r, r.midway(), r.response()))
    fragment, onward = expect(r.send(message), "dreq_forwarded", *TRIMMED,
                              sent=2)
    equal(fragment.message.objects[3:], [r.earlier(), kept, r.earlier()])
    equal(onward.message.objects[3:], [kept, own(onward).data])
    equal(onward.message.offset, 2 * len(r.earlier()))


@case(4, 6)
def last_fragment_has_no_mf(family):
    r = shared_router(family)
    mtu = size(r, r.midway(), r.response()) - 1
    sent = expect(r.send(r.midway(mtu=mtu, max_hops=2)), "dreq_answered",
                  *TRIMMED, sent=2)
    equal([(p.message.kind, p.message.mf, p.message.offset, own(p).errors)
           for p in sent],
          [(rsvp.DREP, 1, 0, 0), (rsvp.DREP, 0, len(r.earlier()), TOO_BIG)])


@case(4, 6)
def nothing_to_trim(family):
    r = shared_router(family)
    for mtu in 0, size(r, r.dreq(), r.response()) - 1:
        packet = r.forwards(r.dreq(mtu=mtu), "packet_too_big")
        equal((own(packet).errors, packet.message.offset), (TOO_BIG, 0))


@case(4, 6)
def route_too_big(family):
    r = shared_router(family)
    route = rsvp.route(family, [r.last_hop, r.neighbour])
    mtu = size(r, r.dreq(route), r.response(), inet.pack(r.up))
    _, onward = expect(r.send(r.midway(route, mtu=mtu)), "dreq_forwarded",
                       *TRIMMED, sent=2)
    equal((own(onward).errors, onward.message.pointer), (TOO_BIG, 3))

    fragment, onward = expect(
        r.send(r.midway(route, mtu=mtu - 1)), "dreq_forwarded", *TRIMMED,
        "route_too_big", sent=2)
    equal(way(fragment), ("down", inet.RSVP, r.neighbour))
    equal(own(onward).errors, TOO_BIG | ROUTE_TOO_BIG)
    equal((onward.message.route, onward.message.pointer), ([r.up], 1))


@case(4, 6)
def reply_with_an_emptied_route_goes_direct(family):
    r = shared_router(family)
    message = r.midway(rsvp.route(family, [r.neighbour]), mtu=100, max_hops=2)
    _, last = expect(r.send(message), "dreq_answered", *TRIMMED,
                     "route_too_big", sent=2)
    equal(way(last), ("down", inet.UDP, r.requester))
    equal((last.message.route, last.message.pointer), ([], 0))


@case(4, 6)
def offset_stops_at_65535(family):
    r = shared_router(family)
    offset = 65535 - len(r.earlier())
    _, onward = expect(r.send(r.midway(mtu=100, offset=offset)),
                       "dreq_forwarded", *TRIMMED, sent=2)
    equal(onward.message.offset, 65535)

    packet = r.answers(r.midway(mtu=100, offset=offset + 1), "packet_too_big")
    rsvp.same(packet.payload,
              r.drep(r.earlier(), r.response(errors=TOO_BIG), mtu=100,
                     last_hop=r.last_hop, hop_count=2, offset=offset + 1))


@case(4, 6)
def ip_fragments_what_is_still_too_big(family):
    r = Router(family)
    r.ns.ip("link set dev up mtu 1280", "link set dev down mtu 1280")
    large = rsvp.obj(rsvp.SENDER_TSPEC, 9, bytes(range(256)) * 15)
    r.set_path(objects=large)
    for packet in (r.forwards(r.dreq(), "packet_too_big"),
                   r.answers(r.dreq(max_hops=1), "packet_too_big")):
        equal(packet.pieces, 4)
        check(large in own(packet).objects, "the large object is absent")


@case(4, 6)
def lost_fragment_does_not_end_the_trace(family):
    r = shared_router(family)
    r.forwards(r.midway(mtu=100, requester=rsvp.filter_spec(r.nowhere, PORT)),
               "packet_too_big", "fragment_lost")


@case(4, 6)
def reply_starts_along_the_route(family):
    r = shared_router(family)
    entries = [r.last_hop, r.side_neighbour]
    packet = r.answers(r.midway(rsvp.route(family, entries), max_hops=2))
    equal(way(packet), ("side", inet.RSVP, r.side_neighbour))
    equal(packet.src, r.side)
    rsvp.same(packet.payload,
              r.returning(entries, 1, r.response(), hop_count=2, max_hops=2))


@case(4, 6)
def reply_starts_as_udp(family):
    r = shared_router(family)
    for message in (r.midway(rsvp.route(family), max_hops=2),
                    r.dreq(rsvp.route(family, [r.side_neighbour]),
                           max_hops=1)):
        equal(way(r.answers(message)), ("down", inet.UDP, r.requester))


@case(4, 6)
def relay_to_the_entry_below(family):
    r = shared_router(family)
    r.module.call("path_flush")
    entries = [r.last_hop, r.side_neighbour, r.up, r.phop]
    kept = rsvp.obj(0xf0, 1, b"keep")
    fields = {"mf": 1, "offset": 48, "hop": rsvp.hop(r.source, 5)}
    packet = r.relays(r.returning(entries, 2, kept, rsvp.obj(0x85, 1, b"drop"),
                                  **fields), ttl=1)
    equal(way(packet), ("side", inet.RSVP, r.side_neighbour))
    equal(packet.src, r.side)
    equal(packet.payload, r.returning(entries, 1, kept, **fields))


@case(4, 6)
def relay_at_pointer_zero_is_udp(family):
    r = shared_router(family)
    message = r.returning([r.up, r.phop], 0, hop_count=255)
    packet = r.relays(message)
    equal(way(packet), ("down", inet.UDP, r.requester))
    equal((packet.dport, packet.payload), (PORT, message))


@case(4, 6)
def relay_at_the_last_hop_is_udp(family):
    r = shared_router(family)
    packet = r.relays(r.returning([r.side_neighbour, r.up], 1,
                                  last_hop=r.down))
    equal(way(packet), ("down", inet.UDP, r.requester))


@case(4, 6)
def relay_skips_to_the_lowest_equal_entry(family):
    r = shared_router(family)
    packet = r.relays(r.returning([r.neighbour, r.up, r.phop, r.up, r.phop,
                                   r.up], 5))
    equal((packet.dst, packet.message.pointer), (r.neighbour, 0))
    packet = r.relays(r.returning([r.up, r.phop, r.up], 2))
    equal((packet.protocol, packet.message.pointer), (inet.UDP, 0))


@case(4, 6)
def relay_of_an_empty_fragment(family):
    r = shared_router(family)
    message = r.drep(rsvp.route(family, [r.up], 0), mf=1)
    equal(r.relays(message).payload, message)


@case(4, 6)
def reply_without_route_goes_up(family):
    r = shared_router(family)
    unknown = rsvp.obj(0x85, 1, b"stay")
    r.passes_up(r.drep(r.earlier(), unknown))
    r.passes_up(r.drep(rsvp.route(family), r.earlier(), unknown))


main()
