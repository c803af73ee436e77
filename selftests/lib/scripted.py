# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace against a script that plays every router of a path.

    requester ---link 0--- node
       .1                   .2, the LAST-HOP

Hop n of the imaginary path has the addresses of a Chain's node n - 1.
"""
import json
import select
import socket

from . import inet, rsvp
from .chain import Chain, address
from .ktap import check, equal, fixture
from .trace import column, flow

HOPS = 6
RESERVED = rsvp.tspec() + rsvp.style("ff") + rsvp.flowspec()
# For cases that wait for a time-out
HASTY = "-t 0.3"


@fixture
def link():
    return Chain(1, state=False, mtus={0: 1400})


def hop(number, family=4, objects=RESERVED, **fields):
    return rsvp.response(address(family, number, 1),
                         address(family, number - 1, 2),
                         address(family, number, 2), objects, **fields)


def sender(number, family=4, **fields):
    return rsvp.response(inet.ANY[family], address(family, number - 1, 2),
                         inet.ANY[family], rsvp.tspec(), **fields)


def path(family=4, **fields):
    return [*(hop(n, family, **fields) for n in range(1, HOPS)),
            sender(HOPS, family, **fields)]


def fragment(dreq, responses, start=0, end=None, **changes):
    """The DREP that carries responses[start:end]."""
    end = len(responses) if end is None else end
    more = end < len(responses)
    session = changes.pop("session", dreq.find(rsvp.SESSION))
    fields = dict(last_hop=dreq.last_hop, template=dreq.template,
                  requester=dreq.requester, max_hops=dreq.max_hops,
                  hop_count=min(end + more, 255), mf=more, mtu=dreq.mtu,
                  request_id=dreq.request_id,
                  offset=sum(map(len, responses[:start])))
    return rsvp.message(rsvp.DREP, session, dreq.find(rsvp.RSVP_HOP),
                        rsvp.diagnostic(**fields | changes),
                        *responses[start:end])


def whole(responses):
    return lambda dreq: [fragment(dreq, responses)]


def pieces(responses, *ranges):
    return lambda dreq: [fragment(dreq, responses, *at) for at in ranges]


def in_turn(*scripts):
    """One script for each request, and silence after the last."""
    remaining = iter(scripts)
    return lambda dreq: next(remaining, silence)(dreq)


def silence(dreq):
    return []


class Trace:
    """Run rsvptrace, and answer each DREQ with the messages script() gives."""

    def __init__(self, script, options="-j", status=0, family=4, raw=False,
                 words=None, wrapper=""):
        node = link().nodes[0]
        self._family, self._by_raw = family, raw
        self._raw = node.socket(inet.AF[family], socket.SOCK_RAW, inet.RSVP)
        self._udp = node.socket(inet.AF[family], socket.SOCK_DGRAM)
        self.requests, self.packets = [], []
        words = words or \
            f"{flow(family, HOPS - 1)} last-hop {address(family, 0, 2)}"
        client = link().requester.start(
            f"{wrapper} rsvptrace {options} {words}")
        while client.process.poll() is None:
            if select.select([self._raw], [], [], 0.005)[0]:
                self._answer(script)
        self.stdout, self.stderr = client.stdout, client.stderr
        equal(client.process.returncode, status,
              f"status after {self.stdout[-1000:]}{self.stderr}")

    def _answer(self, script):
        data, peer = self._raw.recvfrom(65535)
        if self._family == 4:
            self.packets.append(inet.Packet(data))
            data = self.packets[-1].payload
        dreq = rsvp.Message(data)
        self.requests.append(dreq)
        port = int.from_bytes(dreq.requester[-2:], "big")
        for reply in script(dreq):
            if self._by_raw:
                self._raw.sendto(reply, peer)
            else:
                self._udp.sendto(reply, (peer[0], port))

    @property
    def result(self):
        return json.loads(self.stdout)

    def is_whole(self, family=4):
        equal(column(self.result, "outgoing"),
              [address(family, n, 2) for n in range(HOPS)], "hops")
        check(self.result["complete"] and self.result["reached_sender"])
        equal(self.result["gaps"], [], "gaps")
