# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The network of lib/tree.py, played by this process, so with no module.

    requester ---link 0--- node, which has every address of that network

Routers may be silent, have rate limits and lose packets. They have no MTU.
"""
import collections
import random
import select
import socket
import time

from . import host, inet, rsvp, tree
from .chain import Chain
from .ktap import PATIENCE, check, equal, fixture
from .scripted import fragment

ZERO = inet.ANY[4]


@fixture
def link():
    chain = Chain(1, state=False)
    chain.requester.ip("route add 198.18.0.0/15 via 198.18.0.2")
    chain.nodes[0].ip(*(f"route add local {address} dev lo"
                        for router in tree.PARENTS
                        for address in tree.addresses(router)))
    chain.nodes[0].sysctl("ipv4/icmp_ratemask", 0)
    return chain


class Limit:
    """A token bucket"""

    def __init__(self, rate, burst=None):
        self.rate, self.burst = rate, burst or 2 * rate
        self.tokens, self.time = self.burst, time.monotonic()

    def admits(self):
        now = time.monotonic()
        self.tokens = min(self.tokens + (now - self.time) * self.rate,
                          self.burst)
        self.time = now
        admitted = self.tokens >= 1
        self.tokens -= admitted
        return admitted


class Network:
    """silent(router, lsp) says what is dropped, and limits maps a router to
    its Limit. loss is the chance for each link. With firewall, only a
    LAST-HOP's UDP arrives. seen and limited count requests by router."""

    def __init__(self, lsps, silent=lambda router, lsp: False, limits=None,
                 loss=0, firewall=False):
        self.lsps = {lsp.session + lsp.sender: lsp for lsp in lsps}
        self.silent, self.limits = silent, limits or {}
        self.loss, self.firewall = loss, firewall
        self.seen, self.limited = collections.Counter(), collections.Counter()
        self.requests = []
        self._random = random.Random(1)
        self._routers = {address: router for router in tree.PARENTS
                         for address in tree.addresses(router)}
        node = link().nodes[0]
        self._raw = node.socket(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
        self._udp = node.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.keys = f"{host.temp_dir()}/keys"
        with open(self.keys, "w") as file:
            file.writelines(lsp.commands("head") or f"{lsp.words}\n"
                            for lsp in lsps)

    def _admits(self, router, lsp):
        self.seen[router] += 1
        if self.silent(router, lsp) or self._random.random() < 2 * self.loss:
            return False
        if router in self.limits and not self.limits[router].admits():
            self.limited[router] += 1
            return False
        return True

    def respond(self, dreq, router, lsp, *fields, **more):
        """A subclass may add to the arguments of rsvp.response()."""
        return rsvp.response(*fields, **more)

    def _response(self, dreq, router, lsp, asked_at):
        state = lsp and lsp.state(router)
        if not state:
            return self.respond(dreq, router, lsp, ZERO, asked_at, ZERO, b"",
                                k=0, refresh=0,
                                errors=rsvp.NO_PATH_STATE), None
        above = (tree.incoming(router), tree.towards(router)) \
            if state.above else (ZERO, ZERO)
        outgoing = tree.towards(state.below) if state.below else \
            tree.router_id(router)
        return self.respond(
            dreq, router, lsp, above[0], outgoing, above[1],
            state.objects + (state.reserved or b"")), state.above

    def _responses(self, dreq):
        lsp = self.lsps.get(dreq.find(rsvp.SESSION) + dreq.template)
        asked_at, responses = dreq.last_hop, []
        router = self._routers[asked_at]
        while router and len(responses) != (dreq.max_hops or 255):
            if not self._admits(router, lsp):
                return []
            response, above = self._response(dreq, router, lsp, asked_at)
            responses.append(response)
            asked_at, router = tree.towards(router), above
        if self.firewall and len(responses) > 1 and dreq.route is None:
            return []
        return responses

    def _answer(self):
        packet = inet.Packet(self._raw.recv(65535))
        dreq = rsvp.Message(packet.payload)
        self.requests.append(time.monotonic())
        if responses := self._responses(dreq):
            self._udp.sendto(fragment(dreq, responses), (
                packet.src, int.from_bytes(dreq.requester[-2:], "big")))

    def start(self, words, wrapper=""):
        return link().requester.start(
            f"{wrapper} rsvptrace --from {self.keys} {words}")

    def serve(self, until, seconds=6 * PATIENCE):
        deadline = time.monotonic() + seconds
        while not until():
            check(time.monotonic() < deadline, "rsvptrace does not end")
            if select.select([self._raw], [], [], 0.005)[0]:
                self._answer()

    def finish(self, client, status):
        self.serve(lambda: client.process.poll() is not None)
        equal(client.process.returncode, status,
              f"status after {client.stdout[-1500:]}{client.stderr}")
        return client

    def run(self, words, status=1):
        return self.finish(self.start(words), status)

    def sweep(self, words="", status=1):
        return tree.Sweep(self.run(f"--all -j -t 0.3 {words}", status).stdout)
