#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""One hop of a trace: RFC 2745 sections 3 and 4.1, short of the MTU.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import socket
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, wire
from lib.ktap import between, case, check, equal, main, wait_for
from lib.router import (PHOP_LIH, PORT, Router, expect, own, shared_router,
                        way)

NTP_EPOCH = 2208988800
GROUP = {4: "233.252.0.1", 6: "ff3e::8000:1"}
LOOPBACK = {4: "127.0.0.1", 6: "::1"}


@case(4, 6)
def last_hop_forwards(family):
    r = shared_router(family)
    fields = {"request_id": 0xfedcba98, "max_hops": 9}
    packet = r.forwards(r.dreq(**fields))
    equal((packet.device, packet.src, packet.dst), ("up", r.up, r.phop))
    rsvp.same(packet.payload, r.dreq(r.response(), hop=r.onward_hop(),
                                     hop_count=1, **fields))


@case(4, 6)
def later_hop_appends(family):
    r = shared_router(family)
    packet = r.forwards(r.midway())
    rsvp.same(packet.payload,
              r.dreq(r.earlier(), r.response(), hop=r.onward_hop(),
                     last_hop=r.last_hop, hop_count=2))
    equal(packet.message.responses[0].data, r.earlier())


@case(4, 6)
def reply_is_udp_with_the_hop_as_it_came(family):
    r = shared_router(family)
    fields = {"hop": rsvp.hop(r.neighbour, 77), "max_hops": 1}
    packet = r.answers(r.dreq(**fields))
    equal(way(packet), ("down", inet.UDP, r.requester))
    equal((packet.src, packet.dport), (r.down, PORT))
    rsvp.same(packet.payload, r.drep(r.response(), hop_count=1, **fields))


@case(4, 6)
def arrival_time(family):
    def now():
        return int((time.time() + NTP_EPOCH) * 65536)

    r = shared_router(family)
    # Packets of one poll share a reading of the clock, but no later ones may.
    packet, spans = r.packet(r.dreq()), []
    with wire.Quiet(links=3):
        for _ in range(40):
            start = now() - 1
            r.inject(packet)
            spans.append((start, wait_for(r.tap.packets, "it"), now() + 1))
    for start, (sent,), end in spans:
        arrival = rsvp.Message(sent.payload).responses[0].arrival
        between((arrival - start) % 2 ** 32, 0, end - start)


@case(4, 6)
def d_ttl(family):
    r = shared_router(family)
    for send_ttl, ttl, expected in ((64, 64, 1), (64, 61, 4), (1, 1, 1),
                                    (255, 1, 255), (63, 64, 0), (0, 255, 0)):
        packet = r.forwards(r.dreq(send_ttl=send_ttl), ttl=ttl)
        equal(own(packet).d_ttl, expected, f"D-TTL of {send_ttl}, {ttl}")


@case(4, 6)
def d_ttl_saturates(family):
    r = shared_router(family)
    equal(own(r.forwards(r.dreq(send_ttl=255), ttl=0)).d_ttl, 255)


@case(4, 6)
def timers_and_merged_flag(family):
    r = shared_router(family)
    r.set_path(k=15, refresh=65535)
    r.set_resv(merged=True)
    got = own(r.forwards(r.dreq()))
    equal((got.merged, got.errors, got.k, got.refresh), (1, 0, 15, 65535))


@case(4, 6)
def no_reservation(family):
    r = shared_router(family)
    r.module.call("resv_flush")
    got = own(r.forwards(r.dreq()))
    equal((got.objects, got.errors, got.merged), ([rsvp.tspec()], 0, 0))


@case(4, 6)
def no_path_state(family):
    r = shared_router(family)
    r.module.call("path_flush")
    packet = r.answers(r.midway(mtu=65535), "no_path_state", ttl=62)
    rsvp.same(packet.payload,
              r.drep(r.earlier(), r.stateless_response(d_ttl=3), mtu=65535,
                     last_hop=r.last_hop, hop_count=2))
    check(own(packet).arrival, "there is no arrival time")


@case(4, 6)
def hop_limit(family):
    r = shared_router(family)
    for max_hops, count, step in ((3, 1, r.forwards), (3, 2, r.answers),
                                  (3, 7, r.answers), (0, 253, r.forwards),
                                  (0, 254, r.answers), (255, 254, r.answers)):
        packet = step(r.midway(max_hops=max_hops, hop_count=count))
        equal(packet.message.hop_count, count + 1)
        equal(own(packet).errors, 0)


