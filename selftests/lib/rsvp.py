# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""RSVP objects and messages as bytes, from RFC 2205, 2207, 2210, 2745, 2746,
3209 and 4875. The form of an address, a string, picks the C-Type."""
import struct

from .inet import checksum, family_of, pack, unpack
from .ktap import check, equal

# Message types
PATH, RESV, PATH_ERR, RESV_ERR, PATH_TEAR, RESV_TEAR, RESV_CONF = range(1, 8)
DREQ, DREP, BUNDLE, HELLO = 8, 9, 12, 20

# Classes
NULL, SESSION, RSVP_HOP, INTEGRITY, TIME_VALUES, ERROR_SPEC = 0, 1, 3, 4, 5, 6
SCOPE, STYLE, FLOWSPEC, FILTER_SPEC, SENDER_TEMPLATE = 7, 8, 9, 10, 11
SENDER_TSPEC, ADSPEC, POLICY_DATA, RESV_CONFIRM = 12, 13, 14, 15
DIAGNOSTIC, ROUTE, DIAG_RESPONSE, DIAG_SELECT = 30, 31, 32, 33
SESSION_ASSOC, USER_ERROR_SPEC = 192, 194

# R-error bits
NO_PATH_STATE, TOO_BIG, ROUTE_TOO_BIG = 1, 2, 4

UDP_PORT = 3455
CTYPE = {4: 1, 6: 2}
ADDRESS_LEN = {4: 4, 6: 16}


def obj(class_num, ctype, body=b"", length=None):
    length = 4 + len(body) if length is None else length
    return struct.pack("!HBB", length, class_num, ctype) + body


def _addressed(class_num, ipv4_ctype, address, tail):
    ctype = ipv4_ctype + (family_of(address) == 6)
    return obj(class_num, ctype, pack(address) + tail)


def session(address, port=5004, protocol=17, flags=0):
    return _addressed(SESSION, 1, address,
                      struct.pack("!BBH", protocol, flags, port))


def gpi_session(address, port=5004, protocol=50, flags=0):
    return _addressed(SESSION, 3, address,
                      struct.pack("!BBH", protocol, flags, port))


def te_session(address, tunnel_id, ext_id, reserved=0):
    return _addressed(SESSION, 7, address,
                      struct.pack("!HH", reserved, tunnel_id) + pack(ext_id))


def p2mp_session(p2mp_id, tunnel_id, ext_id, reserved=0):
    return obj(SESSION, 13 + (family_of(ext_id) == 6),
               struct.pack("!IHH", p2mp_id, reserved, tunnel_id) +
               pack(ext_id))


def sender(address, port=4000, reserved=0):
    return _addressed(SENDER_TEMPLATE, 1, address,
                      struct.pack("!HH", reserved, port))


def flow_label_sender(address, label, reserved=0):
    return obj(SENDER_TEMPLATE, 3,
               pack(address) + struct.pack("!I", reserved << 24 | label))


def gpi_sender(address, gpi):
    return _addressed(SENDER_TEMPLATE, 4, address, struct.pack("!I", gpi))


def te_sender(address, lsp_id, reserved=0):
    return _addressed(SENDER_TEMPLATE, 7, address,
                      struct.pack("!HH", reserved, lsp_id))


def p2mp_sender(address, lsp_id, origin, sub_group, reserved=0):
    return _addressed(SENDER_TEMPLATE, 12, address,
                      struct.pack("!HH", reserved, lsp_id) + pack(origin) +
                      struct.pack("!HH", reserved, sub_group))


def filter_of(template):
    """The FILTER_SPEC that selects a SENDER_TEMPLATE."""
    return obj(FILTER_SPEC, template[3], template[4:])


def filter_spec(address, port=4000):
    return filter_of(sender(address, port))


def hop(address, lih=0):
    return _addressed(RSVP_HOP, 1, address, struct.pack("!I", lih))


def time_values(milliseconds=30000):
    return obj(TIME_VALUES, 1, struct.pack("!I", milliseconds))


def error_spec(node, code, value=0, flags=0):
    return _addressed(ERROR_SPEC, 1, node,
                      struct.pack("!BBH", flags, code, value))


def style(name):
    vector = {"ff": 0x0a, "se": 0x12, "wf": 0x11}[name]
    return obj(STYLE, 1, struct.pack("!I", vector))


def _intserv(class_num, service, rate, burst=None, peak=None, min_unit=64,
             max_size=1500, more=b""):
    data = struct.pack("!BxHfffII", 127, 5, rate, burst or rate, peak or rate,
                       min_unit, max_size) + more
    words = len(data) // 4
    return obj(class_num, 2,
               struct.pack("!2xHBxH", words + 1, service, words) + data)


def tspec(rate=6000, **bucket):
    """Rates are in octets a second. Also burst, peak, min_unit, max_size."""
    return _intserv(SENDER_TSPEC, 1, rate, **bucket)


def flowspec(rate=6000, **bucket):
    """Controlled load"""
    return _intserv(FLOWSPEC, 5, rate, **bucket)


def guaranteed_flowspec(rate, rspec, slack, **bucket):
    return _intserv(FLOWSPEC, 2, rate, **bucket,
                    more=struct.pack("!BxHfI", 130, 2, rspec, slack))


def session_assoc(end_to_end_session, tunnel_filter):
    return obj(SESSION_ASSOC, 0, end_to_end_session + tunnel_filter)


def diagnostic(last_hop, template, requester, max_hops=0, hop_count=0, mf=0,
               request_id=1, mtu=1500, offset=0):
    """template and requester are whole objects."""
    head = struct.pack("!BBHIHH", max_hops, hop_count, mf, request_id, mtu,
                       offset)
    return obj(DIAGNOSTIC, CTYPE[family_of(last_hop)],
               head + pack(last_hop) + template + requester)


def select(*pairs, ctype=1):
    """Each pair is (class, C-Type)."""
    body = b"".join(map(bytes, pairs))
    return obj(DIAG_SELECT, ctype, body + bytes(len(body) % 4))


def route(family, addresses=(), pointer=None):
    pointer = len(addresses) if pointer is None else pointer
    return obj(ROUTE, CTYPE[family],
               struct.pack("!3xB", pointer) + b"".join(map(pack, addresses)))


def response(incoming, outgoing, phop, objects=b"", arrival=0, d_ttl=1,
             merged=0, errors=0, k=3, refresh=30):
    return obj(DIAG_RESPONSE, CTYPE[family_of(incoming)],
               struct.pack("!I", arrival) + pack(incoming) + pack(outgoing) +
               pack(phop) + struct.pack("!BBH", d_ttl,
                                        merged << 7 | errors << 4 | k,
                                        refresh) + objects)


def message(kind, *objects, send_ttl=64, version=1, flags=0, length=None,
            cksum=None):
    """Length and checksum are right unless given."""
    body = b"".join(objects)
    head = bytes([version << 4 | flags, kind])
    tail = struct.pack("!BxH", send_ttl,
                       8 + len(body) if length is None else length) + body
    if cksum is None:
        cksum = checksum(head + tail) or 0xffff
    return head + struct.pack("!H", cksum) + tail


def split(data):
    """The objects that lie back to back in data."""
    objects, at = [], 0
    while at < len(data):
        length = int.from_bytes(data[at:at + 2], "big")
        check(length >= 4 and length % 4 == 0 and at + length <= len(data),
              f"bad object length {length}")
        objects.append(data[at:at + length])
        at += length
    return objects


def of_class(objects, class_num):
    return [item for item in objects if item[2] == class_num]


def _addresses(data, size):
    return [unpack(data[at:at + size]) for at in range(0, len(data), size)]


class Response:
    """A parsed DIAG_RESPONSE, with the fields that response() takes."""

    def __init__(self, data):
        size = 4 if data[3] == 1 else 16
        end = 8 + 3 * size
        self.data = data
        self.arrival, = struct.unpack_from("!I", data, 4)
        self.incoming, self.outgoing, self.phop = _addresses(data[8:end], size)
        self.d_ttl, bits, self.refresh = struct.unpack_from("!BBH", data, end)
        self.merged, self.errors, self.k = bits >> 7, bits >> 4 & 7, bits & 15
        self.objects = split(data[end + 4:])


class Message:
    """A parsed message, whose length and checksum must be right.

    A DREQ or DREP also has the fields that diagnostic() takes, responses,
    and route and pointer, which are None without a ROUTE.
    """

    def __init__(self, data):
        self.data = data
        first, self.kind, self.cksum, self.send_ttl, length = \
            struct.unpack_from("!BBHBxH", data)
        equal(first >> 4, 1, "RSVP version")
        equal(length, len(data), "RSVP length")
        check(not self.cksum or not checksum(data), "wrong RSVP checksum")
        self.objects = split(data[8:])
        if self.kind in (DREQ, DREP):
            self._parse_diagnostic()

    def find(self, class_num):
        """The first object of a class, or None."""
        return next(iter(of_class(self.objects, class_num)), None)

    def _parse_diagnostic(self):
        data = self.find(DIAGNOSTIC)
        size = 4 if data[3] == 1 else 16
        (self.max_hops, self.hop_count, self.mf, self.request_id, self.mtu,
         self.offset) = struct.unpack_from("!BBHIHH", data, 4)
        self.last_hop = unpack(data[16:16 + size])
        self.template, self.requester = split(data[16 + size:])
        self.responses = [Response(item)
                          for item in of_class(self.objects, DIAG_RESPONSE)]
        data = self.find(ROUTE)
        self.pointer = data and data[7]
        self.route = data and _addresses(data[8:], size)


def canonical(data):
    """A diagnostic message less what may vary: the checksum, arrival times,
    NULL objects and the order of response objects."""
    parts = [data[:2], data[4:6]]
    for item in Message(data).objects:
        if item[2] == DIAG_RESPONSE:
            objects = b"".join(sorted(Response(item).objects))
            item = item[:4] + bytes(4) + item[8:len(item) - len(objects)] + \
                objects
        if item[2] != NULL:
            parts.append(item)
    return b"".join(parts)


def same(got, expected):
    equal(canonical(got), canonical(expected), "message")
