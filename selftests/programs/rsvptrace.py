#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace on real routers: each finding, and the limits of a trace.

    requester --- hop 1 --- hop 2 --- hop 3 --- hop 4 --- hop 5
    (receiver)   nodes[0]                                 (sender)

The cases share these routers. Each has a session of its own to spoil.
"""
import itertools
import json
import os
import shlex
import signal
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence, inet, rsvp
from lib.chain import Chain, address, attach, subnet
from lib.inet import FAMILIES
from lib.ktap import (PATIENCE, case, check, contains, defer, equal, fixture,
                      main, wait_for)
from lib.module import Module
from lib.netns import Netns, veth
from lib.trace import column, findings, flow, rounds

HOPS = 5
NTP_EPOCH = 2208988800
# Cases that must wait for a time-out, and those that must not meet one
HASTY = f"-t {4 if os.getenv('RSVP_VM_KERNEL') == 'debug' else 0.7} -r 0"
PATIENT = f"-t {PATIENCE} -r 0 -E"

ports = itertools.count(6000)


@fixture
def routers():
    return Chain(HOPS)


def rsvptrace(ns, words, status=0):
    done = ns.run(f"rsvptrace -j {words}", status=status)
    return json.loads(done.stdout) | {"stderr": done.stderr}


def downstream_addresses(family, count):
    return [address(family, link, 2) for link in range(count)]


def restore_rate_limits(chain):
    for module in chain.modules:
        module.configure(rate=100, burst=200, total_rate=10000)


class Session:
    """A healthy session, for a case to spoil. Hops count from 1."""

    def __init__(self, family, chain=None):
        self.family, self.chain = family, chain or routers()
        port = next(ports)
        self.key = self.chain.key(family) | {
            "session": rsvp.session(address(family, 0, 1), port)}
        self.flow = flow(family, len(self.chain.nodes) - 1, port)
        self.words = f"{self.flow} last-hop {address(family, 0, 2)}"
        self.chain.push(family, self.key)

    def call(self, hop, command, **values):
        self.chain.modules[hop - 1].call(command, **self.key, **values)

    def set_path(self, hop, **changes):
        self.call(hop, "path_replace", **{
            "objects": rsvp.tspec(), "lih": 99 + hop,
            "phop": address(self.family, hop, 2)} | changes)

    def set_resv(self, hop, rate=6000, merged=False):
        self.call(hop, "resv_replace", resv=[{
            "oif": self.chain.nodes[hop - 1].ifindex("down"), "merged": merged,
            "objects": rsvp.style("ff") + rsvp.flowspec(rate, burst=6000)}])

    def drop_resv(self, hop):
        self.call(hop, "resv_del",
                  resv=[{"oif": self.chain.nodes[hop - 1].ifindex("down")}])

    def trace(self, options=PATIENT, status=0):
        return rsvptrace(self.chain.requester, f"{options} {self.words}",
                         status)


def silence(hop):
    module = routers().modules[hop - 1]
    module.configure(enable=0)
    defer(module.configure, enable=1)


def add_rule(ns, hook, rule):
    ns.nft(f"table inet fault {{ chain c {{ type filter hook {hook} "
           f"priority 0; {rule}; }}; }}")
    defer(ns.nft, "delete table inet fault")


@case(*FAMILIES)
def healthy(family):
    session = Session(family)
    for mode in "", "--hop-by-hop":
        result = session.trace(f"{PATIENT} {mode}")
        equal(column(result, "outgoing"), downstream_addresses(family, HOPS))
        equal((result["complete"], result["reached_sender"]), (True, True))
        equal((result["findings"], result["stderr"]), ([], ""))


@case
def hop_limit_and_selection():
    result = Session(4).trace(f"{PATIENT} -m 2 -o flowspec")
    equal([[item["class"] for item in objects]
           for objects in column(result, "objects")], [[rsvp.FLOWSPEC]] * 2)
    equal((result["reached_sender"], result["findings"]), (False, []))


@case(*FAMILIES)
def from_a_router_and_the_sender(family):
    session = Session(family)
    for ns in routers().nodes[::2]:
        for mode in "", "--hop-by-hop":
            result = rsvptrace(ns, f"{PATIENT} {mode} {session.words}")
            equal((len(result["hops"]), result["findings"]), (HOPS, []))


@case(*FAMILIES)
def from_a_receiver_that_answers(family):
    session, module = Session(family), Module(routers().requester)
    module.configure(enable=1)
    defer(module.configure, enable=0)
    module.call("path_add", **session.key, objects=rsvp.tspec(),
                phop=address(family, 0, 2))
    result = rsvptrace(routers().requester, f"{PATIENT} {session.flow}")
    equal((len(result["hops"]), result["findings"]), (HOPS + 1, []))


@case
def from_a_receiver_that_does_not():
    result = rsvptrace(routers().requester, f"{HASTY} {Session(4).flow}", 1)
    equal(findings(result), [("silent-hop", 1)])
    equal(column(result, "outgoing"), downstream_addresses(4, HOPS))
    contains(result["findings"][0]["text"], "is this host")


@case
def from_a_third_host_in_a_vrf():
    """   third [blue] --- link 9 --- hop 3   """
    third, nodes = Netns("third"), routers().nodes
    veth(third, "up", nodes[2], "side")
    third.queue("link add blue up type vrf table 10",
                "link set dev up master blue")
    attach(third, "up", 9, 1)
    attach(nodes[2], "side", 9, 2)
    third.ip(*(f"route add default via {address(family, 9, 2)} vrf blue"
               for family in FAMILIES))
    for i, ns in enumerate(nodes):
        ns.ip(*(f"route add {subnet(family, 9)} via " +
                (address(family, i + 1, 2) if i < 2 else address(family, i, 1))
                for family in FAMILIES if i != 2))
    third.wait_until_up("up")
    nodes[2].wait_until_up("side")
    for family in FAMILIES:
        words = f"{PATIENT} {Session(family).words}"
        result = rsvptrace(third, f"--vrf blue {words}")
        equal((len(result["hops"]), result["findings"]), (HOPS, []))
        contains(rsvptrace(third, words, 3)["stderr"], "cannot send to")


@case(*FAMILIES)
def no_path(family):
    session = Session(family)
    session.call(3, "path_del")
    result = session.trace(status=1)
    equal(findings(result), [("no-path", 3)])
    equal((result["complete"], result["reached_sender"]), (True, False))


@case(*FAMILIES)
def where_the_path_stops(family):
    """Hop 4 sends it to hop 3, which has not got it. Without evidence, nothing
    beyond hop 1 is shown."""
    session, third = Session(family), address(family, 3, 1)
    for hop in 1, 2, 3:
        session.call(hop, "path_del")
    options = f"-t {PATIENCE} -r 0"
    equal(session.trace(options, 1)["cause"]["address"], inet.ANY[family])
    session.set_path(4, objects=evidence.build(
        sent_from=address(family, 3, 2), next_hop=third))
    result = session.trace(options, 1)
    equal((findings(result), result["cause"]["address"], len(result["hops"]),
           len(result["upstream"])), ([("no-path", 1)], third, 1, 2))


@case(*FAMILIES)
def p2mp(family):
    chain = routers()
    root = chain.sender_address(family)
    chain.push(family, {"session": rsvp.p2mp_session(900, 7, root),
                        "sender": rsvp.p2mp_sender(root, 1, root, 2)})
    result = rsvptrace(
        chain.requester,
        f"{PATIENT} --mtu 576 session p2mp-id 900 tunnel-id 7 ext-id {root} "
        f"sender {root} lsp-id 1 sub-group-id 2 "
        f"last-hop {address(family, 0, 2)}")
    equal((len(result["hops"]), result["findings"]), (HOPS, []))


@case
def no_reservation():
    session = Session(4)
    session.drop_resv(1)
    session.drop_resv(4)
    equal(findings(session.trace()),
          [("no-reservation", 1), ("no-reservation", 4)])


@case
def under_reserved():
    session = Session(4)
    session.set_resv(2, rate=3000)
    result = session.trace()
    equal(findings(result), [("under-reserved", 2)])
    contains(result["findings"][0]["text"], "24Kbit, less than the 48Kbit")


@case
def merge():
    session = Session(4)
    session.set_resv(2, merged=True)
    session.set_resv(3, rate=12000)
    session.set_resv(4, rate=12000)
    result = session.trace()
    equal(findings(result), [("merge", 2)])
    contains(result["findings"][0]["text"], "48Kbit here becomes 96Kbit")


@case(*FAMILIES)
def cloud(family):
    session = Session(family)
    session.set_path(1, phop=address(family, 3, 2), lih=102)
    result = session.trace()
    equal(findings(result), [("cloud", 2)])
    equal(result["findings"][0]["length"], 2)


@case
def timer():
    session = Session(4)
    session.set_path(2, refresh=5)
    session.set_path(4, k=7)
    equal(findings(session.trace()), [("timer", 2), ("timer", 4)])


@case(*FAMILIES)
def silent_hop(family):
    session = Session(family)
    silence(3)
    result = session.trace(HASTY, status=1)
    equal(findings(result), [("silent-hop", 3)])
    contains(result["findings"][0]["text"], address(family, 2, 2))
    equal(list(zip(column(result, "hop"), column(result, "outgoing"))),
          [(hop, address(family, hop - 1, 2)) for hop in (1, 2, 4, 5)])
    check(result["reached_sender"])
    contains(result["stderr"], f"resuming at {address(family, 3, 2)}")


@case
def silent_hop_seen_from_the_sender():
    session = Session(4)
    silence(2)
    result = rsvptrace(routers().nodes[-1], f"{HASTY} -H {session.words}", 1)
    equal(findings(result), [("silent-hop", 2)])
    equal(column(result, "phop")[1:3], ["198.18.3.2", "198.18.4.2"])


@case(*FAMILIES)
def firewall(family):
    session = Session(family)
    add_rule(routers().nodes[1], "forward", "meta l4proto udp drop")
    result = session.trace(HASTY)
    equal(findings(result), [("firewall", HOPS)])
    contains(result["stderr"], "asking for a hop-by-hop reply")
    equal(session.trace(f"{PATIENT} -H")["findings"], [])


@case(*FAMILIES)
def dscp_crosses_every_hop(family):
    arrivals = routers().watch()
    Session(family).trace(f"{PATIENT} -H --dscp cs6")
    equal([packet.dsfield >> 2 for packet in arrivals(family)],
          [48] * 2 * HOPS)


def narrow_session(family):
    """Hops 1 and 2 have so much to say that the request outgrows a link
    between the two routers without RSVP that come next."""
    chain = Chain(5, plain=(2, 3), mtus={3: 1280})
    session = Session(family, chain)
    for hop in 1, 2:
        session.set_path(hop, phop=address(family, (1, 4)[hop - 1], 2),
                         objects=rsvp.tspec() * {4: 15, 6: 14}[family])
    return session


@case
def packet_too_big_is_learned():
    result = narrow_session(6).trace(f"{HASTY} -r 3 -E")
    equal(findings(result), [("cloud", 3)])


@case(*FAMILIES)
def large_packets_vanish(family):
    session = narrow_session(family)
    add_rule(session.chain.nodes[2], "prerouting", "meta length > 1280 drop")
    result = session.trace(f"{HASTY} --plain")
    equal(findings(result), [("cloud", 3), ("mtu", 3)])
    equal((result["complete"], result["reached_sender"]), (True, True))


@case(*FAMILIES)
def loop(family):
    session = Session(family)
    session.set_path(3, phop=address(family, 2, 1), lih=0)
    result = session.trace(status=1)
    equal(findings(result), [("loop", 4)])
    contains(result["findings"][0]["text"], "is hop 2 again")


@case(*FAMILIES)
def tunnel(family):
    """Hop 4 is the entry and hop 2 the exit; the command must work."""
    session = Session(family)
    entry, way_out = address(family, 3, 2), address(family, 2, 1)
    session.set_path(2, objects=rsvp.tspec() + rsvp.session_assoc(
        session.key["session"], rsvp.filter_spec(entry, 7001)))
    key = {"session": rsvp.session(way_out, 363),
           "sender": rsvp.sender(entry, 7001)}
    for i, phop in (1, address(family, 2, 2)), (2, entry), (3, None):
        routers().modules[i].call("path_replace", **key, phop=phop)

    result = session.trace()
    equal(findings(result), [("tunnel", 2)])
    program, *words = shlex.split(result["findings"][0]["command"])
    equal(program, "rsvptrace")
    inner = rsvptrace(routers().requester, f"{PATIENT} {shlex.join(words)}")
    equal((len(inner["hops"]), inner["reached_sender"]), (3, True))


@case
def clock():
    """Namespaces share a clock, so hop 1 rewrites its time as it sends."""
    session = Session(4)
    ahead = (int(time.time()) + NTP_EPOCH + 3600) % 65536 << 16
    checksum_at, first_arrival_at = 2, 80
    add_rule(routers().nodes[0], "output",
             f"meta l4proto 46 @th,{checksum_at * 8},16 set 0 "
             f"@th,{first_arrival_at * 8},32 set {ahead}")
    equal(findings(session.trace(f"{PATIENT} --plain")), [("clock", 2)])


@case
def watch_catches_a_flap():
    session = Session(4)
    client = routers().requester.start(
        f"rsvptrace -j --watch -i 0.1 {PATIENT} {session.words}")

    def seen(count):
        return [(change["hop"], change["what"], change["count"])
                for result in rounds(client.stdout)[-1:]
                for change in result["changes"]] == [(2, "reservation", count)]
    client.wait_for_output("\n")
    session.drop_resv(2)
    wait_for(lambda: seen(1), "the reservation to go")
    session.set_resv(2)
    wait_for(lambda: seen(2), "it to come back")


@case
def fifty_clients():
    chain, clients = Chain(3), []
    restore_rate_limits(chain)
    sessions = [Session(FAMILIES[i % 2], chain) for i in range(50)]
    for i, session in enumerate(sessions):
        session.set_path(2, refresh=100 + i)
    # Each waits at a gate, so that all ask at once.
    for i, session in enumerate(sessions):
        clients.append(chain.requester.start(
            f"sh -c 'kill -STOP $$; exec \"$@\"' sh rsvptrace -j {PATIENT} "
            f"{'-H' * (i // 2 % 2)} {session.words}"))
    for client in clients:
        os.waitpid(client.process.pid, os.WUNTRACED)
    for client in clients:
        client.process.send_signal(signal.SIGCONT)
    for i, client in enumerate(clients):
        equal(client.process.wait(3 * PATIENCE), 0, client.stderr)
        equal(column(json.loads(client.stdout), "refresh"), [30, 100 + i, 30])


@fixture
def thirty_routers():
    chain = Chain(30)
    restore_rate_limits(chain)
    return chain


@case(*itertools.product(FAMILIES, ("direct", "hop_by_hop")))
def thirty_hops_at_mtu_576(family, mode):
    result = rsvptrace(
        thirty_routers().requester,
        f"{PATIENT} --mtu 576 {'-H' * (mode != 'direct')} {flow(family, 29)} "
        f"last-hop {address(family, 0, 2)}")
    equal(column(result, "outgoing"), downstream_addresses(family, 30))
    equal((result["complete"], result["findings"]), (True, []))
    check(result["fragments"] > 7, f"{result['fragments']} fragments")


main()
