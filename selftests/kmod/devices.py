#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Every way in against every way out; see lib.ways for the network.

The stack is the oracle. Where its own packet leaves, ours must, and a chain
that drops its packet must drop ours. An answer keeps its request's DSCP, so
each chain drops one DSCP, and all of them can stand at once.

Each way in meets two ways out. On the debug kernel, or with RSVP_AT_LENGTH=1,
it meets them all.
"""
import collections
import contextlib
import functools
import os
import re
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, wire
from lib.ktap import PATIENCE, case, check, equal, fixture, main
from lib.module import devices
from lib.stress import DEBUG_KERNEL
from lib.ways import MPLS, TABLES, WAYS, Network

EVERY_PAIR = DEBUG_KERNEL or os.environ.get("RSVP_AT_LENGTH")
# The class of an object that no link's MTU has room for
LARGE = 200
PORT, ETH_P_ALL, IPV6_TCLASS = 40000, 3, 67
SETTINGS = [(family, mode) for family in (4, 6) for mode in ("usual", "early")]
HELLO = rsvp.message(rsvp.HELLO)

# Chains, by what they drop. "lower" is on carriers, VRF devices and the ifb.
REQUESTS = "lower_ingress", "ingress", "prerouting", "input"
ANSWERS = "output", "postrouting", "egress", "lower_egress"
DATAGRAMS = "udp_ingress", "udp_prerouting", "udp_input"
# No chain drops this. It is sent last, and shows that the rest are gone.
OPEN = "open"
DSFIELD = {chain: dscp << 2 for dscp, chain in
           enumerate((OPEN, *REQUESTS, *ANSWERS, *DATAGRAMS))}
CHAIN = {dsfield: chain for chain, dsfield in DSFIELD.items()}

Departure = collections.namedtuple("Departure", "device label protocol src")


def chain(name):
    """The nftables table for one of those"""
    hook = name.split("_")[-1]
    family, where = "inet", ""
    if hook.endswith("gress"):
        names = {way.link for way in WAYS.values()}
        if "lower" in name:
            names = {way.carrier for way in WAYS.values() if way.kind} | \
                {*filter(None, TABLES), "shaper"}
        family, where = "netdev", f"devices = {{ {', '.join(names)} }}"
    only = "meta l4proto 46" if name in REQUESTS else \
        "meta l4proto udp" if name in DATAGRAMS else ""
    rules = [f"{ip} dscp {DSFIELD[name] >> 2} {only} drop"
             for ip in ("ip", "ip6")]
    # What a request picks up on its way in must not cling to the answer.
    rules += {"ingress": ['meta mark set 7 meta priority set "1:1"'],
              "egress": ["meta mark 7 drop", 'meta priority "1:1" drop'],
              }.get(name, [])
    return (f"table {family} t_{name} {{ chain c {{ type filter hook {hook} "
            f"{where} priority 0; {'; '.join(rules)}; }}; }}")


@fixture
def network():
    net = Network()
    net.ns.nft("\n".join(map(chain, (*REQUESTS, *ANSWERS, *DATAGRAMS))))
    net.module.configure(enable=1, rate=0, total_rate=0)
    net.watch = net.outside.socket(socket.AF_PACKET, socket.SOCK_DGRAM,
                                   socket.htons(ETH_P_ALL))
    net.watch.setsockopt(socket.SOL_SOCKET, wire.SO_RCVBUFFORCE, 1 << 24)
    return net


def departures(family, way, **least):
    """{chain: [Departure]} for what goes to way.far(), until at least so many
    have passed each chain. WireGuard may spread them over the CPUs."""
    found, watch = collections.defaultdict(list), network().watch
    far = inet.pack(way.far(family))
    while any(len(found[name]) < count for name, count in least.items()):
        try:
            data, (device, ethertype, kind, *_) = watch.recvfrom(9000)
        except TimeoutError:
            break
        if kind == socket.PACKET_OUTGOING or device[0] != "l":
            continue
        label = None
        if ethertype == MPLS:
            label, data = int.from_bytes(data[:3], "big") >> 4, data[4:]
        if data[:inet.HEADER_LEN[family]].endswith(far) and \
                not (packet := inet.Packet(data)).more:
            found[CHAIN[packet.dsfield]].append(
                Departure(device, label, packet.protocol, packet.src))
    return found


@fixture
def stack_socket(family, vrf, protocol):
    kind = socket.SOCK_DGRAM if protocol == inet.UDP else socket.SOCK_RAW
    sock = network().ns.socket(inet.AF[family], kind, protocol)
    # A socket in no VRF would take the port from those in one.
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    if vrf:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE,
                        vrf.encode())
    if protocol == inet.UDP:
        sock.bind(("", PORT))
    return sock


@functools.cache
def stack_sends(family, vrf, way, protocol):
    """The departures of a socket's packets"""
    sock = stack_socket(family, vrf, protocol)
    option = {4: (socket.IPPROTO_IP, socket.IP_TOS),
              6: (socket.IPPROTO_IPV6, IPV6_TCLASS)}[family]
    for name in *ANSWERS, OPEN:
        sock.setsockopt(*option, DSFIELD[name])
        # A drop may be reported as EPERM or ENOBUFS.
        with contextlib.suppress(OSError):
            sock.sendto(HELLO, (way.far(family),
                                PORT * (protocol == inet.UDP)))
    found = departures(family, way, open=1)
    equal(found[OPEN][0][:3], (way.link, way.label, protocol), "the stack")
    check(not found["output"] and not found["postrouting"], "idle chains")
    return found


