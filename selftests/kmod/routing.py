#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Routing, cached routes, DSCP and the firewall.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp
from lib.ktap import case, equal, main, wait_for
from lib.netns import mac
from lib.module import need_default_mode
from lib.router import PORT, Router, expect, own, shared_router, way

CS6 = 48 << 2


def warm_router(family):
    """One whose previous hop is behind a gateway, and that has had the
    chance to cache the routes in both directions"""
    r = Router(family)
    r.far_phop = r.address(2, 9)
    r.set_path(phop=r.far_phop, iif=None)
    equal(devices(r), ("up", "down"))
    return r


def ask(r, step, *tail, **fields):
    """Ask twice, and return the second packet if both went the same way."""
    first, second = (step(r.midway(*tail, **fields)) for _ in range(2))
    equal((*way(first), first.src), (*way(second), second.src))
    return second


def devices(r):
    """Where a request and a reply leave"""
    return ask(r, r.forwards).device, ask(r, r.answers, max_hops=2).device


def via_side(r, verb, options=""):
    return [f"route {verb} {r.subnet(link)} via {r.side_neighbour} {options}"
            for link in (2, 4)]


@case(4, 6)
def route_changes(family):
    r = warm_router(family)
    r.ns.ip(*via_side(r, "replace"))
    equal(devices(r), ("side", "side"))
    equal(own(ask(r, r.forwards)).incoming, r.side)
    r.ns.ip(f"route add {r.far_phop} via {r.phop}",
            f"route add {r.requester} via {r.neighbour}")
    equal(devices(r), ("up", "down"))


@case(4, 6)
def route_goes_and_returns(family):
    r = warm_router(family)
    r.ns.ip(f"route del {r.subnet(2)}")
    equal(own(ask(r, r.answers)).incoming, r.zero)
    r.ns.ip(f"route replace unreachable {r.subnet(4)}",
            f"route add blackhole {r.subnet(2)}")
    r.refuses(r.midway(), "no_route")
    r.ns.ip(*via_side(r, "replace"))
    equal(devices(r), ("side", "side"))


@case(4, 6)
def rule_changes(family):
    r = warm_router(family)
    r.ns.ip(*via_side(r, "add", "table 9"))
    equal(devices(r), ("up", "down"))
    r.ns.run(f"ip -{family} rule add priority 9 table 9")
    equal(devices(r), ("side", "side"))
    r.ns.run(f"ip -{family} rule del priority 9")
    equal(devices(r), ("up", "down"))


@case(4, 6)
def rule_tells_udp_from_rsvp(family):
    r = Router(family)
    r.ns.ip(*via_side(r, "add", "table 9"))
    r.ns.run(f"ip -{family} rule add ipproto udp dport {PORT} table 9")
    for _ in range(2):
        equal(way(r.relays(r.returning([r.requester, r.up], 1))),
              ("down", inet.RSVP, r.requester))
        equal(way(r.relays(r.returning([r.up], 0))),
              ("side", inet.UDP, r.requester))


@case(4, 6)
def address_changes(family):
    r = warm_router(family)
    r.ns.sysctl("ipv4/conf/all/promote_secondaries", 1)
    new_up, new_down = r.address(1, 7), r.address(0, 7)
    r.ns.ip(r.add_address(new_up, "up"), r.add_address(new_down, "down"),
            r.delete_address(r.up, "up"), r.delete_address(r.down, "down"))
    packet = r.forwards(r.midway(), dst=r.side)
    equal((packet.src, own(packet).incoming, own(packet).outgoing),
          (new_up, new_up, new_down))
    equal(r.answers(r.midway(max_hops=2), dst=r.side).src, new_down)


@case(4, 6)
def senders_address_comes_and_goes(family):
    r = warm_router(family)
    r.ns.ip(f"address add {r.source} dev lo")
    r.ns.wait_until_local(r.source)
    ask(r, r.answers)
    r.ns.ip(f"address del {r.source}/{8 * rsvp.ADDRESS_LEN[family]} dev lo")
    ask(r, r.forwards)


@case(4, 6)
def mtu_changes(family):
    r = warm_router(family)
    for mtu in 1400, 2000:
        r.ns.ip(f"link set dev up mtu {mtu}")
        equal(ask(r, r.forwards, mtu=9000).message.mtu, mtu)


@case(4, 6)
def device_goes(family):
    r = warm_router(family)
    r.ns.ip(*via_side(r, "add", "metric 2000"))
    equal(devices(r), ("up", "down"))
    r.ns.ip("link set dev up down")
    equal(devices(r), ("side", "down"))
    r.set_path(phop=r.far_phop, iif="side")
    r.ns.ip("link del dev side")
    equal(own(ask(r, r.answers)).incoming, r.zero)


@case(4, 6)
def device_joins_a_vrf(family):
    r = warm_router(family)
    r.ns.ip("link add name red up type vrf table 10",
            "link set dev up vrf red")
    equal(own(ask(r, r.answers)).incoming, r.zero)


@case(4, 6)
def ipsec_policy_changes(family):
    r = warm_router(family)
    r.ns.ip(*(f"xfrm policy add dst {dst} dir out action block"
              for dst in (r.far_phop, r.requester)))
    r.refuses(r.midway(), "ipsec_denied")
    r.refuses(r.midway(max_hops=2), "ipsec_denied")
    r.ns.ip("xfrm policy flush")
    equal(devices(r), ("up", "down"))
    r.ns.ip(f"xfrm policy add dst {r.down} dir in tmpl proto esp")
    r.refuses(r.midway(), "ipsec_denied")


