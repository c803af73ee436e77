#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl decode: RSVP inside tunnels, mirror streams and pseudowires."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp
from lib.decode import (ENDS, HEAD, PATH, capture_file, decode, is_path,
                        packet, pick, remark, tshark_fields)
from lib.ktap import case, contains, equal, main

OUTER = {4: ("198.18.0.1", "198.18.0.2"), 6: ("2001:2::1", "2001:2::2")}
GRE, MPLS, MAX_DEPTH = 47, 137, 4
TZSP, GENEVE, MPLS_IN_UDP = 37008, 6081, 6635
FRAME = " 020000000002 020000000001 {ether}"
VXLAN = "08000000 00002a00" + FRAME
LABELS = "00010040 0002a140"
WLAN = "0000 020000000002 020000000001 020000000003 0000"
SNAP = " aaaa03 000000 {ether}"

# The type and ID to report, the IP protocol or UDP port, and the headers
TUNNELS = {
    "ipip": ("ipip", None, None, ""),
    "gre": ("gre", None, GRE, "0000 {ether}"),
    "gre_all_fields": ("gre", 42, GRE,
                       "b000 {ether} 00000000 0000002a 00000001"),
    "gre_mpls": ("gre", None, GRE, "0000 8847 00011140"),
    "gretap": ("gre", 42, GRE, "2000 6558 0000002a" + FRAME),
    "erspan1": ("erspan1", None, GRE, "0000 88be" + FRAME),
    "erspan2": ("erspan2", 42, GRE,
                "1000 88be 00000001 1005 182a 00000000" + FRAME),
    "erspan3": ("erspan3", 42, GRE,
                "1000 22eb 00000001 2005 002a 00000000 0000 0000" + FRAME),
    "erspan3_subheader": (
        "erspan3", 42, GRE, "1000 22eb 00000001 2005 002a 00000000 0000 0001"
        "0c000000 00000000" + FRAME),
    "vxlan": ("vxlan", 42, 4789, VXLAN),
    "vxlan_linux": ("vxlan", 42, 8472, VXLAN),
    "gre_in_udp": ("gre", None, 4754, "0000 {ether}"),
    "mpls_in_udp": ("mpls", None, MPLS_IN_UDP, LABELS),
    "mpls_in_ip": ("mpls", None, MPLS, LABELS),
    "geneve": ("geneve", 42, GENEVE, "0000 6558 00002a00" + FRAME),
    "geneve_ip": ("geneve", 42, GENEVE, "0000 {ether} 00002a00"),
    "geneve_options": (
        "geneve", 42, GENEVE,
        "2140 6558 00002a00 ffff8100 ffff011f" + "45" * 124 + FRAME),
    "tzsp": ("tzsp", None, TZSP, "0100 0001 01" + FRAME),
    "tzsp_tags": ("tzsp", None, TZSP,
                  "0101 0001 00 2804 01010001 00 00 f000 0a01 01 01" + FRAME),
    "tzsp_ppp": ("tzsp", None, TZSP, "0100 0004 01 ff03 00{ppp}"),
    "tzsp_ip": ("tzsp", None, TZSP, "0100 0007 01"),
    "tzsp_wlan": ("tzsp", None, TZSP, "0100 0012 01 0801" + WLAN + SNAP),
    "tzsp_wlan_bridge": ("tzsp", None, TZSP, "0100 0012 01 8883" + WLAN +
                         "020000000004 0000 00000000" + SNAP),
}


def behind(headers, inner):
    version = inner[0] >> 4
    return bytes.fromhex(headers.format(
        ether=f"{inet.ETHERTYPE[version]:04x}",
        ppp={4: "21", 6: "57"}[version])) + inner


def carried(carrier, payload, family=4):
    """An outer packet's payload and protocol"""
    if carrier < 256:
        return payload, carrier
    return inet.udp(*OUTER[family], 50000, carrier, payload), inet.UDP


def payload_of(name, inner, family):
    *_, carrier, headers = TUNNELS[name]
    return carried(carrier or {4: 4, 6: 41}[inner[0] >> 4],
                   behind(headers, inner), family)


def within(carrier, headers, inner):
    return inet.ip(*OUTER[4], *carried(carrier, behind(headers, inner)))


def wrapped(name, inner, family=4):
    return inet.ip(*OUTER[family], *payload_of(name, inner, family))


@case(*TUNNELS)
def tunnel(name):
    """In each pair of families; and no cut packet passes for a whole one."""
    pairs = [(outer, inner) for outer in (4, 6) for inner in (4, 6)]
    whole = [wrapped(name, packet(inner), outer) for outer, inner in pairs]
    found = decode(whole + [whole[0][:size] for size in range(len(whole[0]))])
    for message, (outer, inner) in zip(found, pairs):
        is_path(message, inner)
        equal([pick(item, "type", "id", "src", "dst")
               for item in message["tunnels"]],
              [(*TUNNELS[name][:2], *OUTER[outer])])
    equal([message["malformed"] for message in found[4:]],
          ["truncated IP packet"] * len(PATH))


@case
def tshark_reads_our_tunnels():
    path = capture_file([wrapped(name, packet(4)) for name in TUNNELS])
    equal(tshark_fields(path, "rsvp.hop.logical_interface",
                        options=["-d", "udp.port==8472,vxlan"]),
          [{"rsvp.hop.logical_interface": ["7"]}] * len(TUNNELS))