def ends_here(r, **fields):
    """Return the response, having checked that Path MTU was left alone."""
    packet = r.answers(r.midway(mtu=65535, **fields))
    equal((packet.message.mtu, own(packet).errors), (65535, 0))
    return own(packet)


@case(4, 6)
def ends_at_the_hop_limit(family):
    ends_here(shared_router(family), max_hops=2)
    ends_here(shared_router(family), hop_count=254)


@case(4, 6)
def ends_at_the_sender(family):
    r = shared_router(family)
    r.add_state(sender=rsvp.sender(r.side))
    equal(ends_here(r, template=rsvp.sender(r.side)).phop, r.phop)


@case(4, 6)
def ends_without_previous_hop(family):
    r = shared_router(family)
    r.set_path(phop=None, iif=None)
    got = ends_here(r)
    equal((got.incoming, got.phop), (r.zero, r.zero))


@case(4, 6)
def ends_without_route(family):
    r = shared_router(family)
    for iif, incoming in ("up", r.up), (None, r.zero):
        r.set_path(phop=r.nowhere, iif=iif)
        got = ends_here(r)
        equal((got.incoming, got.phop), (incoming, r.nowhere))


@case(4, 6)
def incoming_interface(family):
    r = shared_router(family)
    for iif, incoming in (None, r.up), ("side", r.side):
        r.set_path(iif=iif)
        packet = r.forwards(r.dreq(rsvp.route(family)))
        equal((packet.device, packet.src), ("up", r.up))
        equal(own(packet).incoming, incoming)
        equal(packet.message.route, [incoming])
        equal(packet.message.find(rsvp.RSVP_HOP), rsvp.hop(incoming, PHOP_LIH))


@case
def link_local_previous_hop():
    r = shared_router(6)
    for iif, incoming in ("up", r.up), ("side", r.side):
        r.set_path(phop="fe80::99", iif=iif)
        packet = r.forwards(r.dreq(rsvp.route(6)))
        equal(way(packet), (iif, inet.RSVP, "fe80::99"))
        equal(packet.message.route, [incoming])


@case(4, 6)
def outgoing_at_last_hop_is_the_reservations(family):
    r = shared_router(family)
    r.module.call("resv_flush")
    r.set_resv("side", objects=rsvp.flowspec(3))
    got = own(r.forwards(r.dreq()))
    equal(got.outgoing, r.side)
    equal(rsvp.of_class(got.objects, rsvp.FLOWSPEC), [rsvp.flowspec(3)])


@case(4, 6)
def outgoing_at_last_hop_without_reservation(family):
    r = shared_router(family)
    for receiver, outgoing in ((r.side_neighbour, r.side), (r.up, r.up),
                               (r.nowhere, r.zero), (GROUP[family], r.zero)):
        session = rsvp.session(receiver)
        got = own(r.answers(r.dreq(session=session), "no_path_state"))
        equal(got.outgoing, outgoing, f"with no state for {receiver}")
        r.set_path(session=session)
        got = own(r.forwards(r.dreq(session=session)))
        equal(got.outgoing, outgoing, f"with a path to {receiver}")


@case(4, 6)
def outgoing_elsewhere_follows_the_lih(family):
    r = shared_router(family)
    r.set_resv("down", objects=rsvp.flowspec(1))
    r.set_resv("side", objects=rsvp.flowspec(2), lih=22, merged=True)
    for lih, device, outgoing, rates in (
            (22, "down", r.side, [2]), (99, "down", r.down, [1]),
            (0, "down", r.down, [1]), (0, "side", r.side, [2]),
            (0, "up", r.up, [])):
        got = own(r.forwards(r.midway(hop=rsvp.hop(r.neighbour, lih)),
                             device=device))
        equal((got.outgoing, got.merged), (outgoing, rates == [2]))
        equal(rsvp.of_class(got.objects, rsvp.FLOWSPEC),
              [rsvp.flowspec(rate) for rate in rates])


@case(4, 6)
def address_in_the_neighbours_subnet(family):
    r = Router(family)
    r.ns.ip(*(r.add_address(r.address(link, 5), device) for link, device in
              ((10, "up"), (11, "up"), (12, "down"), (13, "down"))))
    for up_link, down_link in (10, 12), (11, 13):
        r.set_path(phop=r.address(up_link, 6))
        neighbour = r.address(down_link, 6)
        got = own(r.forwards(r.midway(hop=rsvp.hop(neighbour)), src=neighbour))
        equal((got.incoming, got.outgoing),
              (r.address(up_link, 5), r.address(down_link, 5)))