def chain(hook, rules, kind="filter"):
    return f"table inet test {{ chain {hook} {{ type {kind} hook {hook} " \
        f"priority 0; {rules}; }}; }}"


@case(4, 6)
def input_firewall_silences(family):
    need_default_mode()
    r = Router(family)
    r.ns.nft(chain("input", 'iifname "down" meta l4proto 46 drop'))
    equal(r.send(r.dreq()), ({}, [], []))
    r.forwards(r.dreq(), device="side")


@case(4, 6)
def output_firewall_silences(family):
    need_default_mode()
    r = Router(family)
    r.ns.nft(chain("output", 'oifname "up" meta l4proto 46 drop; '
                   f"udp sport {rsvp.UDP_PORT} udp dport {PORT} drop"))
    r.refuses(r.dreq(), "send_failed")
    r.refuses(r.dreq(max_hops=1), "send_failed")
    r.refuses(r.dreq(last_hop=r.phop), "send_failed")
    r.refuses(r.returning([r.up], 0), "send_failed")
    r.relays(r.returning([r.neighbour, r.up], 1))


@case(4, 6)
def fwmark(family):
    need_default_mode()
    r = warm_router(family)
    r.ns.ip(*via_side(r, "add", "table 9"))
    r.ns.run(f"ip -{family} rule add fwmark 9 table 9")
    r.ns.nft(chain("input", "meta mark set 9"))
    equal(devices(r), ("up", "down"))
    r.ns.sysctl(f"ipv{family}/fwmark_reflect", 1)
    equal(devices(r), ("side", "side"))
    r.ns.sysctl(f"ipv{family}/fwmark_reflect", 0)
    r.ns.nft(chain("output", "meta mark set 9", "route"))
    equal(devices(r), ("side", "side"))


@case(4, 6)
def metadata_is_cleared(family):
    r = Router(family)
    ip = "ip" if family == 4 else "ip6"
    # No set: nftables' own lookup of one trips the debug kernel's RCU check.
    received = "; ".join(f"ct original {ip} daddr {local} drop"
                         for local in (r.down, r.up))
    r.ns.nft(chain("input", "meta mark set 9 meta priority set 9") + "\n" +
             chain("output", f"meta mark 9 drop; {received}; "
                   "meta priority 9 drop"))
    equal(devices(r), ("up", "down"))
    # Not from phop, or what goes there would belong to its connection.
    r.relays(r.returning([r.last_hop, r.up], 1), src=r.source)
    expect(r.send(r.midway(mtu=100)), "dreq_forwarded", "packet_too_big",
           "fragment_sent", sent=2)


@case(4, 6)
def dscp_is_kept_and_ecn_is_not(family):
    r = shared_router(family)
    for dsfield in CS6 | 1, 0xff, 3:
        sent = [r.forwards(r.dreq(), dsfield=dsfield),
                r.answers(r.dreq(max_hops=1), dsfield=dsfield),
                r.relays(r.returning([r.neighbour, r.up], 1), dsfield=dsfield),
                *r.send(r.dreq(last_hop=r.phop), dsfield=dsfield).sent,
                *r.send(r.midway(mtu=200), dsfield=dsfield).sent]
        equal([packet.dsfield for packet in sent], [dsfield & 0xfc] * 6)


@case(4, 6)
def rule_on_dscp(family):
    r = warm_router(family)
    r.ns.ip(*via_side(r, "add", "table 9"))
    r.ns.run(f"ip -{family} rule add dsfield 0x10 table 9")
    for dsfield, device in [(0x10, "side"), (0, "up")] * 2:
        equal(r.forwards(r.midway(), dsfield=dsfield).device, device)


@case
def identifiers_count_up():
    """They must not wrap while a fragment may still wait for its fellows."""
    r = Router(4)
    ids = [int.from_bytes(r.forwards(r.dreq()).data[4:6], "big")
           for _ in range(20)]
    equal([(later - ids[0]) % 65536 for later in ids], list(range(20)))


def follows(question, answer):
    """Nothing tells the cache of these changes, so it has a second."""
    wait_for(lambda: question() == answer, answer, timeout=1)


@case
def ecmp_gateway_fails():
    r = warm_router(4)
    gateways = {"up": r.phop, "side": r.side_neighbour}
    r.ns.sysctl("ipv4/fib_multipath_use_neigh", 1)
    r.ns.ip(*(f"link set dev {device} arp on" for device in gateways),
            *(f"neighbour replace {gateway} lladdr {mac(1)} dev {device}"
              for device, gateway in gateways.items()),
            f"route replace {r.subnet(2)} nexthop via {r.phop} "
            f"nexthop via {r.side_neighbour}")
    used = r.forwards(r.dreq()).device
    r.ns.ip(f"neighbour replace {gateways.pop(used)} dev {used} nud failed")
    follows(lambda: [packet.device for packet in r.send(r.dreq()).sent],
            list(gateways))


@case
def source_is_deprecated():
    r = Router(6)
    sources = {r.up, r.address(1, 7)}
    r.ns.ip(r.add_address(r.address(1, 7), "up"))
    r.ns.wait_until_local(r.address(1, 7))
    old = r.forwards(r.dreq()).src
    r.ns.ip(f"address change {old}/64 dev up nodad preferred_lft 0")
    new, = sources - {old}
    follows(lambda: r.forwards(r.dreq()).src, new)
    equal(r.forwards(r.dreq(rsvp.route(6))).message.route, [new], "ROUTE")


main()
