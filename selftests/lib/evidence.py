# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The EVIDENCE object as bytes, from rsvpdiag_evidence(3)."""
import struct

from . import inet, rsvp

CLASS, ENTERPRISE = 253, 32473
FLAGS = ("originates", "terminates", "unanswered", "stopped", "phop_unseen",
         "resv_unseen", "bypass_in", "bypass_out", "phop_heard",
         "phop_overdue", "nhop_heard", "pending")
# These qualify the others.
CAVEATS = ("unconfirmed", "resv_doubtful", "period_guessed", "link_down",
           "phop_contested", "phop_link", "nhop_link", "set_down",
           "no_carrier", "returns_probes", "nhop_silent")
STATES = ("unchecked", "agrees", "no-route", "other-label", "other-next-hop",
          "dead-next-hop", "input-off")


def tlv(kind, value):
    return struct.pack("!HH", kind, 4 + len(value)) + value


def error(node, kind=rsvp.RESV_ERR, code=1, value=2, raised=True,
          standing=True, user=b"", time=1700000000):
    return tlv(4, struct.pack("!IBB2xBBH", time, kind, raised | standing << 1,
                              0, code, value) + inet.pack(node)) + \
        (user and tlv(5, user))


def forwarding(state="unchecked", in_label=None, out_label=0, depth=0, mtu=0,
               skipped=0, since=0, via=None, device=b""):
    return tlv(6, struct.pack(
        "!4B4I", STATES.index(state), depth, skipped, in_label is not None,
        in_label or 0, out_label, mtu, since)) + \
        (tlv(7, inet.pack(via)) if via else b"") + \
        (device and tlv(8, device + bytes(-len(device) % 4)))


def build(*flags, more=b"", sent_from=None, next_hop=None):
    word = sum(1 << (FLAGS + CAVEATS).index(flag) for flag in flags)
    return rsvp.obj(
        CLASS, 1, struct.pack("!I", ENTERPRISE) +
        tlv(1, struct.pack("!I", word)) +
        b"".join(tlv(kind, inet.pack(address)) for kind, address in
                 ((2, sent_from), (3, next_hop)) if address) + more)


def heartbeat(watched=0, refresh=30, age=0, router4=None, router6=None,
              arrival=0):
    """For a response with that arrival time"""
    return rsvp.obj(CLASS, 2, struct.pack(
        "!4I", ENTERPRISE, (arrival - int(age * 65536)) % 2 ** 32, watched,
        refresh) +
        b"".join(map(inet.pack, filter(None, (router4, router6)))))


class Evidence:
    """says and caveats are sets of flags. error is None, or (type, node, code,
    raised, standing)."""

    def __init__(self, objects):
        data, = (item[8:] for item in rsvp.split(objects)
                 if tuple(item[2:4]) == (CLASS, 1))
        tlvs = {}
        while data:
            kind, length = struct.unpack_from("!HH", data)
            tlvs[kind], data = data[4:length], data[length:]
        word = int.from_bytes(tlvs[1], "big")
        self.says = {flag for bit, flag in enumerate(FLAGS) if word >> bit & 1}
        self.caveats = {flag for bit, flag in enumerate(CAVEATS, len(FLAGS))
                        if word >> bit & 1}
        self.next_hop = inet.unpack(tlvs[3]) if 3 in tlvs else None
        self.skipped = tlvs[6][2] if 6 in tlvs else 0
        self.user, self.error = tlvs.get(5), None
        if last := tlvs.get(4):
            self.error = (last[4], inet.unpack(last[12:]), last[9],
                          bool(last[5] & 1), bool(last[5] & 2))
