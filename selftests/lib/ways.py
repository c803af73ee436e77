# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A router with one link of every kind, in both families.

    far(way) ~ neighbour --- link [router]        for each of WAYS

A Way is a row of the table at the end. Its link is the router's device that
has the addresses, and lies on a veth pair, the carrier. The outside has a
device of the link's name, on which what leaves that way is seen.
"""
import dataclasses
import os
import socket
import struct

from . import genl, inet
from .chain import PREFIX_LEN, address, subnet
from .module import Module
from .netns import Netns, mac, veth

MPLS, VLAN, GRE = 0x8847, 0x8100, 47
VLAN_ID, VPN_LABEL = 5, 100
ETHERNET = inet.ethernet(b"\x40")[:12]
CIPHER = f"aead rfc4106(gcm(aes)) 0x{'5a' * 20} 128"
# The private and public keys of RFC 7748, section 6.1
KEYS = {
    1: ("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a",
        "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a"),
    2: ("5dab087e624a8a4b79e17f8b83800ee66f3bb1292618b6fd1c2f8b27ff88e0eb",
        "de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f")}
WIREGUARD_PORT = 51820


def plain(_, packet):
    return inet.ethernet(packet)


def tagged(_, packet):
    return ETHERNET + struct.pack("!HH", VLAN, VLAN_ID) + \
        inet.ethernet(packet)[12:]


def labelled(label, packet):
    return ETHERNET + struct.pack("!HI", MPLS, label << 12 | 0x140) + packet


def under_null_label(_, packet):
    return labelled({4: 0, 6: 2}[packet[0] >> 4], packet)


def under_vpn_label(_, packet):
    return labelled(VPN_LABEL, packet)


def in_gre(way, packet):
    head = struct.pack("!2xH", inet.ETHERTYPE[packet[0] >> 4])
    return inet.ethernet(inet.ip(way.end(1), way.end(2), head + packet, GRE))


def in_ip(way, packet):
    return inet.ethernet(inet.ip(way.end(1), way.end(2), packet,
                                 {4: 4, 6: 41}[packet[0] >> 4]))


@dataclasses.dataclass(eq=False)
class Way:
    """kind is what follows "ip link add", or nothing if the carrier is the
    link. frame() wraps a packet for the carrier; without it, the outside's
    device does. early has "in" and "out" if early mode takes that way."""
    name: str
    kind: str = ""
    frame: object = plain
    early: str = "in out"
    has_port: bool = False
    has_far_device: bool = False
    vrf: str = None
    label: int = None

    @property
    def number(self):
        return list(WAYS).index(self.name) + 1

    @property
    def link(self):
        return f"l{self.name}"

    @property
    def carrier(self):
        return f"c{self.name}" if self.kind else self.link

    @property
    def far_carrier(self):
        return self.carrier if self.has_far_device else self.link

    def end(self, end):
        """Of a tunnel: 1 is the outside, and 2 the router."""
        return f"198.19.{self.number}.{end}"

    def neighbour(self, family):
        return address(family, self.number, 1)

    def own(self, family):
        return address(family, self.number, 2)

    def far(self, family):
        return address(family, 100 + self.number, 1)


def tunnel(name, kind, frame, **more):
    return Way(name, kind, frame, has_far_device=True, **more)


WAYS = {way.name: way for way in (
    Way("veth"),
    Way("vlan", f"link {{carrier}} type vlan id {VLAN_ID}", tagged,
        has_far_device=True),
    Way("bridge", "type bridge mcast_snooping 0", has_port=True),
    Way("br_netfilter", "type bridge mcast_snooping 0 nf_call_iptables 1 "
        "nf_call_ip6tables 1", early="out", has_port=True),
    Way("bond", "type bond mode active-backup", has_port=True),
    Way("macvlan", "link {carrier} type macvlan mode passthru"),
    Way("vrf", vrf="red"),
    Way("vrf_qdisc", vrf="blue", early="in"),
    Way("ifb", early="out"),
    tunnel("gre", "type gre local {local} remote {remote}", in_gre),
    tunnel("ip_in_ip", "type sit mode any local {local} remote {remote}",
           in_ip),
    tunnel("wireguard", "type wireguard", None),
    Way("mpls", frame=under_null_label, early="", label=200),
    Way("mpls_vpn", frame=under_vpn_label, early="", label=300, vrf="green"),
    tunnel("xfrm", "type xfrm dev {carrier} if_id 1", None, early=""))}
TABLES = {None: "main", "red": 10, "blue": 20, "green": 30}


def load(module, proof):
    """Nothing loads these on demand."""
    if not os.path.exists(f"/proc/sys/net/{proof}"):
        os.spawnlp(os.P_WAIT, "modprobe", "modprobe", module)


def _nest(number, *parts):
    return genl.attr(number | genl.NESTED, b"".join(parts))


def _key_wireguard(ns, way, end):
    """WG_CMD_SET_DEVICE, with one peer that may use any address"""
    endpoint = struct.pack("=H", socket.AF_INET) + struct.pack(
        "!H4s8x", WIREGUARD_PORT, inet.pack(way.end(3 - end)))
    anywhere = (_nest(0, genl.attr(1, struct.pack("=H", inet.AF[family])),
                      genl.attr(2, inet.pack(zero)), genl.attr(3, b"\0"))
                for family, zero in inet.ANY.items())
    genl.Socket(ns, "wireguard").request(1, b"".join((
        genl.attr(2, way.link.encode() + b"\0"),
        genl.attr(3, bytes.fromhex(KEYS[end][0])),
        genl.attr(6, struct.pack("=H", WIREGUARD_PORT)),
        _nest(8, _nest(0, genl.attr(1, bytes.fromhex(KEYS[3 - end][1])),
                       genl.attr(4, endpoint), _nest(9, *anywhere))))))


class Network:
    def __init__(self):
        load("mpls_router", "mpls")
        load("br_netfilter", "bridge")
        self.ns, self.outside = Netns("router"), Netns("outside")
        self.module = Module(self.ns)
        self._has_ipsec = False
        for name in "iptables", "ip6tables":
            self.ns.sysctl(f"bridge/bridge-nf-call-{name}", 0)
        self.ns.sysctl("mpls/platform_labels", 1000)
        self.ns.queue("link add name shaper up type ifb", *(
            f"link add name {vrf} up type vrf table {table}"
            for vrf, table in TABLES.items() if vrf))
        for way in WAYS.values():
            self._add_link(way)
            self._add_routes(way)
        self._add_associations(WAYS["xfrm"])
        self.outside.ip()
        self.ns.ip()
        self._finish()
        self._injector = self.outside.socket(socket.AF_PACKET, socket.SOCK_RAW)

    def _add_link(self, way):
        veth(self.outside, way.far_carrier, self.ns, way.carrier)
        # Without ARP a frame is sent to the sender's own address.
        self.outside.queue(
            f"link set dev {way.far_carrier} arp off address {mac(2)}")
        self.ns.queue(f"link set dev {way.carrier} arp off")
        for ns, end in (self.outside, 1), (self.ns, 2):
            if way.kind and (ns is self.ns or way.has_far_device):
                ns.queue(f"link add name {way.link} " + way.kind.format(
                    carrier=way.carrier, local=way.end(end),
                    remote=way.end(3 - end)),
                    f"link set dev {way.link} arp off up")
            if way.has_far_device:
                ns.queue(f"address add {way.end(end)}/24 dev {way.carrier}")
        if way.has_port:
            self.ns.queue(f"link set dev {way.carrier} down",
                          f"link set dev {way.carrier} master {way.link}",
                          f"link set dev {way.carrier} up")
        if way.vrf:
            self.ns.queue(f"link set dev {way.link} vrf {way.vrf}")

    def _add_routes(self, way):
        """Every VRF has a route that way."""
        for family in inet.FAMILIES:
            self.ns.queue(f"address add {way.own(family)}/{PREFIX_LEN[family]}"
                          f" dev {way.link}" + " nodad" * (family == 6))
            hop = f"encap mpls {way.label} via {way.neighbour(family)} " \
                "onlink" if way.label else ""
            self.ns.queue(*(f"route add {subnet(family, 100 + way.number)} "
                            f"{hop} dev {way.link} table {table}"
                            for table in TABLES.values()))
            if not way.frame:
                self.outside.queue(f"route add {subnet(family, way.number)} "
                                   f"dev {way.link}")

    def _add_associations(self, way):
        for ns in self.ns, self.outside:
            ns.queue(*(f"xfrm state add src {way.end(end)} dst "
                       f"{way.end(3 - end)} proto esp spi {1000 + end} mode "
                       f"tunnel flag af-unspec if_id 1 {CIPHER}"
                       for end in (1, 2)))
        self.outside.queue(*self._policies(1))

    @staticmethod
    def _policies(end):
        way = WAYS["xfrm"]
        return (f"xfrm policy add src {zero}/0 dst {zero}/0 dir {direction} "
                f"if_id 1 tmpl src {way.end(source)} dst {way.end(3 - source)}"
                " proto esp mode tunnel" for zero in inet.ANY.values()
                for direction, source in (("out", end), ("in", 3 - end)))

    def _finish(self):
        shaped = WAYS["ifb"].link
        self.ns.run("tc -batch -", input=(
            f"qdisc add dev {WAYS['vrf_qdisc'].vrf} root pfifo\n"
            f"qdisc add dev {shaped} clsact\n" + "".join(
                f"filter add dev {shaped} {side} matchall action mirred "
                "egress redirect dev shaper\n"
                for side in ("ingress", "egress"))))
        self.ns.run(f"ip -M route add {VPN_LABEL} dev {WAYS['mpls_vpn'].vrf}")
        for way in WAYS.values():
            if way.label:
                self.ns.sysctl(f"mpls/conf/{way.link}/input", 1)
            self.ns.wait_until_local(way.own(6))
        for ns, end in (self.outside, 1), (self.ns, 2):
            _key_wireguard(ns, WAYS["wireguard"], end)
        self.ns.wait_until_up(*(way.link for way in WAYS.values()
                                if not way.has_far_device))
        self.outside.wait_until_up(*(way.far_carrier for way in WAYS.values()))

    def set_ipsec(self, on):
        """The xfrm way needs policies, but any policy ends early mode."""
        if on != self._has_ipsec:
            self.ns.ip(*self._policies(2) if on else ["xfrm policy flush"])
        self._has_ipsec = on

    def inject(self, way, packet):
        """A frame from a packet socket has just 2 octets of headroom."""
        if way.frame:
            self._injector.sendto(way.frame(way, packet), (way.far_carrier, 0))
        else:
            self._injector.sendto(
                packet, (way.link, inet.ETHERTYPE[packet[0] >> 4]))
