#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a hostile requester can make routers do. docs/security.md quotes the
amplification factors that this measures.

    forged requesters --- down [router]                    see lib.router

    requester --- nodes[0] --> nodes[1] --- nodes[2]       see lib.chain
                      ^-- loop --'
"""
import os
import socket
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, stress, wire
from lib.chain import Chain, address
from lib.ktap import between, case, check, equal, fixture, main, note
from lib.module import ALLOW, DENY
from lib.router import PORT, expect, shared_router

FLOOD = stress.scaled(20_000, 2_000)
# The limiter's clock is the timer tick, which an emulator may deliver late.
CLOCK_SLACK = 0.5


def variants(r, field, values):
    """A request that ends at the router, with field replaced by each value"""
    packet = r.packet(rsvp.message(rsvp.DREQ, *r.head(max_hops=1), cksum=0))
    head, tail = packet.split(field)
    return [head + value + tail for value in values]


def flood(r, packets):
    """Return the counters, and the seconds that it took at most."""
    start = time.monotonic()
    sent = stress.Run(r.outside, "flood", packets, FLOOD).result()["sent"]
    counters = stress.account(r.module, sent)
    return counters, time.monotonic() - start + CLOCK_SLACK


@case(4, 6)
def forged_victim(family):
    """Changing the port gets one address no more than its rate."""
    r = stress.router(family, watched=True)
    r.module.configure(rate=10, burst=30)
    requester = rsvp.filter_spec(r.requester, PORT)
    counters, seconds = flood(r, variants(r, requester, (
        requester[:-2] + port.to_bytes(2) for port in range(2000, 2500))))
    equal(set(counters), {"dreq_answered", "rate_limited"})
    between(counters["dreq_answered"], 30, 30 + 10 * seconds, "answers")
    equal(len(r.tap.packets()), counters["dreq_answered"], "packets sent")


@case(4, 6)
def forged_crowd(family):
    """Each request has a requester of its own."""
    r = stress.router(family)
    r.ns.ip(f"route add default via {r.neighbour}")
    r.module.configure(rate=10, total_rate=50)
    own_address = inet.pack(r.requester)
    network = inet.pack({4: "198.19.0.0", 6: "2001:db8:1::"}[family])[:-2]
    packets = variants(r, own_address, (network + number.to_bytes(2)
                                        for number in range(1, FLOOD + 1)))
    before = stress.slab_octets()
    counters, seconds = flood(r, packets)
    check(counters["total_rate_limited"])
    between(counters["dreq_answered"], 50, 50 + 50 * seconds, "answers")
    if not stress.DEBUG_KERNEL:
        growth = stress.slab_octets() - before
        check(growth < 32 * FLOOD, f"the slab grew by {growth} octets")


@case(4, 6)
def noisy_requester(family):
    """One address in 8,192 shares its bucket, so one of three may."""
    r = stress.router(family, watched=True)
    r.module.configure(rate=5, burst=10, total_rate=60)
    noise = stress.Run(r.outside, "flood", [r.packet(r.dreq(max_hops=1))])
    stress.wait_for_more(r.module, "rate_limited")
    quiet = [r.address(4, host) for host in (37, 58, 94)]
    for requester in quiet:
        r.inject(*[r.packet(r.dreq(
            max_hops=1, requester=rsvp.filter_spec(requester)))] * 10)
    counters = stress.account(r.module, noise.finish()["sent"] + 30)
    equal(set(counters), {"dreq_answered", "rate_limited"})
    answered = [packet.dst for packet in r.tap.packets()]
    equal(sorted(map(answered.count, quiet))[1:], [10, 10], "answers")


@case(4, 6)
def route_to_denied_address(family):
    r = shared_router(family)
    r.module.configure(default_action=ALLOW,
                       rule=[{"action": DENY, "addr": r.side_neighbour}])
    route = rsvp.route(family, [r.side_neighbour])
    r.refuses(r.midway(route, max_hops=2), "policy_denied")
    r.refuses(r.midway(route, mtu=100), "policy_denied")
    r.refuses(r.returning([r.side_neighbour, r.down], 1), "policy_denied")
    r.refuses(r.returning([r.side_neighbour, r.down, r.neighbour, r.down], 3),
              "policy_denied")
    equal(r.answers(r.dreq(route, max_hops=1)).dst, r.requester)


@case(4, 6)
def route_through_loopback(family):
    """A reply to the router's own address comes in again on lo, where the
    rules for the first interface no longer apply."""
    r = shared_router(family)
    r.module.configure(default_action=ALLOW, rule=[
        {"action": DENY, "addr": r.side_neighbour, "iifname": "down"}])
    for detour in [r.up], [r.up, r.neighbour, r.up]:
        route = rsvp.route(family, [r.side_neighbour, *detour])
        r.refuses(r.midway(route, max_hops=2), "policy_denied")
        r.refuses(r.midway(route, mtu=100), "policy_denied")
    r.refuses(r.returning([r.side_neighbour, r.up, r.down], 2),
              "policy_denied")
    packet, = expect(r.send(r.returning([r.neighbour, r.up, r.down], 2)),
                     "drep_relayed", "drep_relayed")
    equal(packet.dst, r.neighbour)


@case(4, 6)
def remote_packet_on_loopback(family):
    """A program may pass on what another node sent."""
    r = shared_router(family)
    sock = r.ns.socket(inet.AF[family], socket.SOCK_RAW, socket.IPPROTO_RAW)
    loopback = {4: "127.0.0.1", 6: "::1"}[family]
    request = r.dreq(requester=rsvp.filter_spec(loopback, PORT), max_hops=1)
    for source, counter in (r.phop, "bad_address"), (r.up, "dreq_answered"):
        expect(r.observe(sock.sendto, r.packet(request, source), (r.down, 0)),
               counter, sent=0)


class Path:
    """Three routers, and a requester that sees all that comes back"""

    def __init__(self):
        self.chain = Chain(3)
        self.modules = self.chain.modules
        self.tap = wire.Tap(self.chain.requester)

    def reset(self, family, **state):
        self.family = family
        self.key = state.get("key") or self.chain.key(family)
        self.chain.push(family, **state)
        self.sock = self.chain.requester.socket(inet.AF[family],
                                                socket.SOCK_RAW, inet.RSVP)

    def make_loop(self, objects=rsvp.tspec()):
        """nodes[1] names nodes[0] as its previous hop."""
        self.modules[1].call("path_replace", **self.key, objects=objects,
                             phop=address(self.family, 1, 1))

    def message(self, *tail, kind=rsvp.DREQ, **fields):
        requester = address(self.family, 0, 1)
        return rsvp.message(
            kind, self.key["session"], rsvp.hop(requester), rsvp.diagnostic(**{
                "last_hop": address(self.family, 0, 2),
                "template": self.key["sender"],
                "requester": rsvp.filter_spec(requester, PORT), **fields}),
            *tail)

    def totals(self):
        return [module.counters() for module in self.modules]

    def send(self, message):
        """Return the IP packets that came back, once all is quiet."""
        udp = self.chain.requester.socket(inet.AF[self.family],
                                          socket.SOCK_DGRAM)
        udp.bind(("", PORT))
        before = self.totals()
        with udp:
            with wire.Quiet(links=600):
                self.sock.sendto(message, (address(self.family, 0, 2), 0))
            after = self.totals()
            with wire.Quiet(links=10):
                pass
        equal(self.totals(), after, "counters after the end")
        self.handled = sum(map(stress.verdicts, after)) - \
            sum(map(stress.verdicts, before))
        return self.tap.packets()


_path = fixture(Path)


def shared_path(family, **state):
    path = _path()
    path.reset(family, **state)
    return path


@case((4, "direct"), (6, "direct"), (4, "route"), (6, "route"))
def looping_state(family, way):
    path = shared_path(family)
    path.make_loop()
    replies = [rsvp.Message(packet.payload) for packet in path.send(
        path.message(*[rsvp.route(family)] * (way == "route")))]
    equal(sum(len(reply.responses) for reply in replies), 255, "responses")
    equal([reply.hop_count for reply in replies if not reply.mf], [255])


@case(4, 6)
def route_that_repeats(family):
    """Two addresses take turns in a long ROUTE; each relays it once."""
    path = shared_path(family)
    pair = [address(family, 1, 2), address(family, 0, 2)]
    packet, = path.send(path.message(
        rsvp.route(family, pair * 40, 79), kind=rsvp.DREP,
        last_hop=address(family, 7, 1)))
    equal((packet.dport, path.handled), (PORT, 2))


def filler(class_num, length):
    return rsvp.obj(class_num, 2, bytes(length - 4))


def measure(path, factors, *tail, **fields):
    """IP octets that the requester's address gets for each octet sent"""
    request = path.message(*tail, **fields)
    sent = inet.HEADER_LEN[path.family] + len(request)
    packets = path.send(request)
    got = sum(len(packet.data) for packet in packets)
    note(f"{sent} octets in, {got} out in {len(packets)} packets")
    equal(round(got / sent, 1), factors[path.family], "amplification")


