#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl decode: link layers, IP, fragments and UDP.

The live cases capture real frames on a veth pair:

    [a] 192.0.2.1 ------ 192.0.2.2 [b]
"""
import os
import random
import socket
import struct
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, inet, rsvp
from lib.decode import (ENDS, HEAD, PATH, capture_file, decode, decode_file,
                        is_path, packet, pick, tshark_fields)
from lib.ktap import case, contains, equal, main, skip, wait_for
from lib.netns import Netns, veth

FILLER = random.Random(1).randbytes(3000)
LARGE = rsvp.message(rsvp.PATH, *HEAD, rsvp.obj(250, 1, FILLER))
LABELS = "00010040 00011140"
MACS = "020000000002 020000000001"

# Link type, and its header in hex up to the IP packet
LINKS = {
    "ethernet": (1, MACS + "{ether}"),
    "vlan": (1, MACS + "8100 0005 {ether}"),
    "qinq": (1, MACS + "88a8 0005 8100 0006 {ether}"),
    "snap": (1, MACS + "0080 aaaa03 000000 {ether}"),
    "mpls": (1, MACS + "8847" + LABELS),
    "vlan_mpls": (1, MACS + "8100 0005 8847" + LABELS),
    "pppoe": (1, MACS + "8864 1100 0001 {ppp_len} 00{ppp}"),
    "cooked": (113, "0000 0001 0006 0200000000010000 {ether}"),
    "cooked_vlan": (113, "0000 0001 0006 0200000000010000 8100 0005 {ether}"),
    "cooked_v2": (276, "{ether} 0000 00000009 0001 00 06 0200000000010000"),
    "raw": (101, ""),
    "loopback": (0, "{bsd}000000"),
    "ppp": (9, "00{ppp}"),
    "ppp_compressed": (9, "{ppp}"),
    "ppp_mpls": (9, "ff03 0281" + LABELS),
    "ppp_hdlc": (50, "ff03 00{ppp}"),
    "cisco_hdlc": (104, "0f00 {ether}"),
    "cisco_hdlc_mpls": (104, "8f00 8847" + LABELS),
    "frame_relay": (107, "1841 03{nlpid}"),
    "frame_relay_cisco": (107, "1841 {ether}"),
    "junos_ethernet": (178, "4d474301" + MACS + "{ether}"),
    "junos_extensions": (178, "4d474380 0003 03010e" + MACS + "{ether}"),
    "junos_no_link": (178, "4d474303 {junos}000000"),
    "junos_no_link_mpls": (178, "4d474303 05000000" + LABELS),
    "junos_ppp": (179, "4d474301 ff03 00{ppp}"),
    "junos_cisco_hdlc": (181, "4d474301 0f00 {ether}"),
    "junos_atm": (137, "4d474301 00000000 aaaa03 000000 {ether}"),
}
# tshark 4.0 knows none of these link types, but tcpdump does.
SWITCH_TAGS = {
    "dsa": (284, MACS + "c0080000 {ether}"),
    "edsa": (285, MACS + "dada 0000 40080000 {ether}"),
    "edsa_own_type_vlan": (285, MACS + "22e3 0000 c0080000 8100 0005 {ether}"),
    "broadcom": (281, MACS + "00002001 {ether}"),
    "broadcom_mpls": (281, MACS + "20000002 8847" + LABELS),
    "broadcom_first": (282, "00002001" + MACS + "{ether}"),
}
TAGS_AS_ETHERNET = [
    *(header for name, (_, header) in SWITCH_TAGS.items()
      if "own_type" not in name), MACS + "8874 00000001 {ether}"]


def framed(header, family):
    ip = packet(family)
    return bytes.fromhex(header.format(
        ether=f"{inet.ETHERTYPE[family]:04x}", ppp_len=f"{len(ip) + 2:04x}",
        ppp={4: "21", 6: "57"}[family], bsd={4: "02", 6: "18"}[family],
        nlpid={4: "cc", 6: "8e"}[family],
        junos={4: "02", 6: "06"}[family])) + ip


def faults(frames):
    return [pick(found, "frame", "malformed") for found in decode(frames)]


@case(*LINKS, *SWITCH_TAGS)
def link(name):
    """Padding is ignored, and no cut frame passes for a whole one."""
    linktype, header = (LINKS | SWITCH_TAGS)[name]
    whole = [framed(header, family) + bytes(5) for family in inet.FAMILIES]
    cut = [frame[:size] for frame in whole for size in range(len(frame) - 5)]
    first, second, *rest = decode(whole + cut, linktype)
    is_path(first, 4)
    is_path(second, 6)
    equal([found["malformed"] for found in rest],
          ["truncated IP packet"] * 2 * len(PATH))


@case
def tshark_reads_our_links():
    host.need_program("mergecap")
    merged = os.path.join(host.temp_dir(), "merged")
    host.run(["mergecap", "-a", "-w", merged, *(
        capture_file([framed(header, 4), framed(header, 6)], linktype)
        for linktype, header in LINKS.values())])
    equal(tshark_fields(merged, "rsvp.hop.logical_interface"),
          [{"rsvp.hop.logical_interface": ["7"]}] * 2 * len(LINKS))
    for found, family in zip(decode_file(merged), (4, 6) * len(LINKS),
                             strict=True):
        is_path(found, family)


@case
def tcpdump_reads_our_switch_tags():
    host.need_program("tcpdump")
    for linktype, header in SWITCH_TAGS.values():
        with open(capture_file([framed(header, 4)], linktype)) as file:
            contains(host.run("tcpdump -nr -", stdin=file).stdout,
                     "192.0.2.1 > 192.0.2.2: RSVPv1 Path")


@case(*inet.FAMILIES)
def switch_tags_in_a_file_of_ethernet(family):
    found = decode([framed(header, family) for header in TAGS_AS_ETHERNET], 1)
    equal(len(found), len(TAGS_AS_ETHERNET))
    for message in found:
        is_path(message, family)


@case
def other_traffic_is_counted_but_not_shown():
    others = [bytes.fromhex(MACS + "0806") + packet(4),
              inet.ethernet(packet(4, protocol=6)),
              inet.ethernet(packet(6, protocol=59))]
    found, = decode([*others, (1234567890.000123, inet.ethernet(packet(4)))],
                    1)
    equal(pick(found, "frame", "time"), (4, 1234567890.000123))


@case
def options_and_extension_headers():
    authenticated = bytes([46, 4]) + bytes(22) + PATH
    chain = bytes.fromhex("2b00 05020001 0100  3c02 0400 00000000" + 32 * "0" +
                          "3300 0104 00000000")
    found = decode([packet(4, options=bytes.fromhex("94040000")),
                    packet(6, chain + authenticated, protocol=0),
                    packet(4, authenticated, protocol=51),
                    packet(6, bytes([46, 200]) + PATH, protocol=0)])
    equal(len(found), 3)
    for message, family in zip(found, (4, 6, 4)):
        is_path(message, family)


@case
def bad_ip_lengths():
    good = packet(4)
    equal(faults([b"\x44" + good[1:], good[:2] + b"\0\x13" + good[4:], good]),
          [(1, "bad IP length"), (2, "bad IP length"), (3, None)])


@case(*inet.FAMILIES)
def fragments_in_any_order(family):
    chance = random.Random(family)
    frames = []
    for ident in range(20):
        frames += inet.fragments(*ENDS[family], LARGE,
                                 8 * chance.randint(5, 200), ident)
    chance.shuffle(frames)
    found = decode([(0, frame) for frame in frames])
    equal(len(found), 20)
    for message in found:
        is_path(message, family)
        equal(message["objects"][2]["hex"], FILLER.hex())


@case
def largest_datagram_and_headers_inside_fragments():
    largest = rsvp.message(rsvp.PATH, *HEAD, rsvp.obj(250, 1, bytes(65480)))
    inner = bytes.fromhex("2e00 0104 00000000") + largest
    found, = decode(inet.fragments(*ENDS[6], inner, 8000, protocol=60))
    is_path(found, 6)
    equal(faults(inet.fragments(*ENDS[6], largest + bytes(20), 8000)),
          [(9, "bad IP fragment length")])


@case(*inet.FAMILIES)
def broken_fragments(family):
    one, two, three = inet.fragments(*ENDS[family], LARGE, 1024)
    missing = "missing IP fragments"
    equal(faults([one, one, three, two]), [(4, None)])
    equal(faults([two, packet(family)]), [(2, None), (1, missing)])
    equal(faults([one, two, (40, three)]), [(2, missing), (3, missing)])
    equal(faults([one, one[:-1] + b"!"]),
          [(2, "overlapping IP fragments disagree")])
    equal(faults(inet.fragments(*ENDS[family], LARGE, 1028)[:1]),
          [(1, "bad IP fragment length")])
    equal(faults([one, two, three[:-3]]), [(3, "truncated IP packet")])
    start, = decode([one, three])
    equal([item["class"] for item in start["objects"]], [1, 3])


@case
def incomplete_datagrams_are_bounded():
    frames = [inet.fragments(*ENDS[4], PATH, 16, ident)[0]
              for ident in range(66)]
    frames.append(inet.fragments(*ENDS[4], PATH, 16, 2)[1])
    crowded = "too many incomplete IP datagrams"
    equal(faults([(0, frame) for frame in frames])[:4],
          [(1, crowded), (2, crowded), (67, None),
           (4, "missing IP fragments")])


@case(*inet.FAMILIES)
def udp(family):
    def datagram(sport, payload):
        return inet.udp(*ENDS[family], sport, 40000, payload)

    reply = rsvp.message(rsvp.DREP, *HEAD, rsvp.obj(250, 1, FILLER))
    frames = [packet(family, payload, protocol=inet.UDP) for payload in (
        datagram(3455, reply), datagram(50000, reply), datagram(1698, PATH),
        datagram(53, PATH), datagram(53, reply + bytes(4)),
        datagram(3455, reply)[:-4])]
    frames += inet.fragments(*ENDS[family], datagram(3455, reply), 1600,
                             protocol=inet.UDP)
    frames += inet.fragments(*ENDS[family], datagram(53, FILLER), 1600,
                             protocol=inet.UDP)[:1]
    equal([pick(found, "frame", "sport", "dport", "type", "malformed")
           for found in decode(frames)],
          [(1, 3455, 40000, 9, None), (2, 50000, 40000, 9, None),
           (3, 1698, 40000, 1, None), (6, 3455, 40000, 9, "bad UDP length"),
           (8, 3455, 40000, 9, None)])


@case
def nflog_hooks():
    def attribute(kind, value):
        return struct.pack("<HH", 4 + len(value), kind) + value + \
            bytes(-len(value) % 4)

    frames = [bytes([2, 0, 0, 5]) + attribute(1, bytes([8, 0, hook, 0])) +
              attribute(10, b"x\0") + attribute(4, b"\0\0\0\x08") +
              attribute(5, b"\0\0\0\x09") + attribute(9, packet(4))
              for hook in range(5)]
    equal([pick(found, "direction", "ifindex")
           for found in decode(frames, 239)],
          [("in", 8), ("in", 8), ("transit", 8), ("out", 9), ("out", 9)])


LIVE = {
    "cooked": "-i any -y LINUX_SLL ip proto 46",
    "cooked_v2": "-i any -y LINUX_SLL2 ip proto 46",
    "nflog": "-i nflog:5",
}


@case(*LIVE)
def live(name):
    """The kernel makes the fragments and libpcap the link headers."""
    host.need_program("tcpdump")
    a, b = Netns("a"), Netns("b")
    veth(a, "eth0", b, "eth0")
    for ns, address in zip((a, b), ENDS[4]):
        ns.ip(f"address add {address}/24 dev eth0")
    a.wait_until_up("eth0")
    if name == "nflog":
        try:
            a.nft("add table ip t\n" + "".join(
                f"add chain ip t {hook} {{ type filter hook {hook} priority 0;"
                " ip protocol 46 log group 5; }\n"
                for hook in ("input", "output")))
        except AssertionError:
            skip("this kernel cannot log with nftables")
    path = os.path.join(host.temp_dir(), "capture")
    a.start(f"tcpdump -U --immediate-mode -Z root -w {path} {LIVE[name]}") \
        .wait_for_output("listening on")
    here, there = (ns.socket(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
                   for ns in (a, b))
    here.sendto(LARGE, (ENDS[4][1], 0))
    there.recv(4096)
    there.sendto(LARGE, (ENDS[4][0], 0))

    def seen():
        return [pick(found, "src", "direction", "ifindex") for found in
                decode_file(path, status=None) if found["checksum_ok"]]

    wait_for(lambda: len(seen()) == 2, "both messages")
    index = None if name == "cooked" else a.ifindex("eth0")
    equal(seen(), [(ENDS[4][0], "out", index), (ENDS[4][1], "in", index)])


main()
