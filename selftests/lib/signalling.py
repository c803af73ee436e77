# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Path, Resv, tear, error and refresh messages, from RFC 2205, 2961, 3209,
3473 and 5284, each as a whole IP packet."""
import socket
import struct

from . import inet, rsvp

SREFRESH, NOTIFY = 15, 21
LABEL, EXPLICIT_ROUTE, RECORD_ROUTE = 16, 20, 21
MESSAGE_ID, MESSAGE_ID_LIST = 23, 25
IN_PLACE, PATH_STATE_REMOVED = 1, 4
IP_ROUTER_ALERT = 5
ENTERPRISE = 32473  # RFC 5612 reserves it for examples


def daemon_socket(make=socket.socket):
    """It sends whole packets, and keeps the kernel from forwarding a Path."""
    raw = make(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
    raw.setsockopt(socket.IPPROTO_IP, socket.IP_HDRINCL, 1)
    raw.setsockopt(socket.IPPROTO_IP, IP_ROUTER_ALERT, 1)
    return raw


def label(number):
    return rsvp.obj(LABEL, 1, struct.pack("!I", number))


def _route(class_num, addresses):
    return rsvp.obj(class_num, 1, b"".join(
        b"\1\x08" + inet.pack(address) + b"\x20\0" for address in addresses))


def explicit_route(*addresses):
    return _route(EXPLICIT_ROUTE, addresses)


def record_route(*addresses):
    return _route(RECORD_ROUTE, addresses)


def scope(*addresses):
    return rsvp.obj(rsvp.SCOPE, rsvp.CTYPE[inet.family_of(addresses[0])],
                    b"".join(map(inet.pack, addresses)))


def message_id(number, epoch=7):
    return rsvp.obj(MESSAGE_ID, 1, struct.pack("!II", epoch, number))


def id_list(*numbers, epoch=7, ctype=1, addresses=()):
    """addresses follow each number in C-Types 2 to 5."""
    tail = b"".join(map(inet.pack, addresses))
    return rsvp.obj(MESSAGE_ID_LIST, ctype, struct.pack("!I", epoch) +
                    b"".join(struct.pack("!I", n) + tail for n in numbers))


def user_error(value=1, description=b"", subobjects=b"", sub_org=0,
               enterprise=ENTERPRISE):
    return rsvp.obj(rsvp.USER_ERROR_SPEC, 1, struct.pack(
        "!IBBH", enterprise, sub_org, len(description), value) +
        description + bytes(-len(description) % 4) + subobjects)


def routed(src, dst, message):
    """With the Router Alert option of RFC 2113 or RFC 2711"""
    if inet.family_of(dst) == 4:
        return inet.ip(src, dst, message, options=b"\x94\4\0\0")
    return inet.ip(src, dst, bytes([inet.RSVP, 0, 5, 2, 0, 1, 1, 0]) + message,
                   inet.HOP_BY_HOP)


def payload(packet):
    """The RSVP message in a packet from here"""
    data = inet.Packet(packet)
    return data.payload[8 * (data.protocol == inet.HOP_BY_HOP):]


def bundle(src, dst, *packets):
    return inet.ip(src, dst, rsvp.message(rsvp.BUNDLE, *map(payload, packets)))


def srefresh(src, dst, *lists):
    return inet.ip(src, dst, rsvp.message(SREFRESH, *lists))


def hello(src, dst, echoed, restart=None):
    capability = b"" if restart is None else \
        rsvp.obj(131, 1, struct.pack("!II", restart * 1000, 2 ** 32 - 1))
    return inet.ip(src, dst, rsvp.message(
        rsvp.HELLO, rsvp.obj(22, 1, struct.pack("!II", 22, echoed)),
        capability))


def _address_in(item):
    return inet.unpack(item[4:8] if len(item) <= 20 else item[4:20])


class Flow:
    """One sender of a session; both are objects. In each method, hop sends
    the message, to receives it, and first is what precedes the SESSION.
    A P2MP Path goes to leaf."""

    def __init__(self, session, sender, leaf=None):
        self._destination = leaf or _address_in(session)
        self.session, self.sender = session, sender
        self.filter = rsvp.filter_of(sender)
        self.key = {"session": session, "sender": sender}

    def _downstream(self, kind, *objects):
        return routed(_address_in(self.sender), self._destination,
                      rsvp.message(kind, *objects))

    def path(self, hop, *more, lih=0, refresh=30, rate=6000, first=b""):
        return self._downstream(
            rsvp.PATH, first, self.session, rsvp.hop(hop, lih),
            rsvp.time_values(round(refresh * 1000)), self.sender,
            rsvp.tspec(rate), *more)

    def path_tear(self, hop, first=b""):
        return self._downstream(rsvp.PATH_TEAR, first, self.session,
                                rsvp.hop(hop), self.sender)

    def resv(self, hop, to, *descriptors, style="ff", lih=0, refresh=30,
             rate=6000, first=b""):
        descriptors = descriptors or (rsvp.flowspec(rate), self._named(style))
        return inet.ip(hop, to, rsvp.message(
            rsvp.RESV, first, self.session, rsvp.hop(hop, lih),
            rsvp.time_values(round(refresh * 1000)), rsvp.style(style),
            *descriptors))

    def resv_tear(self, hop, to, style="ff", lih=0, first=b""):
        return inet.ip(hop, to, rsvp.message(
            rsvp.RESV_TEAR, first, self.session, rsvp.hop(hop, lih),
            rsvp.style(style), self._named(style)))

    def _named(self, style):
        return b"" if style == "wf" else self.filter

    def error(self, hop, to, *more, kind=rsvp.PATH_ERR, code=33, value=0,
              flags=0, node=None):
        spec = rsvp.error_spec(node or hop, code, value, flags)
        return inet.ip(hop, to, rsvp.message(kind, *{
            rsvp.PATH_ERR: (self.session, spec, *more, self.sender),
            rsvp.RESV_ERR: (self.session, rsvp.hop(hop), spec, *more,
                            rsvp.style("ff"), rsvp.flowspec(), self.filter),
            NOTIFY: (spec, *more, self.session, self.sender)}[kind]))