def arrivals(family, way, protocol, chains, build):
    """Send build(chain) for each. Return those that a socket then hears of."""
    sock = stack_socket(family, way.vrf, protocol)
    wire.drain(sock)
    sock.settimeout(PATIENCE)
    for name in *chains, OPEN:
        network().inject(way, build(name))
    found = set()
    while OPEN not in found:
        found.add(re.search(rb"<(\w+)> ", sock.recv(9000))[1].decode())
    return found


def name_object(name):
    return rsvp.obj(0xf0, 1, f"<{name}>".encode().ljust(20))


def to_router(family, way, name, payload, protocol=inet.RSVP):
    return inet.ip(way.neighbour(family), way.own(family), payload, protocol,
                   dsfield=DSFIELD[name])


@functools.cache
def stack_receives(family, way, protocol):
    """The chains that do not keep a packet from a socket"""
    def build(name):
        data = rsvp.message(rsvp.HELLO, name_object(name))
        if protocol == inet.UDP:
            data = inet.udp(way.neighbour(family), way.own(family),
                            rsvp.UDP_PORT, PORT, data)
        return to_router(family, way, name, data, protocol)

    chains = DATAGRAMS if protocol == inet.UDP else (*ANSWERS, *REQUESTS)
    found = arrivals(family, way, protocol, chains, build)
    check(chains[-1] not in found, "the input chain is idle")
    return found


def message(kind, family, way, requester, *tail, **fields):
    """For the session of add_state()"""
    fields = {"last_hop": way.own(family), "mtu": 9000, **fields}
    return rsvp.message(
        kind, rsvp.session(way.own(family)), rsvp.hop(way.neighbour(family)),
        rsvp.diagnostic(template=rsvp.sender(way.neighbour(family)),
                        requester=rsvp.filter_spec(requester, PORT), **fields),
        *tail)


def add_state(family, way, phop):
    net = network()
    net.module.call("path_replace", session=rsvp.session(way.own(family)),
                    sender=rsvp.sender(way.neighbour(family)), phop=phop,
                    vrf=way.vrf and net.ns.ifindex(way.vrf),
                    objects=rsvp.tspec() + rsvp.obj(LARGE, 1, bytes(2000)))


def exchanges(family, way, far):
    """Each kind of answer: the message, and the protocols that then leave"""
    def make(kind, *tail, **fields):
        return message(kind, family, way, far, *tail, **fields)

    earlier = rsvp.response(far, far, far, rsvp.tspec())
    midway = {"last_hop": far, "hop_count": 1}
    return {
        "reply": (make(rsvp.DREQ, max_hops=1), [inet.UDP]),
        "large reply": (make(rsvp.DREQ, rsvp.select((LARGE, 0)), max_hops=1),
                        [inet.UDP]),
        "request": (make(rsvp.DREQ), [inet.RSVP]),
        "to the LAST-HOP": (make(rsvp.DREQ, last_hop=far), [inet.RSVP]),
        "relayed reply": (make(rsvp.DREP, rsvp.route(
            family, [far, way.own(family)], 1), earlier, **midway),
            [inet.RSVP]),
        "fragment": (make(rsvp.DREQ, earlier, mtu=100, **midway),
                     [inet.UDP, inet.RSVP])}


def skipped(mode, way_in, way_out, kind):
    """The chains that early mode is documented to pass by"""
    if mode != "early" or "in" not in way_in.early or way_out.name == "xfrm":
        return ()
    if "out" not in way_out.early or kind == "large reply":
        return "prerouting", "input"
    return "prerouting", "input", "output", "postrouting"


def expected(family, way_in, way_out, protocols, skips):
    arrives = {*stack_receives(family, way_in, inet.RSVP), *skips}
    sent = [stack_sends(family, way_in.vrf, way_out, protocol)
            for protocol in protocols]
    dropping = set(ANSWERS) - set(skips)
    return {name: [departure for found in sent if name in arrives for
                   departure in found[name if name in dropping else OPEN]]
            for name in (*REQUESTS, *ANSWERS, OPEN)}


def cross(family, mode, way_in, way_out):
    net, far = network(), way_out.far(family)
    net.set_ipsec("xfrm" in (way_in.name, way_out.name))
    add_state(family, way_in, far)
    for kind, (data, protocols) in exchanges(family, way_in, far).items():
        wanted = expected(family, way_in, way_out, protocols,
                          skipped(mode, way_in, way_out, kind))
        for name in wanted:
            net.inject(way_in, to_router(family, way_in, name, data))
        got = departures(family, way_out, **{
            name: len(packets) for name, packets in wanted.items()})
        for name in wanted:
            # A tunnel's far end may reorder the two packets of one answer.
            equal(sorted(got[name]), sorted(wanted[name]),
                  f"{kind} by {way_out.name}, past the chain {name}")


def reply_to_the_router(family, way):
    """It must fare as a datagram from that way does."""
    def build(name):
        return to_router(family, way, name, message(
            rsvp.DREQ, family, way, way.own(family), name_object(name),
            max_hops=1))

    equal(arrivals(family, way, inet.UDP, DATAGRAMS, build),
          stack_receives(family, way, inet.UDP), "chains that let it through")


def ways_out(family, mode, way):
    """The same way, and another that differs from setting to setting"""
    ways = list(WAYS.values())
    step = 1 + 3 * SETTINGS.index((family, mode))
    return ways if EVERY_PAIR else [ways[way.number - 1 - step], way]


@case(*((name, *setting) for name in WAYS for setting in SETTINGS))
def way_in(name, family, mode):
    way = WAYS[name]
    network().module.configure(early=devices(*[way.link] * (mode == "early")))
    for way_out in ways_out(family, mode, way):
        cross(family, mode, way, way_out)
    network().set_ipsec(name == "xfrm")
    reply_to_the_router(family, way)


main()
