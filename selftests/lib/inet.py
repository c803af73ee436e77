# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""IP, UDP, Ethernet and pcap as bytes. Addresses are strings."""
import socket
import struct

FAMILIES = (4, 6)
AF = {4: socket.AF_INET, 6: socket.AF_INET6}
ETHERTYPE = {4: 0x0800, 6: 0x86dd}
HEADER_LEN = {4: 20, 6: 40}
ANY = {4: "0.0.0.0", 6: "::"}
HOP_BY_HOP, UDP, FRAGMENT, RSVP, DEST_OPTIONS = 0, 17, 44, 46, 60
ROUTING, ICMPV6 = 43, 58
LINKTYPE_ETHERNET, LINKTYPE_RAW = 1, 101


def family_of(address):
    return 6 if ":" in address else 4


def pack(address):
    return socket.inet_pton(AF[family_of(address)], address)


def unpack(octets):
    return socket.inet_ntop(AF[4 if len(octets) == 4 else 6], octets)


def checksum(data):
    """RFC 1071. Gives 0 for data that holds its right checksum."""
    total = int.from_bytes(data + bytes(len(data) % 2), "big")
    return -total % 0xffff if total else 0xffff


def pseudo_header(src, dst, protocol, length):
    return pack(src) + pack(dst) + struct.pack("!HH", protocol, length)


def udp(src, dst, sport, dport, payload):
    length = 8 + len(payload)
    head = struct.pack("!HHH", sport, dport, length)
    total = checksum(pseudo_header(src, dst, UDP, length) + head + payload)
    return head + struct.pack("!H", total or 0xffff) + payload


def ip(src, dst, payload, protocol=RSVP, ttl=64, options=b"", ident=0,
       fragment=0, dsfield=0):
    """An IP packet. options, ident and fragment (the flags and offset
    field) are IPv4's; IPv6 extension headers go in the payload."""
    if family_of(dst) == 6:
        return struct.pack("!IHBB", 6 << 28 | dsfield << 20, len(payload),
                           protocol, ttl) + pack(src) + pack(dst) + payload
    size = 20 + len(options)
    head = struct.pack("!BBHHHBB", 0x40 | size // 4, dsfield,
                       size + len(payload), ident, fragment, ttl, protocol)
    tail = pack(src) + pack(dst) + options
    return head + struct.pack("!H", checksum(head + tail)) + tail + payload


def fragments(src, dst, payload, size, ident=1, protocol=RSVP):
    """The payload as IP fragments of size octets, a multiple of 8."""
    packets = []
    for start in range(0, len(payload), size):
        part, more = payload[start:start + size], start + size < len(payload)
        if family_of(dst) == 6:
            head = struct.pack("!BxHI", protocol, start | more, ident)
            packets.append(ip(src, dst, head + part, FRAGMENT))
        else:
            packets.append(ip(src, dst, part, protocol, ident=ident,
                              fragment=more << 13 | start // 8))
    return packets


def ethernet(packet, dst="02:00:00:00:00:02", src="02:00:00:00:00:01"):
    return bytes.fromhex((dst + src).replace(":", "")) + \
        struct.pack("!H", ETHERTYPE[packet[0] >> 4]) + packet


class Packet:
    """A parsed IP packet. For UDP, payload is what follows its header."""

    def __init__(self, data):
        self.family = data[0] >> 4
        self.df = self.more = self.offset = 0
        self.sport = self.dport = None
        if self.family == 4:
            self._parse_ipv4(data)
        else:
            self._parse_ipv6(data)
        self.payload = self.transport
        if self.protocol == UDP and not self.offset:
            self.sport, self.dport = struct.unpack_from("!HH", self.transport)
            self.payload = self.transport[8:]

    def _parse_ipv4(self, data):
        length, fragment, self.ttl, self.protocol = \
            struct.unpack_from("!2xH2xHBB", data)
        self.dsfield = data[1]
        self.df, self.more = fragment >> 14 & 1, fragment >> 13 & 1
        self.offset = (fragment & 0x1fff) * 8
        self.src, self.dst = unpack(data[12:16]), unpack(data[16:20])
        self.data = data[:length]
        self.transport = self.data[(data[0] & 15) * 4:]

    def _parse_ipv6(self, data):
        length, self.protocol, self.ttl = struct.unpack_from("!4xHBB", data)
        self.dsfield = int.from_bytes(data[:2], "big") >> 4 & 0xff
        self.src, self.dst = unpack(data[8:24]), unpack(data[24:40])
        self.data = data[:40 + length]
        self.transport = self.data[40:]
        if self.protocol == FRAGMENT:
            self.protocol, field = struct.unpack_from("!BxH", self.transport)
            self.offset, self.more = field & ~7, field & 1
            self.transport = self.transport[8:]

    def __repr__(self):
        return f"<{self.src} > {self.dst} protocol {self.protocol} " \
            f"{self.payload.hex()}>"


def pcap(frames, linktype=LINKTYPE_ETHERNET):
    """A capture file. A frame is bytes, or (seconds, bytes)."""
    parts = [struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 262144, linktype)]
    for number, frame in enumerate(frames):
        when, data = frame if isinstance(frame, tuple) else (number, frame)
        parts += [struct.pack("<IIII", *divmod(round(when * 1e6), 10 ** 6),
                              len(data), len(data)), data]
    return b"".join(parts)


def read_pcap(path):
    """The frames of a classic pcap file."""
    with open(path, "rb") as file:
        data = file.read()
    order = ">" if data[0] == 0xa1 else "<"
    frames, at = [], 24
    while at < len(data):
        length, = struct.unpack_from(order + "I", data, at + 8)
        frames.append(data[at + 16:at + 16 + length])
        at += 16 + length
    return frames
