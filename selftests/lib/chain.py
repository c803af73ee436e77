# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A requester and a row of routers, in IPv4 and IPv6 at once.

    requester          nodes[0]            nodes[1]          nodes[-1]
       up ---link 0--- down  up ---link 1--- down  up -- ... -- down
       .1              .2    .1              .2    .1           .2

Link i is 198.18.i.0/24 and 2001:db8:0:i::/64. The requester is the session's
receiver and the last node its sender. (ip needs "dev up" and "dev down".)
"""
from . import rsvp, wire
from .inet import FAMILIES, RSVP, UDP
from .module import Module, early_devices
from .netns import Netns, mac, veth

PREFIX_LEN = {4: 24, 6: 64}


def address(family, link, host):
    if family == 4:
        return f"198.18.{link}.{host}"
    return f"2001:db8:0:{link:x}::{host}" if link else f"2001:db8::{host}"


def subnet(family, link):
    return f"{address(family, link, 0)}/{PREFIX_LEN[family]}"


def attach(ns, device, link, end):
    """Queue the addresses of end 1 or 2 of a link, and its neighbour's."""
    for family in FAMILIES:
        ns.queue(f"address add {address(family, link, end)}/"
                 f"{PREFIX_LEN[family]} dev {device}" +
                 " nodad" * (family == 6),
                 f"neighbour replace {address(family, link, 3 - end)} "
                 f"lladdr {mac(3 - end)} dev {device}")


class Chain:
    """count routers that all forward IP.

    With state, each also answers diagnostics without rate limits, has a
    Module in modules[i], and holds the session of key() in both families.
    Nodes whose indexes are in plain are routers without RSVP. mtus maps a
    link to its MTU. Without state, the module is not needed.
    """

    def __init__(self, count, state=True, plain=(), mtus=None):
        self.requester = Netns("requester")
        self.nodes = [Netns(f"node{i}") for i in range(count)]
        self._speakers = [i for i in range(count) if i not in plain]
        self.modules = [Module(ns) for ns in self.nodes] if state else []
        self._build(mtus or {})
        if state:
            for i in self._speakers:
                self.modules[i].configure(enable=1, rate=0, total_rate=0,
                                          early=early_devices("down", "up"))
            for family in FAMILIES:
                self.push(family)

    def _build(self, mtus):
        row = [self.requester, *self.nodes]
        for link, (near, far) in enumerate(zip(row, self.nodes)):
            veth(near, "up", far, "down", mtus.get(link, 1500))
            attach(near, "up", link, 1)
            attach(far, "down", link, 2)
            far.forward()
        for up_link, ns in enumerate(row):
            ns.ip(*self._routes(up_link))
        for near, far in zip(row, self.nodes):
            near.wait_until_up("up")
            far.wait_until_up("down")

    def _routes(self, up_link):
        for family in FAMILIES:
            for link in range(len(self.nodes)):
                if link > up_link:
                    gateway = address(family, up_link, 2)
                elif link < up_link - 1:
                    gateway = address(family, up_link - 1, 1)
                else:
                    continue
                yield f"route add {subnet(family, link)} via {gateway}"

    def watch(self):
        """Return a function of the family that gives each RSVP or UDP packet
        from now on, as it reached its destination."""
        taps = [wire.Tap(ns) for ns in (self.requester, *self.nodes)]
        return lambda family: [
            packet for i, tap in enumerate(taps) for packet in tap.packets()
            if packet.dst in (address(family, i, 1), address(family, i - 1, 2))
            and packet.protocol in (RSVP, UDP)]

    def sender_address(self, family):
        return address(family, len(self.nodes) - 1, 2)

    def key(self, family):
        """UDP from the sender's port 4000 to the requester's port 5004"""
        return {"session": rsvp.session(address(family, 0, 1)),
                "sender": rsvp.sender(self.sender_address(family))}

    def push(self, family, key=None, path_objects=None, resv_objects=None):
        """Give node i a path whose previous hop has LIH 100 + i, and an FF
        reservation. The sender gets only a path."""
        key = key or self.key(family)
        if path_objects is None:
            path_objects = rsvp.tspec()
        if resv_objects is None:
            resv_objects = rsvp.style("ff") + rsvp.flowspec() + \
                rsvp.filter_of(key["sender"])
        given_lih = 0
        for i, upstream in zip(self._speakers, self._speakers[1:]):
            ns, module = self.nodes[i], self.modules[i]
            module.call("path_replace", **key, objects=path_objects,
                        phop=address(family, upstream, 2), lih=100 + i,
                        iif=ns.ifindex("up"))
            module.call("resv_replace", **key, resv=[{
                "oif": ns.ifindex("down"), "lih": given_lih,
                "objects": resv_objects}])
            given_lih = 100 + i
        self.modules[-1].call("path_replace", **key, objects=path_objects)
