#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""MPLS delivers a packet to the router by transmitting it on lo or on a VRF
device, so its link is lost. It must pass for neither another link's packet nor
the router's own, whatever its source.

    neighbour --- down [router] up --- phop                see lib.router
"""
import os
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, ways, wire
from lib.ktap import PATIENCE, case, equal, fixture, main
from lib.module import ALLOW, DENY
from lib.router import PORT, Router

LOOPBACK = {4: "127.0.0.1", 6: "::1"}
# Where the label leads: to lo, or to a VRF without and with a qdisc
PLACES = [(family, vrf) for family in (4, 6) for vrf in ("lo", "red", "blue")]
LABELS = {"red": 100, "blue": 101}
ETH_P_ALL = 3
ANSWERED = {"dreq_answered": 1, "no_path_state": 1}


@fixture
def _router(family):
    ways.load("mpls_router", "mpls")
    r = Router(family)
    r.add_links("red", 10)
    r.add_links("blue", 20)
    r.ns.sysctl("mpls/platform_labels", 1000)
    r.ns.sysctl("mpls/conf/down/input", 1)
    r.ns.sysctl("ipv4/conf/lo/accept_local", 1)
    r.ns.run("tc qdisc add dev blue root pfifo")
    for vrf, label in LABELS.items():
        r.ns.run(f"ip -M route add {label} dev {vrf}")
    for rule in "add priority 2000 table local", "del priority 0":
        r.ns.run(f"ip -{family} rule {rule}")
    r.module.call("path_flush")
    return r


def router(family, default=ALLOW, **rules):
    """Each rule is an interface and its action."""
    r = _router(family)
    r.tap.packets()
    r.module.configure(default_action=default, rule=[
        {"action": action, "iifname": name} for name, action in rules.items()])
    return r


def labelled(r, place, message, source):
    """The counters that it moves"""
    packet, before = r.packet(message, src=source), r.module.counters()
    frame = ways.labelled(LABELS[place], packet) if place in LABELS else \
        ways.under_null_label(None, packet)
    with wire.Quiet(links=6):
        r.injector.sendto(frame, ("down", 0))
    return r.module.moved(before)


def from_any_source(r, place, message, moved):
    for source in r.neighbour, r.down, r.up:
        equal(labelled(r, place, message, source), moved, f"from {source}")


@case(*PLACES)
def every_deny_rule_applies(family, place):
    r = router(family)
    from_any_source(r, place, r.dreq(), ANSWERED)
    for name in "down", "side":
        router(family, **{place: ALLOW, name: DENY})
        from_any_source(r, place, r.dreq(), {"policy_denied": 1})


@case(*PLACES)
def no_allow_rule_for_an_interface_does(family, place):
    r = router(family, DENY, **dict.fromkeys(
        ("lo", "down", "red", "reddown", "blue", "bluedown"), ALLOW))
    from_any_source(r, place, r.dreq(), {"policy_denied": 1})
    r.module.configure(default_action=DENY, rule=[
        {"action": ALLOW, "addr": address}
        for address in (r.neighbour, r.requester)])
    equal(labelled(r, place, r.dreq(), r.neighbour), ANSWERED)


@case(*PLACES)
def loopback_requester_is_refused(family, place):
    r = router(family)
    request = r.dreq(requester=rsvp.filter_spec(LOOPBACK[family], PORT))
    from_any_source(r, place, request, {"bad_address": 1})
    if family == 6 and place == "lo":
        equal(labelled(r, place, request, "::1"), {"bad_address": 1})


def bound(r, place, *args):
    sock = r.ns.socket(inet.AF[r.family], *args)
    if place != "lo":
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE,
                        place.encode())
    return sock


@case(*PLACES)
def own_requests_are_not_taken_for_labelled(family, place):
    r = router(family, side=DENY)
    replies = bound(r, place, socket.SOCK_DGRAM)
    replies.bind(("", PORT))
    replies.settimeout(PATIENCE)
    raw = bound(r, place, socket.SOCK_RAW, inet.RSVP)
    requesters = [r.down] + [LOOPBACK[family]] * (place == "lo")
    for requester in requesters:
        raw.sendto(r.dreq(requester=rsvp.filter_spec(requester, PORT)),
                   (r.down, 0))
        equal(rsvp.Message(replies.recv(2000)).kind, rsvp.DREP)


@case(4, 6)
def a_port_of_the_vrf_is_still_known(family):
    r = router(family, DENY, reddown=ALLOW)
    r.answers(r.dreq(), "no_path_state", device="reddown")
    r.refuses(r.dreq(), "policy_denied", device="redside")


@case
def so_is_one_without_a_link_header():
    """While a packet socket watches the VRF, its packets get a header like
    that of a labelled one."""
    r, tunnel = router(6, DENY, tunnel=ALLOW), ways.WAYS["ip_in_ip"]
    own = r.address(9, 2)
    r.ns.ip(f"address add {tunnel.end(2)}/24 dev down",
            "link add name tunnel up master red type sit "
            f"local {tunnel.end(2)} remote {tunnel.end(1)}",
            r.add_address(own, "tunnel"))
    r.ns.wait_until_local(own)
    r.ns.socket(socket.AF_PACKET, socket.SOCK_RAW).bind(("red", ETH_P_ALL))
    request = r.packet(r.dreq(last_hop=own), dst=own)
    for frame, moved in ((ways.in_ip(tunnel, request), ANSWERED),
                         (ways.labelled(LABELS["red"], request),
                          {"policy_denied": 1})):
        equal(r.observe(r.injector.sendto, frame, ("down", 0)).moved, moved)


main()