def shortest_key(family):
    return {**_path().chain.key(family), "session": rsvp.obj(rsvp.SESSION, 99)}


@case(4, 6)
def amplification_of_one_hop(family):
    measure(shared_path(family), {4: 2.3, 6: 2.0}, max_hops=1)


@case(4, 6)
def amplification_of_three_hops(family):
    """A Path MTU of 0 makes each hop send a fragment of its own."""
    measure(shared_path(family), {4: 6.3, 6: 5.5}, mtu=0)


@case(4, 6)
def amplification_of_largest_state(family):
    path = shared_path(family, key=shortest_key(family),
                       path_objects=filler(rsvp.SENDER_TSPEC, 4096),
                       resv_objects=filler(rsvp.FLOWSPEC, 4096))
    measure(path, {4: 95.6, 6: 55.5}, max_hops=1)
    pairs = add_record(path.modules[0], path.key["session"])
    measure(path, {4: 101.6, 6: 62.1}, rsvp.select(
        *pairs, (rsvp.SENDER_TSPEC, 0), (rsvp.FLOWSPEC, 0)), max_hops=1)


@case(4, 6)
def amplification_of_node_objects(family):
    path = shared_path(family, key=shortest_key(family))
    path.modules[0].call("path_del", **path.key)
    path.modules[0].call("node_set", objects=filler(253, 512))
    measure(path, {4: 6.7, 6: 4.5}, rsvp.select((253, 2)))


