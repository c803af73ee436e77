#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The tap that rsvpdiagd learns by; see lib.router for the network."""
import errno
import os
import socket
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, inet, rsvp, signalling as sig, wire
from lib.inet import FAMILIES
from lib.ktap import between, case, equal, main, raises
from lib.module import COMMANDS, TOP, Module, devices
from lib.router import Router, shared_router

SO_MEMINFO, MEMINFO_DROPS = 55, 8
PACKET_QDISC_BYPASS = 20


class Tap(Module):
    def __init__(self, ns, *names):
        super().__init__(ns)
        self.call("tap_open", devices=devices(*names))

    def seen(self, action, *args, **kwargs):
        """(device, outgoing, packet) of each notification during action"""
        with wire.Quiet(links=2):
            action(*args, **kwargs)
        found = []
        for data, _ in wire.drain(self.sock):
            equal(data[16], COMMANDS["tap_ntf"], "command")
            item = TOP.decode(data[20:])
            self.ethertype = item["ethertype"]
            with self.ns:
                device = socket.if_indextoname(item["ifindex"])
            found.append((device, "outgoing" in item, item["packet"]))
        return found


def path_of(r, hop):
    return sig.Flow(r.key["session"], r.key["sender"]).path(hop)


def hello(r, src, dst):
    return inet.ip(src, dst, rsvp.message(rsvp.HELLO))


@case(*FAMILIES)
def both_ways_in_order_and_nothing_consumed(family):
    r = shared_router(family)
    tap = Tap(r.ns, "down", "up")
    passing = hello(r, r.neighbour, r.phop)
    r.ns.forward()
    for_us = hello(r, r.neighbour, r.down)
    seen = tap.seen(r.inject, passing, for_us)
    equal([(device, outgoing, inet.Packet(packet).dst)
           for device, outgoing, packet in seen],
          [("down", False, r.phop), ("up", True, r.phop),
           ("down", False, r.down)])
    equal(seen[2][2], for_us)
    equal((len(r.tap.packets()), len(wire.drain(r.raw))), (1, 1))


@case(*FAMILIES)
def sent_by_packet_sockets(family):
    r = shared_router(family)
    tap, path = Tap(r.ns, "up"), path_of(r, r.up)
    for bypass in 0, 1:
        raw = r.ns.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        raw.setsockopt(wire.SOL_PACKET, PACKET_QDISC_BYPASS, bypass)
        equal(tap.seen(raw.sendto, inet.ethernet(path), ("up", 0)),
              [("up", True, path)], f"bypass {bypass}")


@case(*FAMILIES)
def only_signalling_of_this_link(family):
    r = shared_router(family)
    tap, packet = Tap(r.ns, "down"), hello(r, r.neighbour, r.down)

    fragments = inet.fragments(r.neighbour, r.down, r.dreq(), 32)

    def seen(frame):
        return len(tap.seen(r.injector.sendto, frame, ("down", 0)))

    def tagged(vlan):
        frame = inet.ethernet(packet)
        return frame[:12] + struct.pack("!HH", 0x8100, vlan) + frame[12:]

    def labelled(depth):
        return inet.ethernet(packet)[:12] + b"\x88\x47" + \
            b"\0\1\0\x40" * (depth - 1) + b"\0\1\1\x40" + packet

    equal([seen(frame) for frame in (
        inet.ethernet(packet), tagged(0xe000), labelled(1), labelled(6),
        *map(inet.ethernet, fragments[:2]))],
        [1] * 6)
    equal([seen(frame) for frame in (
        inet.ethernet(packet, "02:00:00:00:00:99"), tagged(5), labelled(7),
        inet.ethernet(r.packet(r.dreq())), labelled(2)[:20],
        inet.ethernet(packet)[:16],
        inet.ethernet(inet.ip(r.neighbour, r.down, bytes(20), inet.UDP)))],
        [0] * 7)
    equal(tap.seen(r.inject, packet, device="side"), [])


@case(*FAMILIES)
def own_multicast_is_not_received(family):
    r = Router(family)
    group, index = {4: "239.1.1.1", 6: "ff3e::1"}[family], r.ns.ifindex("up")
    r.raw.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"up")
    r.raw.setsockopt(*{
        4: (socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
            inet.pack(group) + struct.pack("=4xi", index)),
        6: (socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP,
            inet.pack(group) + struct.pack("=i", index))}[family])
    seen = Tap(r.ns, "up").seen(r.raw.sendto, rsvp.message(rsvp.HELLO),
                                (group, 0))
    equal(len(wire.drain(r.raw)), 1, "copies looped back")
    equal([sighting[:2] for sighting in seen], [("up", True)])


