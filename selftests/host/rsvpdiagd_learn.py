#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvpdiagd --read --node --dry-run makes of generated and real captures.

    PHOP ---- up [node] left ---- LEFT_HOP and LEFT_HOP2
                        right --- RIGHT_HOP
"""
import os
import re
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, inet, rsvp, signalling as sig
from lib.daemon import counted, events, write_file
from lib.decode import tshark_fields
from lib.ktap import case, contains, equal, main
from lib.learned import repeated, replay, word

PHOP, PHOP2, UP = "198.18.0.1", "198.18.0.3", "198.18.0.2"
LEFT, LEFT_HOP, LEFT_HOP2 = "198.18.1.1", "198.18.1.2", "198.18.1.3"
RIGHT, RIGHT_HOP = "198.18.2.1", "198.18.2.2"
NODE = [f"{UP}%up", f"{LEFT}%left", f"{RIGHT}%right", "2001:db8::2%up",
        "2001:db8:1::1%left"]
SESSION = rsvp.session("233.252.0.1")
A, B, C = (sig.Flow(SESSION, rsvp.sender("192.0.2.1", port))
           for port in (1, 2, 3))
KEY = "session 233.252.0.1 proto udp port 5004 sender 192.0.2.1 sport 1"
BUCKET = "rate 48Kbit burst 6000b peak 48Kbit min 64 max 1500"
NOT_RSVP = inet.ip(PHOP, UP, b"", protocol=1)


def run(frames, config=""):
    return replay(frames, NODE, config)


def commands(*frames):
    """Without the evidence, which rsvpdiagd_evidence.py tests"""
    return re.sub(r" object ....fd01\w+", "", run(frames).stdout).splitlines()


def held(*frames, config=""):
    """The sender's port for a path; "PORT DEV [merged]" for a reservation"""
    return sorted(
        " ".join(filter(None, [word(line, "sport"), word(line, "oif"),
                               " merged" in line and "merged"]))
        for line in run(frames, config).stdout.splitlines())


@case
def transit():
    equal(commands(A.path(PHOP, lih=5, refresh=20), A.path(LEFT, lih=9),
                   A.resv(LEFT_HOP, LEFT, lih=9), A.resv(UP, PHOP, lih=5)),
          [f"path replace {KEY} phop {PHOP} lih 5 refresh 30 k 3 lifetime 105 "
           f"owner learned tspec {BUCKET} iif up",
           f"resv replace {KEY} oif left lih 9 lifetime 158 owner learned "
           f"style ff flowspec controlled-load {BUCKET} "
           "filter 192.0.2.1 sport 1"])


@case
def ipv6_in_fragments():
    flow = sig.Flow(rsvp.session("2001:db8:9::1"), rsvp.sender("2001:db8:8::"))
    resv = sig.payload(flow.resv("2001:db8:1::2", "2001:db8:1::1"))
    path, resv = commands(flow.path("2001:db8::1"), *inet.fragments(
        "2001:db8:1::2", "2001:db8:1::1", resv, 64))
    equal((word(path, "phop"), word(path, "iif"), word(resv, "oif")),
          ("2001:db8::1", "up", "left"))


@case
def sender_has_no_previous_hop():
    sent = [A.path(LEFT), A.path(RIGHT), A.resv(LEFT_HOP, LEFT),
            A.resv(RIGHT_HOP, RIGHT)]
    equal(word(commands(*sent)[0], "phop"), None)
    equal(held(*sent), ["1", "1 left", "1 right"])
    equal(held(*sent, A.path_tear(LEFT)), ["1", "1 right"])
    equal(held(*sent, A.path_tear(LEFT), A.path_tear(RIGHT)), [])


@case
def route_change():
    path, = commands(A.path(LEFT), A.path(PHOP), A.path(RIGHT_HOP, lih=4))
    equal([word(path, name) for name in ("phop", "lih", "iif")],
          [RIGHT_HOP, "4", "right"])


