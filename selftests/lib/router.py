# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""One router in one address family. The test plays all its neighbours.

    requester 4.1                    +--------+
    receiver  4.9 ~ neighbour --- down        up --- phop ~ source 2.2
    last_hop  4.2      0.1        0.2  router 1.1    1.2
                                     +- side -+
    no route: nowhere 7.1               3.2 --- side_neighbour 3.1

L.H is host H on link L of lib.chain. The far end of each link is a device of
the same name in a namespace with no addresses, where a packet socket sends
and sees. ARP is off, so that a packet leaves at once for any next hop.
"""
import collections
import functools
import socket

from . import inet, rsvp, wire
from .chain import PREFIX_LEN, address, subnet
from .ktap import check, equal, fixture
from .module import ALLOW, Module, early_devices
from .netns import Netns, veth

LINKS = {"down": (0, 2), "up": (1, 1), "side": (3, 2)}
MTU = 9000
PORT = 40000
PHOP_LIH = 100

# Counters that moved, inet.Packets that left, messages that a raw socket got
Outcome = collections.namedtuple("Outcome", "moved sent delivered")


def _validate(packet):
    """Check what holds for all that the module sends, and parse it."""
    packet.message = rsvp.Message(packet.payload)
    if packet.protocol == inet.UDP:
        equal(packet.sport, rsvp.UDP_PORT, "UDP source port")
        equal(packet.transport,
              inet.udp(packet.src, packet.dst, packet.sport, packet.dport,
                       packet.payload), "UDP datagram")
    else:
        equal(packet.protocol, inet.RSVP, "IP protocol")


class Router:
    """It starts enabled, with no rate limits and the state of add_state()."""

    def __init__(self, family):
        self.family = family
        self._name_addresses()
        self.ns, self.outside = Netns("router"), Netns("outside")
        self.module = Module(self.ns)
        self.add_links()
        self.tap = wire.Tap(self.outside)
        self.injector = self.outside.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.raw = self.ns.socket(inet.AF[family], socket.SOCK_RAW, inet.RSVP)
        self.reset()

    def _name_addresses(self):
        at = self.address = functools.partial(address, self.family)
        self.down, self.up, self.side = (at(*end) for end in LINKS.values())
        self.neighbour, self.phop = at(0, 1), at(1, 2)
        self.side_neighbour, self.nowhere = at(3, 1), at(7, 1)
        self.requester, self.last_hop = at(4, 1), at(4, 2)
        self.receiver, self.source = at(4, 9), at(2, 2)
        self.zero = inet.ANY[self.family]
        self.key = {"session": rsvp.session(self.receiver),
                    "sender": rsvp.sender(self.source)}
        self.resv_objects = rsvp.style("ff") + rsvp.flowspec() + \
            rsvp.filter_spec(self.source)

    def subnet(self, link):
        return subnet(self.family, link)

    def add_address(self, local, device):
        """The ip command for it"""
        return f"address add {local}/{PREFIX_LEN[self.family]} dev {device}" \
            + " nodad" * (self.family == 6)

    def delete_address(self, local, device):
        return f"address del {local}/{PREFIX_LEN[self.family]} dev {device}"

    def add_links(self, vrf="", table="main"):
        """Make the three links. In a new VRF, its name prefixes theirs."""
        devices = [vrf + name for name in LINKS]
        if vrf:
            self.ns.queue(f"link add name {vrf} up type vrf table {table}")
        for device, end in zip(devices, LINKS.values()):
            veth(self.outside, device, self.ns, device, MTU)
            self.ns.queue(
                f"link set dev {device} arp off" + f" vrf {vrf}" * bool(vrf),
                self.add_address(self.address(*end), device))
        self.outside.ip()
        self.ns.ip(*(f"route add {self.subnet(link)} via {gateway} "
                     f"dev {vrf}{device} table {table}"
                     for link, gateway, device in ((4, self.neighbour, "down"),
                                                   (2, self.phop, "up"))))
        for device in devices:
            wire.set_checksum_offload(self.ns, device, False)
        self.ns.wait_until_up(*devices)
        self.outside.wait_until_up(*devices)

    def reset(self):
        self.module.configure(enable=1, rate=0, total_rate=0,
                              default_action=ALLOW,
                              early=early_devices(*LINKS))
        self.module.call("path_flush")
        self.add_state()
        self.tap.packets()
        wire.drain(self.raw)

    def set_path(self, iif="up", **values):
        """Replace the path. A value of None leaves an attribute out."""
        self.module.call("path_replace", **{
            **self.key, "phop": self.phop, "lih": PHOP_LIH,
            "iif": iif and self.ns.ifindex(iif), "objects": rsvp.tspec(),
            **values})

    def set_resv(self, oif="down", key=None, **values):
        self.module.call("resv_replace", **(key or self.key), resv=[{
            "oif": self.ns.ifindex(oif), "objects": self.resv_objects,
            **values}])

    def add_state(self, **key):
        """A path from phop, and an FF reservation on down"""
        self.set_path(**key)
        self.set_resv(key={**self.key, **key})

    def head(self, session=None, hop=None, **fields):
        """SESSION, RSVP_HOP and DIAGNOSTIC, with this router as LAST-HOP"""
        return [session or self.key["session"],
                hop or rsvp.hop(self.neighbour),
                rsvp.diagnostic(**{
                    "last_hop": self.down, "template": self.key["sender"],
                    "requester": rsvp.filter_spec(self.requester, PORT),
                    **fields})]

    def dreq(self, *tail, send_ttl=64, **fields):
        return rsvp.message(rsvp.DREQ, *self.head(**fields), *tail,
                            send_ttl=send_ttl)

    def drep(self, *tail, **fields):
        return rsvp.message(rsvp.DREP, *self.head(**fields), *tail)

    def midway(self, *tail, **fields):
        """A DREQ that has the response of another LAST-HOP"""
        return self.dreq(*tail, self.earlier(), **{
            "last_hop": self.last_hop, "hop_count": 1, **fields})

    def returning(self, addresses, pointer, *tail, **fields):
        """A DREP on its way to another LAST-HOP"""
        return self.drep(rsvp.route(self.family, addresses, pointer),
                         self.earlier(), *tail, **{
            "last_hop": self.last_hop, "hop_count": 3, **fields})

    def earlier(self, objects=None):
        """A response from downstream"""
        return rsvp.response(self.neighbour, self.last_hop, self.down,
                             objects or rsvp.tspec(1), arrival=0x12345678)

    def response(self, **fields):
        """This router's response, given the state that it starts with"""
        return rsvp.response(**{
            "incoming": self.up, "outgoing": self.down, "phop": self.phop,
            "objects": rsvp.tspec() + self.resv_objects, **fields})

    def stateless_response(self, **fields):
        return self.response(**{
            "incoming": self.zero, "phop": self.zero, "objects": b"", "k": 0,
            "refresh": 0, "errors": rsvp.NO_PATH_STATE, **fields})

    def onward_hop(self):
        return rsvp.hop(self.up, PHOP_LIH)

    def packet(self, message, src=None, dst=None, **fields):
        return inet.ip(src or self.neighbour, dst or self.down, message,
                       **fields)

    def inject(self, *packets, device="down"):
        for packet in packets:
            self.injector.sendto(inet.ethernet(packet),
                                 (device, inet.ETHERTYPE[packet[0] >> 4]))

    def observe(self, action, *args, **kwargs):
        """Call action and return the Outcome."""
        before = self.module.counters()
        with wire.Quiet(links=3):
            action(*args, **kwargs)
        sent = wire.reassembled(self.tap.packets())
        for packet in sent:
            _validate(packet)
        delivered = [inet.Packet(data).payload if self.family == 4 else data
                     for data, _ in wire.drain(self.raw)]
        return Outcome(self.module.moved(before), sent, delivered)

    def send(self, message, device="down", **ip_fields):
        return self.observe(self.inject, self.packet(message, **ip_fields),
                            device=device)

    def forwards(self, message, *details, **how):
        """Send a DREQ and return the packet that goes upstream."""
        packet, = expect(self.send(message, **how), "dreq_forwarded", *details)
        equal(packet.protocol, inet.RSVP, "IP protocol")
        equal(packet.message.kind, rsvp.DREQ, "message type")
        return packet

    def answers(self, message, *details, **how):
        """Send a DREQ and return the packet with the DREP."""
        packet, = expect(self.send(message, **how), "dreq_answered", *details)
        equal(packet.message.kind, rsvp.DREP, "message type")
        return packet

    def relays(self, message, device="up", **how):
        """Send a DREP from upstream and return the packet that goes on."""
        how = {"src": self.phop, "dst": self.up, **how}
        packet, = expect(self.send(message, device, **how), "drep_relayed")
        return packet

    def refuses(self, message, counter, **how):
        log = wire.KernelLog()
        expect(self.send(message, **how), counter, sent=0)
        equal(log.lines(), [], "kernel log")

    def passes_up(self, message, **how):
        equal(self.send(message, **how), ({"passed_up": 1}, [], [message]))


def expect(outcome, *counters, sent=1):
    """Check that just these counters moved, once each, and that just so many
    packets left. Return those."""
    equal(outcome.moved, dict(collections.Counter(counters)), "counters")
    equal(outcome.delivered, [], "what a raw socket got")
    check(len(outcome.sent) == sent, f"not {sent} packets: {outcome.sent}")
    if "dreq_to_last_hop" not in counters:
        for packet in outcome.sent:
            equal(packet.message.send_ttl, packet.ttl, "Send_TTL")
            check(packet.message.cksum, "the RSVP checksum is zero")
    return outcome.sent


def own(packet):
    """The last response in a packet"""
    return packet.message.responses[-1]


def way(packet):
    return packet.device, packet.protocol, packet.dst


_shared = fixture(Router)


def shared_router(family):
    """A Router that cases share. They may change its state and settings, but
    not its links, addresses, routes or firewall."""
    router = _shared(family)
    router.reset()
    return router
