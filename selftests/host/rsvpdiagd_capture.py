#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiagd --read: wrapped files, directions, and whole paths."""
import gzip
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp, signalling as sig
from lib.decode import Pcapng, capture_file, decode_file, saved
from lib.ktap import case, contains, equal, main
from lib.learned import (HEAD_HOP, HEAD_ID, LSP, NOT_RSVP, SESSION, TAIL_ID,
                         TRANSIT, UP, parts, paths_in, repeated, replay,
                         word)

ROUTERS = 5
HOST, OTHERHOST, OUTGOING = 0, 3, 4
# For each link, the addresses of its upstream and downstream ends
PLANS = {
    "slash_24": [(f"10.0.{n}.1", f"10.0.{n}.2") for n in (7, 3, 9, 4)],
    "slash_30": [(f"10.0.0.{n}", f"10.0.0.{n + 1}") for n in (1, 5, 9, 13)],
    "slash_31": [(f"10.0.0.{n}", f"10.0.0.{n + 1}") for n in (0, 2, 4, 6)],
    "ipv6": [(f"2001:db8:{n}::1", f"2001:db8:{n}::2") for n in range(1, 5)],
}
FLOW6 = sig.Flow(rsvp.session("2001:db8:f::9"), rsvp.sender("2001:db8:f::1"))
PLAIN = sig.Flow(rsvp.session("10.9.9.9"), rsvp.sender("10.0.7.1"))
SECOND_LSP = sig.Flow(SESSION, rsvp.te_sender(HEAD_ID, 2))
R1, R2, R3, R4 = (f"10.255.0.{n}" for n in (1, 2, 3, 4))


def sources(done):
    return [path.source for path in paths_in(done.stdout)]


@case("capture_in_gre.pcap", "capture_by_erspan.pcap",
      "capture_from_junos.pcap", "capture_two_link_types.pcapng",
      "tzsp.pcap", "pseudowire.pcap", "geneve.pcap", "switch_tag.pcap")
def wrapped(name):
    plain = f"{host.FIXTURES}/wrapped/{name}"
    with open(plain, "rb") as file:
        compressed = saved(gzip.compress(file.read()))
    for path in plain, compressed:
        equal([found["type_name"] for found in decode_file(path)],
              ["Path", "Path", "Resv", "Resv"])
        done = replay(path, TRANSIT)
        equal([(found.source, found.resvs) for found in paths_in(done.stdout)],
              [((HEAD_HOP, "up"), {"down": "1Mbit"})])
        equal(done.stderr, "")


def directed(form, *frames):
    """Each frame has Linux's packet type."""
    if form == "pcapng":
        ng, flags = Pcapng(), {HOST: 0x05, OTHERHOST: 0x11, OUTGOING: 0x02}
        return saved(ng.section + ng.interface(inet.LINKTYPE_RAW) + b"".join(
            ng.frame(0, frame, flags=flags[kind]) for kind, frame in frames))
    linktype, header = {
        "cooked": (113, "00{:02x} 0001 0006 0200000000010000 0800"),
        "cooked_v2": (276, "0800 0000 00000009 0001 {:02x} 06" + "00" * 8),
    }[form]
    return capture_file([bytes.fromhex(header.format(kind)) + frame
                         for kind, frame in frames], linktype)


@case
def directions_of_the_field():
    done = replay(f"{host.FIXTURES}/captures/overheard_path.pcap", TRANSIT)
    equal((done.stdout, done.stderr), ("", ""))
    equal([found["direction"] for found in decode_file(
        f"{host.FIXTURES}/captures/direction_flags.pcapng")], ["in", "out"])


@case("cooked", "cooked_v2", "pcapng")
def for_other_hosts(form):
    def learned(*frames):
        done = replay(directed(form, *frames), TRANSIT)
        return sources(done), "is a guess" in done.stderr

    own = list(zip((HOST, OUTGOING) * 2, parts()))
    equal(learned((OTHERHOST, SECOND_LSP.path(HEAD_HOP)), *own,
                  (OTHERHOST, LSP.path_tear(HEAD_HOP))),
          ([(HEAD_HOP, "up")], False), "on the node")
    equal(learned((OTHERHOST, LSP.path(HEAD_HOP)),
                  (HOST, LSP.path("192.0.2.77")), own[1]),
          ([("192.0.2.77", "up")], False), "by way of the other host")
    equal(learned(*((OTHERHOST, frame) for frame in parts())),
          ([(HEAD_HOP, "up")], False), "on a mirror port")
    equal(learned((OTHERHOST, LSP.path(HEAD_HOP))), ([], True), "anywhere")