@case
def session_flags_are_no_part_of_the_key():
    policed = sig.Flow(rsvp.session("233.252.0.1", flags=1), A.sender)
    equal(held(policed.path(PHOP), A.resv(LEFT_HOP, LEFT)), ["1", "1 left"])


@case
def path_objects():
    kept = [rsvp.obj(rsvp.ADSPEC, 2, bytes(4)), sig.record_route(PHOP),
            rsvp.obj(19, 1, b"\0\0\x08\0"), rsvp.obj(20, 1, b"\x20\4\0\1")]
    secret = [rsvp.obj(rsvp.POLICY_DATA, 1, b"pass"),
              rsvp.obj(250, 1, b"xx12")]
    tunnel = rsvp.session_assoc(rsvp.session("192.0.2.9"), B.filter)
    path, = commands(A.path(PHOP, *secret, *kept, tunnel))
    equal(sorted(re.findall(r"object (\w+)", path)),
          sorted(item.hex() for item in kept))
    contains(path, " tunnel session 192.0.2.9 proto udp port 5004 "
             "sender 192.0.2.1 sport 2")


@case
def oversized_objects_give_way():
    path, = commands(A.path(PHOP, sig.record_route(*[PHOP] * 600)))
    equal((word(path, "tspec"), word(path, "object")), ("rate", None))


@case
def fixed_filter_list():
    """A FLOWSPEC holds until the next; C has no path."""
    lines = commands(A.path(PHOP), B.path(PHOP), A.resv(
        LEFT_HOP, LEFT, rsvp.flowspec(1000), A.filter, sig.label(16),
        rsvp.flowspec(2000), C.filter, sig.label(17), B.filter, sig.label(18)))
    equal([(word(line, "rate"), re.findall(r"object (\w+)", line))
           for line in lines[1::2]],
          [("8Kbit", [sig.label(16).hex()]),
           ("16Kbit", [sig.label(18).hex()])])


@case
def shared_explicit():
    route = sig.record_route(LEFT_HOP)
    both = [A.path(PHOP), B.path(PHOP), C.path(PHOP),
            A.resv(LEFT_HOP, LEFT, rsvp.flowspec(), A.filter, sig.label(16),
                   route, B.filter, sig.label(17), style="se")]
    contains(commands(*both)[1],
             "filter 192.0.2.1 sport 1 filter 192.0.2.1 sport 2 "
             f"object {sig.label(16).hex()} object {route.hex()}")
    equal(held(*both), ["1", "1 left", "2", "2 left", "3"])
    equal(held(*both, B.resv(LEFT_HOP, LEFT, style="se")),
          ["1", "2", "2 left", "3"])
    equal(held(*both, B.resv_tear(LEFT_HOP, LEFT, style="se")),
          ["1", "1 left", "2", "3"])


@case
def wildcard():
    frames = [A.path(PHOP), A.resv(LEFT_HOP, LEFT, style="wf"),
              (100, B.path(PHOP))]
    equal([word(line, "lifetime") for line in commands(*frames)],
          ["58", "58", "158", "58"], "a new sender joins what is there")
    equal(held(*frames, A.resv_tear(LEFT_HOP, LEFT, style="wf")), ["1", "2"])


@case
def wildcard_scope():
    outside = sig.Flow(SESSION, rsvp.sender("192.0.2.2", 9))
    scoped = A.resv(LEFT_HOP, LEFT, sig.scope("192.0.2.1"), rsvp.flowspec(),
                    style="wf")
    equal(held(A.path(PHOP), outside.path(PHOP), scoped), ["1", "1 left", "9"])
    equal(held(A.path(PHOP), scoped, outside.path(PHOP)), ["1", "1 left", "9"])


@case
def merged_across_interfaces():
    frames = [A.path(PHOP), A.resv(LEFT_HOP, LEFT), A.resv(RIGHT_HOP, RIGHT)]
    equal(held(*frames), ["1", "1 left merged", "1 right merged"])
    equal(held(*frames, A.resv_tear(RIGHT_HOP, RIGHT)), ["1", "1 left"])


