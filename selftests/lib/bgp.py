# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""BGP messages written from the RFCs, a scripted peer, and bgpdiag itself."""
import json
import signal
import socket
import struct

from . import host, inet
from .ktap import PATIENCE, check, defer, equal, wait_for
from .netns import Netns

PORT = 179
TCP_MD5SIG = 14
OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE_REFRESH = range(1, 6)
OUR_AS, PEER_AS = 65001, 65002
OUR_ID, PEER_ID = "192.0.2.1", "192.0.2.2"
IDENTITY = ["--local-as", OUR_AS, "--peer-as", PEER_AS, "--router-id", OUR_ID]
# For a second bgpdiag. The later of two options counts.
AS_PEER = ["--local-as", PEER_AS, "--peer-as", OUR_AS, "--router-id", PEER_ID]
LOOPBACK = {4: "127.0.0.1", 6: "::1"}


def message(kind, body=b"", length=None):
    length = 19 + len(body) if length is None else length
    return b"\xff" * 16 + struct.pack("!HB", length, kind) + body


def tlv(kind, value=b""):
    """An optional parameter or a capability."""
    return bytes([kind, len(value)]) + value


def open_message(*capabilities, version=4, asn=PEER_AS, hold=90,
                 router_id=PEER_ID, parameters=None):
    if parameters is None:
        parameters = b"".join(tlv(2, each) for each in capabilities)
    return message(OPEN, struct.pack(
        "!BHH4sB", version, asn, hold, inet.pack(router_id),
        len(parameters)) + parameters)


def notification(code, subcode, data=b""):
    return message(NOTIFICATION, bytes([code, subcode]) + data)


MINIMAL = {
    OPEN: open_message(),
    UPDATE: message(UPDATE, bytes(4)),
    KEEPALIVE: message(KEEPALIVE),
    ROUTE_REFRESH: message(ROUTE_REFRESH, bytes([0, 1, 0, 1])),
}


def _split(octets):
    while octets:
        yield octets[0], octets[2:2 + octets[1]]
        octets = octets[2 + octets[1]:]


def capabilities_of(an_open):
    """Values by code; of several with one code, the last."""
    return {code: value for _, parameter in _split(an_open[29:])
            for code, value in _split(parameter)}


def error_of(json_object):
    return json_object["code"], json_object["subcode"]


def show(path):
    """The records of a state file"""
    done = host.run(["bgpdiag", "show", "-j", "--state", path])
    return json.loads(done.stdout)["peers"]


def loopback():
    """A namespace with nothing but lo."""
    ns = Netns("bgp")
    ns.ip()
    return ns


def shrink_buffers(ns):
    """Make new connections hold little that was not read."""
    for name in "rmem", "wmem":
        ns.sysctl(f"ipv4/tcp_{name}", "8192 8192 8192")
    ns.ip("link set lo mtu 1500")


def tcp_socket(ns, address):
    sock = ns.socket(socket.AF_INET6 if ":" in address else socket.AF_INET)
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return sock


def sign(sock, address, key):
    """Use TCP-MD5 with the peer at address."""
    name = struct.pack(f"H{6 if ':' in address else 2}x", sock.family)
    sock.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, struct.pack(
        "128s2xH4x80s", name + inet.pack(address), len(key), key))


def listener(ns, address="127.0.0.1", port=PORT):
    sock = tcp_socket(ns, address)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    sock.bind((address, port))
    sock.listen()
    return sock


class Stream:
    """One end of a TCP connection."""

    def __init__(self, sock):
        self.sock = sock
        sock.settimeout(PATIENCE)
        defer(sock.close)

    @classmethod
    def accept(cls, listening):
        return cls(listening.accept()[0])

    @classmethod
    def connect(cls, ns, address="127.0.0.1", source=None):
        sock = tcp_socket(ns, address)
        if source:
            sock.bind((source, 0))
        sock.connect((address, PORT))
        return cls(sock)

    def send(self, *parts):
        self.sock.sendall(b"".join(parts))

    def read(self, count):
        octets = b""
        while len(octets) < count:
            more = self.sock.recv(count - len(octets))
            check(more, "the connection ended")
            octets += more
        return octets

    def expect_end(self):
        equal(self.sock.recv(4096), b"", "the end of the connection")
        self.sock.close()

    def reset(self):
        self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                             struct.pack("ii", 1, 0))
        self.sock.close()


class Peer(Stream):
    """A BGP peer that does only as it is told."""

    def receive(self):
        header = self.read(19)
        return header + self.read(int.from_bytes(header[16:18], "big") - 19)

    def reach(self, state, an_open=MINIMAL[OPEN]):
        """Lead the other end to a state, and keep its OPEN in .open."""
        self.open = self.receive()
        equal(self.open[18], OPEN, "first message")
        if state != "OpenSent":
            self.send(an_open)
            equal(self.receive(), MINIMAL[KEEPALIVE], "answer to OPEN")
        if state == "Established":
            self.send(MINIMAL[KEEPALIVE])
        return self

    def expect_notification(self, *fields):
        """It is the last message, after any KEEPALIVEs."""
        got = self.receive()
        while got == MINIMAL[KEEPALIVE]:
            got = self.receive()
        equal(got, notification(*fields), "NOTIFICATION")
        self.expect_end()


class Station(Stream):
    """A BMP station"""

    def receive(self, expected):
        version, length, kind = struct.unpack("!BIB", self.read(6))
        equal((version, kind), (3, expected), "BMP version and type")
        return self.read(length - 6)


class Bgpdiag:
    """bgpdiag run, with its JSON log."""

    def __init__(self, ns, *options):
        self.program = ns.start(["bgpdiag", "run", "-j", *IDENTITY, *options])
        self.process = self.program.process
        self._taken = {}
        defer(self.stop)
        self.next("listening" if "--listen" in options else "connecting")

    def events(self, name):
        lines = self.program.stdout.split("\n")[:-1]
        return [event for event in map(json.loads, lines)
                if event["event"] == name]

    def next(self, name):
        """Wait for the first event of this name that was not yet taken."""
        def arrived():
            check(self.process.poll() is None or self.events(name)[index:],
                  f"bgpdiag ended: {self.program.stderr}")
            return self.events(name)[index:]

        index = self._taken.get(name, 0)
        self._taken[name] = index + 1
        try:
            return wait_for(arrived, name)[0]
        except AssertionError as error:
            raise AssertionError(self.program.stdout[-3000:]) from error

    def status(self):
        self.process.send_signal(signal.SIGUSR1)
        return self.next("status")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """End it well, which is also when the leak checker speaks."""
        if self.process.returncode != -signal.SIGKILL:
            equal(self.program.stop(), 0, self.program.stderr)


def listening(*options, address="127.0.0.1"):
    """A namespace, and a bgpdiag that listens in it."""
    ns = loopback()
    return ns, Bgpdiag(ns, "--listen", address, *options)
