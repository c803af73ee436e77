#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The shapes in which the stack hands over a packet.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import socket
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, rsvp, wire
from lib.ktap import case, equal, main
from lib.netns import mac
from lib.router import Router, expect, shared_router

PACKET_VNET_HDR = 15
VIRTIO_NEEDS_CSUM = 1
SO_TIMESTAMP = 29
GRE, GRE_HAS_CHECKSUM = 47, 0x8000
BRIDGED_ETHERNET = 0x6558
ETHERNET_LEN = 14


def ballast(size):
    """An object that must be carried along"""
    return rsvp.obj(0xf0, 1, (bytes(range(251)) * (size // 251 + 1))[:size])


def exchanges(r, *extra):
    """Each way through the module: the counters, what comes and what goes"""
    fields = {"last_hop": r.last_hop, "mtu": 9000}
    entries = [r.neighbour, r.up]
    passing = r.dreq(*extra, last_hop=r.phop)
    return [
        (["dreq_forwarded"], r.midway(rsvp.route(r.family), *extra, **fields),
         [r.dreq(rsvp.route(r.family, [r.up]), *extra, r.earlier(),
                 r.response(), hop=r.onward_hop(), hop_count=2, **fields)]),
        (["dreq_answered"], r.dreq(*extra, max_hops=1, mtu=9000),
         [r.drep(*extra, r.response(), max_hops=1, hop_count=1, mtu=9000)]),
        (["dreq_forwarded", "packet_too_big", "fragment_sent"],
         r.midway(*extra, mtu=100),
         [r.drep(*extra, r.earlier(), last_hop=r.last_hop, hop_count=2, mf=1,
                 mtu=100),
          r.dreq(*extra, r.response(errors=rsvp.TOO_BIG), hop=r.onward_hop(),
                 last_hop=r.last_hop, hop_count=2, offset=len(r.earlier()),
                 mtu=100)]),
        (["drep_relayed"], r.returning(entries, 1, *extra),
         [r.returning(entries, 0, *extra)]),
        (["drep_relayed"], r.returning([r.up], 0, *extra),
         [r.returning([r.up], 0, *extra)]),
        (["dreq_to_last_hop"], passing, [passing]),
    ]


def check_all_ways(r, deliver, *extra, held=lambda data: 0):
    """deliver(message) must give what a plain packet would."""
    for counters, data, expected in exchanges(r, *extra):
        sent = expect(r.observe(deliver, data), *counters,
                      *["ip_fragment_held"] * held(data), sent=len(expected))
        for packet, message in zip(sent, expected):
            rsvp.same(packet.payload, message)


def corrupt(data):
    return data[:-1] + bytes([data[-1] ^ 1])


def virtio_sender(r):
    """A function that sends a message with a virtio header, by which a
    packet socket lets us choose the layout and checksum state of the skb"""
    sock = r.outside.socket(socket.AF_PACKET, socket.SOCK_RAW)
    sock.setsockopt(wire.SOL_PACKET, PACKET_VNET_HDR, 1)
    start = ETHERNET_LEN + inet.HEADER_LEN[r.family]

    def send(data, flags=0, linear=0):
        header = struct.pack("=BBHHHH", flags, 0, start + linear, 0, start, 2)
        sock.sendto(header + inet.ethernet(r.packet(data)),
                    ("down", inet.ETHERTYPE[r.family]))
    return send


@case(4, 6)
def plain(family):
    r = shared_router(family)
    check_all_ways(r, lambda data: r.inject(r.packet(data)))


@case(4, 6)
def paged(family):
    r = shared_router(family)
    send = virtio_sender(r)
    for linear in 0, 1, 9, 61:
        check_all_ways(r, lambda data: send(data, linear=linear),
                       ballast(5000))
    data = r.dreq(ballast(5000))
    expect(r.observe(send, corrupt(data), linear=9), "bad_checksum", sent=0)
    data = rsvp.message(rsvp.PATH, ballast(5000))
    equal(r.observe(send, data), ({"passed_up": 1}, [], [data]))


@case(4, 6)
def checksum_partial(family):
    r = shared_router(family)
    send = virtio_sender(r)
    check_all_ways(r, lambda data: send(data[:2] + bytes(2) + data[4:],
                                        VIRTIO_NEEDS_CSUM))


@case(4, 6)
def checksum_complete(family):
    """Checking a GRE checksum leaves the sum of the inner packet in the skb,
    as a network card would."""
    r = Router(family)
    near, far = "198.18.9.1", "198.18.9.2"
    r.ns.ip(f"address add {near}/24 dev down",
            f"link add name tunnel up type gre local {near} remote {far} csum",
            r.add_address(r.down, "tunnel") + " metric 2000")
    r.module.call("resv_flush")
    r.set_resv("tunnel")

    def send(data):
        head = struct.pack("!HH", GRE_HAS_CHECKSUM, inet.ETHERTYPE[family])
        inner = r.packet(data)
        total = struct.pack("!H2x", inet.checksum(head + inner))
        r.inject(inet.ip(far, near, head + total + inner, GRE))

    check_all_ways(r, send)
    expect(r.observe(send, corrupt(r.dreq())), "bad_checksum", sent=0)


@case(4, 6)
def misaligned(family):
    """An inner Ethernet header moves the message by two octets."""
    r = Router(family)
    near, far = "198.18.9.1", "198.18.9.2"
    r.ns.ip(f"address add {near}/24 dev down",
            f"link add name tunnel up address {mac(2)} type gretap "
            f"local {near} remote {far}",
            r.add_address(r.down, "tunnel") + " metric 2000")
    r.ns.nft("table ip quiet { chain out { type filter hook output "
             f"priority 0; ip protocol {GRE} drop; }}; }}")
    r.tap.packets()
    r.module.call("resv_flush")
    r.set_resv("tunnel")
    check_all_ways(r, lambda data: r.inject(inet.ip(
        far, near, struct.pack("!2xH", BRIDGED_ETHERNET) +
        inet.ethernet(r.packet(data)), GRE)))


@case(4, 6)
def clone_stays_unchanged(family):
    r = shared_router(family)
    tap, packets = wire.Tap(r.ns), []

    def send(data):
        packets.append(r.packet(data))
        r.inject(packets[-1])

    check_all_ways(r, send)
    equal([packet.data for packet in tap.packets()], packets)


@case(4, 6)
def ethernet_padding_is_ignored(family):
    r = shared_router(family)
    check_all_ways(r, lambda data: r.inject(r.packet(data) + b"\xff" * 7))


@case
def ipv4_options_and_df():
    r = shared_router(4)
    options = b"\x94\4\0\0" + b"\1" * 36
    check_all_ways(r, lambda data: r.inject(
        r.packet(data, options=options, fragment=0x4000)))


def options_header(following):
    return bytes([following, 0, 1, 4, 0, 0, 0, 0])


@case
def ipv6_extension_headers():
    r = shared_router(6)
    headers = options_header(inet.DEST_OPTIONS) + options_header(inet.RSVP)
    check_all_ways(r, lambda data: r.inject(
        r.packet(headers + data, protocol=inet.HOP_BY_HOP)))


def segment_routing(following, *segments):
    """A header for a packet that is addressed to the first of them"""
    last = len(segments) - 1
    return bytes([following, 2 * len(segments), 4, last, last, 0, 0, 0]) + \
        b"".join(map(inet.pack, reversed(segments)))


def segment_router():
    r = Router(6)
    r.ns.forward()
    for name in "all", "down":
        r.ns.sysctl(f"ipv6/conf/{name}/seg6_enabled", 1)
    return r


@case
def routing_header_ends_here():
    r = segment_router()
    header = segment_routing(inet.RSVP, r.side, r.up, r.down)

    def send(data):
        r.inject(r.packet(header + data, dst=r.side, protocol=inet.ROUTING))

    check_all_ways(r, send)
    path = rsvp.message(rsvp.PATH)
    equal(r.observe(send, path), ({"passed_up": 1}, [], [path]))
    r.ns.sysctl("ipv6/conf/down/seg6_enabled", 0)
    equal(r.observe(send, r.dreq()), ({}, [], []))


@case
def rpl_header_ends_here():
    r = Router(6)
    for name in "all", "down":
        r.ns.sysctl(f"ipv6/conf/{name}/rpl_seg_enabled", 1)
    header = bytes([inet.RSVP, 2, 3, 1, 0, 0, 0, 0]) + inet.pack(r.down)
    check_all_ways(r, lambda data: r.inject(
        r.packet(header + data, dst=r.side, protocol=inet.ROUTING)))


@case
def fragments_behind_a_routing_header():
    r = segment_router()
    header = segment_routing(inet.FRAGMENT, r.side, r.down)

    def send(data):
        r.inject(*(r.packet(header + piece[40:], dst=r.side,
                            protocol=inet.ROUTING)
                   for piece in inet.fragments(r.neighbour, r.down, data, 64)))

    check_all_ways(r, send, held=lambda data: (len(data) - 1) // 64)
    path = rsvp.message(rsvp.PATH, ballast(100))
    equal(r.observe(send, path).delivered, [path])


@case
def routing_header_goes_on():
    r = segment_router()
    data = r.dreq()
    with wire.Quiet(links=3):
        r.inject(r.packet(segment_routing(inet.RSVP, r.down, r.phop) + data,
                          protocol=inet.ROUTING))
    packet, = r.tap.packets()
    equal((packet.dst, packet.payload[-len(data):]), (r.phop, data))
    equal(r.module.counters(), {})


@case
def ipv6_atomic_fragment():
    r = shared_router(6)
    check_all_ways(r, lambda data: r.inject(
        *inet.fragments(r.neighbour, r.down, data, 1024)))


@case(*((family, conntrack) for family in (4, 6)
        for conntrack in ("plain", "conntrack")))
def fragments(family, conntrack):
    r = Router(family)
    if conntrack == "conntrack":
        r.ns.nft("table inet test { chain input { type filter hook input "
                 "priority 0; ct state new counter; }; }")

    def pieces(data):
        return inet.fragments(r.neighbour, r.down, data, 1232)

    def held(data):
        return (len(pieces(data)) - 1) * (family == 6 and conntrack == "plain")

    for order in list, reversed:
        check_all_ways(r, lambda data: r.inject(*order(pieces(data))),
                       ballast(3000), held=held)
    data = rsvp.message(rsvp.PATH, ballast(3000))
    equal(r.observe(r.inject, *pieces(data))[1:], ([], [data]))


@case
def overlapping_ipv6_fragments():
    r = shared_router(6)
    data = r.dreq(ballast(2000))
    first = inet.fragments(r.neighbour, r.down, data, 1024, ident=7)[0]
    second = inet.fragments(r.neighbour, r.down, data, 800, ident=7)[1]
    expect(r.observe(r.inject, first, second), "ip_fragment_held",
           "bad_ip_fragment", sent=0)


@case(4, 6)
def fragments_of_other_protocols_are_left_alone(family):
    r = shared_router(family)
    sock = r.ns.socket(inet.AF[family], socket.SOCK_DGRAM)
    sock.bind(("", 5000))
    datagram = inet.udp(r.neighbour, r.down, 5000, 5000, bytes(3000))
    equal(r.observe(r.inject, *inet.fragments(
        r.neighbour, r.down, datagram, 1232, protocol=inet.UDP)), ({}, [], []))
    equal(sock.recv(4000), bytes(3000))


@case(4, 6)
def fq_with_receive_timestamps(family):
    """fq takes a time of arrival for one of departure, far in the future."""
    host.need_program("tc")
    r = Router(family)
    r.raw.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
    r.ns.run("tc -batch -", input="qdisc add dev up root fq\n"
             "qdisc add dev down root fq\n")
    check_all_ways(r, lambda data: r.inject(r.packet(data)))


main()