@case(("se", PHOP, " merged"), ("se", PHOP2, ""), ("ff", PHOP, ""))
def merged_across_senders(style, second_phop, flag):
    equal(held(A.path(PHOP), B.path(second_phop),
               A.resv(LEFT_HOP, LEFT, style=style),
               B.resv(RIGHT_HOP, RIGHT, style=style)),
          ["1", "1 left" + flag, "2", "2 right" + flag])


@case
def next_hops_on_one_link():
    frames = [A.path(PHOP),
              A.resv(LEFT_HOP, LEFT, rsvp.flowspec(1000, burst=9000),
                     A.filter),
              A.resv(LEFT_HOP2, LEFT, rsvp.flowspec(2000, max_size=576),
                     A.filter)]
    equal(held(*frames), ["1", "1 left"])
    contains(commands(*frames)[1],
             "rate 16Kbit burst 9000b peak 16Kbit min 64 max 576 filter")
    contains(commands(*frames, A.resv_tear(LEFT_HOP2, LEFT))[1], "rate 8Kbit")


RESERVED = [A.path(PHOP), A.resv(LEFT_HOP, LEFT)]
REMOVALS = {
    "path_tear": (A.path_tear(PHOP), []),
    "path_tear_from_a_stranger": (A.path_tear(PHOP2), ["1", "1 left"]),
    "path_tear_for_another_sender": (B.path_tear(PHOP), ["1", "1 left"]),
    "path_tear_without_sender": (sig.routed(PHOP, UP, rsvp.message(
        rsvp.PATH_TEAR, SESSION, rsvp.hop(PHOP))), []),
    "path_tear_sent": (A.path_tear(LEFT), ["1"]),
    "resv_tear": (A.resv_tear(LEFT_HOP, LEFT), ["1"]),
    "resv_tear_from_a_stranger": (A.resv_tear(LEFT_HOP2, LEFT),
                                  ["1", "1 left"]),
    "resv_tear_sent": (A.resv_tear(UP, PHOP), ["1"]),
    "refused": (A.error(LEFT, LEFT_HOP, kind=rsvp.RESV_ERR, code=1), ["1"]),
    "refused_in_place": (A.error(LEFT, LEFT_HOP, kind=rsvp.RESV_ERR, code=1,
                                 flags=sig.IN_PLACE), ["1", "1 left"]),
    "refused_upstream": (A.error(LEFT, LEFT_HOP, kind=rsvp.RESV_ERR, code=1,
                                 node=PHOP), ["1", "1 left"]),
    "path_err": (A.error(UP, PHOP, code=24), ["1", "1 left"]),
    "path_state_removed": (A.error(UP, PHOP, code=24,
                                   flags=sig.PATH_STATE_REMOVED), []),
    "removed_downstream": (A.error(LEFT_HOP, LEFT, code=24,
                                   flags=sig.PATH_STATE_REMOVED), ["1"]),
}


@case(*REMOVALS)
def removal(name):
    frame, left = REMOVALS[name]
    equal(held(*RESERVED, frame), left)


@case
def lifetimes():
    """RFC 2205 section 3.7: (K + 0.5) * 1.5 * R is 52.5 s and 21 s here."""
    frames = [A.path(PHOP, refresh=10), A.resv(LEFT_HOP, LEFT, refresh=4)]
    equal(held(*frames, (20.9, NOT_RSVP)), ["1", "1 left"])
    equal(held(*frames, (20.9, NOT_RSVP), (21, NOT_RSVP)), ["1"])
    equal(held(*frames, (52.4, NOT_RSVP)), ["1"])
    equal(held(*frames, (52.4, NOT_RSVP), (52.5, NOT_RSVP)), [])
    equal(held(*frames, (60, NOT_RSVP), config="learn { k = 4 }"), ["1"])
    equal(held(A.path(PHOP, refresh=1), A.resv(LEFT_HOP, LEFT),
               (5.2, NOT_RSVP), (5.3, A.path(PHOP))), ["1"],
          "a reservation goes with its path")