def on_labels(headers, inner):
    return behind("020000000002 020000000001 8847" + LABELS + headers, inner)


@case("pwethcw", "pwethnocw")
def pseudowire(form):
    """The MAC address may begin as a control word or an IP header does, even
    with the right length. tshark has to be told what the label carries."""
    frames, families = [], []
    for family in inet.FAMILIES:
        for tags in "", "8100 0005", "88a8 0005 8100 0006", "8847" + LABELS:
            size = len(behind(tags + "0000" * ("8847" not in tags),
                              packet(family))) + 12
            for mac in ("000000000000", "020000000002", "4c5e0c000001",
                        "6c3b6b000001", f"4500{size:04x}0000",
                        f"60000000{size - 40:04x}"):
                frames.append(on_labels(
                    "00000007" * (form == "pwethcw") + mac + "022e08004500" +
                    tags.replace("2a1", "2b1") +
                    "{ether}" * ("8847" not in tags), packet(family)))
                families.append(family)
    for message, family in zip(decode(frames, 1), families, strict=True):
        is_path(message, family)
        equal(message["tunnels"], [{"type": "pseudowire", "id": 42}])
    equal(len(tshark_fields(capture_file(frames, 1), "rsvp.msg",
                            options=["-d", f"mpls.label==42,{form}"])),
          len(frames))


@case
def pseudowire_in_a_tunnel():
    headers = LABELS + "00000000" + FRAME
    path = capture_file([within(GRE, "0000 8847" + headers, packet(4)),
                         within(MPLS_IN_UDP, headers, packet(4))])
    output = host.run(["rsvpctl", "decode", path]).stdout
    for name in "gre", "mpls":
        contains(output, f"({name} 198.18.0.1 > 198.18.0.2) "
                 "(pseudowire id 42) 192.0.2.1 > 192.0.2.2")
    equal(len(tshark_fields(path, "rsvp.msg",
                            options=["-d", "mpls.label==42,pwethcw"])), 2)


@case
def labelled_ip_is_no_pseudowire():
    """Its source lies where Ethernet has a type and the start of IP."""
    sources = ["8.0.69.1", "136.71.0.1", "2001:db8:86dd:6000::1"]
    found = decode([on_labels("", inet.ip(
        source, ENDS[6 if ":" in source else 4][1], PATH))
        for source in sources], 1)
    equal([pick(message, "src", "tunnels") for message in found],
          [(source, None) for source in sources])


@case
def reply_to_the_port_of_a_tunnel():
    reply, ports = rsvp.message(rsvp.DREP, *HEAD), [TZSP, GENEVE, MPLS_IN_UDP]
    found = decode([inet.ip(*OUTER[4], *carried(port, reply))
                    for port in ports])
    equal([pick(message, "dport", "type") for message in found],
          [(port, rsvp.DREP) for port in ports])


@case
def what_was_passed_over_is_named():
    """Even after more kinds of other traffic than are counted apart"""
    ospf = packet(4, protocol=89)
    equal(remark(capture_file([wrapped("geneve", ospf), ospf, ospf])),
          "no RSVP in 3 frames: 2 OSPF, 1 OSPF in geneve")
    noise = [within(number, "", ospf)
             for number in [*range(1000, 1100), *range(150, 250)]] * 2
    contains(remark(capture_file(noise + [
        within(1701, "", packet(4)), within(50, "", packet(4)),
        within(MPLS_IN_UDP, LABELS + "00000000" + "ff" * 20, packet(4)),
        within(TZSP, "0100 0005 01", packet(4)),
        within(TZSP, "0100 0012 01 0841" + WLAN + SNAP, packet(4))])),
        "frames: 2 TZSP of another kind (not opened), 1 MPLS with an unknown "
        "payload (not opened), 1 ESP (not opened), 1 L2TP (not opened), 2 ")


@case
def depth():
    names, frame = ["gre", "vxlan", "ipip", "erspan2"], packet(4)
    for name in reversed(names):
        frame = wrapped(name, frame)
    path = capture_file([frame, wrapped("gre", frame)])
    found, = decode([frame, wrapped("gre", frame)])
    equal([item["type"] for item in found["tunnels"]], names)
    done = host.run(["rsvpctl", "decode", path])
    contains(done.stdout, "(vxlan 198.18.0.1 > 198.18.0.2 id 42) (ipip ")
    contains(done.stderr, f"RSVP: 1 in more than {MAX_DEPTH} tunnels")


@case
def fragments_within_fragments():
    frames = []
    for ident, inner in enumerate(
            inet.fragments("192.0.2.1", "192.0.2.2", PATH, 16)):
        payload, protocol = payload_of("erspan2", inner, 6)
        frames += inet.fragments(*OUTER[6], payload, 24, ident, protocol)
    is_path(*decode([(0, frame) for frame in reversed(frames)]), 4)


@case
def fragments_of_two_tunnels_stay_apart():
    first, second = inet.fragments("192.0.2.1", "192.0.2.2", PATH, 24)
    found = decode([wrapped("gre", first), wrapped("gre", second, 6)])
    equal([message["malformed"] for message in found],
          ["missing IP fragments"] * 2)


main()