@case
def on_a_bridge_port():
    """What comes for the bridge's MAC address is not for the port's."""
    def reserved(*frames):
        done = replay(directed("cooked", *frames), TRANSIT)
        return [list(path.resvs) for path in paths_in(done.stdout)]

    port = list(zip((OTHERHOST, OUTGOING) * 2, parts()))
    equal(reserved(*port), [["down"]])
    equal(sources(replay(directed("cooked", *port[::3]), TRANSIT)),
          [(HEAD_HOP, "up")], "on the upstream port alone")
    equal(reserved((HOST, LSP.path(HEAD_HOP)), *port[1:3]), [[]],
          "where the node does receive, a Resv to a stale MAC address")


@case
def mirror_stream_for_another_host():
    mirrored = [(OTHERHOST, in_tzsp(frame)) for frame in parts()]
    equal(sources(replay(directed("cooked", *mirrored), TRANSIT)),
          [(HEAD_HOP, "up")])


def in_tzsp(packet):
    ends = "198.18.0.1", "198.18.0.2"
    return inet.ip(*ends, inet.udp(*ends, 9, 37008, b"\1\0\0\7\1" + packet),
                   inet.UDP)


@case("bare", "mirrored")
def customer_in_a_pseudowire(form):
    frames = [*parts(), inet.ip(
        HEAD_HOP, UP, bytes.fromhex("0002a140 00000000") +
        inet.ethernet(PLAIN.path("192.0.2.77")), 137)]
    equal(sources(replay(frames if form == "bare" else
                         list(map(in_tzsp, frames)), TRANSIT)),
          [(HEAD_HOP, "up")])


@case
def file_without_rsvp():
    contains(replay([NOT_RSVP], TRANSIT).stderr, "no RSVP in 1 frame: 1 ICMP")


@case
def head_of_a_whole_path():
    done = replay(f"{host.FIXTURES}/signalling/capture_of_whole_path.pcap",
                  [HEAD_HOP, HEAD_ID])
    equal((sources(done), done.stderr), ([(None, None)], ""))


@case
def node_named_only_by_its_hop():
    path = f"{host.FIXTURES}/signalling/node_named_only_by_hop.pcap"
    equal(replay(path, [HEAD_HOP]).stderr, "")
    contains(replay(path, ["198.18.9.9"]).stderr, "its state is a guess")


def signalled(links, signs, flow=LSP):
    """An LSP's messages on all links, with those signs of who took a Path"""
    frames = []
    for number, (hop, _) in enumerate(links):
        routes = {"ero": lambda: sig.explicit_route(
                      *(far for _, far in links[number:])),
                  "rro": lambda: sig.record_route(
                      *(near for near, _ in links[number::-1]))}
        frames.append(flow.path(hop, *(routes[sign]() for sign in signs
                                       if sign in routes)))
    if "resv" in signs:
        frames += [flow.resv(far, near) for near, far in reversed(links)]
    if "error" in signs:
        frames += [flow.error(far, near, code=24)
                   for near, far in reversed(links)]
    return frames


def addresses(links, router):
    return [f"{far}%up" for _, far in links[:router][-1:]] + \
        [f"{near}%down" for near, _ in links[router:router + 1]]


def check_routers(links, frames, reserved, warned=()):
    for router in range(ROUTERS):
        done = replay(frames, addresses(links, router))
        path, = paths_in(done.stdout)
        equal(path.source, (links[router - 1][0], "up") if router else
              (None, None), f"router {router}'s previous hop")
        equal(list(path.resvs), ["down"] * (reserved and router < len(links)))
        equal("guess" in done.stderr, router in warned, f"router {router}")


@case(*[(plan, signs) for plan in PLANS if plan != "ipv6"
        for signs in ("resv", "error", "ero", "rro", "ero_rro_resv", "none")],
      ("ipv6", "resv"), ("ipv6", "none"))
def whole_path(plan, signs):
    frames = signalled(PLANS[plan], signs.split("_"),
                       FLOW6 if plan == "ipv6" else LSP)
    # A tail that answers no Path shows nothing of itself.
    check_routers(PLANS[plan], frames, "resv" in signs,
                  {"rro": [ROUTERS - 1], "none": [0, ROUTERS - 1]}
                  .get(signs, []))


@case
def refreshes_in_any_order():
    links = PLANS["slash_24"]
    frames = signalled(links, ["resv"])
    check_routers(links, repeated(frames[::-1], 0, 120), True)