@case
def bundles():
    inside = A.path(PHOP), B.path(PHOP), A.path_tear(PHOP)
    equal(held(sig.bundle(PHOP, UP, *inside)), ["2"])
    equal(held(sig.bundle(PHOP, RIGHT_HOP, *inside)), [], "for another node")


IDENTIFIED = [A.path(PHOP, first=sig.message_id(1)),
              B.path(PHOP, first=sig.message_id(2)),
              A.resv(LEFT_HOP, LEFT, first=sig.message_id(1))]


@case(1, 2, 4)
def srefresh(ctype):
    addresses = ["192.0.2.1", "233.252.0.1"][:ctype // 2]
    path = sig.srefresh(PHOP, UP, sig.id_list(9, 1, ctype=ctype,
                                              addresses=addresses))
    resv = sig.srefresh(LEFT_HOP, LEFT, sig.id_list(1))
    equal(held(*IDENTIFIED, (100, path), (200, NOT_RSVP)), ["1"])
    equal(held(*IDENTIFIED, (100, path), resv, (200, NOT_RSVP)),
          ["1", "1 left"])


@case
def srefresh_must_match():
    for frame in (sig.srefresh(PHOP2, UP, sig.id_list(1)),
                  sig.srefresh(PHOP, UP, sig.id_list(1, epoch=8))):
        equal(held(*IDENTIFIED, (100, frame), (200, NOT_RSVP)), [])


@case((9, 7, "48Kbit"), (11, 7, "8Kbit"), (9, 8, "8Kbit"),
      (2 ** 32 - 1, 7, "48Kbit"))
def message_order(number, epoch, rate):
    first, second = sig.message_id(10), sig.message_id(number, epoch)
    lines = commands(A.path(PHOP, first=first),
                     A.resv(LEFT_HOP, LEFT, first=first),
                     A.path(PHOP, rate=1000, first=second),
                     A.resv(LEFT_HOP, LEFT, rate=1000, first=second))
    equal([word(line, "rate") for line in lines], [rate, rate])


@case
def not_for_this_node():
    equal(held(A.path(PHOP), A.resv(LEFT_HOP, PHOP), B.resv(LEFT_HOP, LEFT)),
          ["1"])


@case
def unusable_messages_are_counted():
    def path(*objects, **options):
        return inet.ip(PHOP, UP, rsvp.message(rsvp.PATH, *objects, **options))

    def short(item):
        return rsvp.obj(item[2], item[3], item[4:8])

    hop = rsvp.hop(PHOP2)
    bad = [path(SESSION, hop, A.sender, cksum=1), path(SESSION, A.sender),
           path(hop, A.sender), path(SESSION, hop), A.path(PHOP2)[:-4],
           path(SESSION, rsvp.hop("2001:db8::1"), A.sender),
           A.path(PHOP2, sig.user_error()), A.resv(LEFT_HOP, LEFT, A.filter),
           sig.srefresh(PHOP, UP, sig.id_list(1, ctype=2)),
           A.resv(LEFT_HOP, LEFT, rsvp.flowspec(), short(A.filter),
                  style="se"),
           A.resv(LEFT_HOP, LEFT, rsvp.flowspec(), style="se"),
           sig.routed(PHOP, UP, rsvp.message(
               rsvp.PATH_TEAR, SESSION, rsvp.hop(PHOP), short(A.sender)))]
    done = run([*RESERVED, *bad])
    equal(done.stdout, run(RESERVED).stdout)
    equal(counted(done.stderr, "unusable"), len(bad))
    equal([line["reason"] for line in events(done.stderr, "unusable")], [
        "bad checksum", "no usable RSVP_HOP", "no usable SESSION",
        "no usable SENDER_TEMPLATE", "truncated IP packet",
        "RSVP_HOP is not in the sender's address family",
        "USER_ERROR_SPEC outside PathErr, ResvErr or Notify", "no FLOWSPEC",
        "bad MESSAGE_ID_LIST", "bad FILTER_SPEC", "no FILTER_SPEC",
        "no usable SENDER_TEMPLATE"])


@case
def limit():
    config = "learn { limit = 2 }"
    full = [A.path(PHOP), B.path(PHOP), C.path(PHOP)]
    equal(counted(run(full, config).stderr, "over_limit"), 1)
    equal(held(*full, config=config), ["1", "2"])
    equal(held(*full, A.path_tear(PHOP), C.path(PHOP), config=config),
          ["2", "3"])


@case
def limit_counts_each_path_once():
    def refused(*frames):
        log = run([A.path(PHOP, refresh=600), *frames],
                  "learn { limit = 1 }").stderr
        equal(counted(log, "parts_over_limit"), 0)
        return counted(log, "over_limit")

    other = sig.Flow(rsvp.session("233.252.0.2"), B.sender)
    messages = [B.path(PHOP), B.path(LEFT), B.resv(LEFT_HOP, LEFT)]
    equal(refused(*repeated(messages, 0, 300)), 1)
    equal(refused(*[flow.path(PHOP) for flow in (B, C, other)] * 10), 3)
    equal(refused(B.path(PHOP), (157.4, B.path(PHOP))), 1)
    equal(refused(B.path(PHOP), (157.5, B.path(PHOP))), 2, "timed out between")
    equal(refused(B.path(PHOP), A.path_tear(PHOP), B.path(PHOP),
                  B.path_tear(PHOP), A.path(PHOP), B.path(PHOP)), 2,
          "learned between")


@case
def memory_limit():
    """With limit 4, 1 MiB and 16 KiB hold some 250 of these requests."""
    flows = A, B, C
    large = sig.record_route(*[PHOP] * 480)
    done = run([flow.path(PHOP) for flow in flows] + [
        flow.resv(f"198.18.1.{host}", LEFT, rsvp.flowspec(), flow.filter,
                  large)
        for flow in flows for host in range(2, 202)], "learn { limit = 4 }")
    equal((600 - counted(done.stderr, "parts_over_limit")) // 20, 12)
    equal(counted(done.stderr, "over_limit"), 0)


@case
def damaged_capture():
    path = write_file(inet.pcap(RESERVED, inet.LINKTYPE_RAW)[:-9])
    done = host.run(["rsvpdiagd", "--read", path, "--node", UP, "--dry-run"],
                    status=1)
    contains(done.stderr, "truncated")
    equal(word(done.stdout, "phop"), PHOP)


@case(("rsvp-PATH-RESV.pcap", "10.1.12.2", "10.1.12.1"),
      ("mpls-te.cap", "210.0.0.1", "210.0.0.2"))
def real_capture_equals_tshark(name, upstream, downstream):
    def state(node):
        return host.run(["rsvpdiagd", "--read", path, "--node", node,
                         "--dry-run"]).stdout.splitlines()

    def octets(line):
        number, unit = re.match(r"(\d+)(.)bit", word(line, "rate")).groups()
        return int(number) * {"K": 125, "M": 125000}[unit]

    path = host.capture(name)
    fields = ("session.ip", "sender.ip", "hop.neighbor_address_ipv4",
              "hop.logical_interface", "tspec.token_bucket_rate",
              "flowspec.token_bucket_rate", "msg")
    last = {}
    for frame in tshark_fields(path, *("rsvp." + field for field in fields)):
        last[frame["rsvp.msg"][0]] = [v[0] for v in frame.values() if v][:-1]

    (received,), (_, resv) = state(downstream), state(upstream)
    for line, hop, kind in (received, word(received, "phop"), "1"), \
            (resv, downstream, "2"):
        *words, rate = last[kind]
        equal([word(line, "session"), word(line, "sender"), hop,
               word(line, "lih") or "0"], words)
        equal(octets(line), float(rate))


main()
