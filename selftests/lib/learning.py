# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A router on which rsvpdiagd learns. The test sends what the router would.

    outside in ------ in [router] out ------ out outside
"""
from .daemon import Daemon, Injector
from .decode import pick
from .evidence import Evidence
from .ktap import wait_for
from .learned import DOWN, NODE_ID, UP
from .module import Module
from .netns import Netns, mac, veth

ADDRESSES = {"in": UP, "out": DOWN}
LEARN = "learn { interfaces = {in, out} }"


class Router:
    def __init__(self, numbered=True, config=LEARN):
        self.ns, self.outside = Netns("router"), Netns("outside")
        self.numbered = numbered
        self.ns.queue(f"address add {NODE_ID}/32 dev lo")
        self.make("in", "out")
        self.module = Module(self.ns)
        self.daemon = Daemon(self.ns, config)

    def make(self, *devices):
        for device in devices:
            veth(self.ns, device, self.outside, device)
            if self.numbered:
                self.ns.queue(
                    f"address add {ADDRESSES[device]}/25 dev {device}")
        self.ns.ip()
        self.outside.ip()
        self.ns.wait_until_up(*devices)

    def receives(self, device, *packets):
        Injector(self.outside, device, mac(1)).send(*packets)

    def sends(self, device, *packets):
        Injector(self.ns, device, mac(2)).send(*packets)

    def entry(self):
        return next(iter(self.module.dump()), {})

    def evidence(self):
        return Evidence(self.entry()["objects"])

    def links(self):
        """The path's incoming interface, and each reservation's"""
        entry = self.entry()
        return entry.get("iif"), [pick(resv, "oif", "merged")
                                  for resv in entry.get("resv", [])]

    def wait_for_links(self, iif, *oifs):
        expected = iif and self.ns.ifindex(iif), \
            [(self.ns.ifindex(oif), None) for oif in oifs]
        wait_for(lambda: self.entry() and self.links() == expected,
                 f"state on {iif} and {oifs}")
