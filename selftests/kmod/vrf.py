#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""VRFs, and routes that leak out of them.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)

The VRFs red and blue repeat these links, with the same addresses.
"""
import os
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, wire
from lib.ktap import case, equal, fixture, main
from lib.module import ALLOW, DENY
from lib.router import Router, expect, own, way

MPLS, LABEL = 0x8847, 100


@fixture
def _vrf_router(family):
    r = Router(family)
    r.add_links("red", 10)
    r.add_links("blue", 20)
    r.only_red = r.address(3, 77)
    r.ns.ip(r.add_address(r.only_red, "redside"))
    r.ns.wait_until_local(r.only_red)
    return r


def vrf_router(family):
    """Each VRF's path has a TSpec of its own: r.tspecs[name]"""
    r = _vrf_router(family)
    r.reset()
    r.tspecs = {"": rsvp.tspec(), "red": rsvp.tspec(1), "blue": rsvp.tspec(2)}
    for name in "red", "blue":
        key = {**r.key, "vrf": r.ns.ifindex(name)}
        r.set_path(f"{name}up", **key, objects=r.tspecs[name])
        r.set_resv(f"{name}down", key)
    return r


@case(4, 6)
def each_vrf_has_its_own_record(family):
    r = vrf_router(family)
    records = {"": [rsvp.obj(253, 3)], "red": [rsvp.obj(253, 3, b"red.")],
               "blue": []}
    for name in "", "red":
        key = {"session": r.key["session"],
               "vrf": r.ns.ifindex(name) if name else 0}
        r.module.call("record_set", **key, objects=records[name][0])
    equal(r.module.dump("record_get", vrf=key["vrf"]),
          [{**key, "objects": records["red"][0]}])
    for name, expected in records.items():
        equal(own(r.forwards(r.midway(rsvp.select((253, 3))),
                             device=f"{name}down")).objects, expected)


@case(4, 6)
def overlapping_vrfs(family):
    r = vrf_router(family)
    for name, tspec in [*r.tspecs.items()] * 2:
        response = r.response(objects=tspec + r.resv_objects)
        packet = r.forwards(r.midway(), device=f"{name}down")
        equal((packet.device, packet.src), (f"{name}up", r.up))
        rsvp.same(packet.payload,
                  r.dreq(r.earlier(), response, hop=r.onward_hop(),
                         last_hop=r.last_hop, hop_count=2))
        packet = r.answers(r.dreq(max_hops=1), device=f"{name}down")
        equal((packet.device, packet.src), (f"{name}down", r.down))
        packet = r.relays(r.returning([r.side_neighbour, r.up], 1),
                          f"{name}up")
        equal(packet.device, f"{name}side")


@case(4, 6)
def state_stays_in_its_vrf(family):
    r = vrf_router(family)
    r.module.call("path_flush", vrf=r.ns.ifindex("red"))
    r.answers(r.dreq(), "no_path_state", device="reddown")
    r.forwards(r.dreq(), device="bluedown")
    r.module.call("path_del", **r.key)
    r.answers(r.dreq(), "no_path_state")
    equal([path["vrf"] for path in r.module.dump()], [r.ns.ifindex("blue")])


@case(4, 6)
def local_means_in_the_same_vrf(family):
    r = vrf_router(family)
    request, reply = r.dreq(last_hop=r.only_red), r.returning([r.only_red], 0)
    r.forwards(request, device="reddown")
    r.relays(reply, "redup")
    for name in "", "blue":
        packet, = expect(r.send(request, f"{name}down"), "dreq_to_last_hop")
        equal(packet.device, f"{name}side")
        r.refuses(reply, "not_on_route", device=f"{name}down")


@case(4, 6)
def ingress_is_the_enslaved_device(family):
    r = vrf_router(family)
    got = own(r.forwards(r.midway(), device="blueside"))
    equal((got.outgoing, got.objects), (r.side, [r.tspecs["blue"]]))
    r.module.configure(default_action=ALLOW,
                       rule=[{"action": DENY, "iifname": "reddown"}])
    r.refuses(r.dreq(), "policy_denied", device="reddown")
    r.forwards(r.dreq(), device="redside")


