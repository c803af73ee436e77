# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""LSPs that carry packets: lib/lsp.py's routers with real label routes and a
real rsvpdiagd each. The test plays their RSVP daemons.

    head up --- down first up --- down second up --- down tail

Only an LSP leads to its address at the tail, so a ping proves that it works.
"""
import contextlib
import errno
import itertools
import json
import socket
import struct

from . import inet, lsp, rsvp, signalling, tree, ways
from .chain import address
from .daemon import Daemon, Injector
from .ktap import wait_for
from .lsp import HEAD, ROUTERS, TAIL
from .netns import mac

IMPLICIT_NULL = 3
EXPLICIT_NULL = {4: 0, 6: 2}
PLATFORM_LABELS = 100000

_IPV6_ROUTER_ALERT, _ALERT_RSVP = 22, 1
_ECHO = {4: (socket.IPPROTO_ICMP, 8, 0), 6: (socket.IPPROTO_ICMPV6, 128, 129)}
_tunnels = itertools.count(1)


def router_id(router, family=4):
    return lsp.router_id(router) if family == 4 else \
        f"2001:db8:ffff::{router + 1}"


def upper(router, family=4):
    """Its address on the device "up", towards the tail"""
    return address(family, router, 1)


def lower(router, family=4):
    return address(family, router - 1, 2)


def via(gateway):
    return f"via {'inet6' if ':' in gateway else 'inet'} {gateway}"


def label_request(family):
    """RFC 3209 section 4.2.1"""
    return rsvp.obj(19, 1, struct.pack("!xxH", inet.ETHERTYPE[family]))


def subobject(address):
    """RFC 3209 sections 4.3.3 and 4.4.1"""
    packed = inet.pack(address)
    return bytes([1 + (len(packed) == 16), 4 + len(packed)]) + packed + \
        bytes([8 * len(packed), 0])


def learn(router, settings=""):
    """The configuration of its rsvpdiagd"""
    devices = ",".join(lsp.link_addresses(router))
    return f"learn {{ interfaces = {{{devices}}} {settings} }}"


class Network(lsp.Network):
    """The routers in silent are as without the module, and those in plain
    lack RSVP too. settings go in the "learn" section of daemons[router]."""

    def __init__(self, settings="", silent=(), plain=()):
        ways.load("mpls_router", "mpls")
        super().__init__()
        self.speakers = [router for router in ROUTERS if router not in plain]
        self.daemons, self._links = {}, {}
        for router in ROUTERS:
            self._prepare(router)
            if router in (*silent, *plain):
                self.modules[router].configure(enable=0)
            else:
                self.start(router, settings)

    def _prepare(self, router):
        ns = self.routers[router]
        ns.ip(f"address add {router_id(router, 6)}/128 dev lo", *(
            f"route add {router_id(other, 6)} via " +
            (lower(router + 1, 6) if other > router else upper(router - 1, 6))
            for other in ROUTERS if other != router))
        ns.sysctl("mpls/platform_labels", PLATFORM_LABELS)
        for device in lsp.link_addresses(router):
            ns.sysctl(f"mpls/conf/{device}/input", 1)
            self._links[router, device] = Injector(
                ns, device, mac(2 if device == "up" else 1))
        if router in self.speakers:
            signalling.daemon_socket(ns.socket)
            ns.socket(socket.AF_INET6, socket.SOCK_RAW, socket.IPPROTO_RAW
                      ).setsockopt(socket.IPPROTO_IPV6, _IPV6_ROUTER_ALERT,
                                   _ALERT_RSVP)

    def start(self, router, settings=""):
        self.daemons[router] = Daemon(self.routers[router],
                                      learn(router, settings))

    def send(self, router, device, packet):
        """A link that is down takes nothing."""
        try:
            self._links[router, device].send(packet)
        except OSError as error:
            if error.errno not in (errno.ENETDOWN, errno.ENOBUFS):
                raise

    def labels(self, router, *commands):
        """Run "ip -M" commands, such as "route del 100"."""
        return self.routers[router].run(
            "ip -M -batch -", input="\n".join(commands) + "\n").stdout

    def set_up(self, name, **options):
        """An Lsp that is programmed, signalled and known to every learner"""
        made = Lsp(self, name, **options)
        made.program()
        made.signal()
        wait_for(lambda: all(made.entry(router).get("resv") or
                             router == TAIL and made.entry(router)
                             for router in self.daemons), f"state of {name}")
        return made


class Lsp:
    """labels[router] is the one that it gives upstream. The tail's is
    last_label, or else an ordinary one. routes are the classes of those
    that it signals, explicit or recorded."""

    def __init__(self, network, name, family=4, last_label=IMPLICIT_NULL,
                 refresh=30, routes=()):
        self.network, self.name, self.routes = network, name, routes
        self.family, self.refresh = family, refresh
        tunnel = next(_tunnels)
        self.labels = {router: 1000 * router + tunnel
                       for router in network.speakers[1:]}
        if last_label is not None:
            self.labels[TAIL] = last_label
        self.target = f"198.19.1.{tunnel}" if family == 4 else \
            f"2001:db8:fffe::{tunnel}"
        self.head, self.tail = router_id(HEAD, family), router_id(TAIL, family)
        self.flow = signalling.Flow(
            rsvp.te_session(self.tail, tunnel, self.head),
            rsvp.te_sender(self.head, 1))

    def _links(self):
        speakers = self.network.speakers
        return list(zip(speakers, speakers[1:]))

    def _wanted(self, router):
        return self.labels[dict(self._links())[router]]

    def route(self, router):
        """The right one, as it follows "ip -M route replace" """
        if router == TAIL:
            return f"{self.labels[TAIL]} dev lo"
        wanted = self._wanted(router)
        return f"{self.labels[router]} " + \
            f"as {wanted} " * (wanted != IMPLICIT_NULL) + \
            f"{via(lower(router + 1, self.family))} dev up"

    def program(self):
        routers = self.network.routers
        routers[HEAD].ip(
            f"route replace {self.target} encap mpls {self._wanted(HEAD)} "
            f"via {lower(HEAD + 1, self.family)}")
        routers[TAIL].ip(f"address replace {self.target} dev lo")
        for router, label in self.labels.items():
            if label > IMPLICIT_NULL:
                self.network.labels(router,
                                    f"route replace {self.route(router)}")

    def _listing(self, class_num, subobjects):
        return rsvp.obj(class_num, 1, b"".join(subobjects)) * \
            (class_num in self.routes)

    def send_path(self, router):
        self.network.send(router, "up", self.flow.path(
            upper(router, self.family), label_request(self.family),
            tree.session_attribute(self.name.encode()),
            self._listing(signalling.EXPLICIT_ROUTE, (
                subobject(lower(below, self.family))
                for below in range(router + 1, TAIL + 1))),
            refresh=self.refresh))

    def send_resv(self, router):
        above = {below: above for above, below in self._links()}[router]
        self.network.send(router, "down", self.flow.resv(
            lower(router, self.family), upper(above, self.family),
            rsvp.flowspec(), self.flow.filter,
            signalling.label(self.labels[router]),
            self._listing(signalling.RECORD_ROUTE, (
                subobject(lower(below, self.family)) +
                struct.pack("!4BI", 3, 8, 1, 1, label)
                for below, label in self.labels.items() if below >= router)),
            refresh=self.refresh))

    def signal(self):
        """Send every Path and Resv, anew or as a refresh."""
        for above, _ in self._links():
            self.send_path(above)
        for _, below in self._links()[::-1]:
            self.send_resv(below)

    def tear(self):
        for above, _ in self._links():
            self.network.send(above, "up", self.flow.path_tear(
                upper(above, self.family)))

    def entry(self, router):
        """What the module has of it there, or {}"""
        return next((entry for entry in self.network.modules[router].dump()
                     if entry["session"] == self.flow.session), {})

    def ping(self, size=56):
        """Does an ICMP echo that is sent down the LSP come back?"""
        protocol, request, reply = _ECHO[self.family]
        body = b"\0\1\0\1" + bytes(size)
        checksum = inet.checksum(bytes([request, 0]) + body)
        head = self.network.routers[HEAD]
        with head.socket(inet.AF[self.family], socket.SOCK_RAW,
                         protocol) as sock, contextlib.suppress(TimeoutError):
            sock.settimeout(0.3)
            sock.connect((self.target, 0))
            sock.send(struct.pack("!BxH", request, checksum) + body)
            return sock.recv(2048)[20 * (self.family == 4)] == reply
        return False

    def trace(self, options="-j", status=None):
        """From the head end; with -j, the result is parsed."""
        done = self.network.routers[HEAD].run(
            f"rsvptrace {options} name {self.name}", status=status)
        return json.loads(done.stdout) if "-j" in options.split() else \
            done.stdout