def add_record(module, session):
    """The largest, and the largest node objects. Returns what selects them."""
    module.call("node_set", objects=filler(253, 512))
    module.call("record_set", session=session,
                objects=rsvp.obj(253, 3, bytes(1196)))
    return [(253, 2), (253, 3)]


@case(4, 6)
def amplification_of_record(family):
    path = shared_path(family, key=shortest_key(family))
    path.modules[0].call("path_del", **path.key)
    pairs = add_record(path.modules[0], path.key["session"])
    measure(path, {4: 19.4, 6: 12.2}, rsvp.select(*pairs))


@case(4, 6)
def amplification_of_three_records(family):
    path = shared_path(family)
    for module in path.modules:
        pairs = add_record(module, path.key["session"])
    measure(path, {4: 53.9, 6: 32.9}, rsvp.select(*pairs), mtu=0)


@case(4, 6)
def amplification_of_loop(family):
    """With responses of this length, the Fragment Offset and the hop count
    run out together. At this Path MTU, the most fragments carry a long ROUTE.
    """
    length, mtu = {4: (256, 1380), 6: (260, 1440)}[family]
    objects = filler(rsvp.SENDER_TSPEC,
                     length - 12 - 3 * rsvp.ADDRESS_LEN[family])
    path = shared_path(family, key=shortest_key(family), path_objects=objects,
                       resv_objects=b"")
    path.make_loop(objects)
    measure(path, {4: 1747.7, 6: 1096.8}, rsvp.route(family), mtu=mtu)


@case(4, 6)
def amplification_of_loop_with_records(family):
    """The Fragment Offset runs out long before the hop count."""
    path = shared_path(family, key=shortest_key(family))
    path.make_loop()
    for module in path.modules:
        pairs = add_record(module, path.key["session"])
    measure(path, {4: 700.9, 6: 446.0}, rsvp.select(*pairs),
            rsvp.route(family))


main()