@case
def link_local_previous_hop_in_a_vrf():
    r = vrf_router(6)
    r.set_path("redup", vrf=r.ns.ifindex("red"), phop="fe80::99")
    equal(way(r.forwards(r.dreq(), device="reddown")),
          ("redup", inet.RSVP, "fe80::99"))


@case(4, 6)
def unnumbered_link_borrows_within_its_vrf(family):
    r = Router(family)
    r.add_links("red", 10)
    only_red = r.address(9, 1)
    r.ns.ip(*(f"address flush dev red{name} scope global"
              for name in ("up", "down", "side")),
            r.add_address(only_red, "red"),
            f"route add {r.phop} dev redup table 10")
    r.ns.wait_until_local(only_red)
    r.set_path("redup", vrf=r.ns.ifindex("red"))
    packet = r.forwards(r.midway(rsvp.route(family)), device="reddown",
                        dst=only_red)
    equal((packet.device, packet.message.route), ("redup", [only_red]))
    equal((own(packet).incoming, own(packet).outgoing), (only_red, only_red))


def leaking_router(family, encapsulation=""):
    """red reaches the requester and its previous hop by way of core, which
    is in no VRF."""
    r = Router(family)
    r.add_links("red", 10)
    r.far_phop, gateway = r.address(2, 9), r.address(8, 1)
    r.ns.ip("link set dev side down", "link set dev side name core",
            "link set dev core up", "address flush dev core scope global",
            r.add_address(r.address(8, 2), "core"),
            *(f"route replace {r.subnet(link)} {encapsulation} via {gateway} "
              "dev core table 10" for link in (2, 4)))
    r.ns.wait_until_up("core")
    r.set_path(None, vrf=r.ns.ifindex("red"), phop=r.far_phop)
    return r


def source_of_a_socket(r, destination):
    sock = r.ns.socket(inet.AF[r.family], socket.SOCK_DGRAM)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"red")
    sock.connect((destination, 9))
    return sock.getsockname()[0]


@case(4, 6)
def leaked_route(family):
    r = leaking_router(family)
    reply = r.answers(r.dreq(max_hops=1), device="reddown")
    equal((reply.device, reply.src),
          ("side", source_of_a_socket(r, r.requester)))
    for iif in None, "core":
        r.set_path(iif, vrf=r.ns.ifindex("red"), phop=r.far_phop)
        packet = r.forwards(r.dreq(rsvp.route(family)), device="reddown")
        equal((packet.device, packet.src),
              ("side", source_of_a_socket(r, r.far_phop)))
        # The reply must find this router in red, so core's address is no use.
        r.relays(r.returning(packet.message.route, 0), "redup")


@case(4, 6)
def mpls_l3vpn(family):
    r = leaking_router(family, f"encap mpls {LABEL}")
    core = r.outside.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
    core.bind(("side", MPLS))
    for counter, max_hops, destination in (("dreq_answered", 1, r.requester),
                                           ("dreq_forwarded", 0, r.far_phop)):
        expect(r.send(r.dreq(max_hops=max_hops), "reddown"), counter, sent=0)
        (frame, _), = wire.drain(core)
        packet = inet.Packet(frame[4:])
        equal((int.from_bytes(frame[:4], "big") >> 12, packet.dst,
               len(rsvp.Message(packet.payload).responses)),
              (LABEL, destination, 1))


@case(4, 6)
def vrf_with_a_qdisc(family):
    """A reply grows by a UDP header, and the VRF device then adds an Ethernet
    header without checking for room. veth leaves only 16 octets."""
    r = Router(family)
    r.add_links("red", 10)
    r.ns.run("tc qdisc add dev red root pfifo")
    reply = r.answers(r.dreq(), "no_path_state", device="reddown")
    equal(way(reply), ("reddown", inet.UDP, r.requester))


@case(4, 6)
def unreachable_default_keeps_it_in_the_vrf(family):
    r = Router(family)
    r.add_links("red", 10)
    r.ns.ip(f"route del {r.subnet(4)} table 10",
            f"route add unreachable {r.zero}/0 table 10")
    r.refuses(r.dreq(), "no_route", device="reddown")


main()
