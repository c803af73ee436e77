# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""One router between a generator and a sink, which share a namespace.

      edge                     router                     edge
    generator --- link 0 --- .2 down  up .1 --- link 1 --- sink
       .1                                                   .2

The router's neighbours have an Ethernet address that the edge does not, so
the edge counts what arrives and drops it at once.
"""
import ipaddress
import re
import statistics
import time

from lib import inet, netns, rsvp
from lib.ktap import check
from lib.module import Module, devices

NOBODY = "02:00:00:00:00:99"
ALLOW, DENY = 0, 1
UNLIMITED = dict(rate=10**8, burst=0, total_rate=10**8)
LIH = 100
ARRIVAL = 0x3f3f3f3f
FIRST_SESSION = "0a000000"
TSPEC = rsvp.tspec()


class Family:
    """The addresses and messages of one address family."""

    def __init__(self, number):
        self.number = number
        self.length = 24 if number == 4 else 64
        self.requester, self.down = self.address(0, 1), self.address(0, 2)
        self.up, self.phop = self.address(1, 1), self.address(1, 2)
        self.far = self.address(2, 2)
        self.receiver = "10.0.0.0" if number == 4 else "2001:db8:b::a00:0"
        self.session = rsvp.session(self.receiver)
        self.sender = rsvp.sender(self.far)
        self.resv = rsvp.style("ff") + rsvp.flowspec() + \
            rsvp.filter_of(self.sender)

    def address(self, link, host):
        if self.number == 4:
            return f"198.18.{link}.{host}"
        return f"2001:db8:0:{link:x}::{host:x}"

    def rule(self, action, link):
        return dict(action=action, addr=self.address(link, 0),
                    prefix_len=self.length)

    def message(self, kind, *tail, hop=None, port=40000, cksum=None,
                last_hop=None, **fields):
        diagnostic = rsvp.diagnostic(
            last_hop or self.down, self.sender,
            rsvp.filter_spec(self.requester, port), **fields)
        return rsvp.message(kind, self.session,
                            hop or rsvp.hop(self.requester), diagnostic,
                            *tail, cksum=cksum)

    def response(self, objects=None, **fields):
        return rsvp.response(self.up, self.down, self.phop,
                             TSPEC + self.resv if objects is None else objects,
                             **fields)

    def pattern(self, frame):
        """The frame as bench-generator takes it."""
        session = self.session.hex()
        return frame.hex().replace(
            session, session.replace(FIRST_SESSION, "SSSSSSSS"))

    def request(self, message, src=None):
        return self.pattern(inet.ethernet(
            inet.ip(src or self.requester, self.down, message)))

    def answer(self, src, dst, message, udp=False):
        """Checksums and the IP identifier are left blank."""
        payload = inet.udp(src, dst, 3455, 40000, message) if udp else message
        packet = inet.ip(src, dst, payload, inet.UDP if udp else inet.RSVP)
        text = self.pattern(inet.ethernet(packet, NOBODY, netns.mac(2)))
        start = len(text) // 2 - len(message)
        blanks = [start + 2, *[start - 2] * udp]
        blanks += [18, 24] if self.number == 4 else []
        for octet in blanks:
            text = text[:2 * octet] + "...." + text[2 * octet + 4:]
        return re.sub(f"{ARRIVAL:x}", "........", text)

    def transit(self, protocol=inet.RSVP):
        """A request for another node, and the same when forwarded."""
        data = self.message(rsvp.DREQ)
        if protocol == inet.UDP:
            data = inet.udp(self.requester, self.far, 9, 9, data[8:])
        before, after = (inet.ip(self.requester, self.far, data, protocol, ttl)
                         for ttl in (64, 63))
        return (inet.ethernet(before).hex(),
                inet.ethernet(after, NOBODY, netns.mac(2)).hex())

    def forwarded(self, *earlier, select=b"", objects=None):
        """A request with the earlier responses, and the same one hop on."""
        hops = len(earlier)
        onward = self.message(
            rsvp.DREQ, select, *earlier,
            self.response(objects, arrival=ARRIVAL), hop_count=hops + 1,
            hop=rsvp.hop(self.up, LIH))
        request = self.message(rsvp.DREQ, select, *earlier, hop_count=hops)
        return self.request(request), self.answer(self.up, self.phop, onward)


V4, V6 = Family(4), Family(6)

# Only the last rule of its family admits the requester and the IP source.
RULES = [family.rule(DENY, link) for link in range(100, 107)
         for family in (V4, V6)] + [V4.rule(ALLOW, 0), V6.rule(ALLOW, 0)]


class Router:
    """In a namespace that has "down" and "up", or has them queued"""

    def __init__(self, ns):
        self.router = ns
        ns.forward()
        for family in V4, V6:
            self._address(family)
        ns.ip()
        ns.wait_until_up("down", "up")
        self.module = Module(ns)
        self.configure()

    def _address(self, family):
        network = ipaddress.ip_network(f"{family.far}/{family.length}", False)
        self.router.queue(
            f"address add {family.down}/{family.length} dev down",
            f"address add {family.up}/{family.length} dev up",
            f"neighbour add {family.requester} lladdr {NOBODY} dev down",
            f"neighbour add {family.phop} lladdr {NOBODY} dev up",
            f"route add {network} via {family.phop}")

    def configure(self, **changes):
        self.module.configure(**dict(
            UNLIMITED, enable=1, default_action=DENY, rule=RULES,
            early=devices()) | changes)

    def state(self, family, first, count):
        """The arguments that state.h describes."""
        parts = (family.session, family.sender, inet.pack(family.phop), TSPEC,
                 family.resv)
        return [first, count, self.router.ifindex("up"),
                self.router.ifindex("down"), *(part.hex() for part in parts)]

    def fill(self, family, count, first=0):
        self.router.run(["bench-table", "fill",
                         *self.state(family, first, count)], timeout=None)


class Testbed(Router):
    def __init__(self, count, runs):
        self.count, self.runs = count, runs
        self.edge, router = netns.Netns("edge"), netns.Netns("router")
        self.edge.sysctl("ipv6/conf/default/disable_ipv6", 1)
        netns.veth(self.edge, "generator", router, "down")
        netns.veth(self.edge, "sink", router, "up")
        self.edge.ip()
        super().__init__(router)
        time.sleep(3)  # for the router's multicast reports to end

    def generator(self, frames, sessions=1000, runs=None):
        return ["bench-generator", "generator", self.count, sessions,
                runs or self.runs, *frames]

    def samples(self, frames, counter=None, **options):
        """Nanoseconds per request in each run, the generator's included."""
        before = self.module.counters()
        output = self.edge.run(self.generator(frames, **options), timeout=None)
        samples = [float(line) for line in output.stdout.split()]
        sent = self.count * (len(samples) + 1)
        moved = self.module.moved(before)
        # A rate limit of one a second still admits a few.
        slack = sent // 100 if counter and "limited" in counter else 0
        check(sent - slack <= moved.get(counter, 0) <= sent if counter
              else not moved, f"{sent} packets moved {moved}")
        return samples

    def cost(self, frames, counter=None, **options):
        """What a request costs more than if it were not for the router."""
        ignored = NOBODY.replace(":", "") + frames[0][12:]
        return statistics.median(self.samples(frames, counter, **options)) - \
            statistics.median(self.samples([ignored], **options))