@case(*((family, reorder) for family in FAMILIES for reorder in ("on", "off")))
def sent_on_a_vlan(family, reorder):
    """A packet belongs to the link that it was sent on, not to the carrier."""
    r = Router(family)
    r.ns.ip("link add link side name tagged up arp off type vlan id 5 "
            f"reorder_hdr {reorder}",
            "link add link tagged name upper up arp off type macvlan",
            r.add_address(r.address(8, 2), "tagged"),
            r.add_address(r.address(9, 2), "upper"))
    r.ns.wait_until_up("tagged", "upper")
    message = rsvp.message(rsvp.HELLO)
    for link, name in (8, "tagged"), (9, "upper"):
        tap = Tap(r.ns, "side", name)
        (device, outgoing, packet), = tap.seen(
            r.raw.sendto, message, (r.address(link, 1), 0))
        equal((device, outgoing, inet.Packet(packet).payload, tap.ethertype),
              (name, True, message, inet.ETHERTYPE[family]))
    packet = hello(r, r.address(8, 2), r.address(8, 1))
    sock = r.ns.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
    equal(Tap(r.ns, "side", "tagged").seen(
        sock.sendto, packet, ("tagged", inet.ETHERTYPE[family])),
        [("tagged", True, packet)], "from a packet socket")


@case
def by_an_alternative_name():
    r = Router(4)
    r.ns.ip("link property add dev down altname enp0s3")
    packet = hello(r, r.neighbour, r.down)
    equal(Tap(r.ns, "enp0s3").seen(r.inject, packet),
          [("down", False, packet)])


@case
def all_devices_and_new_ones():
    r = Router(4)
    everywhere, named = Tap(r.ns), Tap(r.ns, "bluedown")
    r.add_links("blue", 10)
    packet = hello(r, r.neighbour, r.down)
    for tap in everywhere, named:
        wire.drain(tap.sock)
        equal(tap.seen(r.inject, packet, device="bluedown"),
              [("bluedown", False, packet)])
    r.ns.ip("link delete dev bluedown")


@case
def slow_reader_loses_and_counts():
    r = shared_router(4)
    tap = Tap(r.ns, "down")
    tap.sock.setsockopt(genl.SOL_NETLINK, genl.NO_ENOBUFS, 1)
    tap.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8192)
    kept = len(tap.seen(r.inject, *[hello(r, r.neighbour, r.down)] * 100))
    between(kept, 1, 50, "packets kept")
    info = struct.unpack("9I", tap.sock.getsockopt(socket.SOL_SOCKET,
                                                   SO_MEMINFO, 36))
    equal(info[MEMINFO_DROPS], 100 - kept, "drops")
    equal(len(wire.drain(r.raw)), 100, "packets delivered")


@case
def overflow_is_reported_unless_the_reader_declines():
    r = shared_router(4)
    tap = Tap(r.ns, "down")
    tap.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8192)
    equal(raises(OSError, tap.seen, r.inject,
                 *[hello(r, r.neighbour, r.down)] * 100).errno, errno.ENOBUFS)


@case
def limits_and_closing():
    ns = Router(4).ns

    def refusal(module, **values):
        return raises(OSError, module.call, "tap_open", **values).errno

    module = Module(ns)
    equal(refusal(module), errno.EINVAL)
    equal(refusal(module, devices=devices("a b")), errno.EINVAL)
    equal(refusal(module, devices=devices(*["x"] * 257)), errno.E2BIG)
    taps = [Tap(ns, "down") for _ in range(8)]
    equal(refusal(taps[0], devices=devices()), errno.EEXIST)
    equal(refusal(module, devices=devices()), errno.ENOSPC)
    taps[0].sock.close()
    Tap(ns)


@case
def needs_what_a_packet_socket_does():
    done = shared_router(4).ns.run(
        ["setpriv", "--bounding-set", "-net_raw", sys.executable, "-c",
         "from lib.module import *; from lib.privilege import Here; "
         "Module(Here).call('tap_open', devices=devices())"],
        cwd=sys.path[0], status=1)
    equal("CAP_NET_RAW" in done.stderr, True, done.stderr)


main()