@case(4, 6)
def unnumbered_link_borrows_an_address(family):
    r = Router(family)
    r.ns.ip("address flush dev up scope global",
            "address add 169.254.0.1/16 dev up scope link",
            f"route add {r.phop} dev up")
    packet = r.forwards(r.dreq(rsvp.route(family)))
    equal(way(packet), ("up", inet.RSVP, r.phop))
    check(own(packet).incoming in (r.down, r.side), own(packet).incoming)
    equal(packet.message.route, [own(packet).incoming])


@case(4, 6)
def route_grows_by_the_incoming_address(family):
    r = shared_router(family)
    for count in 0, 1, 254:
        entries = [r.neighbour] * count
        got = r.forwards(r.midway(rsvp.route(family, entries), mtu=9000))
        equal((got.message.route, got.message.pointer),
              (entries + [r.up], count + 1))


@case(4, 6)
def unknown_classes(family):
    r = shared_router(family)
    dropped, null = rsvp.obj(0x85, 1, b"drop"), rsvp.obj(0, 9, b"null")
    kept = [rsvp.obj(0xf0 + i, i, b"keep" * i) for i in range(4)]
    session, hop, diagnostic = r.head(last_hop=r.last_hop, hop_count=1)
    packet = r.forwards(rsvp.message(
        rsvp.DREQ, dropped, kept[0], session, null, hop, dropped, diagnostic,
        kept[1], rsvp.route(family), dropped, kept[2], r.earlier(), kept[3],
        dropped))
    rsvp.same(packet.payload, rsvp.message(
        rsvp.DREQ, kept[0],
        *r.head(last_hop=r.last_hop, hop_count=2, hop=r.onward_hop()), kept[1],
        rsvp.route(family, [r.up]), kept[2], r.earlier(), kept[3],
        r.response()))


@case(4, 6)
def zero_checksum_means_none(family):
    r = shared_router(family)
    r.forwards(rsvp.message(rsvp.DREQ, *r.head(), cksum=0))


@case(4, 6)
def computed_zero_checksum_is_sent_as_ones(family):
    r = shared_router(family)
    entries = [r.neighbour, r.up]
    # A relayed reply has no arrival time of ours, so it can be steered.
    first = r.relays(r.returning(entries, 1, request_id=0)).message.cksum
    packet = r.relays(r.returning(entries, 1, request_id=first))
    equal(packet.message.cksum, 0xffff)
    r.relays(r.returning(entries, 1, request_id=rsvp.Message(
        r.returning(entries, 1, request_id=0)).cksum))


@case(4, 6)
def not_yet_at_the_last_hop(family):
    r = shared_router(family)
    message = r.dreq(rsvp.route(family), rsvp.obj(0x85, 1, b"stay"),
                     last_hop=r.side_neighbour, send_ttl=99)
    for ttl in 2, 40:
        packet, = expect(r.send(message, ttl=ttl), "dreq_to_last_hop")
        equal(way(packet), ("side", inet.RSVP, r.side_neighbour))
        equal((packet.src, packet.ttl), (r.side, ttl - 1))
        equal(packet.payload, message)


@case(4, 6)
def past_the_last_hop_after_a_trim(family):
    r = shared_router(family)
    packet = r.forwards(r.dreq(last_hop=r.last_hop, hop_count=2, offset=116))
    equal((packet.message.offset, len(packet.message.responses)), (116, 1))


@case(4, 6)
def last_hop_by_any_local_address(family):
    r = shared_router(family)
    r.forwards(r.dreq(last_hop=r.side))


@case(4, 6)
def request_from_the_router_itself(family):
    r = shared_router(family)
    local = LOOPBACK[family]
    sock = r.ns.socket(inet.AF[family], socket.SOCK_DGRAM)
    sock.bind((local, PORT))
    message = r.dreq(last_hop=local, hop=rsvp.hop(local), max_hops=1,
                     requester=rsvp.filter_spec(local, PORT))
    expect(r.observe(r.raw.sendto, message, (local, 0)), "dreq_answered",
           sent=0)
    (data, source), = wire.drain(sock)
    equal(source[:2], (local, rsvp.UDP_PORT))
    equal(rsvp.Message(data).responses[0].phop, r.phop)


@case(4, 6)
def diagnostics_change_no_state(family):
    r = shared_router(family)
    before = r.module.dump()
    r.forwards(r.dreq())
    r.answers(r.dreq(template=rsvp.sender(r.source, 1)), "no_path_state")
    equal(r.module.dump(), before)


main()
