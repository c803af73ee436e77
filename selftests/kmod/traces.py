#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Whole traces, against the vectors, real routers' objects and tshark.

    requester --- nodes[0] --- nodes[1] --- ... --- sender   (see lib/chain.py)
"""
import os
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, rsvp, vectors, wire
from lib.chain import Chain, address
from lib.ktap import case, check, equal, fixture, main, skip

PORT = 40000

_shared_chain = fixture(Chain)


def shared_chain(count):
    chain = _shared_chain(count)
    for module in chain.modules:
        module.call("path_flush")
    for family in inet.FAMILIES:
        chain.push(family)
    return chain


def request(chain, family, *tail, key=None, last_hop=0, **fields):
    key, requester = key or chain.key(family), address(family, 0, 1)
    return rsvp.message(
        rsvp.DREQ, key["session"], rsvp.hop(requester),
        rsvp.diagnostic(address(family, last_hop, 2), key["sender"],
                        rsvp.filter_spec(requester, PORT), **fields), *tail)


def trace(chain, family, data):
    """Send a DREQ to the first router, and return the DREPs by offset."""
    af, ns = inet.AF[family], chain.requester
    with ns.socket(af, socket.SOCK_RAW, inet.RSVP) as raw, \
            ns.socket(af, socket.SOCK_DGRAM) as udp:
        udp.bind(("", PORT))
        with wire.Quiet(links=2 * len(chain.nodes)):
            raw.sendto(data, (address(family, 0, 2), 0))
        return sorted((rsvp.Message(reply) for reply, _ in wire.drain(udp)),
                      key=lambda reply: reply.offset)


def watched_trace(chain, family, data):
    """Return each packet of a trace as it reaches its destination."""
    arrivals = chain.watch()
    trace(chain, family, data)
    return arrivals(family)


def responses(replies):
    """Those of a complete set of fragments"""
    found = []
    for reply in replies:
        equal((reply.offset, reply.mf),
              (sum(len(item.data) for item in found), reply != replies[-1]))
        found += reply.responses
    return found


@case(*vectors.NAMES)
def vector(name):
    chain = shared_chain(vectors.routers(name))
    if name == "no_path_state":
        chain.modules[1].call("path_flush")
    first = vectors.steps(name)[0]
    vectors.compare(name, watched_trace(chain, inet.family_of(first["to"]),
                                        bytes.fromhex(first["hex"])))


def captured_state(name):
    """Each distinct (SESSION, sender, TSpec, STYLE + FLOWSPEC + FILTER_SPEC)
    that a Path and a Resv of the capture signal"""
    messages = [rsvp.Message(inet.Packet(frame[14:]).payload)
                for frame in inet.read_pcap(host.capture(name))
                if frame[12:14] == b"\x08\0" and frame[23] == inet.RSVP]
    paths = {tuple(map(message.find, (rsvp.SESSION, rsvp.SENDER_TEMPLATE,
                                      rsvp.SENDER_TSPEC)))
             for message in messages if message.kind == rsvp.PATH}
    return {(session, sender, tspec, tuple(map(resv.find, (
        rsvp.STYLE, rsvp.FLOWSPEC, rsvp.FILTER_SPEC))))
        for session, sender, tspec in paths for resv in messages
        if resv.kind == rsvp.RESV and resv.find(rsvp.SESSION) == session and
        resv.find(rsvp.FILTER_SPEC) == rsvp.filter_of(sender)}


@case("rsvp-PATH-RESV.pcap", "mpls-te.cap")
def capture(name):
    states = captured_state(name)
    check(states, "the capture has no reservation")
    chain = shared_chain(3)
    for session, sender, tspec, resv in states:
        key = {"session": session, "sender": sender}
        chain.push(4, key, tspec, b"".join(resv))
        reply, = trace(chain, 4, request(chain, 4, key=key))
        equal((reply.find(rsvp.SESSION), reply.template), (session, sender))
        equal([sorted(hop.objects) for hop in reply.responses],
              [sorted([tspec, *resv])] * 2 + [[tspec]])


@case(4, 6)
def every_path_mtu_loses_no_response(family):
    chain = shared_chain(5)
    for mtu in range(150, 1000, 100):
        for tail in [], [rsvp.route(family)]:
            hops = responses(trace(chain, family,
                                   request(chain, family, *tail, mtu=mtu)))
            equal([hop.outgoing for hop in hops],
                  [address(family, link, 2) for link in range(5)])


@case(4, 6)
def trace_starts_at_the_last_hop(family):
    chain = shared_chain(5)
    reply, = trace(chain, family, request(chain, family, rsvp.route(family),
                                          last_hop=2, max_hops=2))
    equal([(hop.outgoing, hop.d_ttl) for hop in reply.responses],
          [(address(family, 2, 2), 3), (address(family, 3, 2), 1)])


@case
def cloud_and_narrow_link():
    chain = Chain(4, plain=[1, 2], mtus={1: 1280})
    for family in inet.FAMILIES:
        reply, = trace(chain, family,
                       request(chain, family, rsvp.route(family)))
        equal(([hop.d_ttl for hop in reply.responses], reply.mtu),
              ([1, 3], 1280))


@case
def checksum_offload():
    chain = Chain(2)
    for sender_on, receiver_on in (1, 1), (1, 0), (0, 1), (0, 0):
        wire.set_checksum_offload(chain.nodes[1], "down", sender_on)
        wire.set_checksum_offload(chain.nodes[0], "down", receiver_on)
        wire.set_checksum_offload(chain.requester, "up", receiver_on)
        for family in inet.FAMILIES:
            for tail in [], [rsvp.route(family)]:
                replies = trace(chain, family, request(chain, family, *tail))
                equal(len(responses(replies)), 2)


def dissect(packets):
    """tshark's description of each"""
    path = f"{host.temp_dir()}/traces.pcap"
    with open(path, "wb") as file:
        file.write(inet.pcap([packet.data for packet in packets],
                             inet.LINKTYPE_RAW))
    output = host.run(["tshark", "-n", "-V", "-r", path,
                       "-o", "ip.check_checksum:TRUE",
                       "-o", "udp.check_checksum:TRUE"], timeout=240).stdout
    return output.strip().split("\n\n")


@case
def tshark():
    host.need_program("tshark")
    if os.path.exists("/sys/module/kmemleak"):
        skip("too slow on a debug kernel")
    chain, packets = Chain(3), []
    for node in chain.nodes:
        wire.set_checksum_offload(node, "down", False)
    for family in inet.FAMILIES:
        for tail in [], [rsvp.route(family)]:
            for mtu in 1500, 300:
                packets += watched_trace(
                    chain, family, request(chain, family, *tail, mtu=mtu))
    frames = dissect(packets)
    equal(len(frames), len(packets), "frames")
    for packet, frame in zip(packets, frames):
        message = rsvp.Message(packet.payload)
        lines = frame.splitlines()
        check(f"Message Checksum: {message.cksum:#06x} [correct]" in frame and
              not any(word in frame for word in ("Malformed", "incorrect")),
              frame)
        equal([int(line.split()[1]) for line in lines
               if line.startswith("        Length: ")],
              [len(item) for item in message.objects], "object lengths")


main()
