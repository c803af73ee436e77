# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Generic netlink, low enough to send anything."""
import contextlib
import os
import socket
import struct

REQUEST, ACK, DUMP = 0x1, 0x4, 0x300
NESTED = 0x8000

NETLINK_GENERIC, SOL_NETLINK = 16, 270
ADD_MEMBERSHIP, NO_ENOBUFS, _CAP_ACK, _EXT_ACK = 1, 5, 10, 11
_SO_SNDBUFFORCE = 32
_NOOP, _ERROR, _DONE, _CONTROLLER = 1, 2, 3, 16
_ACK_TLVS = 0x200
_ERR_MSG, _ERR_OFFSET, _ERR_MISSING = 1, 2, 5
_GETFAMILY, _FAMILY_ID, _FAMILY_NAME, _GROUPS = 3, 1, 2, 7
_GROUP_NAME, _GROUP_ID = 1, 2
_HEADER = struct.Struct("=IHHII")
HEADERS_LEN = _HEADER.size + 4


def attr(number, payload=b""):
    return struct.pack("=HH", 4 + len(payload), number) + payload + \
        bytes(-len(payload) % 4)


def attrs(data):
    """Each (number, payload) in data."""
    at = 0
    while at < len(data):
        length, number = struct.unpack_from("=HH", data, at)
        yield number & 0x3fff, data[at + 4:at + length]
        at += max(4, length + 3 & ~3)


def integer(payload):
    code = {1: "B", 2: "H", 4: "I", 8: "Q"}[len(payload)]
    return struct.unpack("=" + code, payload)[0]


class NetlinkError(OSError):
    """errno, and from the extended ack: message, the offset of the attribute
    at fault, and the number of a missing one. Each may be None."""

    def __init__(self, number, extack):
        self.message = self.offset = self.missing = None
        if _ERR_MSG in extack:
            self.message = extack[_ERR_MSG].rstrip(b"\0").decode()
        if _ERR_OFFSET in extack:
            self.offset = integer(extack[_ERR_OFFSET])
        if _ERR_MISSING in extack:
            self.missing = integer(extack[_ERR_MISSING])
        super().__init__(number, f"{os.strerror(number)}: {self.message}")


class Socket:
    """A socket to one family in a Netns. ENOENT if there is no such family."""

    def __init__(self, ns, name):
        self.sock = ns.socket(socket.AF_NETLINK, socket.SOCK_RAW,
                              NETLINK_GENERIC)
        self.sock.setsockopt(SOL_NETLINK, _CAP_ACK, 1)
        self.sock.setsockopt(SOL_NETLINK, _EXT_ACK, 1)
        with contextlib.suppress(PermissionError):
            self.sock.setsockopt(socket.SOL_SOCKET, _SO_SNDBUFFORCE, 1 << 20)
        self._buffer = bytearray(1 << 17)
        self.family = _CONTROLLER
        reply, = self.request(_GETFAMILY,
                              attr(_FAMILY_NAME, name.encode() + b"\0"))
        found = dict(attrs(reply))
        self.family = integer(found[_FAMILY_ID])
        groups = [dict(attrs(group))
                  for _, group in attrs(found.get(_GROUPS, b""))]
        self._groups = {group[_GROUP_NAME][:-1].decode():
                        integer(group[_GROUP_ID]) for group in groups}

    def join(self, group):
        self.sock.setsockopt(SOL_NETLINK, ADD_MEMBERSHIP,
                             self._groups[group])

    def message(self, command, payload=b"", flags=0):
        return _HEADER.pack(HEADERS_LEN + len(payload), self.family,
                            REQUEST | flags, 0, 0) + \
            struct.pack("=BB2x", command, 1) + payload

    def receive(self):
        """One datagram as a list of (command, attributes). None stands for
        an acknowledgement or the end of a dump; an error is raised."""
        size = self.sock.recv_into(self._buffer)
        data, at, found = bytes(memoryview(self._buffer)[:size]), 0, []
        while at < size:
            length, kind, flags, _, _ = _HEADER.unpack_from(data, at)
            if kind in (_ERROR, _DONE):
                self._raise_error(kind, flags, data[at + 16:at + length])
                found.append(None)
            elif kind != _NOOP:
                found.append((data[at + 16], data[at + 20:at + length]))
            at += length + 3 & ~3
        return found

    @staticmethod
    def _raise_error(kind, flags, body):
        number = -struct.unpack_from("=i", body)[0]
        if number:
            extack = body[4 + _HEADER.size * (kind == _ERROR):]
            raise NetlinkError(
                number, dict(attrs(extack)) if flags & _ACK_TLVS else {})

    def replies(self):
        """The attributes of each reply, read as they are asked for."""
        while True:
            for reply in self.receive():
                if reply is None:
                    return
                yield reply[1]

    def request(self, command, payload=b"", flags=ACK):
        self.sock.send(self.message(command, payload, flags))
        return list(self.replies())
