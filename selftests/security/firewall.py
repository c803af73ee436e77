#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A request from the wire that names the router itself as requester reaches
no socket that a datagram from that wire would not.

    neighbour --- down [router] up --- phop                see lib.router
"""
import os
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, wire
from lib.chain import address, subnet
from lib.ktap import case, equal, main
from lib.module import DENY
from lib.netns import mac
from lib.router import Router

SERVICE = 5555
LOCKED = "policy drop; iif lo accept; meta l4proto 46 accept"


class Target:
    """A router with a UDP service"""

    def __init__(self, family, vrf=""):
        self.r = r = Router(family)
        self.device, self.address = f"{vrf}down", r.side
        self.service = r.ns.socket(inet.AF[family], socket.SOCK_DGRAM)
        if vrf:
            r.add_links(vrf, 10)
            r.ns.run(f"ip -{family} rule add priority 2000 table local")
            r.ns.run(f"ip -{family} rule del priority 0")
            r.set_path(f"{vrf}up", vrf=r.ns.ifindex(vrf))
            self.service.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE,
                                    vrf.encode())
        self.service.bind(("", SERVICE))

    def firewall(self, rules, hook="input", family="inet"):
        self.r.ns.nft(f"flush ruleset\ntable {family} t {{ chain c {{ type "
                      f"filter hook {hook} priority 0; {rules}; }}; }}")

    def messages(self):
        """A reply, a reply fragment and a relayed reply"""
        r, to = self.r, {"requester": rsvp.filter_spec(self.address, SERVICE)}
        return (r.dreq(max_hops=1, **to), r.midway(mtu=200, **to),
                r.returning([r.down], 0, **to))

    def received(self, *messages):
        for message in messages or self.messages():
            self.r.send(message, self.device)
        return wire.drain(self.service)


@case(*((family, vrf) for family in (4, 6) for vrf in ("main", "red")))
def reply_arrives_from_the_wire(family, vrf):
    target = Target(family, vrf.replace("main", ""))
    equal([(rsvp.Message(data).kind, source[:2])
           for data, source in target.received()],
          [(rsvp.DREP, (target.r.neighbour, rsvp.UDP_PORT))] * 3)
    target.firewall(f'iifname "{target.device}" meta l4proto udp drop',
                    "prerouting")
    equal(target.received(), [])


@case(4, 6)
def every_kind_of_rule_applies(family):
    target = Target(family)
    ip = {4: "ip", 6: "ip6"}[family]
    target.firewall(f"{LOCKED}; fib saddr type local accept")
    equal(target.received(), [])
    target.firewall(f"ether saddr {mac(1)} meta l4proto udp drop",
                    'ingress device "down"', "netdev")
    equal(target.received(), [])
    target.firewall(f'{LOCKED}; iif "down" ether saddr {mac(1)} {ip} saddr '
                    f"{target.r.neighbour} udp sport {rsvp.UDP_PORT} accept")
    equal(len(target.received()), 3, "replies")


@case(4, 6)
def by_a_local_route(family):
    target = Target(family)
    target.address = target.r.nowhere
    target.r.ns.ip(f"route add local {target.r.subnet(7)} dev lo")
    equal(len(target.received()), 3, "replies")
    target.firewall(LOCKED)
    equal(target.received(), [])


@case(4, 6)
def by_a_detour_through_the_router(family):
    target = Target(family)
    r, to = target.r, {"requester": rsvp.filter_spec(target.address, SERVICE)}
    target.firewall(LOCKED)
    r.ns.ip(f"route add local {r.subnet(7)} dev lo")
    r.set_path(phop=r.side)
    for message in (r.returning([r.up, r.down], 1, **to),
                    r.midway(rsvp.route(family, [r.up]), max_hops=2, **to),
                    r.dreq(last_hop=r.nowhere, max_hops=1, **to),
                    r.dreq(max_hops=2, **to)):
        r.refuses(message, "bad_address")
    equal(wire.drain(target.service), [])


def leak_into_blue(family, prefix):
    """The service is in blue, to which only the prefix leads."""
    target = Target(family)
    r = target.r
    target.service.close()
    r.ns.forward()
    r.ns.ip("link add name blue up type vrf table 20",
            "link add name inner up master blue type dummy",
            *(r.add_address(r.address(9, host), "inner") for host in (1, 2)),
            f"route add {prefix} dev blue")
    r.ns.wait_until_local(r.address(9, 2))
    target.service = r.ns.socket(inet.AF[family], socket.SOCK_DGRAM)
    target.service.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE,
                              b"blue")
    target.service.bind(("", SERVICE))
    return target


@case(4, 6)
def by_a_route_into_another_vrf(family):
    target = leak_into_blue(family, subnet(family, 9))
    target.firewall('iifname "down" meta l4proto udp drop', "prerouting")
    # An address, and the subnet's broadcast or anycast address
    for host in 1, {4: 255, 6: 0}[family]:
        target.address = target.r.address(9, host)
        equal(target.received(), [], target.address)


@case(4, 6)
def by_a_detour_through_another_vrf(family):
    target = leak_into_blue(family, address(family, 9, 1))
    r = target.r
    r.ns.ip(f"route add default via {r.neighbour}")
    r.refuses(r.dreq(last_hop=r.address(9, 1), requester=rsvp.filter_spec(
        r.address(9, 2), SERVICE)), "bad_address")
    equal(wire.drain(target.service), [])


@case(4, 6)
def ipsec_policy_applies(family):
    target = Target(family)
    zero = target.r.zero
    target.r.ns.ip(f"xfrm policy add src {zero}/0 dst {zero}/0 proto udp "
                   "dir in tmpl proto esp mode transport")
    equal(target.received(), [])


@case(*((family, first) for family in (4, 6)
        for first in ("conntrack", "responder")))
def refusal_leaves_no_conntrack_entry(family, first):
    """Hooks of one priority run in an order that depends on which came first,
    and so on which module did. Ours must not rely on it."""
    r = Router(family)
    r.module.configure(enable=int(first == "responder"))
    r.ns.nft("table inet t { chain c { type filter hook input priority 0; "
             "meta l4proto 46 ct state new counter; }; }")
    r.module.configure(enable=1, default_action=DENY)

    def entries():
        return [line for line in r.ns.proc("nf_conntrack").splitlines()
                if line.split()[3] == str(inet.RSVP)]

    r.refuses(r.dreq(), "policy_denied")
    r.refuses(r.dreq(mf=1), "mf_in_dreq")
    equal(entries(), [])
    r.passes_up(rsvp.message(rsvp.PATH))
    equal(len(entries()), 1, "entries for what goes on to the daemon")


main()
