# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Watching links and the kernel log, and knowing when to stop watching."""
import ctypes
import fcntl
import os
import re
import socket
import struct

from . import host, inet
from .ktap import check, defer, equal, fixture
from .netns import Netns

SOL_PACKET = 263
SO_RCVBUFFORCE = 33

_ETH_P_ALL = 3
_PACKET_IGNORE_OUTGOING = 23
_SIOCETHTOOL, _ETHTOOL_SRXCSUM, _ETHTOOL_STXCSUM = 0x8946, 0x15, 0x17
_ETHTOOL_SGRO = 0x2c

# What a busy or emulated machine logs by itself
_LOG_NOISE = re.compile(rb";(hrtimer|clocksource|sched|perf|random|workqueue|"
                        rb"kmemleak|IPv6: ADDRCONF)\b")


@fixture
def _echo():
    ns = Netns("echo")
    ns.ip()
    sock = ns.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sock.bind(("127.0.0.1", 0))
    sock.connect(sock.getsockname())
    return sock


class Quiet:
    """Leaving "with Quiet(links):" waits until what was sent inside has
    crossed that many links, so that no test need sleep to see nothing.

    veth and lo share one queue per CPU. While we stay on one CPU, each echo
    over lo therefore comes back behind whatever was in flight.
    """

    def __init__(self, links):
        self._links = links
        self._sock = _echo()

    def __enter__(self):
        self._cpus = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [min(self._cpus)])

    def __exit__(self, *_):
        for _ in range(self._links + 1):
            self._sock.send(b"")
            self._sock.recv(1)
        os.sched_setaffinity(0, self._cpus)


def drain(sock):
    """Each (data, address) that is waiting."""
    sock.setblocking(False)
    found = []
    try:
        while True:
            found.append(sock.recvfrom(65600))
    except BlockingIOError:
        return found


class Tap:
    """Sees the unicast IP packets that enter a namespace."""

    def __init__(self, ns):
        self._sock = ns.socket(socket.AF_PACKET, socket.SOCK_DGRAM,
                               socket.htons(_ETH_P_ALL))
        self._sock.setsockopt(SOL_PACKET, _PACKET_IGNORE_OUTGOING, 1)
        self._sock.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)

    def close(self):
        self._sock.close()

    def packets(self):
        """What has come since the last call: inet.Packets with .device."""
        found = []
        for data, (device, ethertype, *_) in drain(self._sock):
            if ethertype in inet.ETHERTYPE.values():
                packet = inet.Packet(data)
                packet.device = device
                if not packet.dst.startswith(("ff02:", "224.")):
                    found.append(packet)
        return found


def reassembled(packets):
    """Join IP fragments that came in order. .pieces counts them."""
    whole = []
    for packet in packets:
        check(not packet.df, f"DF is set in {packet}")
        if packet.offset:
            equal(packet.offset, len(whole[-1].transport), "fragment offset")
            whole[-1].transport += packet.transport
            whole[-1].payload += packet.transport
            whole[-1].pieces += 1
        else:
            packet.pieces = 1
            whole.append(packet)
    return whole


def _set_feature(ns, device, command, on):
    with ns.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        value = (ctypes.c_uint32 * 2)(command, on)
        fcntl.ioctl(sock, _SIOCETHTOOL, struct.pack(
            "16sP16x", device.encode(), ctypes.addressof(value)))


def set_checksum_offload(ns, device, on):
    for command in _ETHTOOL_SRXCSUM, _ETHTOOL_STXCSUM:
        _set_feature(ns, device, command, on)


def receive_by_napi(sender, ns, device, threaded):
    """A veth has a NAPI poll if it has GRO, and uses it if its peer has no
    offloads."""
    set_checksum_offload(sender, device, False)
    _set_feature(ns, device, _ETHTOOL_SGRO, True)
    host.run(["ip", "netns", "exec", ns.name, "sh", "-c",
              f"echo {threaded:d} >/sys/class/net/{device}/threaded"])


class KernelLog:
    """What the kernel logs from now on."""

    def __init__(self):
        self._fd = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        defer(os.close, self._fd)
        os.lseek(self._fd, 0, os.SEEK_END)

    def lines(self):
        found = []
        try:
            while True:
                found.append(os.read(self._fd, 8192))
        except BlockingIOError:
            return [line.decode() for line in found
                    if not _LOG_NOISE.search(line)]