@case
def router_beside_the_path_has_no_state():
    for signs in ["resv"], ["ero"]:
        frames = signalled(PLANS["slash_24"], signs)
        equal(sources(replay(frames, ["10.0.3.77"])), [], signs[0])


@case
def path_that_moves_to_another_link():
    """Hops that take turns are no rivals, though one is nearer."""
    frames = [LSP.path("10.0.3.1"), (20, LSP.path("10.0.9.77"))]
    equal(sources(replay(frames, ["10.0.3.2%up", "10.0.9.2%side", TAIL_ID])),
          [("10.0.9.77", "side")])
    frames = repeated(frames[:1], 0, 60) + repeated([frames[1][1]], 61, 600)
    equal(sources(replay(frames, ["10.0.3.2%up", "10.0.9.2%side", TAIL_ID])),
          [("10.0.9.77", "side")], "within a second")


@case
def two_lsps_by_two_links():
    frames = repeated([LSP.path("10.0.3.1"), SECOND_LSP.path("10.0.9.77")],
                      0, 90)
    equal(sources(replay(frames, ["10.0.3.2%up", "10.0.9.2%side", TAIL_ID])),
          [("10.0.3.1", "up"), ("10.0.9.77", "side")])


@case
def answer_counts_for_its_own_lsp():
    """On unnumbered links, a standby that avoids us has the same hop."""
    frames = signalled([(R1, R2), (R2, R4)], ["ero", "resv"]) + \
        signalled([(R1, R3), (R3, R4)], ["ero", "resv"], SECOND_LSP)
    for router, lsp in (R2, "1"), (R3, "2"):
        equal([word(path.line, "lsp-id")
               for path in paths_in(replay(frames, [router]).stdout)], [lsp])


@case("ff", "wf")
def flow_moves_to_another_router_on_the_lan(style):
    def taken_by(router):
        return [PLAIN.path("10.0.0.1"),
                PLAIN.resv(router, "10.0.0.1", style=style)]

    frames = repeated(taken_by("10.0.0.2"), 0, 60) + \
        repeated(taken_by("10.0.0.3"), 90, 600)
    equal(sources(replay(frames, ["10.0.0.2%lan"])), [])
    equal(sources(replay(frames, ["10.0.0.3%lan"])), [("10.0.0.1", "lan")])


@case
def tear_further_down():
    """Its IP source is the sender, which is also the node's previous hop."""
    links = PLANS["slash_24"]
    frames = signalled(links, ["resv"], PLAIN)
    for hop, left in (links[2][0], [("10.0.7.1", "up")]), (links[0][0], []):
        equal(sources(replay([*frames, PLAIN.path_tear(hop)],
                             addresses(links, 1))), left)


@case
def path_stops_before_the_node():
    done = replay([LSP.path("10.0.7.1", sig.explicit_route(R2, TAIL_ID))],
                  ["10.0.9.2", TAIL_ID])
    equal(sources(done), [])
    contains(done.stderr, "1 of the paths that the node sends on or ends")
    done = replay([LSP.path("10.0.0.1"), LSP.path("10.0.0.5")],
                  ["10.0.0.14", TAIL_ID])
    contains(done.stderr, "10.0.0.5; that it is a previous hop is a guess")


@case
def router_id_that_was_not_given():
    done = replay([LSP.path(R1, sig.explicit_route(R2, R3, R4)),
                   LSP.path("10.0.3.1", sig.explicit_route(R3, R4))],
                  ["10.0.7.2%up", "10.0.3.1%down"])
    equal(([phop for phop, _ in sources(done)], done.stderr), ([R1], ""))


@case
def tunnel_through_the_node():
    def tunnelled(to):
        return inet.ip("198.18.7.1", to, PLAIN.path("192.0.2.77"), protocol=4)

    equal(len(sources(replay([*parts(), tunnelled("198.18.8.1")], TRANSIT))),
          1)
    equal(len(sources(replay([*parts(), tunnelled("192.0.2.2")], TRANSIT))), 2)


@case
def guess_is_told():
    frames = [LSP.path(hop) for hop in ("10.1.0.1", "10.2.0.1")]
    for node, phop, words in (
            ("10.2.0.1", "10.1.0.1", "10.1.0.1; that it is a previous hop"),
            ("10.1.0.1", None, "10.2.0.1; that it is no previous hop")):
        done = replay(frames, [node])
        equal(sources(done)[0][0], phop)
        contains(done.stderr, f"who took the Path of {words} is a guess")


main()
